package route

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/surveys/site"
)

// Node is a place where cable ends: the source, a junction or an antenna.
type Node struct {
	site.Place
	Antenna  int     // its index, or -1
	RouteM   float64 // from its parent
	Children []*Node // the source has one, and a junction from two to four

	spot   int
	parent *Node
}

// Aim says what makes one tree better than another.
type Aim struct {
	// Directness runs from 0, for the least cable in all, to 1, for the least on the way to each antenna.
	Directness float64
	// PowerWeight is the share of the cable that 1 dB less at the source is worth.
	PowerWeight float64

	NeedsMW      []float64 // at each antenna's port
	CableDBPerM  float64
	JunctionDB   float64 // what a junction loses beyond the split itself
	EvenSplits   bool    // there is no coupler, so each branch gets as much as the neediest
	SharedSavesM float64 // the cable that would cost as much as is saved when two junctions stand together
}

// Tree returns the source of a good tree. It grows one as Prim's and Dijkstra's methods would, in a blend of the
// two (Alpert and others, 1995), and then moves one branch at a time while that helps.
func (r *Router) Tree(ctx context.Context, aim Aim) *Node {
	const mostPasses = 6
	s := &search{Router: r, aim: aim, root: &Node{Antenna: -1, spot: r.source}}
	s.grow(ctx)
	for pass, improved := 0, true; pass < mostPasses && improved; pass++ {
		improved = false
		for _, branch := range s.root.below() {
			if ctx.Err() == nil && branch.parent != nil && branch.parent != s.root {
				improved = s.move(branch) || improved
			}
		}
	}
	s.finish(s.root)
	return s.root
}

// search holds a tree in which every junction has two children.
type search struct {
	*Router
	aim  Aim
	root *Node
}

// below lists the nodes under one, parents first.
func (n *Node) below() []*Node {
	nodes := slices.Clone(n.Children)
	for i := 0; i < len(nodes); i++ {
		nodes = append(nodes, nodes[i].Children...)
	}
	return nodes
}

func (s *search) hang(child, parent *Node) {
	child.parent, child.RouteM = parent, float64(s.grid.field(child.spot)[parent.spot])/mmPerM
	parent.Children = append(parent.Children, child)
}

func (n *Node) unhang() (parent *Node) {
	parent, n.parent = n.parent, nil
	parent.Children = slices.DeleteFunc(parent.Children, func(child *Node) bool { return child == n })
	return parent
}

// graft is a way to add a branch: a new junction at a spot, on the cable into a node.
type graft struct {
	onto *Node
	spot int
}

func (s *search) graft(branch *Node, at graft) {
	junction := &Node{Antenna: -1, spot: at.spot}
	parent := at.onto.unhang()
	s.hang(at.onto, junction)
	s.hang(branch, junction)
	// The parent's field is at hand, and that of a spot which is only being tried is not.
	junction.parent, junction.RouteM = parent, float64(s.grid.field(parent.spot)[at.spot])/mmPerM
	parent.Children = append(parent.Children, junction)
}

// prune takes a branch off with its junction, and returns the graft that would put it back.
func (s *search) prune(branch *Node) graft {
	junction := branch.unhang()
	sibling := junction.Children[0]
	s.hang(sibling, junction.unhang())
	return graft{sibling, junction.spot}
}

func (s *search) grow(ctx context.Context) {
	fromSource := s.grid.field(s.source)
	keys := make([]float64, len(s.antennas))
	for i, spot := range s.antennas {
		keys[i] = float64(fromSource[spot])
	}
	for range s.antennas {
		next := slices.Index(keys, slices.Min(keys))
		leaf := &Node{Antenna: next, spot: s.antennas[next]}
		if len(s.root.Children) == 0 || ctx.Err() != nil {
			s.hang(leaf, s.root)
		} else {
			s.graft(leaf, s.grafts(leaf, 1)[0])
		}
		keys[next] = math.Inf(1)
		for i, spot := range s.antennas {
			if !math.IsInf(keys[i], 1) && ctx.Err() == nil {
				keys[i] = min(keys[i], float64(s.grid.field(leaf.spot)[spot])+s.aim.Directness*float64(fromSource[leaf.spot]))
			}
		}
	}
}

// grafts lists ways to graft a branch onto the most promising cables, best first.
func (s *search) grafts(branch *Node, cables int) (grafts []graft) {
	type option struct {
		onto  *Node
		worth float64
	}
	var options []option
	mm, depthsM := s.grid.field(branch.spot), map[*Node]float64{}
	for _, n := range s.root.below() {
		depthsM[n] = depthsM[n.parent] + n.RouteM
		fromParentM, fromNodeM := float64(mm[n.parent.spot])/mmPerM, float64(mm[n.spot])/mmPerM
		addedM := (fromParentM + fromNodeM - n.RouteM) / 2 // exact where nothing is in the way
		options = append(options, option{n, addedM + s.aim.Directness*(depthsM[n.parent]+fromParentM)})
	}
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(a.worth, b.worth) })
	for _, o := range options[:min(cables, len(options))] {
		grafts = append(grafts, graft{o.onto, s.meeting(o.onto.parent.spot, o.onto.spot, branch.spot)}, graft{o.onto, o.onto.parent.spot})
	}
	return grafts
}

// meeting returns the spot that joins three others with the least cable.
func (s *search) meeting(parent, a, b int) int {
	fromParent, fromA, fromB := s.grid.field(parent), s.grid.field(a), s.grid.field(b)
	best, leastMM := parent, fromA[parent]+fromB[parent]
	for spot, mm := range fromParent {
		if sumMM := mm + fromA[spot] + fromB[spot]; sumMM < leastMM {
			best, leastMM = spot, sumMM
		}
	}
	return best
}

// move puts a branch where the tree is best, and reports whether that is a new place.
func (s *search) move(branch *Node) (moved bool) {
	const cables, clearly = 8, 1e-6
	least := s.badness()
	best := s.prune(branch)
	for _, option := range s.grafts(branch, cables) {
		s.graft(branch, option)
		if badness := s.badness(); badness < least-clearly {
			best, least, moved = option, badness, true
		}
		s.prune(branch)
	}
	s.graft(branch, best)
	return moved
}

func (s *search) badness() float64 {
	cableM, needMW := s.weigh(s.root.Children[0])
	return math.Log(1+cableM) + s.aim.PowerWeight*10*math.Log10(needMW)
}

// weigh returns the cable from a node's parent on, and the power that it needs there if couplers were ideal.
func (s *search) weigh(n *Node) (cableM, needMW float64) {
	cableM, lossDB := n.RouteM, n.RouteM*s.aim.CableDBPerM
	if n.Antenna >= 0 {
		needMW = s.aim.NeedsMW[n.Antenna]
	} else {
		firstM, firstMW := s.weigh(n.Children[0])
		secondM, secondMW := s.weigh(n.Children[1])
		cableM, lossDB, needMW = cableM+firstM+secondM, lossDB+s.aim.JunctionDB, firstMW+secondMW
		if s.aim.EvenSplits {
			needMW = 2 * max(firstMW, secondMW)
		}
		if n.RouteM > 0 {
			cableM += s.aim.SharedSavesM
		}
	}
	return cableM, needMW * math.Exp(lossDB*math.Ln10/10)
}

// finish gives each node its place, and makes one of junctions that stand together.
func (s *search) finish(n *Node) {
	const mostChildren = 4
	n.Place = s.placeOf(n.spot)
	for i := 0; n != s.root && i < len(n.Children); i++ {
		if child := n.Children[i]; child.Antenna < 0 && child.spot == n.spot && len(n.Children) < mostChildren {
			n.Children = slices.Replace(n.Children, i, i+1, child.Children...)
			i--
		}
	}
	for _, child := range n.Children {
		s.finish(child)
	}
}
