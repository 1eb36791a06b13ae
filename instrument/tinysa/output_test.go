package tinysa

import (
	"errors"
	"math"
	"testing"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/instrument/emulator"
)

// The emulator works the level out as the firmware does, from tables of its own.
func TestEveryLevelIsSentOrRefused(t *testing.T) {
	t.Parallel()
	frequenciesMHz := []float64{0.1, 50, 169, 315, 345, 433, 815, 823, 868, 1500, 2440, 2800, 3500, 4000, 4600, 5180, 5300, 5800, 6500, 7200}
	for _, model := range []string{"tinysa", "tinysa-old", "tinysa-ultra", "tinysa-ultra-old", "tinysa-zs406", "tinysa-zs407"} {
		unit, _ := emulator.New(emulator.Config{Model: model})
		t.Cleanup(func() { _ = unit.Close() })
		link, _ := unit.Dial()
		g, err := OpenGenerator(t.Context(), link)
		if err != nil {
			t.Fatal(err)
		}
		checked := 0
		for _, frequencyMHz := range frequenciesMHz {
			for _, levelDBm := range []float64{-120, -30, -20.4, -20, 1, 20} {
				_, err := g.Transmit(t.Context(), frequencyMHz*1e6, levelDBm)
				var refusal interface{ NearestDBm() float64 }
				if errors.As(err, &refusal) {
					levelDBm = refusal.NearestDBm()
					_, err = g.Transmit(t.Context(), frequencyMHz*1e6, levelDBm)
				} else if errors.Is(err, instrument.ErrOutOfRange) {
					break // the frequency is
				}
				checked++
				if sent, on := unit.Output(); err != nil || !on || math.Abs(sent.LevelDBm-levelDBm) > 0.35 {
					t.Errorf("%s at %g MHz took %g dBm and sends %.2f: %v", model, frequencyMHz, levelDBm, sent.LevelDBm, err)
				}
			}
		}
		if err := g.Close(); err != nil || checked < 50 {
			t.Errorf("%s: %d levels checked, %v", model, checked, err)
		}
	}
}
