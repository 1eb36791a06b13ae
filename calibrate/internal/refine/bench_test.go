package refine_test

import (
	"testing"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/dev/bench"
	"github.com/wallfit/wallfit/internal/simulate"
)

func BenchmarkRefineTenTimesTheReadings(b *testing.B) {
	s := simulate.Office(1, 2400, 80, 3, 10)
	few, many := walk(s, simulate.Route(s, 500, 1), 1), walk(s, simulate.Route(s, 5000, 1), 1)
	bench.Growth(b, func() { refined(b, s, few) }, func() { refined(b, s, many) })
}

func BenchmarkRefinedMapOverMultiWall(b *testing.B) {
	s := simulate.Office(1, 2400, 200, 8, 10)
	model := refined(b, s, walk(s, simulate.Route(s, 100, 1), 1))
	plain, _ := pathloss.Starting(s)
	antennas, cells := simulate.Route(s, 20, 2), simulate.Route(s, 20_000, 3)
	seconds := func(p *pathloss.Predictor) float64 {
		return bench.Measure(func() {
			for _, antenna := range antennas {
				p.LossesDB(antenna, cells)
			}
		}).Time.Seconds()
	}
	refinedS := seconds(model.On(s))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(refinedS/seconds(plain.On(s)), "x-multiwall")
	b.ReportMetric(1000*refinedS/float64(len(antennas)), "ms/antenna")
}
