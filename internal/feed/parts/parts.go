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
	TrunkFromM   float64          // a shorter run takes the first

	// LengthM returns the cable into a node, and JumperM is that between two parts that stand together.
	LengthM func(*route.Node) float64
	JumperM float64

	// No network is considered that needs over ReachDB more from the source than the least that any could.
	ReachDB float64
	// MostSteps, unless it is 0, limits the work for each branch. The result may then cost a little over the least.
	MostSteps int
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
	s := &solver{Problem: p, dividers: map[int][]divider{}, connector: p.Catalogue.Connector()}
	s.trunkPads, s.leafPads = junctionPaddings(p.Catalogue), AntennaPaddings(p.Catalogue)
	for _, part := range p.Catalogue.Of(catalogue.Splitter, catalogue.Coupler) {
		ports := part.Ports()
		s.dividers[len(ports)] = append(s.dividers[len(ports)], divider{part, ports})
		if part.Kind == catalogue.Coupler {
			s.dividers[2] = append(s.dividers[2], divider{part, []catalogue.Port{ports[1], ports[0]}})
		}
	}
	trunk := s.stageOf(p.Tree.Children[0])
	trunk.allow(trunk.needDBm + p.ReachDB)
	trunk.solve()
	return Solution{trunk}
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
	connector           catalogue.Part
	scratch             [3]curve
}

// divider is a part with its ports in one order.
type divider struct {
	part  catalogue.Part
	ports []catalogue.Port
}

// cents keeps sums of prices whole, so that equal costs are equal exactly.
func cents(price float64) float64 { return math.Round(price * 100) }
