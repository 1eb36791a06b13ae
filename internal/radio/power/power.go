// Package power converts between dBm and milliwatts, and averages levels.
package power

import "math"

// Milliwatts converts from dBm.
func Milliwatts(levelDBm float64) float64 { return math.Pow(10, levelDBm/10) }

// DBm converts from milliwatts.
func DBm(milliwatts float64) float64 { return 10 * math.Log10(milliwatts) }

// MeanDBm averages levels as power. The mean of the dB values would read
// 2.5 dB low under Rayleigh fading.
func MeanDBm(levelsDBm []float64) float64 {
	var sum float64
	for _, level := range levelsDBm {
		sum += Milliwatts(level)
	}
	return DBm(sum / float64(len(levelsDBm)))
}

// SpreadDB is the sample standard deviation of the dB values, and 0 for fewer than two.
func SpreadDB(levelsDBm []float64) float64 {
	if len(levelsDBm) < 2 {
		return 0
	}
	var mean, squares float64
	for i, level := range levelsDBm { // Welford's update
		step := level - mean
		mean += step / float64(i+1)
		squares += step * (level - mean)
	}
	return math.Sqrt(squares / float64(len(levelsDBm)-1))
}
