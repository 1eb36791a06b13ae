package project

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/feed/networktable"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// openStrip opens a long, empty building that needs three antennas at nearly full power.
func openStrip(t *testing.T, dir, more string) *Planning {
	t.Helper()
	text := `format: 1
frequency_mhz: 900
model: {exponent: 3.5}
floors: [{name: ground, outline: [[0, 0], [150, 0], [150, 20], [0, 20]]}]
target: {level_dbm: -59.4, coverage_percent: 95}
` + more
	succeed(t, os.WriteFile(filepath.Join(dir, "site.yaml"), []byte(text), 0o666))
	planning, err := mustOpen(t, dir).Planning()
	succeed(t, err)
	return planning
}

func stripAntennas() (antennas []planner.Antenna) {
	for i := range 3 {
		antennas = append(antennas, planner.Antenna{ID: fmt.Sprint("A", i+1), Place: site.Place{X: 25 + 50*float64(i), Y: 10}, EIRPDBm: 21})
	}
	return antennas
}

func feedStrip(t *testing.T, more string) (*Planning, *StoredFeed) {
	t.Helper()
	planning := openStrip(t, t.TempDir(), more)
	f, err := planning.Feed(t.Context(), stripAntennas())
	succeed(t, err)
	return planning, f
}

func sourceOf(powerDBm float64, more string) string {
	return fmt.Sprintf("feed: {source: {x: 2, y: 2, power_dbm: %g}%s}\n", powerDBm, more)
}

// expectSound works the network out again from its table, and scores the first band as a design.
func expectSound(t *testing.T, planning *Planning, antennas []planner.Antenna, f *StoredFeed) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "network.csv")
	succeed(t, atomicfile.Stream(path, func(w io.Writer) error { return networktable.Write(w, &f.Result) }))
	again, err := planning.ScoreNetwork(t.Context(), path, table.Options{}, antennas)
	succeed(t, err)
	delivered := slices.Clone(antennas)
	for i, a := range again.Antennas {
		if delivered[i].EIRPDBm = a.EIRPDBm; math.Abs(a.EIRPDBm-f.Antennas[i].EIRPDBm) > 0.005 || slices.Max(f.Antennas[i].EIRPsDBm) > 21 {
			t.Errorf("%s gets %v dBm, and %g from the table", a.ID, f.Antennas[i].EIRPsDBm, a.EIRPDBm)
		}
	}
	design, err := planning.Evaluate(t.Context(), delivered)
	succeed(t, err)
	if !f.TargetMet || !again.TargetMet || !design.Bands[0].TargetMet || again.Cost != f.Cost {
		t.Errorf("shortfalls: %v, %v from the table, and %v as a design; costs: %g and %g", f.Shortfalls, again.Shortfalls, design.Shortfalls, f.Cost, again.Cost)
	}
}

func TestTheShortfallIsWhatTheSourceLacks(t *testing.T) {
	_, weak := feedStrip(t, sourceOf(25, ""))
	if weak.TargetMet || weak.ShortDB < 5 || weak.Bands[0].CompositeDBm != 25 || weak.CoveragePercent > 90 {
		t.Fatalf("got %g dB short, and %g%%", weak.ShortDB, weak.CoveragePercent)
	}
	planning, enough := feedStrip(t, sourceOf(25+weak.ShortDB, ""))
	expectSound(t, planning, stripAntennas(), enough)
	if _, nearly := feedStrip(t, sourceOf(24.5+weak.ShortDB, "")); nearly.TargetMet || math.Abs(nearly.ShortDB-0.5) > 0.11 {
		t.Errorf("with 0.5 dB less, it is %g dB short", nearly.ShortDB)
	}
	if _, shared := feedStrip(t, "feed: {source: {x: 2, y: 2, power_dbm: 25, carriers: 10}}"); math.Abs(shared.ShortDB-weak.ShortDB-10) > 0.11 {
		t.Errorf("with ten carriers it is %g dB short, against %g with one", shared.ShortDB, weak.ShortDB)
	}
	if _, thick := feedStrip(t, sourceOf(25, ", trunk_cable: AVA5-50")); thick.ShortDB > weak.ShortDB-2 {
		t.Errorf("with a thick trunk it is %g dB short, against %g", thick.ShortDB, weak.ShortDB)
	}
}

func TestEveryBandHoldsWithItsOwnLosses(t *testing.T) {
	planning, f := feedStrip(t, "bands: [{name: high, frequency_mhz: 2600, level_dbm: -75}]\n"+sourceOf(50, ""))
	expectSound(t, planning, stripAntennas(), f)
	far, near := f.Antennas[2].LossesDB, f.Antennas[0].LossesDB
	if spreadDB := far[1] - far[0] - (near[1] - near[0]); spreadDB < 5 {
		t.Errorf("100 m more cable loses only %g dB more at 2600 MHz than at 900", spreadDB)
	}
	// With nothing in hand in either band, one tree cannot balance both.
	if _, tight := feedStrip(t, "bands: [{name: high, frequency_mhz: 2600, level_dbm: -68.6}]\n"+sourceOf(60, "")); tight.TargetMet || tight.ShortDB != 0 {
		t.Errorf("got %v, and %g dB short", tight.Shortfalls, tight.ShortDB)
	}
}

func TestNoAntennaIsRaisedPastTheLimitOnLeakage(t *testing.T) {
	dir, antennas := t.TempDir(), stripAntennas()
	openStrip(t, dir, sourceOf(50, ""))
	rewrite(t, filepath.Join(dir, "site.yaml"), func(text string) string {
		return strings.Replace(text, "level_dbm: -59.4,", "level_dbm: -70, leakage: {level_dbm: -66, distance_m: 10},", 1)
	})
	planning, err := mustOpen(t, dir).Planning()
	succeed(t, err)
	f, err := planning.Feed(t.Context(), antennas)
	succeed(t, err)
	// 20 m loses 31.5 + 45.5 dB.
	if !f.TargetMet || slices.ContainsFunc(f.Antennas, func(a feed.Delivered) bool { return a.EIRPDBm > 11.1 }) {
		t.Errorf("got %+v: %v", f.Antennas, f.Shortfalls)
	}
}

// scoreDirect scores one antenna of 3 dBi behind 23 dB, in a hall.
func scoreDirect(t *testing.T, more string) *StoredFeed {
	t.Helper()
	dir := t.TempDir()
	_, planning := openHall(t, dir, "antenna_types: {omni: {gain_dbi: 3}}\nantennas: {max_eirp_dbm: 30}\n"+more)
	path := filepath.Join(dir, "mine.csv")
	succeed(t, os.WriteFile(path, []byte("id,part,from,length_m\nP,20 dB attenuator,source,0\nQ,3 dB attenuator,P,0\nA,antenna,Q,0\n"), 0o666))
	f, err := planning.ScoreNetwork(t.Context(), path, table.Options{}, []planner.Antenna{{ID: "A", Place: site.Place{X: 10, Y: 5}, Aim: site.Aim{Type: "omni"}}})
	succeed(t, err)
	return f
}

// A maker's budget: the mobile needs -105 dBm, and the antenna's port -94.4 dBm, each with 19 dB of margins.
func TestTheWorkedBudgetOfBothDirections(t *testing.T) {
	f := scoreDirect(t, "target: {level_dbm: -105, margin_db: 19}\nfeed: {source: {x: 10, y: 5, power_dbm: 33}, uplink: {handset_dbm: 28, sensitivity_dbm: -117.4}}")
	band, downDB := f.Coverage[0], f.Antennas[0].EIRPDBm+105-19
	if upDB := downDB + *band.UplinkAheadDB; math.Abs(downDB-99) > 0.05 || math.Abs(upDB-106.4) > 0.05 {
		t.Errorf("the greatest path loss is %g dB down and %g dB up", downDB, upDB)
	}
	if gapDB := band.Uplink.InHandDB - band.InHandDB; band.LimitedBy != Downlink || math.Abs(gapDB-7.4) > 0.15 {
		t.Errorf("the %s limits, and the maps differ by %g dB", band.LimitedBy, gapDB)
	}
}

// Where a source of 47 dBm gives -85 dBm, a portable of 34 dBm gives -98 dBm back.
func TestAWeakHandsetLimitsTheCoverage(t *testing.T) {
	band := scoreDirect(t, "target: {level_dbm: -85}\nfeed: {source: {x: 10, y: 5, power_dbm: 47}, uplink: {handset_dbm: 34, sensitivity_dbm: -95}}").Coverage[0]
	if backDBm := -95 + *band.UplinkAheadDB; band.LimitedBy != Uplink || math.Abs(backDBm+98) > 0.05 {
		t.Errorf("the %s limits, with %g dBm back", band.LimitedBy, backDBm)
	}
	_, deaf := feedStrip(t, sourceOf(50, ", uplink: {handset_dbm: 23, sensitivity_dbm: -60}"))
	if band := deaf.Coverage[0]; deaf.TargetMet || !band.TargetMet || band.LimitedBy != Uplink || deaf.ShortDB != 0 {
		t.Errorf("got %+v: %v", band, deaf.Shortfalls)
	}
	// Just as much as the leanest network lacks makes it enough.
	sensitivityDBm := -60 + *deaf.Coverage[0].UplinkAheadDB - 0.2
	if _, f := feedStrip(t, sourceOf(50, fmt.Sprintf(", uplink: {handset_dbm: 23, sensitivity_dbm: %g}", sensitivityDBm))); !f.TargetMet {
		t.Errorf("at %g dBm: %v", sensitivityDBm, f.Shortfalls)
	}
}

func TestInstalledAntennasMayKeepTheirOwnFeed(t *testing.T) {
	const installed = "antennas: {installed: [{id: CP1, x: 25, y: 10, eirp_dbm: 24}]}\n"
	for more, want := range map[string]int{"": 3, ", leave_installed: true": 2} {
		f, err := openStrip(t, t.TempDir(), installed+sourceOf(50, more)).Feed(t.Context(), stripAntennas()[1:])
		succeed(t, err)
		if bought := f.Bill[len(f.Bill)-1]; !f.TargetMet || !f.Whole() || len(f.Antennas) != want || bought.Quantity != 2 {
			t.Errorf("%q: %d are fed, and the bill ends with %+v: %v", more, len(f.Antennas), bought, f.Shortfalls)
		}
	}
}

func TestACatalogueOfOneSplitterStillGivesANetwork(t *testing.T) {
	dir := t.TempDir()
	succeed(t, os.WriteFile(filepath.Join(dir, "parts.csv"), []byte("part,kind,price,loss_db,ways,at_mhz\ncoax,cable,5,7,,900\nN,connector,8,0.1,,\ntwo,splitter,30,3.3,2,\n"), 0o666))
	f, err := openStrip(t, dir, sourceOf(60, ", catalogue: parts.csv")).Feed(t.Context(), stripAntennas())
	succeed(t, err)
	if f.Count(feed.Splitter) != 2 || f.PlaceholderPrices || f.TargetMet != (f.CoveragePercent >= 95) || !strings.Contains(strings.Join(f.Warnings, "\n"), "no price for the antenna") ||
		slices.ContainsFunc(f.Antennas, func(a feed.Delivered) bool { return a.EIRPDBm > 21 }) {
		t.Errorf("got %+v", f.Result)
	}
}

func TestAntennasThatCannotMeetTheTargetStillGetTheirPowers(t *testing.T) {
	dir := t.TempDir()
	openStrip(t, dir, sourceOf(50, ""))
	rewrite(t, filepath.Join(dir, "site.yaml"), func(text string) string {
		return strings.Replace(text, "name: ground,", "name: ground, zones: [{polygon: [[0, 0], [3, 0], [3, 3], [0, 3]], level_dbm: -20}],", 1)
	})
	planning, err := mustOpen(t, dir).Planning()
	succeed(t, err)
	f, err := planning.Feed(t.Context(), stripAntennas())
	succeed(t, err)
	if f.TargetMet || f.ShortDB != 0 || f.CoveragePercent < 95 {
		t.Errorf("got %g%%, %g dB short: %v", f.CoveragePercent, f.ShortDB, f.Shortfalls)
	}
}
