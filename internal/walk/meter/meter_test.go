package meter_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/walk/meter"
)

// Under Rayleigh fading, the mean of the dB values is 2.51 dB low and their spread is 5.57 dB.
func TestSamplesAreAveragedAsPower(t *testing.T) {
	t.Parallel()
	fading := rand.New(rand.NewPCG(1, 2))
	m := newRig(t, emulator.Config{Model: "tinysa-ultra", Carriers: func() []emulator.Carrier {
		return []emulator.Carrier{{FrequencyHz: carrierHz, LevelDBm: carrierDBm + 10*math.Log10(fading.ExpFloat64())}}
	}}).connect()
	reading, err := m.Read(t.Context(), carrierHz, meter.Sampling{Samples: 2000})
	if err != nil || math.Abs(reading.LevelDBm-carrierDBm) > 0.3 || math.Abs(reading.SpreadDB-5.57) > 0.4 || reading.Samples != 2000 {
		t.Fatalf("read %+v, %v", reading, err)
	}
}

func TestWeakAndStrongCarriers(t *testing.T) {
	t.Parallel()
	together(t, []string{"tinysa-ultra", "rfexplorer", "siglent"}, func(t *testing.T, model string) {
		r := newRig(t, emulator.Config{Model: model})
		m := r.connect()
		for _, c := range []struct {
			carrierDBm, wantDBm, toleranceDB float64
			found, below, overloaded         bool
		}{
			// The bound is the floor, plus 6 dB, less the noise. From 32 looks, the floor has a σ of 0.8 dB.
			{-130, -100.3, 3, false, true, false},
			{-97, -97, 1, false, false, false},
			{-50, -50, 0.3, true, false, false},
			{-5, -5, 1, true, false, true},
		} {
			r.show(emulator.Carrier{FrequencyHz: carrierHz, LevelDBm: c.carrierDBm})
			checks, err := m.Check(t.Context(), carrierHz)
			if err != nil {
				t.Fatal(err)
			}
			if marginal := c.carrierDBm == -97; !marginal && checks[0].CarrierFound != c.found || checks[0].Overloaded != c.overloaded {
				t.Errorf("at %g dBm, the check gave %+v", c.carrierDBm, checks[0])
			}
			reading, err := m.Read(t.Context(), carrierHz, meter.Sampling{Samples: 120})
			if err != nil || math.Abs(reading.LevelDBm-c.wantDBm) > c.toleranceDB || reading.BelowFloor != c.below || reading.Overloaded != c.overloaded {
				t.Errorf("at %g dBm, read %+v, %v", c.carrierDBm, reading, err)
			}
		}
	})
}

// Each of an RF Explorer's levels is one look at the noise, with a spread of 5.6 dB.
func TestNoiseFloorOfASlowUnit(t *testing.T) {
	t.Parallel()
	together(t, strings.Fields("1 2 3 4 5 6"), func(t *testing.T, seed string) {
		m := newRig(t, emulator.Config{Model: "rfexplorer", SweepTime: 160 * time.Millisecond, Seed: uint64(seed[0])}).connect()
		if checks, err := m.Check(t.Context(), carrierHz); err != nil || math.Abs(checks[0].FloorDBm+105) > 3 {
			t.Errorf("checked %+v, %v", checks, err)
		}
	})
}

func TestSeveralTransmittersAreReadApart(t *testing.T) {
	t.Parallel()
	// The last of each is on another socket, module or signal path.
	lastHz := map[string]float64{"tinysa": 169e6, "tinysa-ultra": 433e6, "rfexplorer-combo": 5.8e9, "keysight": 5.8e9}
	together(t, []string{"tinysa", "tinysa-ultra", "rfexplorer-combo", "keysight"}, func(t *testing.T, model string) {
		r := newRig(t, emulator.Config{Model: model})
		r.show(emulator.Carrier{FrequencyHz: 880e6, LevelDBm: -40}, emulator.Carrier{FrequencyHz: 881e6, LevelDBm: -75},
			emulator.Carrier{FrequencyHz: 879e6, LevelDBm: -50}, emulator.Carrier{FrequencyHz: lastHz[model], LevelDBm: -65})
		m := r.connect()
		checks, err := m.Check(t.Context(), 880e6, 881e6, lastHz[model])
		if err != nil || math.Abs(checks[0].FloorDBm+105) > 3 { // despite the stranger on 879 MHz
			t.Fatalf("checked %+v, %v", checks, err)
		}
		for range 2 {
			r.expectReading(m, 880e6, -40)
			r.expectReading(m, 881e6, -75)
			r.expectReading(m, lastHz[model], -65)
		}
		if _, err := m.Check(t.Context(), 880e6, 880.1e6); err == nil || !strings.Contains(err.Error(), "300 kHz apart") {
			t.Errorf("carriers 100 kHz apart gave %v", err)
		}
	})
}

func TestFrequencyOutOfRangeNamesTheRange(t *testing.T) {
	t.Parallel()
	ranges := map[string]string{
		"tinysa": "0.1 MHz to 350 MHz or 240 MHz to 959 MHz", "tinysa-ultra": "0.1 MHz to 6000 MHz",
		"rfexplorer": "0.05 MHz to 960 MHz", "rfexplorer-combo": "4850 MHz to 6100 MHz or 15 MHz to 2700 MHz",
		"rigol": "0.009 MHz to 1500 MHz", "anritsu": "0 MHz to 4000 MHz", "scpi": "0 MHz to 3000 MHz",
	}
	together(t, []string{"tinysa", "tinysa-ultra", "rfexplorer", "rfexplorer-combo", "rigol", "anritsu", "scpi"}, func(t *testing.T, model string) {
		r := newRig(t, emulator.Config{Model: model})
		m := r.connect()
		_, err := m.Sample(t.Context(), 7e9)
		if !errors.Is(err, instrument.ErrOutOfRange) || !strings.HasSuffix(err.Error(), "which is "+ranges[model]) {
			t.Errorf("got %v; want the range %s", err, ranges[model])
		}
		r.expectReading(m, carrierHz, carrierDBm)
	})
}

func TestCarrierAtTheEdgeOfTheRangeOrInANarrowFilter(t *testing.T) {
	t.Parallel()
	together(t, []string{"tinysa", "rfexplorer", "rfexplorer-old", "siglent"}, func(t *testing.T, model string) {
		for _, bandwidthHz := range []float64{30e3, 300e3} {
			r := newRig(t, emulator.Config{Model: model})
			r.config.BandwidthHz = bandwidthHz
			r.show(emulator.Carrier{FrequencyHz: 958.902e6, LevelDBm: -55})
			r.expectReading(r.connect(), 958.9e6, -55)
		}
	})
}

func TestReadingStopsWhenCancelledAndTheNextOneWorks(t *testing.T) {
	t.Parallel()
	together(t, families, func(t *testing.T, model string) {
		r := newRig(t, emulator.Config{Model: model, SweepTime: 20 * time.Millisecond})
		m := r.connect()
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := m.Read(ctx, carrierHz, meter.Sampling{Samples: 1000, Progress: func(int, int, float64) { time.AfterFunc(5*time.Millisecond, cancel) }})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		r.expectReading(m, carrierHz, carrierDBm)
	})
}

func TestRecordingReplaysStrictly(t *testing.T) {
	t.Parallel()
	together(t, []string{"tinysa-ultra", "rfexplorer", "siglent"}, func(t *testing.T, model string) {
		r := newRig(t, emulator.Config{Model: model})
		r.config.RecordPath = filepath.Join(t.TempDir(), "probe.txt")
		recorded, err := meter.Probe(t.Context(), r.config, carrierHz)
		if err != nil {
			t.Fatal(err)
		}
		replay := meter.Config{Port: "replay://" + r.config.RecordPath}
		replayed, err := meter.Probe(t.Context(), replay, carrierHz)
		if err != nil || math.Abs(replayed.LevelDBm-recorded.LevelDBm) > 0.2 || len(replayed.Warnings) != len(recorded.Warnings) {
			t.Errorf("recorded %+v, replayed %+v, %v", recorded, replayed, err)
		}
		if _, err := meter.Probe(t.Context(), replay, 868e6); err == nil || !strings.Contains(err.Error(), "differs from the recording: line") {
			t.Errorf("another frequency gave %v", err)
		}
	})
}

func TestRecordingDoesNotReplaceOtherFiles(t *testing.T) {
	t.Parallel()
	r, survey := newRig(t, emulator.Config{Model: "tinysa"}), "tx,x,y,level_dbm\n"
	r.config.RecordPath = filepath.Join(t.TempDir(), "walk.csv")
	if err := os.WriteFile(r.config.RecordPath, []byte(survey), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := meter.Probe(t.Context(), r.config, carrierHz)
	if after, _ := os.ReadFile(r.config.RecordPath); err == nil || string(after) != survey {
		t.Errorf("got %v, and the file holds %q", err, after)
	}
}
