package meter_test

import (
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/internal/walk/meter"
)

func TestAWideSignalIsReadAsItsWholePower(t *testing.T) {
	const subcarriers = 300
	for _, widthHz := range []float64{25e3, 200e3, 4.5e6} {
		var comb []emulator.Carrier
		for i := range subcarriers {
			comb = append(comb, emulator.Carrier{FrequencyHz: carrierHz + widthHz*((float64(i)+0.5)/subcarriers-0.5), LevelDBm: -45 - power.DBm(subcarriers)})
		}
		r := newRig(t, emulator.Config{Model: "tinysa-ultra"})
		r.show(comb...)
		r.config.SignalsHz = map[float64]float64{carrierHz: widthHz}
		m := r.connect()
		r.expectReading(m, carrierHz, -45) // a floor that was measured inside the signal would hide it
		if settings := m.Settings(carrierHz); !strings.Contains(settings, "kHz wide") {
			t.Errorf("the settings are %q", settings)
		}
	}
}

func TestAPeakFindsBurstsAndNotNoise(t *testing.T) {
	var sweeps atomic.Int64
	var silent atomic.Bool
	r := newRig(t, emulator.Config{Model: "tinysa-ultra", Carriers: func() []emulator.Carrier {
		if sweeps.Add(1)%8 != 0 || silent.Load() {
			return nil
		}
		return []emulator.Carrier{{FrequencyHz: carrierHz, LevelDBm: carrierDBm}}
	}})
	r.config.Peak = true
	m := r.connect()
	if reading, err := m.Read(t.Context(), carrierHz, meter.Sampling{}); err != nil || math.Abs(reading.LevelDBm-carrierDBm) > 0.5 {
		t.Errorf("one sweep in eight read %+v, %v", reading, err)
	}
	silent.Store(true)
	for range 10 {
		if reading, err := m.Read(t.Context(), carrierHz, meter.Sampling{}); err != nil || !reading.BelowFloor {
			t.Errorf("noise read %+v, %v", reading, err)
		}
	}
}
