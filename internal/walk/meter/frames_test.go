package meter_test

import (
	"errors"
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/walk/meter"
)

// spoiltRig suffers a fault in one sweep of every so many.
func spoiltRig(t *testing.T, model string, fault emulator.Fault, every int64) *rig {
	var unit atomic.Pointer[rig]
	var sweeps atomic.Int64
	unit.Store(newRig(t, emulator.Config{Model: model, Carriers: func() []emulator.Carrier {
		if sweeps.Add(1)%every == 0 {
			unit.Load().Inject(fault)
		}
		return []emulator.Carrier{{FrequencyHz: carrierHz, LevelDBm: carrierDBm}}
	}}))
	return unit.Load()
}

func TestABadFrameCostsOneSample(t *testing.T) {
	t.Parallel()
	var names []string
	for _, model := range families {
		names = append(names, model+"/"+string(emulator.AbortedFrame), model+"/"+string(emulator.GarbledFrame))
	}
	together(t, names, func(t *testing.T, name string) {
		model, fault, _ := strings.Cut(name, "/")
		every := int64(30)
		if strings.HasPrefix(model, "tinysa") || model == "rfexplorer" { // a broken SCPI trace takes seconds to show
			every = 4
		}
		m, taken := spoiltRig(t, model, emulator.Fault(fault), every).connect(), 0
		reading, err := m.Read(t.Context(), carrierHz, meter.Sampling{Progress: func(int, int, float64) { taken++ }})
		if err != nil || math.Abs(reading.LevelDBm-carrierDBm) > 0.3 || reading.Samples != meter.DefaultSamples || taken != meter.DefaultSamples {
			t.Errorf("took %d good samples, and read %+v, %v", taken, reading, err)
		}
	})
}

func TestNothingButBadFramesIsAnError(t *testing.T) {
	m := spoiltRig(t, "tinysa-ultra", emulator.GarbledFrame, 1).connect()
	if _, err := m.Sample(t.Context(), carrierHz); !errors.Is(err, meter.ErrLinkLost) || !strings.Contains(err.Error(), "garbled") {
		t.Errorf("got %v", err)
	}
}

// A restart also breaks a frame, but the unit cannot then vouch for the samples before it.
func TestSamplesBeforeARestartAreTakenAgain(t *testing.T) {
	t.Parallel()
	together(t, families, func(t *testing.T, model string) {
		const before, samples = 5, 20
		r, taken := newRig(t, emulator.Config{Model: model}), 0
		_, err := r.connect().Read(t.Context(), carrierHz, meter.Sampling{Samples: samples, Progress: func(int, int, float64) {
			if taken++; taken == before {
				r.Inject(emulator.Reboot)
			}
		}})
		if err != nil || taken < before+samples {
			t.Errorf("took %d samples, %v", taken, err)
		}
	})
}
