// Package bench measures work for the benchmarks, which report ratios within one run and not bare times.
package bench

import (
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

// Cost is what a piece of work took.
type Cost struct {
	Time      time.Duration
	PeakBytes uint64 // the most that the heap grew, sampled each millisecond
}

// Measure runs work once.
func Measure(work func()) Cost {
	runtime.GC()
	before := heapBytes()
	done, peak := make(chan struct{}), make(chan uint64)
	go func() {
		highest := before
		for ticks := time.Tick(time.Millisecond); ; {
			select {
			case <-ticks:
				highest = max(highest, heapBytes())
			case <-done:
				peak <- max(highest, heapBytes())
				return
			}
		}
	}()
	start := time.Now()
	work()
	elapsed := time.Since(start)
	close(done)
	return Cost{elapsed, <-peak - before}
}

func heapBytes() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// Growth reports how much more time and memory the large job takes than the small one.
func Growth(b *testing.B, small, large func()) {
	b.Helper()
	base, grown := Measure(small), Measure(large)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(grown.Time.Seconds()/base.Time.Seconds(), "x-time")
	b.ReportMetric(float64(grown.PeakBytes)/float64(base.PeakBytes), "x-memory")
	b.ReportMetric(grown.Time.Seconds(), "s-large")
	b.ReportMetric(float64(grown.PeakBytes)/1e6, "MB-large")
}
