package meter

import (
	"context"
	"errors"
	"time"

	"github.com/wallfit/wallfit/instrument"
)

// A collection is the samples of one reading, which may take several attempts.
type collection struct {
	*Meter
	sampling Sampling
	budget   time.Duration

	levelsDBm []float64
	// confirmed counts the levels after which the unit has confirmed its settings.
	confirmed int
	total     int
}

// collect returns levels only once the unit has confirmed its settings after the
// last of them. With a budget, it stops early rather than keep the user waiting.
func (m *Meter) collect(ctx context.Context, frequencyHz float64, sampling Sampling, budget time.Duration) ([]float64, error) {
	m.measuring.Lock()
	defer m.measuring.Unlock()
	c := collection{Meter: m, sampling: sampling, budget: budget, total: sampling.Samples}
	err := m.persist(ctx, frequencyHz, c.attempt)
	for i := range c.levelsDBm {
		c.levelsDBm[i] += m.missedAtDB(frequencyHz)
	}
	return c.levelsDBm, err
}

// attempt takes the samples that are missing. A bad frame ends it, but costs
// no other sample if the unit turns out to have kept its settings.
func (c *collection) attempt(ctx context.Context, spent *effort) error {
	err := c.sample(ctx, spent.watchdog)
	if err != nil && !errors.Is(err, instrument.ErrDisturbed) || len(c.levelsDBm) == c.confirmed {
		return err
	}
	if err := confirm(ctx, c.analyser.Verify); err != nil {
		c.levelsDBm = c.levelsDBm[:c.confirmed]
		return err
	}
	c.confirmed, spent.fruitless = len(c.levelsDBm), 0
	return err
}

// confirm asks twice if need be, as the first answer may itself be a bad frame.
func confirm(ctx context.Context, verify func(context.Context) error) error {
	err := verify(ctx)
	if errors.Is(err, instrument.ErrDisturbed) && verify(ctx) == nil {
		return nil
	}
	return err
}

func (c *collection) sample(ctx context.Context, limit watchdog) error {
	started, first := time.Now(), len(c.levelsDBm)
	for len(c.levelsDBm) < c.total {
		interval := c.sampling.Over / time.Duration(c.total)
		pause := time.Until(started.Add(interval * time.Duration(len(c.levelsDBm)-first)))
		if pause > 0 {
			limit.renew(pause)
		}
		level, err := c.levelAfter(ctx, pause)
		if err != nil {
			return err
		}
		limit.renew(0)
		c.levelsDBm = append(c.levelsDBm, level)
		if c.sampling.Progress != nil {
			c.sampling.Progress(len(c.levelsDBm), c.total, level)
		}
		if c.budget > 0 && len(c.levelsDBm) == 1 {
			c.sweepTime = c.recording.sweepTime(time.Since(started))
			c.total = min(c.sampling.Samples, max(int(c.budget/(c.sweepTime+1)), 1))
		}
	}
	return nil
}

func (m *Meter) levelAfter(ctx context.Context, pause time.Duration) (float64, error) {
	if pause > 0 {
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return 0, context.Cause(ctx)
		}
	}
	return m.analyser.Level(ctx)
}
