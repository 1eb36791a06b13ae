package project

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/dev/bench"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// fedBuildings have their source, and their one riser, in the middle of the lowest floor.
var fedBuildings = []struct {
	name   string
	middle site.Point
}{{"office", site.Point{X: 50, Y: 30}}, {"hospital", site.Point{X: 100, Y: 60}}, {"tower", site.Point{X: 50, Y: 30}}}

func openFed(tb testing.TB, dir string, middle site.Point, powerDBm float64, parts string) *Planning {
	tb.Helper()
	p, err := Open(dir)
	if err != nil {
		tb.Fatal(err)
	}
	source := site.FeedSource{Place: site.Place{X: middle.X, Y: middle.Y}, FeedOutput: site.FeedOutput{PowerDBm: powerDBm}}
	p.Site.Feed = &site.Feed{Source: source, Risers: []site.Point{middle}, Catalogue: parts}
	planning, err := p.Planning()
	if err != nil {
		tb.Fatal(err)
	}
	return planning
}

// spanningTreeM joins the riser and the antennas of each floor by Prim's method, along x and y, and adds the riser.
func spanningTreeM(s *site.Site, antennas []planner.Antenna) (totalM float64) {
	for _, floor := range s.Floors {
		joined, waiting := []site.Point{s.Feed.Risers[0]}, []site.Point{}
		for _, a := range antennas {
			if a.Floor == floor.Name {
				waiting = append(waiting, a.Point())
			}
		}
		for len(waiting) > 0 {
			next, leastM := 0, math.Inf(1)
			for i, p := range waiting {
				for _, q := range joined {
					if apartM := math.Abs(p.X-q.X) + math.Abs(p.Y-q.Y); apartM < leastM {
						next, leastM = i, apartM
					}
				}
			}
			totalM, joined = totalM+leastM, append(joined, waiting[next])
			waiting = slices.Delete(waiting, next, next+1)
		}
	}
	return totalM + s.Paths().ElevationM(len(s.Floors)-1)
}

func TestTheOfficeIsFedWithLittleCable(t *testing.T) {
	studyFeed(t, "office", fedBuildings[0].middle, false)
}

func TestLongFeedsAgainstTwoWaySplitters(t *testing.T) {
	testenv.Long(t)
	for _, b := range fedBuildings {
		t.Run(b.name, func(t *testing.T) { studyFeed(t, b.name, b.middle, true) })
	}
}

func studyFeed(t *testing.T, name string, middle site.Point, compare bool) {
	const strongDBm, weakDBm = 90, 20
	dir := testenv.CopyOfData(t, "buildings", name)
	twoWay := slices.DeleteFunc(strings.Split(catalogue.UsualTable, "\n"), func(row string) bool {
		return strings.Contains(row, ",coupler,") || strings.HasPrefix(row, "3-way") || strings.HasPrefix(row, "4-way")
	})
	succeed(t, os.WriteFile(filepath.Join(dir, "two-way.csv"), []byte(strings.Join(twoWay, "\n")), 0o666))
	planning := openFed(t, dir, middle, strongDBm, "")
	plan, err := planning.Search(t.Context(), planner.Options{Seed: 1})
	succeed(t, err)
	treeM := spanningTreeM(planning.project.Site, plan.Antennas)
	run := func(powerDBm float64, parts string) *StoredFeed {
		f, err := openFed(t, dir, middle, powerDBm, parts).FeedExactly(t.Context(), plan.Antennas, nil)
		succeed(t, err)
		t.Logf("%-11s at up to %.1f dBm: %.1f dBm, %.1f dB short, %.2f%%, cost %.0f, %.2f times the spanning tree; %s",
			parts, powerDBm, f.Bands[0].CompositeDBm, f.ShortDB, f.CoveragePercent, f.Cost, f.CableM/treeM, f.Contents())
		return f
	}
	f := run(strongDBm, "")
	if expectSound(t, planning, plan.Antennas, f); f.CableM > 1.4*treeM {
		t.Errorf("%g m of cable is over 1.4 times the spanning tree's %g m", f.CableM, treeM)
	}
	if !compare {
		return
	}
	run(strongDBm, "two-way.csv")
	for _, parts := range []string{"", "two-way.csv"} {
		leastDBm := weakDBm + run(weakDBm, parts).ShortDB
		for _, overDB := range []float64{0, 3} {
			if !run(leastDBm+overDB, parts).TargetMet {
				t.Errorf("%g dBm is said to be enough, and is not", leastDBm)
			}
		}
	}
}

// BenchmarkFeedAgainstPlan times each job from an unopened folder, as its command does it.
func BenchmarkFeedAgainstPlan(b *testing.B) {
	const powerDBm = 65
	for _, building := range fedBuildings {
		b.Run(building.name, func(b *testing.B) {
			dir := testenv.CopyOfData(b, "buildings", building.name)
			var plan *StoredPlan
			var err error
			for b.Loop() {
				planned := bench.Measure(func() {
					plan, err = openFed(b, dir, building.middle, powerDBm, "").Search(b.Context(), planner.Options{Seed: 1})
				})
				if err != nil {
					b.Fatal(err)
				}
				fed := bench.Measure(func() {
					_, err = openFed(b, dir, building.middle, powerDBm, "").FeedExactly(b.Context(), plan.Antennas, nil)
				})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(fed.Time)/float64(planned.Time), "feed/plan")
			}
		})
	}
}
