// Package search places antennas: all at once in Joint, or a rectangle at a time in Partition.
package search

import (
	"cmp"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/planner/internal/area"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/surveys/site"
)

// MaxAntennas is the most that a search places.
const MaxAntennas = 1000

// Antenna is a position, a power and an aim.
type Antenna struct {
	Floor      int
	At         geom.Point
	EIRPDBm    float64
	Kind       int     // an index of each band's Kinds
	AzimuthDeg float64 // from 0 to 360

	// HandicapDB is taken from all its levels, to find the position that has most to spare. It is 0 in a result.
	HandicapDB float64
}

// Band is the building as one frequency sees it.
type Band struct {
	Building *kernel.Building
	SigmaDB  float64
	Kinds    []Kind
}

// Kind is one type of antenna at one height, in one band.
type Kind struct {
	Beam     *kernel.Beam
	OffsetDB float64 // added to an antenna's EIRP
}

// Need is a floor or a zone in one band, and the share of it that must reach a level.
type Need struct {
	Band     int
	Floor    int
	Shape    area.Shape
	AreaM2   float64
	LevelDBm float64
	Share    float64
	Laxer    []Laxer

	implied bool // another band's need is harder everywhere, so only Confirm counts this one
}

func (n *Need) isZone() bool { return len(n.Shape.Within) > 0 }

// Laxer is a part of a need that asks for a lower level.
type Laxer struct {
	Polygon  site.Polygon
	LevelDBm float64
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
	Bands     []Band
	Choices   int           // a new antenna is one of the first so many kinds
	Spots     []*area.Spots // by floor
	Needs     []Need        // in order of band
	StepsDBm  []float64
	Installed []Antenna
	Count     *int
	Swarm     Swarm
	Seed      uint64

	// Confirm returns the share of each need that new antennas and the installed ones serve under the full model.
	Confirm func([]Antenna) []float64
	// InHandDB returns how far all levels could fall, under the full model, before a need is missed.
	InHandDB func([]Antenna) float64
	// Allowed, unless it is nil, lowers a new antenna's power to what it may have where it stands, or refuses it.
	Allowed func(Antenna) (Antenna, bool)

	Approximate bool // a Building's law is not the full model
	Cautious    bool // the boards count the strongest antenna alone, and the full model counts them all
	Progress    func(text string, share float64)
	Record      bool // keep the Flights
}

// Result is what a search found.
type Result struct {
	Antennas       []Antenna
	ReceiversPerM2 float64
	Confirmed      bool   // Confirm found every need met
	Converged      bool   // the last flight of each swarm ended because it had drawn together
	Fewer          *Fewer // nil if there is no new antenna, or the search was stopped
	Flights        []Flight
	Rectangles     []Rectangle
}

// Fewer is the best that was found with one antenna fewer, all at full power.
type Fewer struct {
	Count  int
	Shares []float64 // by need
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

func (p *Problem) allowed(a Antenna) (Antenna, bool) {
	if p.Allowed == nil {
		return a, true
	}
	return p.Allowed(a)
}

// floorsIn returns a band's needs that are not zones.
func (p *Problem) floorsIn(band int) []Need {
	return slices.DeleteFunc(slices.Clone(p.Needs), func(n Need) bool { return n.Band != band || n.isZone() })
}

func (p *Problem) floors() []Need { return p.floorsIn(0) }

func (p *Problem) sigmaDB() float64 {
	return slices.MinFunc(p.Bands, func(a, b Band) int { return cmp.Compare(a.SigmaDB, b.SigmaDB) }).SigmaDB
}

func (p *Problem) floorAreaM2() (areaM2 float64) {
	for _, need := range p.floors() {
		areaM2 += need.AreaM2
	}
	return areaM2
}
