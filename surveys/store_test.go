package surveys

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/surveys/site"
)

var building = &site.Site{Floors: []site.Floor{{Name: "ground"}, {Name: "01"}}, Transmitters: []site.Transmitter{{ID: "T1"}, {ID: "T2"}, {ID: "Зал"}}}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sample(id string, levelDBm float64) Reading {
	return Reading{ID: id, Tx: "T1", Place: site.Place{X: 1.5, Y: 13.522}, LevelDBm: levelDBm}
}

func put(tb testing.TB, dir, name, content string) {
	tb.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600)); err != nil {
		tb.Fatal(err)
	}
}

func contentOf(dir, name string) string { return string(must(os.ReadFile(filepath.Join(dir, name)))) }

func expect(t *testing.T, dir string, warningCount int, levelsDBm ...float64) []Reading {
	t.Helper()
	readings, warnings, err := Load(dir, building)
	var got []float64
	for _, r := range readings {
		got = append(got, r.LevelDBm)
	}
	if err != nil || len(warnings) != warningCount || !slices.Equal(got, levelsDBm) {
		t.Fatalf("levels %v, want %v; warnings %q; error %v", got, levelsDBm, warnings, err)
	}
	return readings
}

func TestEveryFieldRoundTripsAndNoTextIsAFormula(t *testing.T) {
	dir := t.TempDir()
	r := Reading{ID: "1e5", Point: `=cmd|"a, b"; é`, Tx: "Зал", Place: site.Place{X: -0.1, Y: 1234.567, Z: new(0.0), Floor: "01"},
		LevelDBm: -101.25, BelowFloor: true, AntennaGainDBi: 2, CableLossDB: 0.5, Time: time.Date(2026, 1, 2, 3, 4, 5, 6e6, time.UTC),
		Samples: 30, SpreadDB: 1.25, Instrument: "@unit", Settings: "'+rbw", Simulated: true}
	stored := must(must(Open(dir)).Append(r))
	r.File, r.Line = stored[0].File, 2
	if got := expect(t, dir, 0, -101.25)[0]; !reflect.DeepEqual(got, r) || !reflect.DeepEqual(stored[0], r) {
		t.Errorf("got %+v", got)
	}
	if text := contentOf(dir, r.File); !strings.Contains(text, `"'=cmd`) || !strings.Contains(text, ",'@unit,") {
		t.Error(text)
	}
}

func TestRepeatsChangeNothingAndFilesOnlyGrow(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "surveys/hand.csv", "tx,x,y,level_dbm\nT1,1,1,-40\nT1,1,1,-40")
	byHand := expect(t, dir, 0, -40, -40)
	name, before := must(must(Open(dir)).Append(sample("a", -50)))[0].File, ""
	for range 2 {
		store := must(Open(dir))
		must(store.Append(sample("b", -60), sample("c", -70), sample("c", -70)))
		must(store.Replace([]string{"b"}, sample("d", -61)))
		must(store.Move([]string{"c"}, site.Place{X: 9}))
		must(0, store.Withdraw("a", byHand[1].ID))
		if readings := expect(t, dir, 0, -40, -61, -70); readings[2].X != 9 {
			t.Errorf("not moved: %+v", readings[2])
		}
		if before != "" && contentOf(dir, name) != before {
			t.Error("a repeat wrote more")
		}
		before = contentOf(dir, name)
	}
	store := must(Open(dir))
	if _, err := store.Move([]string{"c"}, site.Place{X: 8}); !errors.Is(err, ErrUnknownReading) || !errors.Is(store.Withdraw("z"), ErrUnknownReading) {
		t.Errorf("moving a reading that is gone: %v", err)
	}
	if _, err := store.Append(sample("e", -1), sample("f", math.NaN())); err == nil || contentOf(dir, name) != before {
		t.Error("stored part of a bad batch")
	}
}

func TestAPowerCutAtAnyByteOfARetake(t *testing.T) {
	source := t.TempDir()
	store := must(Open(source))
	name := must(store.Append(sample("old", -50)))[0].File
	start, retake := len(contentOf(source, name)), sample("new", -77.25)
	retake.Point = `"é", north`
	must(store.Replace([]string{"old"}, retake))
	whole := contentOf(source, name)
	for end := start + 1; end < len(whole)-1; end++ {
		dir := t.TempDir()
		put(t, dir, name, whole[:end])
		readings, warnings, err := Load(dir, building)
		if err != nil || len(readings) != 1 || readings[0].ID != "old" || !strings.Contains(strings.Join(warnings, ""), "line 3: the row was cut short") {
			t.Fatalf("cut to %q: %v %q %v", whole[start:end], readings, warnings, err)
		}
		must(must(Open(dir)).Replace([]string{"old"}, retake))
		expect(t, dir, len(warnings), -77.25)
	}
}

func TestRowsAddedByHand(t *testing.T) {
	dir := t.TempDir()
	store := must(Open(dir))
	name := must(store.Append(sample("a", -50)))[0].File
	text := contentOf(dir, name)
	copied := strings.Replace(strings.SplitAfter(text, "\n")[1], "-50", "-51", 1)
	put(t, dir, name, text+copied+",,t2,3,4,,1,<-110\n")
	for _, junk := range []string{"~$walk.csv", "._walk.csv", "notes.md"} {
		put(t, dir, "surveys/"+junk, "\x00junk")
	}
	put(t, dir, "surveys/empty.csv", "")
	must(store.Append(sample("b", -60)))
	if r := expect(t, dir, 0, -50, -51, -110, -60)[2]; r.Tx != "T2" || r.Floor != "01" || !r.BelowFloor {
		t.Errorf("%+v", r)
	}
}

func TestAFileOpenInASpreadsheetIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	store := must(Open(dir))
	name := must(store.Append(sample("a", -50)))[0].File
	asOpened := contentOf(dir, name)
	put(t, dir, "surveys/~$"+filepath.Base(name), "")
	must(store.Append(sample("b", -60)))
	put(t, dir, name, asOpened)
	expect(t, dir, 0, -50, -60)
}

func TestASurveySavedByAGermanExcel(t *testing.T) {
	dir := t.TempDir()
	store := must(Open(dir))
	below := sample("c", -110.5)
	below.BelowFloor, below.Time = true, time.Date(2026, 3, 4, 5, 6, 0, 0, time.UTC)
	name := must(store.Append(sample("007", -50), sample("b", -60.125), below))[0].File
	must(0, store.Withdraw("007"))
	saved := strings.NewReplacer(",", ";", ".", ",", "true", "WAHR", "false", "FALSCH", "\n", "\r\n", "2026-03-04T05:06:00Z", "04.03.2026 05:06")
	put(t, dir, name, "\uFEFF"+saved.Replace(contentOf(dir, name)))
	must(store.Append(below, sample("d", -70)))
	if r := expect(t, dir, 0, -60.125, -110.5, -70)[1]; !r.BelowFloor || r.Y != 13.522 || !r.Time.Equal(below.Time) {
		t.Errorf("%+v", r)
	}
}

func TestASurveySavedByLibreOffice(t *testing.T) {
	program, dir, out := testenv.LibreOffice(t), t.TempDir(), t.TempDir()
	store := must(Open(dir))
	kept := sample("12345678901234567890", -60.25)
	kept.Point, kept.Floor, kept.BelowFloor = "=1+1", "01", true
	name := must(store.Append(sample("1e5", -50), kept))[0].File
	must(0, store.Withdraw("1e5"))
	must(exec.Command(program, "-env:UserInstallation=file://"+filepath.ToSlash(out)+"/profile", "--headless", "--convert-to",
		"csv:Text - txt - csv (StarCalc):59,34,76", "--outdir", out, filepath.Join(dir, name)).Output())
	put(t, dir, name, contentOf(out, filepath.Base(name)))
	must(store.Append(kept, sample("d", -70)))
	if r := expect(t, dir, 0, -60.25, -70)[0]; r.Point != "=1+1" || r.Floor != "01" || !r.BelowFloor {
		t.Errorf("%+v", r)
	}
}

func TestBadRows(t *testing.T) {
	for row, want := range map[string]string{
		"T3,1,2,-50":          `error: line 3: transmitter "T3" is not in site.yaml; add it`,
		"T1,1,2,strong":       `error: line 3: level_dbm is "strong", which is not a number; correct it`,
		"T1,1,2,-50,roof":     `error: line 3: floor "roof" is not in site.yaml`,
		"T1,1,5,2,5,-50":      "error: line 3: has 6 cells under 5 headers",
		"T1,1,2,-999":         "warning: line 3: a level of -999 dBm is impossible; the row is left out",
		"T1,,2,-50":           "warning: line 3: it has no x",
		"T1,1,2,NP":           "warning: line 3: it has no level",
		",1,2,-50":            "warning: line 3: tx is empty",
		"\xc7\xe0\xeb,1,2,-5": "warning: line 3: is not Unicode",
	} {
		dir := t.TempDir()
		put(t, dir, "surveys/a.csv", "tx,x,y,level_dbm,floor\nT1,0,0,-40\n"+row+"\n")
		_, warnings, err := Load(dir, building)
		kind, text, _ := strings.Cut(want, ":")
		if got := map[string]string{"error": fmt.Sprint(err), "warning": fmt.Sprint(warnings)}[kind]; !strings.Contains(got, "a.csv"+text) {
			t.Errorf("%q: warnings %q, error %v", row, warnings, err)
		}
		must(must(Open(dir)).Append(sample("", -60))) // a bad row never stops a walk
	}
}

func TestSimulatedAndRealAreNeverMixed(t *testing.T) {
	dir := t.TempDir()
	store, simulated := must(Open(dir)), sample("a", -50)
	simulated.Simulated = true
	must(store.Append(simulated))
	if _, err := store.Append(sample("b", -60)); err == nil || store.Admits(false) == nil || store.Admits(true) != nil {
		t.Error("took a real reading")
	}
	put(t, dir, "surveys/real.csv", "tx,x,y,level_dbm\nT1,0,0,-40\n")
	if _, _, err := Load(dir, building); err == nil || !strings.Contains(err.Error(), "real.csv line 2 is a real one") {
		t.Error(err)
	}
}

func TestSeveralProcessesOnOneFolder(t *testing.T) {
	const points, variable = 30, "WALLFIT_TEST_WALK_DIR"
	if dir := os.Getenv(variable); dir != "" {
		store := must(Open(dir))
		for i := range points {
			must(store.Append(sample(fmt.Sprint("shared", i), -50), sample("", -60)))
		}
		return
	}
	dir := t.TempDir()
	var walks []*exec.Cmd
	for range 3 {
		walk := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		walk.Env = append(os.Environ(), variable+"="+dir)
		walks = append(walks, must(walk, walk.Start()))
	}
	for _, walk := range walks {
		must(0, walk.Wait())
	}
	readings, warnings, err := Load(dir, building)
	if err != nil || len(warnings) > 0 || len(readings) != 4*points || strings.Count(contentOf(dir, readings[0].File), "\n") != 4*points+1 {
		t.Errorf("%d readings, %q, %v", len(readings), warnings, err)
	}
}

func TestImportTellsACopyFromASecondWalk(t *testing.T) {
	dir := t.TempDir()
	store := must(Open(dir))
	for _, c := range []struct {
		levelsDBm []float64
		added     int
	}{
		{[]float64{-1, -2, -2, -3}, 4},
		{[]float64{-3, -2, -1, -2}, 0},         // sorted
		{[]float64{-1, -2, -2, -3, -2, -4}, 2}, // extended
		{[]float64{-1, -2, -2, -3, -2, -4}, 0},
		{[]float64{-1, -7, -8, -9}, 4}, // walked again
	} {
		batch := Batch{Name: "../a"}
		for _, level := range c.levelsDBm {
			batch.Readings = append(batch.Readings, sample("", level))
		}
		if got := must(store.Import(batch))[0]; got.Added != c.added || c.added > 0 && !strings.HasPrefix(got.File, "surveys/import-a") {
			t.Errorf("%v: %+v", c.levelsDBm, got)
		}
	}
	if _, err := store.Import(Batch{"b", []Reading{sample("", -20)}}, Batch{"c", []Reading{sample("", 99)}}); err == nil {
		t.Error("imported an impossible reading")
	}
	expect(t, dir, 0, -1, -2, -2, -3, -2, -4, -1, -7, -8, -9)
}

func FuzzLoad(f *testing.F) {
	f.Add(headerLine + "a,,T1,1,2,,,-50,false,,,,,,,,false,,ok\nb,,T1,1,2,,,,false,,,,,,,,false,a,ok\nc,,T1,1")
	f.Add("tx;x;y;RSSI\nT1;1,5;2;<-110")
	f.Fuzz(func(t *testing.T, text string) {
		dir := t.TempDir()
		put(t, dir, "surveys/a.csv", text)
		readings, _, _ := Load(dir, building)
		for _, r := range readings {
			if cause := r.record().Impossible(); cause != "" || r.ID == "" {
				t.Errorf("%+v: %s", r, cause)
			}
		}
	})
}
