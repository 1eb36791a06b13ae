package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/dev/bench"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

var referenceSink float64

// referenceMap times one antenna's level on a 0.5 m grid over the floor, on one core, testing every wall for
// every cell in a tight loop. It takes the quickest of a few runs, so a busy machine does not flatter the planner.
func referenceMap(s *site.Site) time.Duration {
	type wall struct{ x, y, dx, dy, lossDB float64 }
	model, _ := pathloss.Starting(s)
	var walls []wall
	for _, w := range s.Floors[0].Walls {
		walls = append(walls, wall{w.A.X, w.A.Y, w.B.X - w.A.X, w.B.Y - w.A.Y, model.WallLossDB[w.Material]})
	}
	region := s.Floors[0].Region()
	low, high := region.Bounds()
	var cells []site.Point
	for y := low.Y + 0.25; y < high.Y; y += 0.5 {
		for x := low.X + 0.25; x < high.X; x += 0.5 {
			if region.Contains(site.Point{X: x, Y: y}) {
				cells = append(cells, site.Point{X: x, Y: y})
			}
		}
	}
	from, total := cells[len(cells)*4/9], time.Duration(0)
	for some := range slices.Chunk(cells, 500) {
		quickest := time.Hour
		for range 3 {
			start := time.Now()
			for _, cell := range some {
				dx, dy := cell.X-from.X, cell.Y-from.Y
				lossDB := model.LossAt1mDB + 10*math.Log10(max(dx*dx+dy*dy, 1))
				for i := range walls {
					w := &walls[i]
					ax, ay := w.x-from.X, w.y-from.Y
					side, turn := dx*ay-dy*ax, dx*w.dy-dy*w.dx
					if side*(side+turn) < 0 {
						if near := ax*w.dy - ay*w.dx; near*(near-turn) < 0 {
							lossDB += w.lossDB
						}
					}
				}
				referenceSink += lossDB
			}
			quickest = min(quickest, time.Since(start))
		}
		total += quickest
	}
	return total
}

// timeCommand runs wallfit as a process of its own, and returns the quickest run's times.
func timeCommand(b *testing.B, runs int, args ...string) (plan planner.Plan, elapsed, cpu time.Duration) {
	b.Helper()
	elapsed, cpu = time.Hour, time.Hour
	for range runs {
		command, start := exec.Command("wallfit", args...), time.Now()
		output, err := command.Output()
		if err != nil {
			b.Fatalf("wallfit %v: %v", args, err)
		}
		elapsed, cpu = min(elapsed, time.Since(start)), min(cpu, command.ProcessState.UserTime()+command.ProcessState.SystemTime())
		if err := json.Unmarshal(output, &plan); err != nil {
			b.Fatal(err)
		}
	}
	return plan, elapsed, cpu
}

func BenchmarkPlan(b *testing.B) {
	for _, name := range []string{"campus", "school", "office", "ward", "hospital"} {
		b.Run(name, func(b *testing.B) {
			dir := filepath.Join(b.TempDir(), name)
			if name == "ward" {
				dir = testenv.CopyOfData(b, "buildings", name)
			} else if err := os.CopyFS(dir, os.DirFS(filepath.Join("..", "..", "planner", "testdata", name))); err != nil {
				b.Fatal(err)
			}
			s, err := site.Load(dir)
			if err != nil {
				b.Fatal(err)
			}
			reference := referenceMap(s)
			for i, method := range []string{planner.Joint, planner.Partition} {
				b.Run(method, func(b *testing.B) {
					plan, elapsed, cpu := timeCommand(b, 3-2*i, "plan", dir, "--json", "--method", method)
					b.ReportMetric(0, "ns/op")
					b.ReportMetric(float64(len(plan.Antennas)), "antennas")
					b.ReportMetric(elapsed.Seconds()/reference.Seconds(), "maps")
					b.ReportMetric(cpu.Seconds()/reference.Seconds(), "maps-of-cpu")
					b.ReportMetric(reference.Seconds()*1000, "ms/map")
					if method == planner.Joint {
						b.ReportMetric(float64(peakOfPlan(b, dir))/1e6, "MB-heap")
					}
				})
			}
		})
	}
}

// officeWith copies the office, and edits its site.yaml.
func officeWith(b *testing.B, edit func(text string) string) (dir string) {
	dir = filepath.Join(b.TempDir(), "office")
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("..", "..", "planner", "testdata", "office"))); err != nil {
		b.Fatal(err)
	}
	path := filepath.Join(dir, "site.yaml")
	text, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, []byte(edit(string(text))), 0o666)
	}
	if err != nil {
		b.Fatal(err)
	}
	return dir
}

// BenchmarkPlanTower stacks the office, with 15 dB through each floor. Times are in the office's reference maps.
func BenchmarkPlanTower(b *testing.B) {
	for _, floors := range []int{10, 30} {
		b.Run(fmt.Sprint(floors), func(b *testing.B) {
			dir := officeWith(b, func(text string) string {
				head, rest, _ := strings.Cut(text, "floors:\n")
				floor, target, _ := strings.Cut(rest, "target:")
				head += "model: {floor_loss_db: 15}\nfloors:\n"
				for i := range floors {
					head += strings.Replace(floor, "ground", fmt.Sprint("L", i+1), 1)
				}
				return head + "target:" + target
			})
			s, err := site.Load(dir)
			if err != nil {
				b.Fatal(err)
			}
			plan, elapsed, _ := timeCommand(b, 1, "plan", dir, "--json")
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(len(plan.Antennas)), "antennas")
			b.ReportMetric(elapsed.Seconds()/referenceMap(s).Seconds(), "maps")
		})
	}
}

// BenchmarkPlanOptions gives the CPU time of planning the office with each option, over that without it.
func BenchmarkPlanOptions(b *testing.B) {
	const seeds, types = 6, "antenna_types: {ceiling: {gain_dbi: 2}, panel: {gain_dbi: 7, beamwidth_deg: 70}}\n"
	cpuWith := func(more string) (seconds float64) {
		dir := officeWith(b, func(text string) string { return text + more })
		for seed := range seeds {
			_, _, cpu := timeCommand(b, 1, "plan", dir, "--json", "--seed", fmt.Sprint(seed+1))
			seconds += cpu.Seconds()
		}
		return seconds
	}
	plain := cpuWith("")
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(cpuWith("bands: [{frequency_mhz: 3500, level_dbm: -71}]\n")/plain, "x-second-band")
	b.ReportMetric(cpuWith(types+"antennas: {types: [ceiling], height_m: 2.7}\n")/plain, "x-omni")
	b.ReportMetric(cpuWith(types+"antennas: {types: [ceiling, panel], height_m: 2.7}\n")/plain, "x-panel")
}

func peakOfPlan(b *testing.B, dir string) uint64 {
	return bench.Measure(func() {
		root := newRootCommand()
		root.SetArgs([]string{"plan", dir})
		root.SetOut(io.Discard)
		root.SetErr(io.Discard)
		if status := execute(b.Context(), root); status != 0 {
			b.Errorf("exit status %d", status)
		}
	}).PeakBytes
}

// BenchmarkPlanWithChosenModel compares planning after `fit` with planning after `fit --model multiwall`.
func BenchmarkPlanWithChosenModel(b *testing.B) {
	dir := testenv.CopyOfData(b, "surveys", "syl-5000")
	var elapsed, cpu [2]time.Duration
	for i, model := range []string{"multiwall", "auto"} {
		b.ReportMetric(bench.Measure(func() { outputOf(b, "fit", dir, "--model", model) }).Time.Seconds(), "s-fit-"+model)
		var plan planner.Plan
		plan, elapsed[i], cpu[i] = timeCommand(b, 3, "plan", dir, "--json")
		b.ReportMetric(float64(len(plan.Antennas)), fmt.Sprintf("antennas-%s", model))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(elapsed[1].Seconds()/elapsed[0].Seconds(), "x-multiwall")
	b.ReportMetric(cpu[1].Seconds()/cpu[0].Seconds(), "x-multiwall-cpu")
}
