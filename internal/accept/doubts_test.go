package accept

import (
	"math"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/surveys"
)

func TestWhatTheRulesLetThroughIsSaid(t *testing.T) {
	const (
		good, bad = "..... ..... ..... .....", "xxxxx xxxxx xxxxx xxxxx"
		pump      = "    zones: [{name: pump, level_dbm: -50, polygon: "
	)
	on := func(frequencyMHz float64, picture string) []surveys.Reading {
		readings := drawn(picture, "")
		for i := range readings {
			readings[i].FrequencyMHz = frequencyMHz
		}
		return readings
	}
	with := func(picture string, more ...surveys.Reading) []surveys.Reading {
		return append(drawn(picture, ""), more...)
	}
	goodUplink := surveys.Reading{Place: at(9, 9, 0).Place, LevelDBm: math.NaN(), UplinkDBm: new(-60.0)}
	for _, c := range []struct {
		name, site string
		readings   []surveys.Reading
		want       proof.Verdict
		warning    string
	}{
		{"nothing odd", "", on(880, good), proof.Pass, ""},
		{"a dead carrier", "", append(on(880, bad), on(945, good)...), proof.Fail, "read at 880 MHz and 945 MHz; a cell with several carriers is judged by its weakest (20 cells)"},
		{"the other one dead", "", append(on(0, good), on(945, bad)...), proof.Fail, "weakest"},
		{"one carrier's uplink", "", append(on(880, "yyyyy ..... ..... ....."), on(945, "uuuuu ..... ..... .....")...), proof.Fail, "weakest"},
		{"one carrier, read twice", "", append(on(880, "===== ===== ===== ====="), on(880.002, good)...), proof.Pass, ""},
		{"another frequency", "", on(960, good), proof.Pass, "the band 880 MHz was read at 960 MHz"},
		{"a hidden point", "", with("<.... ..... ..... .....", at(9, 9, -80)), proof.Pass, "in 1 cell (C1) the mean power passes, but hides"},
		{"a hidden corner", "", with(good, at(9, 9, -100)), proof.Pass, "(C1) the mean power passes"},
		{"a hidden uplink", "", with("yuuuu uuuuu uuuuu uuuuu", goodUplink), proof.Pass, "(C1) the mean power passes"},
		{"a fade", "", with("=.... ..... ..... .....", at(8, 8, -80), at(9, 9, -90)), proof.Pass, ""},
		{"too strong", "", with("?.... ..... ..... .....", at(5, 5, 15)), proof.Pass, "(C1) a level is over -10 dBm"},
		{"a touch", "", with("x.... x.... ..... ....."), Retest, "(cells 1 and 2): failed cells touch"},
		{"no touch", "", with("x.... ..... x.... ....."), Retest, ""},
		{"a zone overruled", pump + "[[0, 0], [9, 0], [9, 9]]}]\nacceptance: {level_dbm: -95}", with(good), proof.Pass, "the test's -95 dBm holds there: pump (-50 dBm"},
		{"a zone with no point", pump + "[[0, 0], [3, 0], [3, 3]]}]", with(good), proof.Pass, "no test point lies in it: pump"},
		{"a zone that is judged", pump + "[[0, 0], [9, 0], [9, 9], [0, 9]]}]", with(good), proof.Pass, ""},
		{"half a floor dead", "acceptance: {cells: 2}", with("x."), proof.Pass, "Floor ground (1 of 2 cells, or 50%, against 95%)"},
		{"few cells, and none may fail", "acceptance: {cells: 2, allowed_failures: 0}", with(".."), proof.Pass, ""},
		{"one uplink", "acceptance: {uplink_dbm: -95}", with("u.... ..... ..... ....."), proof.Pass, "uplink is not filled in, and so not judged, in 19 cells"},
		{"no uplink", "acceptance: {uplink_dbm: -95}", with(good), proof.Pass, "in 20 cells"},
		{"one voice", "", with("v.... ..... ..... ....."), proof.Pass, "voice quality is not filled in, and so not judged, in 19 cells"},
	} {
		r := lay(t, c.site).Judge(&Test{Readings: c.readings})
		if said := strings.Join(r.Warnings, "\n"); r.Verdict != c.want || !strings.Contains(said, c.warning) || c.warning == "" && said != "" {
			t.Errorf("%s: %s, with the warnings %q; want %s, with %q", c.name, r.Verdict, said, c.want, c.warning)
		}
	}
}
