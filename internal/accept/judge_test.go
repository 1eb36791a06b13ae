package accept

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// The hall is 50 by 40 m, so its first grid is five columns of four 10 m squares, and its retest eight of five.
const hall = `format: 1
frequency_mhz: 880
target: {level_dbm: -85, coverage_percent: 95}
floors:
  - name: ground
    outline: [[0, 0], [50, 0], [50, 40], [0, 40]]
`

func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func write(tb testing.TB, path, text string) string {
	must(0, os.MkdirAll(filepath.Dir(path), 0o777))(tb)
	must(0, os.WriteFile(path, []byte(text), 0o666))(tb)
	return path
}

func load(tb testing.TB, more string) (*site.Site, error) {
	return site.Load(filepath.Dir(write(tb, filepath.Join(tb.TempDir(), "site.yaml"), hall+more+"\n")))
}

func lay(tb testing.TB, more string) *Layout {
	tb.Helper()
	return must(Lay(tb.Context(), must(load(tb, more))(tb)))(tb)
}

func at(x, y, levelDBm float64) surveys.Reading {
	return surveys.Reading{Place: site.Place{X: x, Y: y}, LevelDBm: levelDBm}
}

// drawn reads the hall from a picture of it, whose rows are parted by spaces: . is a good cell, x a bad one, = one
// exactly on the limit, < one a hair under it, b one below the floor and ? one not read. v and w are good cells
// with a voice quality of 3 and 2.9; u and y have an uplink of -85 and -85.1 dBm.
func drawn(picture, name string) (readings []surveys.Reading) {
	rows := strings.Fields(picture)
	for row, marks := range rows {
		for column, mark := range marks {
			r := at(50*(float64(column)+0.5)/float64(len(marks)), 40*(float64(row)+0.5)/float64(len(rows)), -60)
			r.Point = name
			switch mark {
			case '?':
				continue
			case 'x':
				r.LevelDBm = -100
			case '=':
				r.LevelDBm = -85
			case '<':
				r.LevelDBm = -85.01
			case 'b':
				r.BelowFloor = true
			case 'v', 'w':
				r.VoiceQuality = new(map[rune]float64{'v': 3, 'w': 2.9}[mark])
			case 'u', 'y':
				r.UplinkDBm = new(map[rune]float64{'u': -85, 'y': -85.1}[mark])
			}
			readings = append(readings, r)
		}
	}
	return readings
}

func TestVerdictsWorkedByHand(t *testing.T) {
	const (
		two      = "x.... ..... ..... ....x"
		twoOfTwo = "allowed_failures: 2"
	)
	for _, c := range []struct {
		name, rules, first, retest string
		want                       proof.Verdict
		cells, failed              int
	}{
		{"all good", "", "..... ..... ..... .....", "", proof.Pass, 20, 0},
		{"all on the limit", "", "===== ===== ===== =====", "", proof.Pass, 20, 0},
		{"one failure", "", "..... ..x.. ..... .....", "", proof.Pass, 20, 1},
		{"two failures", "", two, "", Retest, 20, 2},
		{"two that touch", "", "xx... ..... ..... .....", "", Retest, 20, 2},
		{"three a hair under", "", "<.<.< ..... ..... .....", "", proof.Fail, 20, 3},
		{"three below a high floor", "", "b.b.b ..... ..... .....", "", proof.Fail, 20, 3},
		{"one unread", "", "?.... ..... ..... .....", "", Incomplete, 20, 0},
		{"one unread, two failed", "", "x.x.? ..... ..... .....", "", Incomplete, 20, 2},
		{"failed already", "", "x.x.x ????? ????? ?????", "", proof.Fail, 20, 3},
		{"nothing read", "", "?", "", Incomplete, 20, 0},

		{"retest with two apart", "", two, "x....... ........ ........ ........ .......x", proof.Pass, 40, 2},
		{"retest with a cell between", "", two, "x.x..... ........ ........ ........ ........", proof.Pass, 40, 2},
		{"retest with two side by side", "", two, "xx...... ........ ........ ........ ........", proof.Fail, 40, 2},
		{"retest with two at a corner", "", two, "x....... .x...... ........ ........ ........", proof.Fail, 40, 2},
		{"corners do not count", "corners_touch: false", two, "x....... .x...... ........ ........ ........", proof.Pass, 40, 2},
		{"retest with three", "", two, "x.x.x... ........ ........ ........ ........", proof.Fail, 40, 3},
		{"retest half done", "", two, "........ ........ ???????? ???????? ????????", Incomplete, 40, 0},
		{"retest not earned", "", "x.x.x ..... ..... .....", "........ ........ ........ ........ ........", proof.Fail, 20, 3},
		{"retest not needed", "", "x.... ..... ..... .....", "xxxxxxxx ........ ........ ........ ........", proof.Pass, 20, 1},
		{"no retest", "retest: {after_failures: 0}", two, "", proof.Fail, 20, 2},
		{"retest after three", twoOfTwo + ", retest: {allowed_failures: 4}", "x.x.x ..... ..... .....", "x.x.x.x. ........ ........ ........ ........", proof.Pass, 40, 4},

		{"none allowed", "allowed_failures: 0", "x.... ..... ..... .....", "", proof.Fail, 20, 1},
		{"none allowed, and no way back", "allowed_failures: 0", two, "", proof.Fail, 20, 2},
		{"two allowed", twoOfTwo, two, "", proof.Pass, 20, 2},
		{"two allowed, touching", twoOfTwo, "x.... x.... ..... .....", "", proof.Fail, 20, 2},
		{"two allowed, touching and unread", twoOfTwo, "x???? x???? ????? ?????", "", proof.Fail, 20, 2},
		{"two may touch", twoOfTwo + ", adjacent_failures: true", "x.... x.... ..... .....", "", proof.Pass, 20, 2},
		{"two allowed, three failed", twoOfTwo, "x.x.x ..... ..... .....", "", proof.Fail, 20, 3},
		{"four of forty", "cells: 40, allowed_failures: 4", "x.x.x.x. ........ ........ ........ ........", "", proof.Pass, 40, 4},
		{"a share met exactly", "coverage_percent: 85", "x.x.x ..... ..... .....", "", proof.Pass, 20, 3},
		{"a share just missed", "coverage_percent: 85.1", "x.x.x ..... ..... .....", "", proof.Fail, 20, 3},
		{"a level of its own", "level_dbm: -100", "xxxxx xxxxx xxxxx xxxxx", "", proof.Pass, 20, 0},

		{"uplink on its limit", "", "uuuuu ..... ..... .....", "", proof.Pass, 20, 0},
		{"uplink under it", "", "y.y.y ..... ..... .....", "", proof.Fail, 20, 3},
		{"uplink with its own limit", "uplink_dbm: -90", "y.y.y ..... ..... .....", "", proof.Pass, 20, 0},
		{"voice under its limit", "", "w.w.w vvvvv ..... .....", "", proof.Fail, 20, 3},
		{"levels alone under a code", "preset: ifc-2021", "..... ..... ..... .....", "", Incomplete, 20, 0},
		{"one voice missing", "preset: ifc-2024", "vvvvv vvvvv vvvvv vvvv.", "", Incomplete, 20, 0},
		{"every voice given", "preset: ifc-2021", "vvvvv vvvvv vvvvv vvvvw", "", proof.Pass, 20, 1},
		{"a stricter voice", "voice_quality: 3.4", "vvv.. ..... ..... .....", "", proof.Fail, 20, 3},
		{"a code's level and share", "preset: nfpa-72", "xx<<< <<<<< ..... .....", "", proof.Pass, 20, 2},
		{"a code overruled", "preset: nfpa-72, allowed_failures: 1", two, "", proof.Fail, 20, 2},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := lay(t, "acceptance: {"+c.rules+"}").Judge(&Test{Readings: append(drawn(c.first, ""), drawn(c.retest, "Retest 1")...)})
			if f := r.Floors[0]; r.Verdict != c.want || f.Cells != c.cells || f.Failed != c.failed || (len(r.Reasons) == 0) != (c.want == proof.Pass) {
				t.Errorf("%s, with %d of %d failed (%q); want %s, with %d of %d", r.Verdict, f.Failed, f.Cells, r.Reasons, c.want, c.failed, c.cells)
			}
		})
	}
}

func TestACellIsTheMeanPowerOfItsReadings(t *testing.T) {
	l, below, gained := lay(t, ""), at(3, 3, -70), at(5, 5, -84)
	below.BelowFloor, gained.AntennaGainDBi, gained.CableLossDB = true, 3, 1
	for _, c := range []struct {
		readings []surveys.Reading
		wantDBm  float64
		want     State
	}{
		{[]surveys.Reading{at(1, 1, -81), at(9, 9, -101)}, -83.967, Passed}, // the mean of the dB would fail
		{[]surveys.Reading{at(1, 1, -85), at(2, 2, -85), at(9, 1, -85)}, -85, Passed},
		{[]surveys.Reading{at(1, 1, -83), below}, -86.010, Failed},
		{[]surveys.Reading{gained}, -86, Failed},
		{[]surveys.Reading{at(-0.2, 5, -70), at(-3, 5, -20)}, -70, Passed}, // at a window, and in the yard
	} {
		r := l.Judge(&Test{Readings: c.readings})
		if cell := r.Floors[0].First.Results[0]; cell.State != c.want || math.Abs(*cell.LevelDBm-c.wantDBm) > 0.001 || r.Judged != 1 {
			t.Errorf("%s at %g dBm, of %d judged; want %s at %g", cell.State, *cell.LevelDBm, r.Judged, c.want, c.wantDBm)
		}
	}
}

func TestTheCoveredShareHasTheExactInterval(t *testing.T) {
	// With none failed the lower end is 0.025^(1/20). The others are from binomial tables.
	for covered, want := range map[int][3]float64{20: {100, 83.157, 100}, 19: {95, 75.127, 99.873}, 10: {50, 27.196, 72.804}, 0: {0, 0, 16.843}} {
		if s := shareOf(covered, 20); s.CoveredPercent != want[0] || math.Abs(s.LowPercent-want[1]) > 0.001 || math.Abs(s.HighPercent-want[2]) > 0.001 {
			t.Errorf("%d of 20 gives %+v, want %v", covered, s, want)
		}
	}
}

// along reads every point of a route, at -60 dBm but for those named.
func along(route []*Cell, levelsDBm map[string]float64) (readings []surveys.Reading) {
	for _, c := range route {
		r := surveys.Reading{Place: c.Place(), LevelDBm: -60}
		if levelDBm, named := levelsDBm[c.Name]; named {
			r.LevelDBm = levelDBm
		}
		if !math.IsNaN(r.LevelDBm) {
			readings = append(readings, r)
		}
	}
	return readings
}

func TestCriticalAreasHaveAShareOfTheirOwn(t *testing.T) {
	const (
		stair = "    zones: [{name: stair, critical: true, polygon: [[10, 0], [30, 0], [30, 4], [10, 4]]" // 80 m²: four points
		lobby = "    zones: [{name: lobby, critical: true, polygon: [[0, 0], [6, 0], [6, 6], [0, 6]]"     // two, and C1
	)
	for _, c := range []struct {
		zone   string
		levels map[string]float64
		want   proof.Verdict
		failed int
	}{
		{stair, nil, proof.Pass, 0},
		{stair, map[string]float64{"K2": -85.01}, proof.Fail, 0},
		{stair, map[string]float64{"K2": math.NaN()}, Incomplete, 0},
		{stair + ", coverage_percent: 75", map[string]float64{"K2": -99}, proof.Pass, 0},
		{stair + ", coverage_percent: 76", map[string]float64{"K2": -99}, proof.Fail, 0},
		{stair + ", level_dbm: -59", nil, proof.Fail, 0},
		{lobby, map[string]float64{"C1": -99}, proof.Fail, 1}, // the good critical points do not lift it
		{lobby, map[string]float64{"C20": -99}, proof.Pass, 1},
		{"    zones: [{name: store, level_dbm: -100, polygon: [[0, 0], [10, 0], [10, 10], [0, 10]]", map[string]float64{"C1": -99}, proof.Pass, 0},
	} {
		l := lay(t, c.zone+"}]")
		if r := l.Judge(&Test{Readings: along(l.Route(), c.levels)}); r.Verdict != c.want || r.Floors[0].Failed != c.failed {
			t.Errorf("%s with %v: %s with %d failed (%q), want %s", c.zone, c.levels, r.Verdict, r.Floors[0].Failed, r.Reasons, c.want)
		}
	}
	if points := len(lay(t, stair+"}]").Route()); points != 24 {
		t.Errorf("the route has %d points", points)
	}
}

func TestEveryFloorAndBandMustPass(t *testing.T) {
	l := lay(t, "  - {name: first, outline: [[0, 0], [30, 0], [30, 20], [0, 20]]}\nbands: [{name: high, frequency_mhz: 1800, level_dbm: -70}]")
	in := func(frequencyMHz float64, levelsDBm map[string]float64) []surveys.Reading {
		readings := along(l.Route(), levelsDBm)
		for i := range readings {
			readings[i].FrequencyMHz = frequencyMHz
		}
		return readings
	}
	oneEach := map[string]float64{"ground C3": -90, "first C3": -90}
	weak := map[string]float64{"first C1": -75, "first C9": -75, "first C17": -75}
	for i, c := range []struct {
		readings []surveys.Reading
		bands    []site.Band
		want     proof.Verdict
		covered  float64
	}{
		{append(in(0, oneEach), in(1842, nil)...), nil, proof.Pass, 95},
		{append(in(880, weak), in(1800, weak)...), nil, proof.Fail, 92.5},
		{in(880, nil), nil, Incomplete, 100},
		{append(in(880, nil), in(1800, weak)...), l.Site.AllBands()[:1], proof.Pass, 100},
		{in(0, weak), l.Site.Bands, proof.Fail, 92.5},
		{in(460, nil), nil, Incomplete, 0},
		{in(460, nil), []site.Band{{FrequencyMHz: 460}}, proof.Pass, 100},
	} {
		if r := l.Judge(&Test{Readings: c.readings}, c.bands...); r.Verdict != c.want || r.CoveredPercent != c.covered {
			t.Errorf("case %d: %s with %g%% (%q), want %s with %g%%", i, r.Verdict, r.CoveredPercent, r.Reasons, c.want, c.covered)
		}
	}
	if l = lay(t, "  - {name: attic}"); l.Judge(&Test{Readings: along(l.Route(), nil)}).Verdict != Incomplete || len(l.Warnings) != 1 {
		t.Errorf("a floor with no area was passed over; warnings: %q", l.Warnings)
	}
}

func TestARetestIsKnownWithoutItsNames(t *testing.T) {
	l := lay(t, "")
	readings := append(along(l.Route(), map[string]float64{"C1": -99, "C9": -99}), along(l.Floors[0].RetestRoute(), nil)...)
	if r := l.Judge(&Test{Readings: readings}); r.Verdict != proof.Pass || r.Floors[0].Cells != 40 || r.Floors[0].First.Failed != 2 {
		t.Errorf("%s on %d cells, after %d failures", r.Verdict, r.Floors[0].Cells, r.Floors[0].First.Failed)
	}
	if r := l.Judge(&Test{Readings: readings[20:]}); r.Verdict != Incomplete || len(r.Warnings) != 1 {
		t.Errorf("a retest alone is %s, with the warnings %q", r.Verdict, r.Warnings)
	}
}

func TestRulesThatMakeNoSenseAreRefused(t *testing.T) {
	for rules, want := range map[string]string{
		"preset: ifc-2012":     "no preset",
		"cells: 0":             "cells is 0",
		"cells: 1001":          "cells is 1001",
		"allowed_failures: 20": "allowed_failures is 20",
		"allowed_failures: 1, coverage_percent: 95": "keep one",
		"retest: {cells: 20}":                       "cells is 20",
		"retest: {allowed_failures: 40}":            "allowed_failures is 40",
		"voice_quality: 6":                          "voice_quality is 6",
		"pass_percent: 100":                         "pass_percent is 100",
		"level_dbm: 95":                             "level_dbm is 95",
	} {
		if _, err := load(t, "acceptance: {"+rules+"}"); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "7") {
			t.Errorf("%s: %v", rules, err)
		}
	}
}
