package project

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"text/tabwriter"

	"gonum.org/v1/gonum/stat"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/drawing/sitefile"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys"
)

// walkedBuilding is a project folder that holds a simulated walk, and the truth behind it.
type walkedBuilding struct {
	*Project
	world   *simulate.World
	sigmaDB float64
}

// walkBuilding invents a building, with a target that takes several antennas.
func walkBuilding(t *testing.T, seed uint64, leastWidthM, places int) walkedBuilding {
	const transmitters, noiseFloorDBm = 4, -105
	random := rand.New(rand.NewPCG(seed, 99))
	band := []struct{ mhz, targetDBm float64 }{{900, -55}, {2400, -67}, {3500, -72}}[seed%3]
	s := simulate.Office(seed, band.mhz, float64(leastWidthM+random.IntN(leastWidthM*2/3)), 2+random.IntN(2), transmitters)
	s.Target.LevelDBm, s.Target.CoveragePercent = band.targetDBm, 95
	shadowing := simulate.Shadowing{SigmaDB: 3 + 5*random.Float64(), CorrelationM: 3 + 5*random.Float64()}
	world, dir := simulate.NewWorld(s, seed, shadowing), t.TempDir()
	succeed(t, sitefile.Save(dir, s))
	store, err := surveys.Open(dir)
	succeed(t, err)
	_, err = store.Append(world.Readings(simulate.Route(s, places, seed), noiseFloorDBm, seed)...)
	succeed(t, err)
	p, err := Open(dir)
	succeed(t, err)
	return walkedBuilding{p, world, shadowing.SigmaDB}
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// outcome is one plan against the truth. Coverage is in percent.
type outcome struct {
	antennas, sigmaDB float64
	promised, actual  float64
}

func (b walkedBuilding) planAndScore(t *testing.T) outcome {
	const receivers = 3000
	planning, err := b.Planning()
	succeed(t, err)
	plan, err := planning.Plan(t.Context(), planner.Options{Seed: 1})
	succeed(t, err)
	if !plan.TargetMet {
		t.Fatalf("the plan misses its target: %v", plan.Shortfalls)
	}
	places, targetDBm := simulate.Route(b.Site, receivers, 1<<32), b.Site.Target.LevelDBm
	o := outcome{antennas: float64(len(plan.Antennas)), sigmaDB: plan.SigmaDB, promised: plan.CoveragePercent}
	for _, place := range places {
		if slices.ContainsFunc(plan.Antennas, func(a planner.Antenna) bool { return a.EIRPDBm-b.world.LossDB(a.Place, place) >= targetDBm }) {
			o.actual += 100.0 / receivers
		}
	}
	return o
}

func (b walkedBuilding) fit(t *testing.T, model string) string {
	fit, err := b.Fit(t.Context(), calibrate.Options{Model: model})
	succeed(t, err)
	succeed(t, b.SaveFit(fit))
	return fit.Model
}

type outcomes []outcome

func (all outcomes) each(value func(outcome) float64) (values []float64) {
	for _, o := range all {
		values = append(values, value(o))
	}
	return values
}

func (all outcomes) mean(value func(outcome) float64) float64 { return stat.Mean(all.each(value), nil) }

func antennas(o outcome) float64 { return o.antennas }
func gap(o outcome) float64      { return o.actual - o.promised }

const fromCatalogue, fromCatalogueAndSigma = "catalogue", "catalogue and true σ"

// closeLoop plans each building from the catalogue, and then from each model's fit of its walk.
func closeLoop(t *testing.T, buildings, leastWidthM, places int, models ...string) map[string]outcomes {
	results, chosen := map[string]outcomes{}, map[string]int{}
	for seed := range uint64(buildings) {
		b := walkBuilding(t, seed+1, leastWidthM, places)
		results[fromCatalogue] = append(results[fromCatalogue], b.planAndScore(t))
		b.Site.Target.SigmaDB = &b.sigmaDB
		results[fromCatalogueAndSigma] = append(results[fromCatalogueAndSigma], b.planAndScore(t))
		b.Site.Target.SigmaDB = nil
		for _, model := range models {
			if name := b.fit(t, model); model == calibrate.Auto {
				chosen[name]++
			}
			results[model] = append(results[model], b.planAndScore(t))
		}
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "planned from\tantennas\tσ\tpromised\ttrue\tgap ± s.e.\tits mean size\tworst")
	for _, name := range append([]string{fromCatalogue, fromCatalogueAndSigma}, models...) {
		all := results[name]
		_, _ = fmt.Fprintf(table, "%s\t%.1f\t%.1f\t%.1f\t%.1f\t%+.2f ± %.2f\t%.2f\t%+.1f\n", name,
			all.mean(antennas), all.mean(func(o outcome) float64 { return o.sigmaDB }),
			all.mean(func(o outcome) float64 { return o.promised }), all.mean(func(o outcome) float64 { return o.actual }),
			all.mean(gap), stat.StdErr(stat.StdDev(all.each(gap), nil), float64(buildings)),
			all.mean(func(o outcome) float64 { return math.Abs(gap(o)) }), slices.Min(all.each(gap)))
	}
	_ = table.Flush()
	t.Logf("%d simulated buildings; auto chose %v\n%s", buildings, chosen, &text)
	return results
}

// checkPromises holds the fitted plans to within that many points of the truth, on average.
func checkPromises(t *testing.T, results map[string]outcomes, points float64, models ...string) {
	for _, model := range models {
		all := results[model]
		if count := all.mean(antennas); count < 3 {
			t.Errorf("%s: %.1f antennas a plan are too few to show anything", model, count)
		}
		if off := all.mean(gap); math.Abs(off) > points {
			t.Errorf("%s: the true coverage is %+.2f points from the promise", model, off)
		}
	}
	if off := results[fromCatalogue].mean(gap); off > -5 {
		t.Errorf("plans from the catalogue are only %+.2f points off, so the buildings hide too little", off)
	}
}

func TestLongPlansKeepTheirPromise(t *testing.T) {
	testenv.Long(t)
	models := []string{calibrate.MultiWall, calibrate.Auto}
	checkPromises(t, closeLoop(t, 50, 50, 80, models...), 1, models...)
}

// One building's gap scatters by two points, so the limit for a few is wider.
func TestPlansKeepTheirPromise(t *testing.T) {
	t.Parallel()
	checkPromises(t, closeLoop(t, 6, 45, 80, calibrate.MultiWall), 2.5, calibrate.MultiWall)
}
