package refine

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/model/refined"
)

// The unknowns of each law of paths between floors.
const (
	throughExtra = iota
	throughExponent
	throughWalls
	unknownsPerLaw
)

const (
	// Paths through one floor, two, and more have a law each, if this many of them were heard.
	mostLaws, leastPathsPerLaw = 3, 15

	// The priors are wide enough for a few dozen paths to overrule them.
	extraSigmaDB, exponentSigma, wallShareSigma = 8, 0.7, 0.4
)

// believeInThrough sets up the laws of paths between floors, each starting as the multi-wall model has it. Without
// them, those paths would bend the constants of paths on one floor to their own needs.
func (f *Fit) believeInThrough() {
	f.through = nil
	if f.straight || slices.Contains(f.site.Model.Pinned, "floor_loss_db") {
		return
	}
	var heard [mostLaws + 1]int
	var reachM [mostLaws + 1]float64
	for _, r := range f.train {
		if floors := min(r.floorsPassed, mostLaws); !r.censored {
			heard[floors]++
			reachM[floors] = max(reachM[floors], r.distanceM)
		}
	}
	for floors := 1; floors <= mostLaws; floors++ {
		enough := heard[floors] >= leastPathsPerLaw
		if heard[floors] == 0 || !enough && len(f.through) > 0 {
			continue
		}
		law := f.unknowns[firstThrough+unknownsPerLaw*len(f.through):]
		law[throughExtra] = free(0, extraSigmaDB)
		law[throughExponent] = positive(f.plain.Exponent, 0)
		law[throughWalls] = positive(1, 0)
		if !enough {
			// A few paths show only what the slab costs. With no reach, the usual exponent holds.
			f.through = append(f.through, refined.Through{Floors: floors})
			continue
		}
		law[throughWalls].sigma = wallShareSigma
		if !slices.Contains(f.site.Model.Pinned, "exponent") {
			law[throughExponent].sigma = exponentSigma
		}
		f.through = append(f.through, refined.Through{Floors: floors, ReachM: reachM[floors]})
	}
}

// manyPassFloors reports whether enough paths pass through floors for a whole law of their own.
func (f *Fit) manyPassFloors() bool {
	return slices.ContainsFunc(f.through, func(law refined.Through) bool { return law.ReachM > 0 })
}

func (f *Fit) settleThrough() {
	for i := range f.through {
		law, t := f.unknowns[firstThrough+unknownsPerLaw*i:], &f.through[i]
		t.ExtraDB, t.Exponent, t.WallShare = law[throughExtra].value, law[throughExponent].value, law[throughWalls].value
	}
}

// throughDB returns what a row's law adds to the loss that it would have without one, of which wallsDB is to soft
// walls, and brings the slopes in g into line.
func (f *Fit) throughDB(r *row, law int, wallsDB float64, g *gradient) float64 {
	t, slopes := &f.through[law], g.shared[firstThrough+unknownsPerLaw*law:]
	fromM, toM := t.Stretch(r.distanceM, r.offset.Length())
	slopes[throughExtra], slopes[throughExponent], slopes[throughWalls] = 1, 10*math.Log10(toM/fromM), wallsDB

	usualDB := 10 * (f.shape.Decades(toM) - f.shape.Decades(fromM)) // for each unit of the usual exponent
	g.shared[exponent] -= usualDB
	g.shared[heightSquared] += f.heightSlope(fromM) - f.heightSlope(toM)
	for i := directSlope; i <= obliquity; i++ {
		g.shared[i] *= t.WallShare
	}
	for i := range g.walls {
		g.walls[i] *= t.WallShare
	}
	usualDB = f.unknowns[exponent].value*usualDB + f.shape.FarDB(toM) - f.shape.FarDB(fromM)
	return t.ExtraDB + t.Exponent*slopes[throughExponent] - usualDB + (t.WallShare-1)*wallsDB
}
