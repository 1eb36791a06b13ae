package emulator

import (
	"math"

	"github.com/wallfit/wallfit/internal/radio/power"
)

// receiver is the state of the radio during one sweep.
type receiver struct {
	bandwidthHz   float64
	attenuationDB float64
	// deaf is a receiver tuned beyond its range, which shows only noise.
	deaf bool
}

// compressionDBm is where an input with no attenuation reads 3 dB low.
const compressionDBm = 5

// sweep measures at startHz and at each stepHz after it.
func (e *Emulator) sweep(r receiver, startHz, stepHz float64, points int) []float64 {
	var carriers []Carrier
	if e.config.Carriers != nil && !r.deaf {
		carriers = e.config.Carriers()
	}
	noiseMW := power.Milliwatts(e.config.NoiseFloorDBm+r.attenuationDB) * r.bandwidthHz / 100e3
	levels := make([]float64, points)
	for i := range levels {
		var signalMW float64
		for _, carrier := range carriers {
			// A Gaussian filter, 3 dB down at half its bandwidth from the centre.
			offset := 2 * (startHz + float64(i)*stepHz - carrier.FrequencyHz) / r.bandwidthHz
			signalMW += power.Milliwatts(carrier.LevelDBm) * math.Exp2(-offset*offset)
		}
		signalMW /= 1 + signalMW/power.Milliwatts(compressionDBm+r.attenuationDB)
		// Noise adds to the carrier as a complex Gaussian voltage.
		inPhase := math.Sqrt(signalMW) + e.noise.NormFloat64()*math.Sqrt(noiseMW/2)
		quadrature := e.noise.NormFloat64() * math.Sqrt(noiseMW/2)
		levels[i] = max(power.DBm(inPhase*inPhase+quadrature*quadrature), power.DBm(noiseMW)-20)
	}
	return levels
}

// holdMaximum keeps the highest level seen at each point, as a max-hold trace does.
func holdMaximum(held *[]float64, levels []float64) {
	if len(*held) == len(levels) {
		for i, level := range *held {
			levels[i] = max(levels[i], level)
		}
	}
	*held = append((*held)[:0], levels...)
}

func clamp(value, low, high float64) float64 { return min(max(value, low), high) }
