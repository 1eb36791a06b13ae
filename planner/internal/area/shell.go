package area

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// Shell is where a building ends. It is safe for concurrent use.
type Shell struct {
	regions []site.Region
	edges   [][]geom.Segment // by floor: of its outline and its holes
	indexes []*geom.Index
}

// NewShell takes the region of each floor.
func NewShell(regions []site.Region) *Shell {
	s := &Shell{regions: regions}
	for _, region := range regions {
		edges := edgesOf(slices.Concat(region.Outline, region.Holes))
		s.edges, s.indexes = append(s.edges, edges), append(s.indexes, geom.NewIndex(edges))
	}
	return s
}

func edgesOf(polygons []site.Polygon) (edges []geom.Segment) {
	for _, polygon := range polygons {
		for i, corner := range polygon {
			if edge := (geom.Segment{A: geom.Point(corner), B: geom.Point(polygon[(i+1)%len(polygon)])}); edge.A != edge.B {
				edges = append(edges, edge)
			}
		}
	}
	return edges
}

// IsLeftBy reports whether a path between two floors, which may be the same, goes a good way through the open air:
// outside both floors' outlines, or across a hole as wide as a courtyard.
func (s *Shell) IsLeftBy(path geom.Segment, from, to int) bool {
	const outsideM, courtyardM = 2, 10 // more than a cut corner, and more than a shaft or a stairwell
	var room [16]int
	var shares []float64
	for _, floor := range []int{from, to} {
		for _, edge := range s.indexes[floor].Crossed(room[:0], path) {
			shares = append(shares, path.ShareAt(s.edges[floor][edge]))
		}
	}
	slices.Sort(shares)
	for i := 1; i < len(shares); i++ {
		middle, lengthM := site.Point(path.At((shares[i-1]+shares[i])/2)), (shares[i]-shares[i-1])*path.Length()
		if lengthM < outsideM || s.regions[from].Contains(middle) || s.regions[to].Contains(middle) {
			continue
		}
		if inHole := (site.Region{Outline: s.regions[to].Outline}).Contains(middle); !inHole || lengthM >= courtyardM {
			return true
		}
	}
	return false
}

// Ring returns points that are a distance outside the nearest outline of any floor, at most stepM apart.
func (s *Shell) Ring(distanceM, stepM float64, most int) (ring []geom.Point) {
	var whole site.Region
	for _, region := range s.regions {
		for _, part := range region.Outline {
			if !slices.ContainsFunc(whole.Outline, func(known site.Polygon) bool { return slices.Equal(known, part) }) {
				whole.Outline = append(whole.Outline, part)
			}
		}
	}
	edges, lengthM := edgesOf(whole.Outline), 2*math.Pi*distanceM
	for _, edge := range edges {
		lengthM += edge.Length()
	}
	stepM = max(stepM, lengthM/float64(most))
	index := geom.NewIndex(edges)
	var near []int
	for _, part := range whole.Outline {
		offset(edgesOf([]site.Polygon{part}), distanceM, stepM, func(p geom.Point) {
			if whole.Contains(site.Point(p)) {
				return
			}
			near = index.Near(near[:0], p, 0.999*distanceM)
			if len(near) == 0 {
				ring = append(ring, p)
			}
		})
	}
	return ring
}

// offset visits points a distance outside a polygon's edges, and round its corners. Beside a notch, some are nearer
// to another edge.
func offset(edges []geom.Segment, distanceM, stepM float64, visit func(geom.Point)) {
	turning := 0.0
	for _, edge := range edges {
		turning += edge.A.Sub(edges[0].A).Cross(edge.B.Sub(edges[0].A))
	}
	outward := func(edge geom.Segment) float64 {
		return math.Atan2(edge.B.Y-edge.A.Y, edge.B.X-edge.A.X) - math.Copysign(math.Pi/2, turning)
	}
	away := func(angle float64) geom.Point {
		return geom.Point{X: math.Cos(angle), Y: math.Sin(angle)}.Scale(distanceM)
	}
	for i, edge := range edges {
		angle, steps := outward(edge), math.Ceil(edge.Length()/stepM)
		for step := range int(steps) {
			visit(edge.At((float64(step) + 0.5) / steps).Add(away(angle)))
		}
		turn := math.Remainder(outward(edges[(i+1)%len(edges)])-angle, 2*math.Pi)
		steps = math.Ceil(math.Abs(turn) * distanceM / stepM)
		for step := range int(steps) {
			visit(edge.B.Add(away(angle + turn*(float64(step)+0.5)/steps)))
		}
	}
}
