package meter

import (
	"math"

	"github.com/wallfit/wallfit/internal/radio/power"
)

// missedDB is how much of a signal's power a Gaussian filter misses, if the signal is flat across its bandwidth. It
// is 0 for a carrier, and for a wide signal tends to 10 log(signal / (1.06 RBW)).
func missedDB(signalHz, resolutionHz float64) float64 {
	if signalHz <= 0 || resolutionHz <= 0 {
		return 0
	}
	// The mean of exp(-t²) from -edge to edge, as the filter is 3 dB down at half its bandwidth.
	edge := math.Sqrt(math.Ln2) * signalHz / resolutionHz
	return -power.DBm(math.SqrtPi * math.Erf(edge) / (2 * edge))
}

func (m *Meter) missedAtDB(frequencyHz float64) float64 {
	return missedDB(m.config.SignalsHz[frequencyHz], m.setup(frequencyHz).BandwidthHz)
}

// MarginDB returns how far above the noise floor a reading of that many samples must be to be believed.
func (m *Meter) MarginDB(samples int) float64 {
	if !m.config.Peak {
		return floorMarginDB
	}
	// The power of noise is exponential, so this is the height that it reaches in one reading of falseAlarms.
	const falseAlarms = 10_000
	return max(floorMarginDB, power.DBm(math.Log(float64(samples)*falseAlarms)))
}
