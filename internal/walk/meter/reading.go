package meter

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/wallfit/wallfit/internal/radio/power"
)

const (
	// DefaultSamples gives a power mean good to 0.7 dB under Rayleigh fading.
	DefaultSamples = 36
	// MaxSamples is the most that one reading may average.
	MaxSamples = 100_000
	// MoveAdvice is what to tell the user while a reading is taken.
	MoveAdvice = "move the antenna slowly in a wide circle while it samples"

	// floorMarginDB is how far a level must stand above the noise to be believed.
	floorMarginDB = 6
)

// Reading is the average of the samples at one place and frequency.
type Reading struct {
	FrequencyHz float64
	// LevelDBm is the level to store: the power mean, less the noise's share.
	// If BelowFloor is set, the signal was at or under it.
	LevelDBm   float64
	BelowFloor bool
	// Overloaded means that some sample was strong enough to read low.
	Overloaded bool
	Samples    int
	// SpreadDB is the standard deviation of the samples in dB.
	SpreadDB float64
}

// Sampling says how a reading is taken.
type Sampling struct {
	// Samples is their number; zero means DefaultSamples.
	Samples int
	// Over spreads the samples across at least this long. A fast analyser would
	// otherwise be done before the antenna had moved, and average one fade.
	Over time.Duration
	// Progress, if set, is told of each sample. The count falls back if the
	// unit loses its settings. It must not start a measurement.
	Progress func(done, total int, levelDBm float64)
}

// Sample gives the level of one fresh sweep, noise included.
func (m *Meter) Sample(ctx context.Context, frequencyHz float64) (float64, error) {
	levels, err := m.collect(ctx, frequencyHz, Sampling{Samples: 1}, 0)
	if err != nil {
		return 0, err
	}
	return levels[0], nil
}

// Read takes a reading at one frequency. For several transmitters, call it for
// each. It measures the noise floor first if Check has not.
func (m *Meter) Read(ctx context.Context, frequencyHz float64, sampling Sampling) (Reading, error) {
	sampling.Samples = cmp.Or(sampling.Samples, DefaultSamples)
	if sampling.Samples < 1 || sampling.Samples > MaxSamples {
		return Reading{}, fmt.Errorf("a reading takes 1 to %d samples, not %d", MaxSamples, sampling.Samples)
	}
	if _, known := m.FloorDBm(frequencyHz); !known {
		if _, err := m.Check(ctx, frequencyHz); err != nil {
			return Reading{}, err
		}
	}
	levels, err := m.collect(ctx, frequencyHz, sampling, 0)
	if err != nil {
		return Reading{}, err
	}
	return m.Average(frequencyHz, levels), nil
}

// Average makes a reading of one or more levels from Sample, such as a stretch
// of a continuous walk. Check must have measured the floor at that frequency.
func (m *Meter) Average(frequencyHz float64, levelsDBm []float64) Reading {
	reading := Reading{
		FrequencyHz: frequencyHz,
		LevelDBm:    power.MeanDBm(levelsDBm),
		Overloaded:  slices.Max(levelsDBm) > m.setup(frequencyHz).OverloadDBm,
		Samples:     len(levelsDBm),
		SpreadDB:    power.SpreadDB(levelsDBm),
	}
	if m.config.Peak {
		reading.LevelDBm = slices.Max(levelsDBm)
	}
	if floorDBm, known := m.FloorDBm(frequencyHz); known {
		believedDBm := floorDBm + m.MarginDB(len(levelsDBm))
		reading.BelowFloor = reading.LevelDBm < believedDBm
		// Signal and noise add as power, which lifts a level at the margin by 1.3 dB.
		totalDBm := max(reading.LevelDBm, believedDBm)
		reading.LevelDBm = power.DBm(power.Milliwatts(totalDBm) - power.Milliwatts(floorDBm))
	}
	return reading
}

// FloorDBm gives the noise floor that Check measured beside a frequency.
func (m *Meter) FloorDBm(frequencyHz float64) (floorDBm float64, known bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	floorDBm, known = m.floorsDBm[frequencyHz]
	return floorDBm, known
}
