package refine

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/refined"
)

// The unknowns that every path shares. After them come one for each transmitter, material, wall and place.
const (
	lossAt1m = iota
	exponent
	heightSquared

	// From here to obliquity they shape the loss to soft walls, which is linear in those before logKnee.
	directSlope // held at 0 once it has shown whether paths are straight
	softSlope
	softDepth
	bentSlope
	bentDepth
	logKnee
	logDetour
	obliquity

	firstThrough
	sharedUnknowns = firstThrough + mostLaws*unknownsPerLaw
)

const (
	// A material is firm unless this many heard paths cross it: fewer cannot show how its loss diminishes.
	leastCrossings = 5

	// A material that starts at this loss or more is firm too. What is heard behind a lift shaft went round
	// it, and says nothing of the inside.
	barrierDB = 20

	// A place has a loss of its own only where this many transmitters, in different spots, were read.
	leastWitnesses  = 3
	witnessesApartM = 1

	leastExponent = 0.5
)

// unknown is one number to fit, with a normal prior. A sigma of 0 holds it at its value.
type unknown struct{ value, mean, sigma, least float64 }

func free(mean, sigma float64) unknown { return unknown{mean, mean, sigma, math.Inf(-1)} }

func positive(mean, sigma float64) unknown { return unknown{mean, mean, sigma, 0} }

// believe sets up the unknowns. Priors are wide, and scaled by the multi-wall fit's usual wall.
func (f *Fit) believe() {
	f.spreads = nil
	f.firstMaterial = sharedUnknowns + len(f.site.Transmitters)
	f.firstWall = f.firstMaterial + len(f.materials)
	f.firstPlace = f.firstWall + len(f.walls)
	f.unknowns = make([]unknown, f.firstPlace+len(f.places))
	wallDB := f.believeInWalls()
	depthSigmaDB := max(5, wallDB)
	copy(f.unknowns, []unknown{
		lossAt1m:    free(f.plain.LossAt1mDB, 0),
		exponent:    {f.plain.Exponent, f.start.Exponent, 0.5, leastExponent},
		directSlope: positive(0.1, 0.4),
		softSlope:   positive(0.3, 0.5),
		softDepth:   positive(wallDB/2, depthSigmaDB),
		bentSlope:   positive(0.3, 0.5),
		bentDepth:   positive(wallDB/2, depthSigmaDB),
		logKnee:     free(math.Log(wallDB), 0.5),
		logDetour:   free(math.Log(wallDB), 0.5),

		// From a ceiling to a hand is 1 to 2 m.
		heightSquared: positive(2, 3),

		// Between a loss that takes no notice of the angle, and one that grows as the path through a slab does.
		obliquity: positive(0.5, 0.25),
	})
	f.believeInTransmitters()
	f.believeInThrough()
	for key, i := range map[string]int{"loss_at_1m_db": lossAt1m, "exponent": exponent} {
		if slices.Contains(f.site.Model.Pinned, key) {
			f.unknowns[i] = free(f.unknowns[i].value, 0)
		}
	}
	if !slices.Contains(f.firm, false) {
		clear(f.unknowns[directSlope : bentDepth+1])
	}
	if !f.straight {
		f.believeInPlaces()
		return
	}
	f.unknowns[heightSquared].value = 0
	for i := range sharedUnknowns {
		f.unknowns[i].sigma = 0
	}
}

// believeInWalls decides which materials are firm, and returns the mean loss of a crossing of the others.
func (f *Fit) believeInWalls() (usualDB float64) {
	crossings := make([]int, len(f.materials))
	for _, r := range f.train {
		if !r.censored {
			for _, member := range r.direct.members {
				crossings[f.walls[r.walls[member.wall]].material]++
			}
		}
	}
	f.plainDB, f.firm = make([]float64, len(f.materials)), make([]bool, len(f.materials))
	total := 0
	for m, name := range f.materials {
		lossDB, fitted := f.plain.WallLossDB[name]
		if !fitted {
			lossDB = f.start.WallLossDB[name]
		}
		f.plainDB[m] = lossDB
		f.firm[m] = f.straight || f.site.Materials[name].Pinned || crossings[m] < leastCrossings || f.start.WallLossDB[name] >= barrierDB
		if !f.firm[m] {
			usualDB, total = usualDB+f.plainDB[m]*float64(crossings[m]), total+crossings[m]
		}
	}
	usualDB = max(1, usualDB/float64(max(1, total)))
	for m := range f.materials {
		if !f.firm[m] {
			// A loss that the multi-wall fit put at 0 must be able to grow again.
			f.unknowns[f.firstMaterial+m] = free(math.Log(max(f.plainDB[m], usualDB/4)), 0.3)
		}
	}
	walls := spread{sigma: 0.3}
	for w := range f.walls {
		if !f.firm[f.walls[w].material] {
			walls.members = append(walls.members, f.firstWall+w)
		}
	}
	f.addSpread(walls)
	return usualDB
}

// believeInTransmitters gives each an EIRP. The loss at 1 m can be told from them only if one is known.
func (f *Fit) believeInTransmitters() {
	for t, tx := range f.site.Transmitters {
		if tx.EIRPDBm != nil {
			f.unknowns[sharedUnknowns+t] = free(*tx.EIRPDBm, 0)
		}
	}
	for _, r := range f.train {
		if f.site.Transmitters[r.tx].EIRPDBm == nil {
			f.unknowns[sharedUnknowns+r.tx] = free(0, 30)
		} else {
			f.unknowns[lossAt1m].sigma = 10
		}
	}
}

func (f *Fit) believeInPlaces() {
	witnesses := make([][]geom.Point, len(f.places))
	for _, r := range f.train {
		tx := geom.Point(f.site.Transmitters[r.tx].Point())
		for _, p := range r.places {
			near := func(other geom.Point) bool { return other.Distance(tx) < witnessesApartM }
			if !r.censored && len(witnesses[p]) < leastWitnesses && !slices.ContainsFunc(witnesses[p], near) {
				witnesses[p] = append(witnesses[p], tx)
			}
		}
	}
	var grids [len(refined.PlaceCellsM)]spread
	for p := range f.places {
		if grid := &grids[f.places[p].node[0]]; len(witnesses[p]) == leastWitnesses {
			grid.members = append(grid.members, f.firstPlace+p)
		}
	}
	for _, grid := range grids {
		grid.sigma = 1.5
		f.addSpread(grid)
	}
}

// spread is a family of unknowns that scatter about 0 by a σ which is itself fitted.
type spread struct {
	members []int
	sigma   float64 // to start from
}

func (f *Fit) addSpread(s spread) {
	for _, i := range s.members {
		f.unknowns[i] = free(0, s.sigma)
	}
	f.spreads = append(f.spreads, s)
}

// learnSpreads is MacKay's evidence update (Neural Computation 4(3), 1992): the variance is the members' sum
// of squares over how many of them the readings determine. Taking only the diagonal of the information
// overcounts those, which errs toward walls and places that are alike.
func (f *Fit) learnSpreads(information []float64) {
	for _, s := range f.spreads {
		squares, determined := s.sigma*s.sigma, 1.0 // the starting σ counts as one member
		for _, i := range s.members {
			u := f.unknowns[i]
			squares += u.value * u.value
			determined += information[i] / (information[i] + 1/(u.sigma*u.sigma))
		}
		for _, i := range s.members {
			f.unknowns[i].sigma = math.Sqrt(squares / determined)
		}
	}
}

// settle works out what follows from the unknowns' values.
func (f *Fit) settle() {
	value := func(i int) float64 { return f.unknowns[i].value }
	f.shape = refined.Shape{
		Obliquity:    min(value(obliquity), refined.MaxObliquity),
		HeightM:      math.Sqrt(value(heightSquared)),
		Soft:         refined.Curve{Slope: value(softSlope), DepthDB: value(softDepth)},
		Bent:         refined.Curve{Slope: value(bentSlope), DepthDB: value(bentDepth)},
		KneeDB:       math.Exp(value(logKnee)),
		DetourDBPerM: math.Exp(value(logDetour)),
	}
	f.settleThrough()
	f.bandFactors = f.shape.BandFactors()
	f.wallsDB = slices.Grow(f.wallsDB[:0], len(f.walls))[:len(f.walls)]
	for w := range f.walls {
		if m := f.walls[w].material; !f.firm[m] {
			f.wallsDB[w] = math.Exp(value(f.firstMaterial+m) + value(f.firstWall+w))
		}
	}
}
