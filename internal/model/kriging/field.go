package kriging

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// Sample is one known error.
type Sample struct {
	Offset geom.Point // from the transmitter
	Value  float64
	Noise  float64 // the variance that is its own, on the kernel's scale: usually the nugget
}

// Field is the errors round one transmitter. It is safe for concurrent use.
type Field struct {
	kernel        Kernel
	tree          *tree
	values, noise []float64
}

// NewField indexes the samples.
func NewField(kernel Kernel, samples []Sample) *Field {
	f := &Field{kernel: kernel}
	points := make([]Point, len(samples))
	for i, s := range samples {
		points[i] = NewPoint(s.Offset)
		f.values, f.noise = append(f.values, s.Value), append(f.noise, s.Noise)
	}
	f.tree = newTree(points)
	return f
}

// At returns the error to expect at an offset from the transmitter, and the share of σ that is left there.
// Far from every sample they are 0 and 1.
func (f *Field) At(offset geom.Point) (value, sigmaShare float64) {
	at := NewPoint(offset)
	s := search{at: &at, before: math.MaxInt32, wanted: maxNeighbours}
	f.tree.visit(&s, 0, len(f.values))
	var weights [maxNeighbours]float64
	variance := f.kernel.weigh(&at, f.tree.points, f.noise, s.found[:s.count], weights[:])
	for i, sample := range s.found[:s.count] {
		value += weights[i] * f.values[sample]
	}
	return value, math.Sqrt(variance)
}

// Pool merges the samples in each square of a grid, so that a dense track does not crowd out every other
// neighbour, and a field's size is bounded by the floor's area.
func Pool(kernel Kernel, samples []Sample, cellM float64) []Sample {
	var pooled []Sample
	byCell := map[geom.Point]int{}
	for _, s := range samples {
		cell := geom.Point{X: math.Floor(s.Offset.X / cellM), Y: math.Floor(s.Offset.Y / cellM)}
		i, seen := byCell[cell]
		if !seen {
			byCell[cell] = len(pooled)
			pooled = append(pooled, s)
			continue
		}
		p := &pooled[i]
		share := p.Noise / (p.Noise + s.Noise)
		p.Offset = p.Offset.Add(s.Offset.Sub(p.Offset).Scale(share))
		p.Value += share * (s.Value - p.Value)
		p.Noise *= 1 - share
	}
	for i := range pooled {
		// Repeats at one spot share their fading, so they never average all of it away.
		pooled[i].Noise = max(pooled[i].Noise, kernel.Nugget/2)
	}
	return pooled
}
