package meter

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/connect"
)

// watchInterval is how often a transmitting unit is asked whether it still is.
const watchInterval = 2 * time.Second

// Transmission is a carrier to send.
type Transmission struct {
	FrequencyHz, LevelDBm float64
	// OrNearest lets a unit that cannot send LevelDBm send the nearest level that it can.
	OrNearest bool
	// For ends it after that long; zero means never.
	For time.Duration
	// Started is called once the output is on, with the level that is really sent.
	Started func(unit, socket string, levelDBm float64)
}

// Transmit sends a carrier until ctx ends, the time is up or the unit is
// disturbed. It returns nil only if the output was on and is now off.
func Transmit(ctx context.Context, config Config, t Transmission) (err error) {
	options, recording, err := config.open()
	if err != nil {
		return err
	}
	defer recording.Close()
	generator, err := connect.Generator(ctx, options)
	if err != nil {
		return config.blame(err)
	}
	defer func() { // also on a panic
		closeErr := generator.Close()
		if errors.Is(closeErr, instrument.ErrLinkLost) && switchOffAfresh(options, generator.Name()) {
			closeErr = nil
		}
		if closeErr != nil && err != nil {
			err = fmt.Errorf("%v; THE OUTPUT MAY STILL BE ON: switch the unit off by hand", err) //nolint:errorlint // a cancelled context must not hide this
		} else if closeErr != nil {
			err = fmt.Errorf("%w; THE OUTPUT MAY STILL BE ON: switch the unit off by hand", closeErr)
		}
		err = config.blame(err)
	}()
	starting, cancel := context.WithTimeoutCause(ctx, stepTimeout, instrument.ErrNoReply)
	defer cancel()
	socket, levelDBm, err := t.switchOn(starting, generator)
	if err != nil {
		return err
	}
	t.Started(generator.Name(), socket, levelDBm)
	return watch(ctx, generator, t.For)
}

// levelRefusal is a driver's error for a level that its unit cannot send.
type levelRefusal interface {
	error
	NearestDBm() float64
}

func (t Transmission) switchOn(ctx context.Context, generator instrument.Generator) (socket string, levelDBm float64, err error) {
	socket, err = generator.Transmit(ctx, t.FrequencyHz, t.LevelDBm)
	var refusal levelRefusal
	switch {
	case !errors.As(err, &refusal):
		return socket, t.LevelDBm, err
	case !t.OrNearest:
		return "", 0, fmt.Errorf("%w; the nearest that it can send is --level %g", err, refusal.NearestDBm())
	}
	socket, err = generator.Transmit(ctx, t.FrequencyHz, refusal.NearestDBm())
	return socket, refusal.NearestDBm(), err
}

// switchOffAfresh is for a link that broke under a unit that is still sending. It reports
// whether the unit of that name has confirmed its output off.
func switchOffAfresh(options connect.Options, name string) bool {
	const patience, pause = 3 * time.Second, 250 * time.Millisecond
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	for ; ctx.Err() == nil; time.Sleep(pause) {
		if generator, err := connect.Generator(ctx, options); err == nil {
			return generator.Close() == nil && generator.Name() == name
		}
	}
	return false
}

// watch notices a restart or a flat battery, after which a walk would record only noise.
func watch(ctx context.Context, generator instrument.Generator, limit time.Duration) error {
	var timeUp <-chan time.Time
	if limit > 0 {
		timeUp = time.After(limit)
	}
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-timeUp:
			return nil
		case <-time.After(watchInterval):
		}
		if err := confirm(ctx, generator.Verify); err != nil && !errors.Is(ctx.Err(), context.Canceled) {
			return fmt.Errorf("%w; start it again, and retake the readings since %s", err, time.Now().Add(-stepTimeout).Format(time.TimeOnly))
		}
	}
}
