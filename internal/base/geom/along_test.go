package geom

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAlongAgreesWithSampling(t *testing.T) {
	const radiusM, steps = 0.7, 400
	random := rand.New(rand.NewPCG(1, 1))
	anywhere := func() Point { return Point{20 * random.Float64(), 20 * random.Float64()} }
	segments := make([]Segment, 60)
	for i := range segments {
		segments[i] = Segment{anywhere(), anywhere()}
	}
	index := NewIndex(segments)
	for _, path := range segments[:20] {
		found := index.Along(nil, path, radiusM)
		for i, s := range segments {
			nearestM := s.Distance(path.A)
			for step := range steps {
				nearestM = min(nearestM, s.Distance(path.At(float64(step+1)/steps)))
			}
			if listed := slices.Contains(found, i); listed && nearestM > radiusM+path.Length()/steps || !listed && nearestM < radiusM {
				t.Errorf("%v is %.3f m from %v, and listed is %v", s, nearestM, path, listed)
			}
		}
	}
}
