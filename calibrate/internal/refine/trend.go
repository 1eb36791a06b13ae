package refine

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/model/refined"
)

// slope is how fast a row's loss changes with one unknown.
type slope struct {
	unknown int32
	value   float32
}

// gradient gathers one row's slopes.
type gradient struct {
	shared [sharedUnknowns]float64
	walls  []float64 // by the row's own list, with respect to each wall's loss
}

func (f *Fit) sumDB(r *row, way route) float64 {
	sumDB := f.shape.DetourDBPerM * float64(way.detourM)
	for _, member := range way.members {
		sumDB += f.wallsDB[r.walls[member.wall]] * f.bandFactors[member.band]
	}
	return sumDB
}

// trendDB returns the model's counterpart of a row's lossDB, with no transmitter's own correction, and leaves
// the slopes in g.
func (f *Fit) trendDB(r *row, g *gradient) float64 {
	g.shared = [sharedUnknowns]float64{lossAt1m: 1, exponent: 10 * f.shape.Decades(r.distanceM), heightSquared: f.heightSlope(r.distanceM)}
	lossDB := f.unknowns[lossAt1m].value + f.unknowns[exponent].value*g.shared[exponent] + f.shape.FarDB(r.distanceM)
	lossDB += f.plain.FloorsLossDB(r.floorsPassed) - f.unknowns[sharedUnknowns+r.tx].value
	softDB, firmDB := f.wallLossesDB(r, g)
	lossDB += softDB + firmDB
	if law := refined.LawThrough(f.through, r.floorsPassed); law >= 0 {
		lossDB += f.throughDB(r, law, softDB, g)
	}
	for corner, p := range r.places {
		lossDB += f.unknowns[f.firstPlace+int(p)].value * float64(r.placeWeights[corner])
	}
	return lossDB
}

// heightSlope is how fast the loss over a distance grows with the unknown heightSquared.
func (f *Fit) heightSlope(distanceM float64) float64 {
	if slantM2 := distanceM*distanceM + f.unknowns[heightSquared].value; slantM2 > 1 {
		return 5 * f.unknowns[exponent].value / (math.Ln10 * slantM2)
	}
	return 0
}

// wallLossesDB returns a row's loss to soft and to firm walls, and adds the slopes of the first to g.
func (f *Fit) wallLossesDB(r *row, g *gradient) (softDB, firmDB float64) {
	g.walls = append(g.walls[:0], make([]float64, len(r.walls))...)
	for _, member := range r.direct.members {
		w := r.walls[member.wall]
		if m := f.walls[w].material; f.firm[m] {
			firmDB += f.plainDB[m]
		}
		g.shared[directSlope] += f.wallsDB[w]
		g.walls[member.wall] += f.unknowns[directSlope].value
	}
	for _, way := range r.soft {
		sumDB := f.addRoute(r, way, softSlope, softDepth, g)
		softDB += float64(way.share) * f.shape.TailSlope * max(0, sumDB-f.shape.LimitDB)
	}
	for _, way := range r.bent {
		f.addRoute(r, way, bentSlope, bentDepth, g)
	}
	// The loss is linear in these, so each one's part is its value times its slope.
	for i := directSlope; i < logKnee; i++ {
		softDB += f.unknowns[i].value * g.shared[i]
	}
	return softDB, firmDB
}

// addRoute adds the slopes of one route through the curve whose unknowns are given, and returns its sum.
func (f *Fit) addRoute(r *row, way route, linear, depth int, g *gradient) float64 {
	share, sumDB := float64(way.share), f.sumDB(r, way)
	saturation := f.shape.Saturation(sumDB)
	bend := f.unknowns[depth].value * (1 - saturation) / f.shape.KneeDB
	steepness := share * (f.unknowns[linear].value + bend)
	g.shared[linear] += share * sumDB
	g.shared[depth] += share * saturation
	g.shared[logKnee] -= share * bend * sumDB
	g.shared[logDetour] += steepness * f.shape.DetourDBPerM * float64(way.detourM)
	for _, member := range way.members {
		perDB := steepness * f.bandFactors[member.band]
		g.walls[member.wall] += perDB
		g.shared[obliquity] += perDB * f.wallsDB[r.walls[member.wall]] * refined.LogSecants[member.band]
	}
	return sumDB
}

// appendSlopes lists a row's slopes, leaving out those of unknowns that are held.
func (f *Fit) appendSlopes(slopes []slope, r *row, g *gradient) []slope {
	add := func(unknown int, value float64) {
		if value != 0 && f.unknowns[unknown].sigma > 0 {
			slopes = append(slopes, slope{int32(unknown), float32(value)})
		}
	}
	first := len(slopes)
	for member, w := range r.walls {
		material, value := f.firstMaterial+f.walls[w].material, g.walls[member]*f.wallsDB[w]
		if at := slices.IndexFunc(slopes[first:], func(s slope) bool { return int(s.unknown) == material }); at >= 0 {
			slopes[first+at].value += float32(value)
		} else {
			add(material, value)
		}
	}
	for member, w := range r.walls {
		add(f.firstWall+int(w), g.walls[member]*f.wallsDB[w])
	}
	for i, value := range g.shared {
		add(i, value)
	}
	add(sharedUnknowns+r.tx, -1)
	for corner, p := range r.places {
		add(f.firstPlace+int(p), float64(r.placeWeights[corner]))
	}
	return slopes
}
