package importer

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"github.com/wallfit/wallfit/internal/dev/bench"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

var building = &site.Site{FrequencyMHz: 880, Floors: []site.Floor{{Name: "ground"}},
	Transmitters: []site.Transmitter{{ID: "AP-01"}, {ID: "AP-02", FrequencyMHz: 2440}, {ID: "B2", FrequencyMHz: 5200}}}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func put(dir, name, content string) string {
	path := filepath.Join(dir, name)
	return must(path, os.WriteFile(path, []byte(content), 0o600))
}

func summary(result *Result, err error) string {
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, r := range result.Readings {
		parts = append(parts, fmt.Sprintf("%s %s%.2f", r.Tx, map[bool]string{true: "<"}[r.BelowFloor], r.LevelDBm))
	}
	return strings.Join(append(parts, result.Left...), "|")
}

func TestLayouts(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{"x,y,AP-01,ap2,note\n1,2,-50,<-110,a\n3,4,NP,-60", Options{}, "AP-01 -50.00|AP-02 <-110.00|AP-02 -60.00|t.csv line 3: for AP-01, it has no level"},
		{"x,y,RSSI (AP-01),RSSI (B2)\n1,2,-50,-60", Options{}, "AP-01 -50.00|B2 -60.00"},
		{"x,y,RSSI (B2)\n1,2,-50", Options{}, "B2 -50.00"},
		{"x,y,level_dbm_B2,AP-01 [dBW]\n1,2,-50,-90", Options{}, "B2 -50.00|AP-01 -60.00"},
		{"x,y,rssi1\n1,2,-50", Options{}, "AP-01 -50.00"},
		{"x,y,rssi_1,rssi_2\n1,2,-50,-60", Options{}, `column "rssi_2" could be AP-02 or B2`},
		{"x,y,rssi_1,rssi_2\n1,2,-50,-60", Options{Table: table.Options{Columns: map[string]string{"B2": "rssi_2"}}}, "AP-01 -50.00|B2 -60.00"},
		{"x,y,rssi_1,rssi_9\n1,2,-50,-60", Options{}, `column "rssi_9" names no transmitter`},
		{"x,y,rssi\n1,2,-50", Options{}, "or give --tx ID"},
		{"x,y,rssi\n1,2,no signal", Options{Tx: "B2"}, "--noise-floor"},
		{"x,y,rssi\n1,2,no signal\n1,3,-101\n1,4,-99", Options{Tx: "B2", NoiseFloorDBm: new(-100.0)}, "B2 <-100.00|B2 <-101.00|B2 -99.00"},
		{"tx,x,y,rxlev\nB2,1,2,35\nB2,1,3,55", Options{}, "most levels are above 0"},
		{"tx,x,y,rssi\nB3,1,2,-50", Options{}, `line 2: transmitter "B3" is not in site.yaml`},
	} {
		if got := summary(Read(put(t.TempDir(), "t.csv", c.text), building, c.options)); !strings.Contains(got, c.want) {
			t.Errorf("%q: %s", c.text, got)
		}
	}
}

// sweep writes 101 points around 880 MHz, with a carrier one bin off and a stronger stranger far from it.
func sweep(format string, unitHz, offsetDB float64) (text string) {
	for i := range 101 {
		level := map[int]float64{51: -61.5, 90: -30}[i]
		if level == 0 {
			level = -100 + float64(i%3)
		}
		text += fmt.Sprintf(format, (875e6+float64(i)*1e5)/unitHz, level+offsetDB)
	}
	return text
}

var traceExports = map[string]string{
	"tinySA":           sweep("%.0f,%.3f\r\n", 1, 0),
	"tinySA in MHz":    sweep("%.6f,%.3f -20.000\r\n", 1e6, 0),
	"tinySA-App":       "# 2026-01-02\nFrequency (Hz);Level (dBm)\n" + strings.ReplaceAll(sweep("%.0f;%.2f\n", 1, 0), ".", ","),
	"QtTinySA":         sweep("%.0f,%.2f,%.2[2]f\n", 1, 0),
	"RF Explorer":      sweep("%.3f\t%.1f\n", 1e6, 0),
	"RF Explorer, all": "RF Explorer CSV data file: RFExplorer PC Client - Format v005\nStart Frequency: 875MHZ\nStep Frequency: 100KHZ\nSweep,Date,Time,Milliseconds" + sweep(",%.3[1]f", 1e6, 0) + "\n0,1/2/2026,10:00:00,.100" + sweep(",%.1[2]f", 1, 0),
	"Rigol":            "Trace1,\nFreq,,Amp,,\n" + sweep("%12.0f,Hz, %.2f, dBm,\n", 1, 0),
	"Siglent in dBuV":  "Machine Module,SSA3021X\nY Axis Unit,dBuV\nNumber of Points,101\nTrace Data\n" + sweep("%.0f,%.2f\n", 1, 106.99) + "Trace Name,Trace B\nTrace Data\n" + sweep("%.0f,%.2f\n", 1, 120),
}

func TestTraceExports(t *testing.T) {
	dir := t.TempDir()
	list := put(dir, "positions.csv", "file,x,y\np1,1,2\n")
	for name, text := range traceExports {
		path := put(dir, "p1.csv", text)
		if got := summary(Read(list, building, Options{})); got != "AP-01 -61.50" {
			t.Errorf("%s: %s", name, got)
		}
		if got := summary(Read(path, building, Options{})); !strings.Contains(got, "is an analyser's trace") {
			t.Errorf("%s alone: %s", name, got)
		}
	}
	put(dir, "p1.csv", strings.Replace(traceExports["tinySA"], "-61.500", "-99", 1))
	if got := summary(Read(list, building, Options{})); got != "AP-01 <-98.00" {
		t.Errorf("no carrier: %s", got)
	}
	if got := summary(Read(list, building, Options{Tx: "B2"})); !strings.Contains(got, "line 2: the trace runs from 875 to 885 MHz") {
		t.Errorf("wrong band: %s", got)
	}
}

func TestARealSiglentExport(t *testing.T) {
	got := must(readTrace(testenv.Data(t, "captures", "siglent-ssa3021x.csv")))
	if len(got.frequenciesHz) != 751 || got.frequenciesHz[750] != 30e6 || got.sweepsDBm[0][0] != -56.95 {
		t.Errorf("%d points from %g dBm", len(got.frequenciesHz), got.sweepsDBm[0][0])
	}
}

func TestWarsawsWideTable(t *testing.T) {
	s := must(site.Load(testenv.Data(t, "surveys", "warsaw")))
	result := must(Read(testenv.Data(t, "tables", "warsaw-second-run-wide.csv"), s, Options{}))
	if first := result.Readings[0]; len(result.Readings) != 719*6 || first.Tx != "A1" || math.Abs(first.LevelDBm+72.554895) > 1e-6 || math.Abs(first.Y-5.820121) > 1e-6 {
		t.Errorf("%d readings, the first %+v", len(result.Readings), first)
	}
}

func asWorkbook(text string) string {
	book := excelize.NewFile()
	writer := must(book.NewStreamWriter("Sheet1"))
	for i, line := range strings.Split(text, "\n") {
		var cells []any
		for cell := range strings.SplitSeq(line, ",") {
			if number, err := strconv.ParseFloat(cell, 64); err == nil {
				cells = append(cells, number)
			} else {
				cells = append(cells, cell)
			}
		}
		must(0, writer.SetRow(fmt.Sprint("A", i+1), cells))
	}
	must(0, writer.Flush())
	return must(book.WriteToBuffer()).String()
}

func TestAucklandReadsIdenticallyInEachSavedForm(t *testing.T) {
	dir := testenv.CopyOfData(t, "surveys", "auckland")
	s := must(site.Load(dir))
	want, _, err := surveys.Load(dir, s)
	text := string(must(os.ReadFile(filepath.Join(dir, "surveys", "walk.csv"))))
	_, body, _ := strings.Cut(must(text, err), "\n")
	inFeet := "point,tx,x (ft),y (ft),level_dbm\n"
	for _, r := range want {
		inFeet += fmt.Sprintf("%s,%s,%v,%v,%v\n", r.Point, r.Tx, r.X/0.3048, r.Y/0.3048, r.LevelDBm)
	}
	for name, form := range map[string]string{
		"BOM":        "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n"),
		"UTF-16":     must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(text, ",", "\t"))),
		"European":   "Relev\xe9\r\r" + strings.NewReplacer(",", ";", ".", ",", "\n", "\r").Replace(text),
		"typeset":    "Location,Transmitter,X [m],Y [m],RSSI (dBm)\n" + regexp.MustCompile(`,-([0-9.]+)\n`).ReplaceAllString(body, ",−$1 dBm\n"),
		"empty rows": "," + strings.ReplaceAll(text, "\n", ",\n,,,\n,"),
		"feet":       inFeet,
		"xlsx":       asWorkbook(text),
	} {
		outcome := must(Import(dir, s, []string{put(t.TempDir(), "form", form)}, Options{}))[0]
		same := func(a, b surveys.Reading) bool {
			return a.Point == b.Point && a.Tx == b.Tx && a.Place == b.Place && a.LevelDBm == b.LevelDBm
		}
		if !slices.EqualFunc(outcome.Readings, want, same) || outcome.Added != 0 {
			t.Errorf("%s: %d readings, %d added", name, len(outcome.Readings), outcome.Added)
		}
	}
}

func FuzzTrace(f *testing.F) {
	f.Add(hackrfRow(0, 880, -60) + hackrfRow(0, 875, -90))
	f.Add("Freq,Min,Avg\nHz,dBm,dBuV\n880e6,-70,40\n")
	for _, text := range traceExports {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if got, err := parseTrace("t.csv", text); err == nil {
			got.isSweep()
			if levels, _ := got.carrier(880e6); len(levels) == 0 {
				t.Error("no levels")
			}
		}
	})
}

func FuzzRead(f *testing.F) {
	f.Add("x,y,RSSI (AP-01),rssi_2\n1,2,-50,<-110\n")
	f.Add("tx;x;y;level\nB2;1;2;no signal\n")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "/") {
			t.Skip("could name a file outside the test's folder")
		}
		if result, err := Read(put(t.TempDir(), "t.csv", text), building, Options{NoiseFloorDBm: new(-110.0)}); err == nil {
			must(building.Transmitter(result.Readings[0].Tx))
		}
	})
}

// BenchmarkGrowth compares 200,000 rows with 20,000.
func BenchmarkGrowth(b *testing.B) {
	survey := func(rows int) string {
		var text strings.Builder
		text.WriteString("tx,x,y,level_dbm")
		for i := range rows {
			fmt.Fprintf(&text, "\nB2,%.2f,%.2f,%.1f", float64(i%997)/7, float64(i/997)/3, -40-float64(i%600)/10)
		}
		return text.String()
	}
	importing := func(text string) func() {
		dir := b.TempDir()
		path := put(dir, "table", text)
		return func() {
			must(Import(dir, building, []string{path}, Options{}))
			_, _, err := surveys.Load(dir, building)
			must(0, err)
		}
	}
	b.Run("import-and-load-csv", func(b *testing.B) { bench.Growth(b, importing(survey(20_000)), importing(survey(200_000))) })
	b.Run("import-and-load-xlsx", func(b *testing.B) {
		bench.Growth(b, importing(asWorkbook(survey(20_000))), importing(asWorkbook(survey(200_000))))
	})
}
