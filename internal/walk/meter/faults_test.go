package meter_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/walk/meter"
)

// families has one unit for each way of framing and awaiting a sweep.
var families = []string{"tinysa-ultra", "tinysa-old", "rfexplorer", "rigol", "siglent", "gw-instek", "anritsu"}

const promisedTime = 15 * time.Second

func expectProbe(t *testing.T, r *rig) {
	t.Helper()
	found, err := meter.Probe(t.Context(), r.config, carrierHz)
	if err != nil || math.Abs(found.LevelDBm-carrierDBm) > 0.5 {
		t.Errorf("probed %+v, %v; want %d dBm", found, err, carrierDBm)
	}
}

func expectClearError(t *testing.T, r *rig, started time.Time, err error) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), r.config.Port) || !strings.Contains(err.Error(), "; check") {
		t.Errorf("got %v; want an error with the port and a next step", err)
	}
	if took := time.Since(started); took > promisedTime {
		t.Errorf("the error took %v", took)
	}
}

// Every emulator starts in a state that would spoil a walk, and none is told to the meter by name.
func TestEveryModelIsIdentifiedAndReadRight(t *testing.T) {
	t.Parallel()
	together(t, emulator.Models(), func(t *testing.T, model string) {
		r := newRig(t, emulator.Config{Model: model, SweepTime: 2 * time.Millisecond})
		m := r.connect()
		r.expectReading(m, carrierHz, carrierDBm)
		// A level that falls shows up max hold, and a stale sweep.
		r.show(emulator.Carrier{FrequencyHz: carrierHz - 4e3, LevelDBm: -75})
		time.Sleep(60 * time.Millisecond)
		r.expectReading(m, carrierHz, -75)
		if floorDBm, _ := m.FloorDBm(carrierHz); math.Abs(floorDBm+105) > 3 {
			t.Errorf("the floor is %.1f dBm, want -105", floorDBm)
		}
		if err := m.Close(); err != nil {
			t.Error(err)
		}
	})
}

// It runs alone, as it holds the meter to real deadlines that other tests would starve it past.
func TestFaults(t *testing.T) {
	scenarios := map[string]func(t *testing.T, model string){
		"slow-sweep": func(t *testing.T, model string) {
			expectProbe(t, newRig(t, emulator.Config{Model: model, SweepTime: 4 * time.Second}))
		},
		"endless-sweep": func(t *testing.T, model string) {
			r, started := newRig(t, emulator.Config{Model: model, SweepTime: time.Hour}), time.Now()
			_, err := meter.Probe(t.Context(), r.config, carrierHz)
			expectClearError(t, r, started, err)
		},
		"silent-from-the-start": func(t *testing.T, model string) {
			r, started := newRig(t, emulator.Config{Model: model}, emulator.Silence), time.Now()
			_, err := meter.Probe(t.Context(), r.config, carrierHz)
			expectClearError(t, r, started, err)
		},
		"delimiters-in-data": testDelimitersInData,
	}
	for _, fault := range []emulator.Fault{emulator.Banner, emulator.DoubledPrompt, emulator.RunningStream} {
		scenarios[string(fault)] = func(t *testing.T, model string) {
			expectProbe(t, newRig(t, emulator.Config{Model: model}, fault))
		}
	}
	for _, fault := range []emulator.Fault{emulator.AbortedFrame, emulator.GarbledFrame, emulator.Reboot, emulator.HangUp, emulator.Silence} {
		scenarios[string(fault)+"-in-a-reading"] = func(t *testing.T, model string) { testFaultInAReading(t, model, fault) }
	}
	var names []string
	for scenario := range scenarios {
		for _, model := range families {
			names = append(names, scenario+"/"+model)
		}
	}
	together(t, names, func(t *testing.T, name string) {
		scenario, model, _ := strings.Cut(name, "/")
		scenarios[scenario](t, model)
	})
}

// Each piece of a reply waits for its turn on a core, so among all the other faults a whole one may come too late.
func TestRepliesThatComeInPieces(t *testing.T) {
	together(t, families, func(t *testing.T, model string) {
		expectProbe(t, newRig(t, emulator.Config{Model: model}, emulator.SplitReplies))
	})
}

func testFaultInAReading(t *testing.T, model string, fault emulator.Fault) {
	r := newRig(t, emulator.Config{Model: model})
	m := r.connect()
	if _, err := m.Check(t.Context(), carrierHz); err != nil {
		t.Fatal(err)
	}
	var struck time.Time
	reading, err := m.Read(t.Context(), carrierHz, meter.Sampling{Samples: 60, Progress: func(done, _ int, _ float64) {
		if done == 2 && struck.IsZero() {
			struck = time.Now()
			r.Inject(fault)
		}
	}})
	if fault != emulator.HangUp && fault != emulator.Silence {
		if err != nil || math.Abs(reading.LevelDBm-carrierDBm) > 0.3 || reading.SpreadDB > 0.3 {
			t.Errorf("read %+v, %v; want a steady %d dBm", reading, err, carrierDBm)
		}
		return
	}
	expectClearError(t, r, struck, err)
	if !errors.Is(err, meter.ErrLinkLost) {
		t.Errorf("%v would not make a walk reconnect", err)
	}
	if fault == emulator.HangUp {
		if err := m.Reconnect(t.Context()); !errors.Is(err, meter.ErrLinkLost) {
			t.Errorf("reconnecting with the cable out gave %v", err)
		}
		if err := errors.Join(r.Plug(), m.Reconnect(t.Context())); err != nil {
			t.Fatal(err)
		}
		r.expectReading(m, carrierHz, carrierDBm)
	}
}

// The levels are those that a tinySA sends as LF, CR, x, { and }, and an RF Explorer as #, $ and S.
func testDelimitersInData(t *testing.T, model string) {
	r := newRig(t, emulator.Config{Model: model, NoiseFloorDBm: -170})
	m := r.connect()
	levelsDBm := []float64{-'#' / 2.0, -'$' / 2.0, -'S' / 2.0}
	for _, low := range "\n\rx{}" {
		levelsDBm = append(levelsDBm, float64(0x0d00+low)/32-174)
	}
	for _, wantDBm := range levelsDBm {
		r.show(emulator.Carrier{FrequencyHz: carrierHz, LevelDBm: wantDBm})
		time.Sleep(60 * time.Millisecond)
		if level, err := m.Sample(t.Context(), carrierHz); err != nil || math.Abs(level-wantDBm) > 0.3 {
			t.Errorf("read %g dBm, %v; want %g", level, err, wantDBm)
		}
	}
}
