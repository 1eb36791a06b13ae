package meter

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/wallfit/wallfit/instrument"
)

const (
	// attempts is how often a disturbed measurement is begun before giving up.
	attempts = 4
	// stepTimeout is the longest wait for the next level. With the time to close, it is under 15 s
	// even on a busy computer.
	stepTimeout = 12 * time.Second
)

var errTooSlow = fmt.Errorf("%w in time; check the cable, that the unit is on and not showing a menu, and that its sweep is not very slow", instrument.ErrNoReply)

// lostLink keeps its cause's words, and counts as ErrLinkLost.
type lostLink struct{ error }

func (l lostLink) Unwrap() []error { return []error{l.error, ErrLinkLost} }

// persist tunes and runs measure. If the unit is disturbed, it sets it up again
// and starts over. Each sign of life from measure renews the time allowed.
// The caller holds m.measuring.
func (m *Meter) persist(ctx context.Context, frequencyHz float64, measure func(ctx context.Context, allow func(time.Duration)) error) error {
	if m.analyser == nil {
		return m.config.blame(ErrLinkLost)
	}
	watched, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(stepTimeout, func() { cancel(instrument.ErrNoReply) })
	defer watchdog.Stop()
	allow := func(pause time.Duration) { watchdog.Reset(pause + stepTimeout) }
	var err error
	for range attempts {
		if err = m.tune(watched, frequencyHz); err == nil {
			err = measure(watched, allow)
		}
		if err == nil {
			return nil
		}
		m.tunedHz = 0
		if !errors.Is(err, instrument.ErrDisturbed) {
			break
		}
	}
	switch {
	case ctx.Err() != nil:
		return m.config.stopped(ctx)
	case errors.Is(err, ErrLinkLost), errors.Is(err, instrument.ErrNoReply), errors.Is(err, instrument.ErrDisturbed):
		return m.lose(ctx, fmt.Errorf("%w; check the cable, and that the unit is on and not showing a menu", err))
	}
	return m.config.blame(err)
}

// lose lets go of the port at once, so that a replugged unit gets its old name back.
func (m *Meter) lose(ctx context.Context, cause error) error {
	_ = m.disconnect() // the cause says more than a failure to close would
	if errors.Is(ctx.Err(), context.Canceled) {
		return ctx.Err()
	}
	return lostLink{m.config.blame(cause)}
}

func (m *Meter) tune(ctx context.Context, frequencyHz float64) error {
	if frequencyHz == m.tunedHz && frequencyHz != 0 {
		return nil
	}
	setup, err := m.analyser.Tune(ctx, instrument.Settings{FrequencyHz: frequencyHz, BandwidthHz: m.config.BandwidthHz})
	if err != nil {
		return err
	}
	m.tunedHz = frequencyHz
	m.mu.Lock()
	defer m.mu.Unlock()
	m.setups[frequencyHz] = setup
	return nil
}
