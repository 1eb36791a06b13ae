package meter

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/radio/power"
)

const (
	// A check takes checkSamples at each spot, or as many as fit in checkBudget.
	checkSamples = 8
	checkBudget  = 900 * time.Millisecond
	// presentMarginDB is how far above the floor a carrier must be to count as there.
	presentMarginDB = 10
	// separation is how many bandwidths apart two carriers must be to be read apart.
	separation = 3
)

// Check is what was found at one frequency before a walk.
type Check struct {
	FrequencyHz float64
	FloorDBm    float64
	LevelDBm    float64
	// CarrierFound is false if the level hardly stands above the floor.
	CarrierFound bool
	Overloaded   bool
	// Warnings are sentences for the user, each with its remedy. They include
	// a missing carrier and an overload.
	Warnings []string
}

// Check measures the noise floor beside each carrier, then the carrier. Give it
// all of a walk's frequencies at once, so that none is taken for noise. A missing
// or overloading carrier is a finding, not an error.
func (m *Meter) Check(ctx context.Context, frequenciesHz ...float64) ([]Check, error) {
	if err := m.checkSeparation(frequenciesHz); err != nil {
		return nil, err
	}
	checks := make([]Check, len(frequenciesHz))
	for i, frequencyHz := range frequenciesHz {
		levels, err := m.collect(ctx, frequencyHz, Sampling{Samples: checkSamples}, checkBudget)
		if err != nil {
			return nil, err
		}
		floorDBm, err := m.measureFloor(ctx, frequencyHz, frequenciesHz)
		if err != nil {
			return nil, err
		}
		checks[i] = judge(frequencyHz, levels, floorDBm, m.setup(frequencyHz))
	}
	m.remember(checks)
	// The unit may have chosen a wider bandwidth than was asked for.
	return checks, m.checkSeparation(frequenciesHz)
}

func (m *Meter) remember(checks []Check) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.checkedHz = nil
	for _, check := range checks {
		m.checkedHz = append(m.checkedHz, check.FrequencyHz)
		m.floorsDBm[check.FrequencyHz] = check.FloorDBm
	}
}

func (m *Meter) checkSeparation(frequenciesHz []float64) error {
	sorted := slices.Sorted(slices.Values(frequenciesHz))
	for i := 1; i < len(sorted); i++ {
		if neededHz := separation * m.bandwidthHz(sorted[i]); sorted[i]-sorted[i-1] < neededHz {
			return fmt.Errorf("transmitters on %s and %s cannot be told apart; set them at least %g kHz apart, or narrow the bandwidth with --rbw",
				megahertz(sorted[i-1]), megahertz(sorted[i]), neededHz/1e3)
		}
	}
	return nil
}

// bandwidthHz is the one asked for, unless the unit has turned out to use a much wider one.
func (m *Meter) bandwidthHz(frequencyHz float64) float64 {
	if actualHz := m.setup(frequencyHz).BandwidthHz; actualHz > 1.5*m.config.BandwidthHz {
		return actualHz
	}
	return m.config.BandwidthHz
}

// measureFloor takes its time on a slow unit only if the samples disagree, as they
// do when a level is a single look at the noise and not a mean over a trace.
func (m *Meter) measureFloor(ctx context.Context, frequencyHz float64, carriersHz []float64) (float64, error) {
	const agreementDB, patientBudget = 1, 8 * time.Second
	spots, err := m.listenBeside(ctx, frequencyHz, carriersHz, checkBudget)
	if err == nil && spots.samples < checkSamples && slices.Max(spots.singlesDBm)-slices.Min(spots.singlesDBm) > agreementDB {
		spots, err = m.listenBeside(ctx, frequencyHz, carriersHz, patientBudget)
	}
	if err != nil {
		return 0, err
	}
	return spots.floorDBm() + m.missedAtDB(frequencyHz), nil
}

// quietSpots are the mean levels at frequencies beside a carrier.
type quietSpots struct {
	levelsDBm []float64
	// singlesDBm are the samples of them all. A few means can agree by chance.
	singlesDBm []float64
	// samples is the fewest that any of them averages.
	samples int
}

// floorDBm leaves out spots that stand out by more than noise would: they hold someone else's signal.
func (s quietSpots) floorDBm() float64 {
	const singleSampleDB = 12
	// Of four spots, the very quietest may only be lucky, so the second is the yardstick.
	const quietShare = 0.3
	limitDBm := stats.Quantile(s.levelsDBm, quietShare) + singleSampleDB/math.Sqrt(float64(s.samples))
	return power.MeanDBm(slices.DeleteFunc(slices.Clone(s.levelsDBm), func(level float64) bool { return level > limitDBm }))
}

// listenBeside measures on both sides of the carrier, clear of its skirts, for about budget at each spot.
func (m *Meter) listenBeside(ctx context.Context, frequencyHz float64, carriersHz []float64, budget time.Duration) (quietSpots, error) {
	const spotsWanted = 4
	spots, bandwidthHz := quietSpots{samples: checkSamples}, m.bandwidthHz(frequencyHz)
	for _, bandwidths := range []float64{10, -10, 20, -20, 15, -15, 25, -25, 5, -5, 35, -35} {
		spotHz := frequencyHz + bandwidths*bandwidthHz + math.Copysign(m.config.SignalsHz[frequencyHz]/2, bandwidths)
		nearCarrier := func(carrierHz float64) bool {
			return math.Abs(carrierHz-spotHz) < separation*bandwidthHz+m.config.SignalsHz[carrierHz]/2
		}
		if spotHz <= 0 || slices.ContainsFunc(carriersHz, nearCarrier) {
			continue
		}
		levels, err := m.collect(ctx, spotHz, Sampling{Samples: checkSamples}, budget)
		if errors.Is(err, instrument.ErrOutOfRange) {
			continue
		}
		if err != nil {
			return spots, err
		}
		if m.setup(spotHz).Summary != m.setup(frequencyHz).Summary {
			continue // another input, with a floor of its own
		}
		spots.samples = min(spots.samples, len(levels))
		spots.singlesDBm = append(spots.singlesDBm, levels...)
		spots.levelsDBm = append(spots.levelsDBm, power.MeanDBm(levels))
		if len(spots.levelsDBm) == spotsWanted {
			break
		}
	}
	if len(spots.levelsDBm) == 0 {
		return spots, fmt.Errorf("there is no free spot beside %s at which to measure the noise floor; move the transmitters further apart", megahertz(frequencyHz))
	}
	return spots, nil
}

func judge(frequencyHz float64, levelsDBm []float64, floorDBm float64, setup instrument.Setup) Check {
	check := Check{FrequencyHz: frequencyHz, FloorDBm: floorDBm, LevelDBm: power.MeanDBm(levelsDBm), Warnings: slices.Clone(setup.Warnings)}
	check.CarrierFound = check.LevelDBm >= floorDBm+presentMarginDB
	check.Overloaded = check.LevelDBm > setup.OverloadDBm
	if !check.CarrierFound {
		check.Warnings = append(check.Warnings, fmt.Sprintf(
			"no carrier at %s: the level is %.1f dBm and the noise floor %.1f dBm; check that the transmitter is on and at that frequency, and start near it",
			megahertz(frequencyHz), check.LevelDBm, floorDBm))
	}
	if check.Overloaded {
		check.Warnings = append(check.Warnings, fmt.Sprintf(
			"the carrier at %s may overload the input: it is %.1f dBm, and levels above %.0f dBm can read low; step away from the transmitter or lower its power",
			megahertz(frequencyHz), check.LevelDBm, setup.OverloadDBm))
	}
	return check
}
