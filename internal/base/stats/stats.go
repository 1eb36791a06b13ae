// Package stats holds the few statistics that several parts share, in the form that they need. gonum does the work.
package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Quantile returns the least of the values that the given share of them do not exceed. They need not be sorted,
// and are left as they are. With no values it returns 0.
func Quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return stat.Quantile(share, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

// Median is the middle value, or the lower of the middle two.
func Median(values []float64) float64 { return Quantile(values, 0.5) }

// NormalCDF is Φ: the chance that a standard normal variable is below z.
func NormalCDF(z float64) float64 { return distuv.UnitNormal.CDF(z) }

// NormalQuantile is the inverse of NormalCDF, for a chance from 0 to 1.
func NormalQuantile(chance float64) float64 { return distuv.UnitNormal.Quantile(chance) }

// InverseMills is φ(z) / (1 - Φ(z)): the mean of a standard normal variable that is known to exceed z.
func InverseMills(z float64) float64 {
	// Both parts underflow far out, where the ratio's expansion is exact enough (Abramowitz and Stegun 26.2.12).
	const farZ = 25
	if z > farZ {
		return z + 1/z
	}
	return math.Sqrt(2/math.Pi) * math.Exp(-z*z/2) / math.Erfc(z/math.Sqrt2)
}
