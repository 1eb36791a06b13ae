package meter_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/walk/meter"
)

func TestTransmitSwitchesOnAndOff(t *testing.T) {
	t.Parallel()
	models := []string{"tinysa", "tinysa-old", "tinysa-ultra", "rigol", "siglent", "rohde-schwarz", "keysight", "gw-instek"}
	together(t, models, func(t *testing.T, model string) {
		r := newRig(t, emulator.Config{Model: model})
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		want := emulator.Carrier{FrequencyHz: 868e6, LevelDBm: -19}
		if model == "tinysa" || model == "tinysa-old" {
			want.LevelDBm = -5
		}
		var sent emulator.Carrier
		var toldDBm float64
		err := meter.Transmit(ctx, r.config, meter.Transmission{FrequencyHz: 868e6, LevelDBm: -19, OrNearest: true, Started: func(_, _ string, levelDBm float64) {
			sent, _ = r.Output()
			toldDBm = levelDBm
			cancel()
		}})
		if _, on := r.Output(); err != nil || on || sent != want || toldDBm != want.LevelDBm {
			t.Errorf("sent %+v, told of %g dBm, still on: %v, %v", sent, toldDBm, on, err)
		}
	})
}

func TestTransmitRefusesWhatAUnitCannotGive(t *testing.T) {
	t.Parallel()
	cases := map[string]struct {
		levelDBm float64
		want     string
	}{
		"tinysa":       {-20, "-5, -2, 0, 3, 6 and 9 dBm; the nearest that it can send is --level -5"},
		"tinysa-ultra": {-10, "-109 to -18.5 dBm"},
		"siglent":      {-30, "-20 to 0 dBm"},
		"rigol":        {-30, "refused `:SOUR:POW -30`"}, // within the family's range, but not this model's
		"rfexplorer":   {-20, "cannot be made to transmit"},
		"scpi":         {-20, "not known"},
	}
	together(t, []string{"tinysa", "tinysa-ultra", "siglent", "rigol", "rfexplorer", "scpi"}, func(t *testing.T, model string) {
		r := newRig(t, emulator.Config{Model: model})
		err := meter.Transmit(t.Context(), r.config, meter.Transmission{FrequencyHz: 868e6, LevelDBm: cases[model].levelDBm, For: time.Millisecond, Started: func(string, string, float64) {}})
		if _, on := r.Output(); on || err == nil || !strings.Contains(err.Error(), cases[model].want) {
			t.Errorf("on: %v, %v; want %q", on, err, cases[model].want)
		}
	})
}

func TestTransmitSaysWhenItCannotConfirmTheOutputOff(t *testing.T) {
	t.Parallel()
	together(t, []string{"tinysa-ultra", "siglent"}, func(t *testing.T, model string) {
		r := newRig(t, emulator.Config{Model: model})
		err := meter.Transmit(t.Context(), r.config, meter.Transmission{FrequencyHz: 868e6, LevelDBm: -20, For: time.Millisecond, Started: func(string, string, float64) {
			r.Inject(emulator.Silence)
		}})
		if _, on := r.Output(); on || err == nil || !strings.Contains(err.Error(), "MAY STILL BE ON") {
			t.Errorf("on: %v, %v", on, err)
		}
	})
}

func TestTransmitReconnectsToSwitchOffAfterABrokenLink(t *testing.T) {
	t.Parallel()
	together(t, []string{"tinysa-ultra", "siglent"}, func(t *testing.T, model string) {
		r := newRig(t, emulator.Config{Model: model})
		var link io.ReadWriteCloser
		config := meter.Config{Dial: func() (_ io.ReadWriteCloser, err error) {
			link, err = r.Dial()
			return link, err
		}}
		var stayedOn bool
		err := meter.Transmit(t.Context(), config, meter.Transmission{FrequencyHz: 868e6, LevelDBm: -20, Started: func(string, string, float64) {
			_ = link.Close()
			_, stayedOn = r.Output()
		}})
		if _, on := r.Output(); !stayedOn || on || !errors.Is(err, instrument.ErrLinkLost) || strings.Contains(err.Error(), "MAY STILL BE ON") {
			t.Errorf("on after the break: %v, at the end: %v, %v", stayedOn, on, err)
		}
	})
}
