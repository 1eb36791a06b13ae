package route

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// clearanceM is how far cable keeps from a corner that it goes round.
const clearanceM = 0.3

// deck is where cable may lie on one floor, in the building's axes. A floor with no outline has no bounds.
type deck struct {
	region site.Region
	edges  []geom.Segment
	index  *geom.Index
}

func newDeck(region site.Region, frame axes) *deck {
	d := &deck{}
	turned := func(polygons []site.Polygon) (all []site.Polygon) {
		for _, polygon := range polygons {
			corners := make(site.Polygon, len(polygon))
			for i, corner := range polygon {
				corners[i] = site.Point(frame.into(corner))
				d.edges = append(d.edges, geom.Segment{A: frame.into(corner), B: frame.into(polygon[(i+1)%len(polygon)])})
			}
			all = append(all, corners)
		}
		return all
	}
	d.region = site.Region{Outline: turned(region.Outline), Holes: turned(region.Holes)}
	d.index = geom.NewIndex(d.edges)
	return d
}

func (d *deck) contains(p geom.Point) bool {
	return len(d.region.Outline) == 0 || d.region.Contains(site.Point(p))
}

// outsideM returns how far a point is from the floor; 0 if it is on it.
func (d *deck) outsideM(p geom.Point) float64 {
	if d.contains(p) {
		return 0
	}
	leastM := math.Inf(1)
	for _, edge := range d.edges {
		leastM = min(leastM, edge.Distance(p))
	}
	return leastM
}

// clear reports whether a straight cable stays on the floor. It may cross the edge that two parts share.
func (d *deck) clear(path geom.Segment) bool {
	const sameShare = 1e-6
	shares := []float64{0, 1}
	for _, edge := range d.index.Crossed(nil, path) {
		shares = append(shares, path.ShareAt(d.edges[edge]))
	}
	slices.Sort(shares)
	for i := 1; i < len(shares); i++ {
		if shares[i]-shares[i-1] > sameShare && !d.contains(path.At((shares[i-1]+shares[i])/2)) {
			return false
		}
	}
	return true
}

// inWall reports whether a straight cable would run along inside the wall at the floor's edge.
func (d *deck) inWall(path geom.Segment) bool {
	const halfWallM, leastSine = 0.1, 0.1
	step := path.B.Sub(path.A)
	return slices.ContainsFunc(d.index.Near(nil, path.At(0.5), halfWallM), func(i int) bool {
		edge := d.edges[i].B.Sub(d.edges[i].A)
		return math.Abs(step.Cross(edge)) < leastSine*step.Length()*edge.Length()
	})
}

// lines returns the x and y of the lines that cable may follow. A shortest tree along two axes needs only those
// through its terminals and past the corners of its obstacles (Hanan, 1966). Slanting edges need an even grid too.
func (d *deck) lines(terminals []geom.Point, most int) (xs, ys []float64) {
	const slantM = 2 * clearanceM
	box, slanted := geom.EmptyBox(), false
	var corners []geom.Point
	for _, edge := range d.edges {
		step := edge.B.Sub(edge.A)
		box, slanted = box.Extend(edge.A), slanted || min(math.Abs(step.X), math.Abs(step.Y)) > slantM
		corners = append(corners, d.pastCorner(edge.A)...)
	}
	slanted = slanted || len(corners) > most
	for i := 0; slanted && i < most; i++ {
		corners = append(corners, box.Min.Add(box.Size().Scale((float64(i)+0.5)/float64(most))))
	}
	along := func(coordinate func(geom.Point) float64) []float64 {
		own, others := make([]float64, len(terminals)), make([]float64, len(corners))
		for i, p := range terminals {
			own[i] = coordinate(p)
		}
		for i, p := range corners {
			others[i] = coordinate(p)
		}
		return thinned(slices.Concat(thinned(own, most), thinned(others, most)), 2*most)
	}
	return along(func(p geom.Point) float64 { return p.X }), along(func(p geom.Point) float64 { return p.Y })
}

// pastCorner returns the points on the floor that lie diagonally off a corner.
func (d *deck) pastCorner(corner geom.Point) (points []geom.Point) {
	for _, step := range []geom.Point{{X: 1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: 1}, {X: -1, Y: -1}} {
		if p := corner.Add(step.Scale(clearanceM)); d.contains(p) {
			points = append(points, p)
		}
	}
	return points
}

// thinned sorts values, and drops the closest until at most so many are left.
func thinned(values []float64, most int) []float64 {
	const widening = 1.2
	slices.Sort(values)
	for gapM := sameM; ; gapM *= widening {
		var kept []float64
		for _, value := range values {
			if len(kept) == 0 || value-kept[len(kept)-1] > gapM {
				kept = append(kept, value)
			}
		}
		if len(kept) <= most {
			return kept
		}
	}
}
