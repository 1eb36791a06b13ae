package meter_test

import (
	"testing"
	"time"

	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/walk/meter"
)

// BenchmarkDriverOverhead gives the time of a whole reading, over a pseudo-terminal or
// a socket, against the time that the emulated unit spends on that many sweeps.
func BenchmarkDriverOverhead(b *testing.B) {
	const sweepTime = 100 * time.Millisecond
	for _, model := range []string{"tinysa-ultra", "rfexplorer", "rigol", "siglent"} {
		b.Run(model, func(b *testing.B) {
			m := newRig(b, emulator.Config{Model: model, SweepTime: sweepTime}).connect()
			if _, err := m.Check(b.Context(), carrierHz); err != nil {
				b.Fatal(err)
			}
			started := time.Now()
			if _, err := m.Read(b.Context(), carrierHz, meter.Sampling{}); err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(100*(time.Since(started).Seconds()/(meter.DefaultSamples*sweepTime.Seconds())-1), "%-added")
		})
	}
}
