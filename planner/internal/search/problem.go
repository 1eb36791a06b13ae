// Package search places antennas: all at once in Joint, or a rectangle at a time in Partition.
package search

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/planner/internal/area"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/surveys/site"
)

// MaxAntennas is the most that a search places.
const MaxAntennas = 1000

// Antenna is a position and a power.
type Antenna struct {
	Floor   int
	At      geom.Point
	EIRPDBm float64
}

// Need is a floor or a zone, and the share of it that must reach a level.
type Need struct {
	Floor    int
	Shape    area.Shape
	AreaM2   float64
	LevelDBm float64
	Share    float64
	Laxer    []Laxer
}

// Laxer is a part of a need that asks for a lower level.
type Laxer struct {
	Polygon  site.Polygon
	LevelDBm float64
}

// LevelAtDBm returns the level that a place needs.
func (n *Need) LevelAtDBm(p geom.Point) float64 {
	levelDBm := n.LevelDBm
	for _, part := range n.Laxer {
		if part.Polygon.Contains(site.Point(p)) {
			levelDBm = min(levelDBm, part.LevelDBm)
		}
	}
	return levelDBm
}

// Swarm holds the constants of v = ω v + c1 r1 (own best - x) + c2 r2 (swarm's best - x), and when to stop.
type Swarm struct {
	Particles       int
	Inertia, C1, C2 float64
	Iterations      int
	SpreadM         float64
	GridPerM2       float64 // 0 suits the grid to the building
}

// Problem is what a search needs to know.
type Problem struct {
	Building  *kernel.Building
	Spots     []*area.Spots // by floor
	Needs     []Need
	SigmaDB   float64
	StepsDBm  []float64
	Installed []Antenna
	Count     *int
	Swarm     Swarm
	Seed      uint64

	// Confirm returns the share of each need that new antennas and the installed ones serve under the full model.
	Confirm     func([]Antenna) []float64
	Approximate bool // the Building's law is not the full model
	Progress    func(text string, share float64)
	Record      bool // keep the Flights
}

// Result is what a search found.
type Result struct {
	Antennas       []Antenna
	ReceiversPerM2 float64
	Confirmed      bool // Confirm found every need met
	Converged      bool // the last flight of each swarm ended because it had drawn together
	Flights        []Flight
	Rectangles     []Rectangle
}

// Flight is one run of a swarm.
type Flight struct {
	EIRPDBm float64 // the highest among its antennas
	Steps   []Step
}

// Step is a swarm after one iteration.
type Step struct {
	Share, SpreadM  float64
	Particles, Best []Antenna
}

// Rectangle is a part of a floor that was solved alone.
type Rectangle struct {
	Floor int
	Box   geom.Box
}

func (p *Problem) topDBm() float64 { return p.StepsDBm[len(p.StepsDBm)-1] }

// floors returns the needs that are not zones.
func (p *Problem) floors() []Need {
	return slices.DeleteFunc(slices.Clone(p.Needs), func(n Need) bool { return len(n.Shape.Within) > 0 })
}

func (p *Problem) floorAreaM2() (areaM2 float64) {
	for _, need := range p.floors() {
		areaM2 += need.AreaM2
	}
	return areaM2
}

// grid says how to lay receivers.
type grid struct {
	perM2 float64
	least int // in one need, however small it is
	rays  int
	turn  float64
}

func (g grid) points(need Need) []geom.Point {
	return need.Shape.Grid(math.Sqrt(min(1/g.perM2, need.AreaM2/float64(g.least))), g.turn)
}

func (g grid) patches(needs []Need) (patches []kernel.Patch) {
	for group, need := range needs {
		first := len(patches)
		for _, p := range g.points(need) {
			levelDBm := need.LevelAtDBm(p)
			at := slices.IndexFunc(patches[first:], func(p kernel.Patch) bool { return p.LevelDBm == levelDBm })
			if at < 0 {
				at = len(patches) - first
				patches = append(patches, kernel.Patch{Floor: need.Floor, LevelDBm: levelDBm, Group: group})
			}
			patches[first+at].Points = append(patches[first+at].Points, p)
		}
	}
	return patches
}
