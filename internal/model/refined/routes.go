package refined

import (
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// Route is one of the ways to a receiver that the model averages over.
type Route struct {
	Share   float64
	Hits    []Hit // sorted
	DetourM float64
}

// Tracer lists the routes from one source wall by wall, as a fit needs them. It is for one goroutine.
type Tracer struct {
	bent     *bentTree
	starts   starts
	straight map[int][]Hit // by node
}

// TraceFrom starts from a source that the lattice covers.
func (l *Lattice) TraceFrom(source geom.Point) *Tracer {
	at := l.toCells(source)
	return &Tracer{l.bentFrom(at), l.startsRound(at), map[int][]Hit{}}
}

// To returns the straight and the bent routes to the nodes round a covered place. Each kind's shares sum to 1.
func (t *Tracer) To(p geom.Point) (soft, bent []Route) {
	l := t.bent.lattice
	l.around(p, softReach, func(node int, weight float64) {
		hits, known := t.straight[node]
		if !known {
			hits = l.straight(nil, l.startOf(&t.starts, node), node)
			t.straight[node] = hits
		}
		soft = merge(soft, Route{weight, hits, 0})
	})
	l.around(p, bentReach, func(node int, weight float64) {
		hits := t.bent.hits(nil, node)
		slices.Sort(hits)
		bent = merge(bent, Route{weight, hits, t.bent.detourM(node)})
	})
	return soft, bent
}

func merge(routes []Route, route Route) []Route {
	for i := range routes {
		if routes[i].DetourM == route.DetourM && slices.Equal(routes[i].Hits, route.Hits) {
			routes[i].Share += route.Share
			return routes
		}
	}
	return append(routes, route)
}

// Shadows is the loss to walls from one source to every node, as a map needs it. It gives what a Tracer's
// routes add up to, and is safe for concurrent use.
type Shadows struct {
	lattice  *Lattice
	lossesDB []float32
}

// ShadowsFrom starts from a source that the lattice covers.
func (l *Lattice) ShadowsFrom(source geom.Point, wallsDB []float64, shape *Shape) *Shadows {
	at := l.toCells(source)
	tree := l.bentFrom(at)
	sumsDB, curve := tree.sums(wallsDB, shape.BandFactors()), remembered{curve: shape.BentDB}
	lossesDB := make([]float32, len(sumsDB))
	for node, sumDB := range sumsDB {
		lossesDB[node] = curve.of(sumDB + shape.DetourDBPerM*tree.detourM(node))
	}
	l.addBlurred(lossesDB, l.softLosses(at, wallsDB, shape))
	return &Shadows{l, lossesDB}
}

// addBlurred adds each node's average of the soft losses round it, for a softReach of 3.
// The tent's corners lie on nodes, so interpolating these averages gives just what
// averaging round the receiver itself would.
func (l *Lattice) addBlurred(lossesDB, softDB []float32) {
	line := make([]float32, l.columns)
	for row := 2; row < l.rows-2; row++ {
		at := func(offset int) []float32 { return softDB[(row+offset)*l.columns:][:len(line)] }
		a, b, c, d, e := at(-2), at(-1), at(0), at(1), at(2)
		for i := range line {
			line[i] = a[i] + e[i] + 2*(b[i]+d[i]) + 3*c[i]
		}
		out := lossesDB[row*l.columns:][:len(line)]
		for i := 2; i < len(line)-2; i++ {
			out[i] += (line[i-2] + line[i+2] + 2*(line[i-1]+line[i+1]) + 3*line[i]) / 81
		}
	}
}

// LossDB returns the soft and bent losses together, and whether the lattice covers the place.
func (s *Shadows) LossDB(p geom.Point) (lossDB float64, covered bool) {
	l := s.lattice
	at := l.toCells(p)
	if !l.covers(at) {
		return 0, false
	}
	column, row := int(at.X), int(at.Y)
	below, above := s.lossesDB[row*l.columns+column:], s.lossesDB[(row+1)*l.columns+column:]
	return bilinear([4]float32{below[0], below[1], above[0], above[1]}, at.X-float64(column), at.Y-float64(row)), true
}

func bilinear(corners [4]float32, x, y float64) float64 {
	return (1-y)*((1-x)*float64(corners[0])+x*float64(corners[1])) + y*((1-x)*float64(corners[2])+x*float64(corners[3]))
}
