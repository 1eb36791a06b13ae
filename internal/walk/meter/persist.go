package meter

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/wallfit/wallfit/instrument"
)

const (
	// attempts is how often in a row a measurement may be disturbed with nothing gained.
	attempts = 8
	// stepTimeout is the longest wait for the next level. With the time to close, it is under 15 s
	// even on a busy computer.
	stepTimeout = 12 * time.Second
)

var errTooSlow = fmt.Errorf("%w in time; check the cable, that the unit is on and not showing a menu, and that its sweep is not very slow", instrument.ErrNoReply)

// lostLink keeps its cause's words, and counts as ErrLinkLost.
type lostLink struct{ error }

func (l lostLink) Unwrap() []error { return []error{l.error, ErrLinkLost} }

// A watchdog ends a context after stepTimeout without a sign of life.
type watchdog struct {
	timer  *time.Timer
	cancel context.CancelCauseFunc
}

func startWatchdog(ctx context.Context, cause error) (context.Context, watchdog) {
	ctx, cancel := context.WithCancelCause(ctx)
	return ctx, watchdog{time.AfterFunc(stepTimeout, func() { cancel(cause) }), cancel}
}

// renew allows a pause, and stepTimeout after it.
func (w watchdog) renew(pause time.Duration) { w.timer.Reset(pause + stepTimeout) }

func (w watchdog) stop() {
	w.timer.Stop()
	w.cancel(nil)
}

// cancelled tells the user's wish to stop from a time limit.
func cancelled(ctx context.Context) bool {
	return errors.Is(ctx.Err(), context.Canceled) && !errors.Is(context.Cause(ctx), instrument.ErrNoReply)
}

// effort is what a measurement may still spend.
type effort struct {
	watchdog
	// fruitless counts the attempts since one last gave a sample that was kept.
	fruitless int
}

// persist tunes and runs measure. If the unit is disturbed, it sets it up again
// and calls measure again. The caller holds m.measuring.
func (m *Meter) persist(ctx context.Context, frequencyHz float64, measure func(context.Context, *effort) error) error {
	if m.analyser == nil {
		return m.config.blame(ErrLinkLost)
	}
	watched, limit := startWatchdog(ctx, instrument.ErrNoReply)
	defer limit.stop()
	var err error
	for spent := (&effort{watchdog: limit}); spent.fruitless < attempts; spent.fruitless++ {
		if err = m.tune(watched, frequencyHz); err == nil {
			err = measure(watched, spent)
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
	if cancelled(ctx) {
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
