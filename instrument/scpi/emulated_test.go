package scpi

import (
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/emulator"
)

const carrierHz, carrierDBm = 880e6, -60

// onEach runs a test on a simulated clock, against units as their last user left them.
func onEach(t *testing.T, models string, test func(*testing.T, *emulator.Emulator, io.ReadWriteCloser)) {
	for model := range strings.FieldsSeq(models) {
		t.Run(model, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				unit, err := emulator.New(emulator.Config{Model: model, Carriers: func() []emulator.Carrier {
					return []emulator.Carrier{{FrequencyHz: carrierHz, LevelDBm: carrierDBm}}
				}})
				if err != nil {
					t.Fatal(err)
				}
				defer unit.Close()
				link, err := unit.Dial()
				if err != nil {
					t.Fatal(err)
				}
				test(t, unit, link)
			})
		})
	}
}

func tuned(t *testing.T, link io.ReadWriteCloser, bandwidthHz float64) (instrument.Analyser, instrument.Setup) {
	a, err := Open(t.Context(), link)
	if err != nil {
		t.Fatal(err)
	}
	setup, err := a.Tune(t.Context(), instrument.Settings{FrequencyHz: carrierHz, BandwidthHz: bandwidthHz})
	if err != nil {
		t.Fatal(err)
	}
	return a, setup
}

func TestARoundedBandwidthIsAcceptedAndRecorded(t *testing.T) {
	for _, c := range []struct {
		model           string
		askedHz, usedHz float64
	}{{"rigol", 99e3, 30e3}, {"rigol", 299e3, 100e3}, {"siglent", 31e3, 100e3}, {"siglent", 101e3, 300e3}} {
		onEach(t, c.model, func(t *testing.T, _ *emulator.Emulator, link io.ReadWriteCloser) {
			if _, setup := tuned(t, link, c.askedHz); setup.BandwidthHz != c.usedHz {
				t.Errorf("asked for %g Hz, recorded %g, want %g", c.askedHz, setup.BandwidthHz, c.usedHz)
			}
		})
	}
}

func TestEarlierLevelsOutliveABrokenTraceButNotARestart(t *testing.T) {
	onEach(t, "rigol siglent rohde-schwarz keysight gw-instek gw-instek-818 anritsu scpi", func(t *testing.T, unit *emulator.Emulator, link io.ReadWriteCloser) {
		a, _ := tuned(t, link, 0)
		if level, err := a.Level(t.Context()); err != nil || math.Abs(level-carrierDBm) > 0.1 {
			t.Errorf("got %g dBm, %v", level, err)
		}
		unit.Inject(emulator.AbortedFrame)
		_, _ = a.Level(t.Context()) // half a trace is a level, half a block is not
		if err := a.Verify(t.Context()); err != nil {
			t.Errorf("after a broken trace: %v", err)
		}
		if _, err := a.Tune(t.Context(), instrument.Settings{FrequencyHz: carrierHz}); err != nil {
			t.Fatal(err)
		}
		unit.Inject(emulator.Reboot)
		if level, err := a.Level(t.Context()); !errors.Is(err, instrument.ErrDisturbed) || a.Verify(t.Context()) == nil {
			t.Errorf("after a restart: %g dBm, %v", level, err)
		}
	})
}

func TestTheCarrierSentIsTheOneAskedFor(t *testing.T) {
	onEach(t, "rigol siglent rohde-schwarz keysight gw-instek", func(t *testing.T, unit *emulator.Emulator, link io.ReadWriteCloser) {
		g, err := OpenGenerator(t.Context(), link)
		if err != nil {
			t.Fatal(err)
		}
		_, err = g.Transmit(t.Context(), carrierHz, -12)
		if sent, _ := unit.Output(); err != nil || g.Verify(t.Context()) != nil || sent != (emulator.Carrier{FrequencyHz: carrierHz, LevelDBm: -12}) {
			t.Errorf("sent %+v, %v", sent, err)
		}
		// Someone turns the knob.
		_, _ = io.WriteString(link, g.(*generator).level.header+" -5\n")
		if err := g.Verify(t.Context()); !errors.Is(err, instrument.ErrDisturbed) {
			t.Errorf("after a change of level: %v", err)
		}
	})
}

func TestALevelThatWouldBeRoundedIsRefused(t *testing.T) {
	onEach(t, "rigol siglent", func(t *testing.T, unit *emulator.Emulator, link io.ReadWriteCloser) {
		g, err := OpenGenerator(t.Context(), link)
		if err != nil {
			t.Fatal(err)
		}
		_, err = g.Transmit(t.Context(), carrierHz, -12.4)
		if _, on := unit.Output(); on || !errors.Is(err, instrument.ErrOutOfRange) || !strings.Contains(err.Error(), "send -12 dBm") {
			t.Errorf("on: %v, %v", on, err)
		}
	})
}
