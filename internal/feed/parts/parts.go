// Package parts chooses the cheapest splitters, couplers, attenuators and cables for a given tree in one band, so
// that every antenna's level lies in its window. It is exact: dynamic programming from the antennas to the source.
package parts

import (
	"math"

	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/feed/route"
)

// Window is the levels that will do at an antenna's port.
type Window struct{ LowDBm, HighDBm float64 }

// Problem is a tree and what it may be built from.
type Problem struct {
	Tree         *route.Node // the source
	Windows      []Window    // by antenna
	FrequencyMHz float64
	Catalogue    *catalogue.Catalogue
	Cables       []catalogue.Part // those that a run may be made of

	// LengthM returns the cable into a node, and JumperM is that between two parts that stand together.
	LengthM func(*route.Node) float64
	JumperM float64
}

// Branch is a cable, any attenuators at its far end, and then an antenna or a part that leads to more branches.
type Branch struct {
	Port    catalogue.Port // of the part that feeds it
	Node    *route.Node    // where it ends
	Cable   catalogue.Part
	LengthM float64
	Pads    []catalogue.Part // a variable one comes last
	Part    catalogue.Part   // unless it ends at an antenna
	Next    []*Branch
}

// Solution holds the least cost at every level of the source.
type Solution struct{ trunk *stage }

// Solve works out every choice.
func Solve(p Problem) Solution {
	s := &solver{p, map[int][]divider{}, junctionPaddings(p.Catalogue), AntennaPaddings(p.Catalogue)}
	for _, part := range p.Catalogue.Of(catalogue.Splitter, catalogue.Coupler) {
		ports := part.Ports()
		s.dividers[len(ports)] = append(s.dividers[len(ports)], divider{part, ports})
		if part.Kind == catalogue.Coupler {
			s.dividers[2] = append(s.dividers[2], divider{part, []catalogue.Port{ports[1], ports[0]}})
		}
	}
	return Solution{s.stageOf(p.Tree.Children[0])}
}

// Cheapest returns the cheapest network that needs at most a level from the source, or nil if there is none.
func (s Solution) Cheapest(limitDBm float64) *Branch {
	levelDBm, cost := s.trunk.curve.cheapest(limitDBm)
	if cost == never {
		return nil
	}
	return s.trunk.build(levelDBm)
}

// LeastDBm returns the least level from the source at which there is a network, or +Inf if there is none.
func (s Solution) LeastDBm() float64 {
	if len(s.trunk.curve) == 0 {
		return never
	}
	return s.trunk.curve[0].fromDBm
}

type solver struct {
	Problem
	dividers            map[int][]divider // by their number of outputs
	trunkPads, leafPads []Padding
}

// divider is a part with its ports in one order.
type divider struct {
	part  catalogue.Part
	ports []catalogue.Port
}

// cents keeps sums of prices whole, so that equal costs are equal exactly.
func cents(price float64) float64 { return math.Round(price * 100) }

// stage is a branch before its parts are chosen.
type stage struct {
	*solver
	node    *route.Node
	lengthM float64
	splits  []split // the ways to divide at its end; none at an antenna
	end     curve   // after any attenuators
	padded  curve   // before them
	curve   curve   // at the start of its cable
}

// split is the branches that one part feeds.
type split []*stage

func (s *solver) stageOf(node *route.Node) *stage {
	if node.Antenna < 0 {
		var branches []*stage
		for _, child := range node.Children {
			branches = append(branches, s.stageOf(child))
		}
		return s.junction(node, branches)
	}
	st, window := &stage{solver: s, node: node, lengthM: s.LengthM(node)}, s.Windows[node.Antenna]
	for _, pad := range s.leafPads {
		st.padded = st.padded.or(flat(window.LowDBm+pad.LeastDB, window.HighDBm+pad.MostDB, pad.cents))
	}
	return st.cabled()
}

// junction tries every way to feed some branches from one place, with one part or with several joined by jumpers.
func (s *solver) junction(node *route.Node, branches []*stage) *stage {
	all := 1<<len(branches) - 1
	groups := make([]*stage, all+1) // by the set of branches that each feeds
	for i, branch := range branches {
		groups[1<<i] = branch
	}
	for set := range all + 1 {
		if set == 0 || groups[set] != nil {
			continue
		}
		st := &stage{solver: s, node: node, lengthM: s.JumperM}
		if set == all {
			st.lengthM = s.LengthM(node)
		}
		for _, sets := range partitions(set)[1:] {
			var fed split
			for _, subset := range sets {
				fed = append(fed, groups[subset])
			}
			st.allow(fed)
		}
		for _, pad := range s.trunkPads {
			st.padded = st.padded.or(st.end.behind(pad.LeastDB, pad.cents))
		}
		groups[set] = st.cabled()
	}
	return groups[all]
}

// partitions lists the ways to cut a set of bits into subsets. The first leaves it whole.
func partitions(set int) (ways [][]int) {
	if set == 0 {
		return [][]int{nil}
	}
	lowest := set & -set
	for subset := set; subset > 0; subset = (subset - 1) & set {
		if subset&lowest != 0 {
			for _, rest := range partitions(set &^ subset) {
				ways = append(ways, append([]int{subset}, rest...))
			}
		}
	}
	return ways
}

func (st *stage) allow(fed split) {
	st.splits = append(st.splits, fed)
	for _, d := range st.dividers[len(fed)] {
		sum := fed[0].curve.behind(d.ports[0].LossDB, cents(d.part.Price))
		for i := 1; i < len(fed); i++ {
			sum = sum.plus(fed[i].curve.behind(d.ports[i].LossDB, 0))
		}
		st.end = st.end.or(sum)
	}
}

func (st *stage) cabled() *stage {
	for _, cable := range st.Cables {
		st.curve = st.curve.or(st.padded.behind(st.run(cable)))
	}
	return st
}

// run returns the loss and the price of the stage's cable with its two connectors.
func (st *stage) run(cable catalogue.Part) (lossDB, price float64) {
	connector := st.Catalogue.Connector()
	return cable.LossAtDB(st.FrequencyMHz)*st.lengthM/100 + 2*connector.LossAtDB(st.FrequencyMHz), cents(cable.Price*st.lengthM + 2*connector.Price)
}
