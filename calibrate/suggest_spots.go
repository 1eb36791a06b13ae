package calibrate

import (
	"iter"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	wallClearanceM = 0.5
	// Nearer than this, the transmitter's height and the walker's body decide the level.
	transmitterClearanceM = 2
	// A reading is a mean over about this much floor.
	spacingM = 1
)

// spot is a point on the floor with that index.
type spot struct {
	site.Point
	floor int
}

func (s spot) within(other spot, distanceM float64) bool {
	return s.floor == other.floor && apartM(s.Point, other.Point) < distanceM
}

func (a *adviser) placeOf(s spot) site.Place {
	return site.Place{X: s.X, Y: s.Y, Floor: a.site.Floors[s.floor].Name}
}

func (a *adviser) spotOf(tx int) spot {
	floor, _ := a.site.FloorIndex(a.site.Transmitters[tx].Floor)
	return spot{a.site.Transmitters[tx].Point(), floor}
}

// storey is where one can stand on a floor.
type storey struct {
	floor     int
	region    site.Region
	low, high site.Point
	edges     *geom.Index // the walls, and the rims of the outline and the holes
}

// storeysOf leaves out the floors that have no area.
func storeysOf(s *site.Site) (storeys []storey) {
	for i := range s.Floors {
		region := s.Floors[i].Region()
		if len(region.Outline) == 0 {
			continue
		}
		var edges []geom.Segment
		for _, wall := range s.Floors[i].Walls {
			edges = append(edges, geom.Segment{A: geom.Point(wall.A), B: geom.Point(wall.B)})
		}
		for _, polygon := range slices.Concat(region.Outline, region.Holes) {
			for at, corner := range polygon {
				edges = append(edges, geom.Segment{A: geom.Point(corner), B: geom.Point(polygon[(at+1)%len(polygon)])})
			}
		}
		low, high := region.Bounds()
		storeys = append(storeys, storey{i, region, low, high, geom.NewIndex(edges)})
	}
	return storeys
}

// spots yields those of some tries where one can stand. A third of the tries are spread over the floors, and the
// rest round the transmitters, evenly in the logarithm of range, as in a large building little else is in reach.
func (a *adviser) spots(around []int, tries int) iter.Seq[spot] {
	return func(yield func(spot) bool) {
		for try := range tries {
			// Multiples of unrelated irrationals fill a square evenly, at any count (Weyl 1916).
			share := func(root float64) float64 { return math.Mod(float64(try+1)*math.Sqrt(root), 1) }
			s := &a.storeys[int(share(5)*float64(len(a.storeys)))]
			p := site.Point{X: s.low.X + share(2)*(s.high.X-s.low.X), Y: s.low.Y + share(3)*(s.high.Y-s.low.Y)}
			if try%3 > 0 && len(around) > 0 {
				centre := a.site.Transmitters[around[int(share(7)*float64(len(around)))]]
				rangeM := transmitterClearanceM * math.Pow(apartM(s.low, s.high)/transmitterClearanceM, share(2))
				sin, cos := math.Sincos(2 * math.Pi * share(3))
				p = site.Point{X: centre.X + rangeM*cos, Y: centre.Y + rangeM*sin}
			}
			at := spot{site.Point{X: math.Round(p.X*10) / 10, Y: math.Round(p.Y*10) / 10}, s.floor}
			if s.region.Contains(at.Point) && len(s.edges.Near(nil, geom.Point(at.Point), wallClearanceM)) == 0 &&
				!slices.ContainsFunc(around, func(tx int) bool { return at.within(a.spotOf(tx), transmitterClearanceM) }) && !yield(at) {
				return
			}
		}
	}
}

// measured returns a test of whether all of some transmitters have been read at a spot already.
func (a *adviser) measured(on []int) func(spot) bool {
	type cell struct{ tx, floor, x, y int }
	cellOf := func(tx int, s spot) cell {
		return cell{tx, s.floor, int(math.Floor(s.X / spacingM)), int(math.Floor(s.Y / spacingM))}
	}
	cells := map[cell][]spot{}
	for i := range a.rows {
		if r := &a.rows[i]; slices.Contains(on, r.tx) {
			key := cellOf(r.tx, spot{r.at, r.floor})
			cells[key] = append(cells[key], spot{r.at, r.floor})
		}
	}
	return func(at spot) bool {
		return !slices.ContainsFunc(on, func(tx int) bool {
			c := cellOf(tx, at)
			for i := range 9 {
				if slices.ContainsFunc(cells[cell{tx, c.floor, c.x + i%3 - 1, c.y + i/3 - 1}], func(s spot) bool { return s.within(at, spacingM) }) {
					return false
				}
			}
			return true
		})
	}
}
