//go:build unix

package planner_test

import (
	"fmt"
	"math"
	"slices"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

func TestLongCountsOverTenSeeds(t *testing.T) {
	testenv.Long(t)
	for _, name := range []string{"campus", "school", "office", "ward", "hospital"} {
		t.Run(name, func(t *testing.T) {
			s, over, lowest := building(t, name), 0, 100.0
			var counts []int
			for seed := range uint64(10) {
				antennas := plan(t, s, planner.Options{Seed: seed + 1}).Antennas
				if counts = append(counts, len(antennas)); len(antennas) > bestKnown[name] {
					over++
				}
				lowest = min(lowest, recountPercent(s, antennas, 100_000))
			}
			t.Logf("counts %v; lowest recount %.2f%%", counts, lowest)
			if over > max(1, bestKnown[name]/4) || lowest < 94.9 { // the more antennas, the closer the contest for the last
				t.Fail()
			}
		})
	}
}

// cpuTime does not depend on how busy the machine is.
func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// trial plans with several seeds, and describes the counts and powers.
func trial(t *testing.T, s *site.Site, swarm planner.Swarm, seeds uint64) (text string, elapsed time.Duration, gridPerM2 float64) {
	var counts, powersMW []float64
	start := cpuTime()
	for seed := range seeds {
		result := plan(t, s, planner.Options{Seed: seed + 1, Swarm: &swarm})
		if !result.TargetMet {
			t.Errorf("%+v, seed %d: the target is missed", swarm, seed+1)
		}
		counts, powersMW = append(counts, float64(len(result.Antennas))), append(powersMW, result.TotalPowerMW())
		gridPerM2 += result.Swarm.GridPerM2 / float64(seeds)
	}
	mean, spread := stat.MeanStdDev(counts, nil)
	return fmt.Sprintf("%.1f ± %.1f antennas, %.0f mW", mean, spread, math.Round(stat.Mean(powersMW, nil))), cpuTime() - start, gridPerM2
}

// TestLongSweep varies one setting at a time. With no iterations, what is left is the swarm's seeding.
func TestLongSweep(t *testing.T) {
	testenv.Long(t)
	for _, c := range []struct {
		name  string
		seeds uint64
	}{{"school", 10}, {"office", 10}, {"hospital", 4}} {
		t.Run(c.name, func(t *testing.T) {
			s, usual := building(t, c.name), planner.DefaultSwarm(planner.Joint)
			text, baseline, gridPerM2 := trial(t, s, usual, c.seeds)
			t.Logf("%-14s %s; %.1f receivers per m²", "defaults", text, gridPerM2)
			vary := func(name string, change func(*planner.Swarm)) {
				swarm := usual
				change(&swarm)
				text, elapsed, _ := trial(t, s, swarm, c.seeds)
				t.Logf("%-14s %s, CPU time x%.1f", name, text, elapsed.Seconds()/baseline.Seconds())
			}
			vary("no swarm", func(s *planner.Swarm) { s.Iterations = 0 })
			vary("3 particles", func(s *planner.Swarm) { s.Particles = 3 })
			vary("24 particles", func(s *planner.Swarm) { s.Particles = 24 })
			vary("grid / 4", func(s *planner.Swarm) { s.GridPerM2 = gridPerM2 / 4 })
			vary("grid x 3", func(s *planner.Swarm) { s.GridPerM2 = gridPerM2 * 3 })
		})
	}
}

// BenchmarkDrag is one antenna's level over the hospital, on a grid as fine as a map's.
func BenchmarkDrag(b *testing.B) {
	p := prepare(b, building(b, "hospital"))
	var points []site.Point
	eachCell(p.Region(0), 40_000, func(at site.Point) { points = append(points, at) })
	for b.Loop() {
		if _, _, err := p.Levels(b.Context(), []planner.Antenna{{Place: site.Place{X: 61.3, Y: 40.7}}}, 0, points); err != nil {
			b.Fatal(err)
		}
	}
}

// tower stacks copies of the office, with 15 dB through each floor.
func tower(tb testing.TB, floors int) *site.Site {
	s := building(tb, "office")
	s.Floors, s.Model.FloorLossDB = slices.Repeat(s.Floors, floors), new(15.0)
	for i := range s.Floors {
		s.Floors[i].Name, s.Floors[i].Walls = fmt.Sprintf("L%d", i+1), slices.Clone(s.Floors[i].Walls)
	}
	return s
}

func TestLongTowers(t *testing.T) {
	testenv.Long(t)
	for floors, c := range map[int]struct{ seeds, most int }{10: {5, 39}, 30: {1, 119}} {
		for seed := 1; seed <= c.seeds; seed++ {
			start := cpuTime()
			result := plan(t, tower(t, floors), planner.Options{Seed: uint64(seed)})
			t.Logf("%d floors, seed %d: %d antennas in %.1f s of CPU", floors, seed, len(result.Antennas), (cpuTime() - start).Seconds())
			if !result.TargetMet || len(result.Antennas) > c.most {
				t.Fail()
			}
		}
	}
}
