package meter

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/wallfit/wallfit/instrument"
)

// Probed is what Probe found. FloorDBm is NaN if there was no time to measure it.
type Probed struct {
	Check
	Instrument, Settings string
}

// Probe connects, checks one frequency and closes, all within 15 s of
// the unit's last saying that it is busy.
func Probe(ctx context.Context, config Config, frequencyHz float64) (Probed, error) {
	ctx, limit := startWatchdog(ctx, errTooSlow)
	defer limit.stop()
	tell := config.Busy
	config.Busy = func(why string) {
		limit.renew(0)
		if tell != nil {
			tell(why)
		}
	}
	m, err := Connect(ctx, config)
	if err != nil {
		return Probed{}, err
	}
	check, err := m.checkInTime(ctx, frequencyHz)
	closeErr := m.Close()
	if err != nil {
		return Probed{}, err
	}
	if closeErr != nil {
		check.Warnings = append(check.Warnings, "on closing, "+closeErr.Error())
	}
	return Probed{check, m.Instrument(), m.Settings(frequencyHz)}, nil
}

// checkInTime gives up the noise floor rather than the level.
func (m *Meter) checkInTime(ctx context.Context, frequencyHz float64) (Check, error) {
	const slowestForFloor = 1500 * time.Millisecond
	levels, err := m.collect(ctx, frequencyHz, Sampling{Samples: checkSamples}, checkBudget)
	if err != nil {
		return Check{}, err
	}
	if m.sweepTime < slowestForFloor {
		spots, err := m.listenBeside(ctx, frequencyHz, []float64{frequencyHz}, checkBudget)
		if err == nil {
			floorDBm := spots.floorDBm()
			m.remember([]Check{{FrequencyHz: frequencyHz, FloorDBm: floorDBm}})
			return judge(frequencyHz, levels, floorDBm, m.setup(frequencyHz)), nil
		}
		if !errors.Is(context.Cause(ctx), instrument.ErrNoReply) {
			return Check{}, err
		}
	}
	check := judge(frequencyHz, levels, math.Inf(-1), m.setup(frequencyHz))
	check.FloorDBm, check.CarrierFound = math.NaN(), false
	check.Warnings = append(check.Warnings, "the analyser is too slow for the noise floor to be measured, so the level may be only noise; shorten its sweep time")
	return check, nil
}
