package stats

import (
	"math"
	"testing"
)

func TestAgainstTables(t *testing.T) {
	for name, c := range map[string]struct{ got, want float64 }{
		"median":            {Median([]float64{9, 1, 5}), 5},
		"quantile":          {Quantile([]float64{4, 3, 2, 1}, 0.75), 3},
		"quantile of none":  {Quantile(nil, 0.5), 0},
		"Φ":                 {NormalCDF(1.6449), 0.95},
		"inverse of Φ":      {NormalQuantile(0.975), 1.96},
		"Mills at 0":        {InverseMills(0), 0.7979},
		"Mills at 2":        {InverseMills(2), 2.3732},
		"Mills in the tail": {InverseMills(50), 50.02},
	} {
		if !(math.Abs(c.got-c.want) < 1e-4) {
			t.Errorf("%s: got %g, want %g", name, c.got, c.want)
		}
	}
}
