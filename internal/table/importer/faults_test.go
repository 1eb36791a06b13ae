package importer

import (
	"archive/zip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// The tables in testdata are invented.

func sample(name string) string { return filepath.Join("testdata", filepath.FromSlash(name)) }

func columns(pairs ...string) Options {
	mapping := map[string]string{}
	for pair := range slices.Chunk(pairs, 2) {
		mapping[pair[0]] = pair[1]
	}
	return Options{Table: table.Options{Columns: mapping}}
}

func sources(rules ...string) Options { return Options{Sources: rules} }

// readCase is a table, by its content or its name in testdata. want is its whole summary, or empty if it is refused;
// says is part of its error or notes.
type readCase struct {
	table      string
	options    Options
	want, says string
}

func check(t *testing.T, cases []readCase) {
	t.Helper()
	s := must(site.Load(sample("project")))
	for _, c := range cases {
		path := sample(c.table)
		if !strings.HasSuffix(c.table, ".csv") {
			path = put(t.TempDir(), "t.csv", c.table)
		}
		result, err := Read(path, s, c.options)
		got, said := "", fmt.Sprint(err)
		if err == nil {
			got, said = summary(result, nil), strings.Join(result.Notes, "\n")
		}
		if got != c.want || !strings.Contains(said, c.says) || c.says == "" && said != "" {
			t.Errorf("%.90q:\n got %q, saying %q\nwant %q, saying %q", c.table, got, said, c.want, c.says)
		}
	}
}

func TestASecondFloorIsNotARepeatOfTheFirst(t *testing.T) {
	routes := []string{sample("route-first.csv"), sample("route-second.csv")}
	// short-of-a-floor is what the first release made of these two tables.
	for held, added := range map[string]int{"": 36, "short-of-a-floor": 14} {
		dir := t.TempDir()
		must(0, os.CopyFS(dir, os.DirFS(sample("three-floors"))))
		if held != "" {
			must(0, os.CopyFS(dir, os.DirFS(sample(held))))
		}
		s := must(site.Load(dir))
		for _, want := range []int{added, 0} {
			outcomes := must(Import(dir, s, routes, Options{}))
			readings, _, err := surveys.Load(dir, s)
			second := slices.DeleteFunc(slices.Clone(readings), func(r surveys.Reading) bool { return r.Floor != "second" })
			if got := outcomes[0].Added + outcomes[1].Added; got != want || err != nil || len(readings) != 36 || len(second) != 18 {
				t.Errorf("holding %q: added %d, want %d; %d readings; %v", held, got, want, len(readings), err)
			}
		}
	}
}

func TestOnlyTheRowsAtTheTransmittersFrequencyAreTaken(t *testing.T) {
	result := must(Read(sample("two-bands.csv"), must(site.Load(sample("project"))), Options{Tx: "T1"}))
	foreign := slices.ContainsFunc(result.Readings, func(r surveys.Reading) bool { return r.FrequencyMHz != 880 })
	if len(result.Readings) != 15 || foreign || result.Readings[0].LevelDBm != -44.3 || !strings.Contains(result.Notes[0], "15 rows at 2650 MHz are left out") {
		t.Errorf("%s; %q", summary(result, nil), result.Notes)
	}
}

func TestSourcesAreNeverMerged(t *testing.T) {
	t1 := Options{Tx: "T1"}
	const scan = "x,y,Serving PCI,DL EARFCN,RSRP\n1,1,7,6300,-50\n1,1,7,1300,-60\n1,1,8,6300,-70\n"
	const phone = "x,y,SSID,BSSID,RSSI\n1,1,\"a,b\",AA-BB-CC-00-11-22,-50\n1,1,\"a,b\",AA-BB-CC-00-11-23,-60\n1,1,next door,AA-BB-CC-00-11-24,-70\n"
	check(t, []readCase{
		{"two-cells.csv", t1, "", `line 3: column "PCI" tells several sources apart (101 and 207), and they would all become T1; pick one with --source "T1=PCI:101"`},
		{"two-cells.csv", Options{}, "", `--source "ID=PCI:VALUE"`},
		{"two-cells.csv", sources("T1=PCI:101", "t2=pci:207"), "T1 -55.00|T2 -91.00|T1 -66.00|T2 -85.00", ""},
		{"two-cells.csv", Options{Tx: "T1", Sources: []string{"PCI:101"}}, "T1 -55.00|T1 -66.00", "2 rows that no --source names are left out, with PCI 207"},
		{"two-cells.csv", sources("T1=PCI:*"), "T1 -55.00|T1 -91.00|T1 -66.00|T1 -85.00", ""},
		{"two-cells.csv", sources("T1=PCI:1"), "", "no row meets --source T1=PCI:1: its PCI is 101 and 207"},
		{"two-cells.csv", sources("T1=PCI:101", "T2=PCI:101"), "", "line 2: is both T1's"},
		{"two-cells.csv", sources("T1=PIC:101"), "", `has no column "PIC"`},
		{"two-cells.csv", sources("T9=PCI:101"), "", `transmitter "T9" is not in site.yaml`},
		{"two-cells.csv", sources("T1=101"), "", "names no column"},
		{scan, sources("T1=Serving PCI:7"), "", `--source "T1=Serving PCI:7,DL EARFCN:6300"`},
		{scan, sources("T1=Serving PCI:7,DL EARFCN:6300", "T2=Serving PCI:8"), "T1 -50.00|T2 -70.00", "1 row that no --source names is left out"},
		{phone, sources("T1=SSID:a,b"), "", `column "BSSID" tells several sources apart`},
		{phone, sources("T1=BSSID:aa:bb:cc:00:11:22", "T2=BSSID:aabbcc001123"), "T1 -50.00|T2 -60.00", "AA-BB-CC-00-11-24"},
		{"x,y,Channel No,level\n1,1,1,-50\n1,1,36,-60\n", t1, "", `column "Channel No"`},
		{"x,y,CellID,level\n1,1,5,-50\n2,1,5.0,-60\n3,1,,-70\n", t1, "T1 -50.00|T1 -60.00|T1 -70.00", ""},
		{"x,y,freq,level\n1,1,880,-50\n1,1,882,-60\n2,1,880.01,-55\n", t1, "T1 -50.00|T1 -55.00", "1 row at 882 MHz is left out"},
		{"x,y,freq (MHz),level\n1.5,1,880,-50\n1.5,1,\"2,650\",-60\n", t1, "T1 -50.00", "1 row at 2650 MHz is left out"},
		{"x;y;freq (MHz);level\n1,5;1;880;-50\n1,5;1;2.650;-60\n", t1, "T1 -50.00", "1 row at 2650 MHz is left out"},
		{"x,y,freq,level\n1,1,880,-50\n1,1,high,-60\n", t1, `T1 -50.00|t.csv line 3: for T1, "high" is not a frequency, so the row could be of another signal`, ""},
		{"x,y,freq,level\n1,1,880,-50\n1,1,,-60\n", t1, "T1 -50.00|T1 -60.00", ""},
		{"x,y,freq,level\n1,1,880,-50\n1,1,,-60\n1,1,2650,-70\n", t1, `T1 -50.00|t.csv line 3: for T1, "" is not a frequency, so the row could be of another signal`, "2650"},
		{"x,y,freq,level\n1,1,low,-50\n1,1,high,-60\n", t1, "", "tells several sources apart (low and high)"},
		{"x,y,freq,level\n1,1,876,-50\n1,1,884,-60\n", t1, "", `column "freq" tells several sources apart (876 and 884)`},
		{"x,y,freq,level\n1,1,1842,-50\n1,1,2650,-60\n", t1, "", `column "freq"`},
		{"x,y,freq,level\n1,1,2650,-60\n", t1, "T1 -60.00", "1 row of T1 is at 2650 MHz, but site.yaml has it at 880 MHz"},
		{"x,y,Freq [Hz],level\n1,1,8.8e8,-50\n1,1,882000000,-60\n", sources("T1=freq:880", "T2=freq:882"), "T1 -50.00|T2 -60.00", ""},
		{"tx,x,y,freq,level\nT1,1,1,880,-50\nT1,1,1,882,-51\nT1,1,1,2650,-60\n", Options{}, "T1 -50.00|T1 -51.00", "1 row at 2650 MHz is left out"},
		{"tx,x,y,channel,level\nT1,1,1,1,-50\nT1,1,1,36,-60\n", Options{}, "T1 -50.00|T1 -60.00", `T1 has rows with channel "1" and "36"`},
		{"tx,x,y,channel,level\nT1,1,1,1,-50\nT1,1,1,36,-60\nT2,1,1,6,-70\n", sources("T1=channel:1"), "T1 -50.00|T2 -70.00", "channel 36"},
		{"AP,x,y,level\nlobby,1,1,-50\nhall,1,1,-60\n", sources("T1=AP:lobby", "T2=AP:hall"), "T1 -50.00|T2 -60.00", ""},
		{"x,y,T1,T2\n1,1,-50,-60\n", sources("T1=x:1"), "", "which --source needs"},
	})
}

func TestMarksForNoValue(t *testing.T) {
	mark := func(file string, line int, tx string, level int) string {
		return fmt.Sprintf(`%s line %d: for %s, a level of exactly %d dBm is a mark for "no value"`, file, line, tx, level)
	}
	const name = "sentinel-levels.csv"
	check(t, []readCase{
		{name, Options{}, mark(name, 2, "T1", 0) + "|" + mark(name, 3, "T1", -1) + "|" + mark(name, 4, "T2", 0), ""},
		{"x,y,T1,T2\n1,1,-50,0\n", Options{}, "T1 -50.00|" + mark("t.csv", 2, "T2", 0), ""},
		{"x,y,T1,T2\n1,1,-50,100\n2,1,127,-200\n", Options{}, "T1 -50.00|t.csv line 2: for T2, a level of 100 dBm is impossible|" +
			"t.csv line 3: for T1, a level of 127 dBm is impossible|t.csv line 3: for T2, a level of -200 dBm is impossible", ""},
		{"x,y,T1\n1,1,-1\n2,1,-2.5\n3,1,1.5\n", Options{}, "T1 -1.00|T1 -2.50|T1 1.50", ""}, // beside an antenna
		{"tx,x,y,level_dbm,below_floor\nT1,1,1,0,yes\nT1,2,1,,yes\n", Options{NoiseFloorDBm: new(-105.0)}, "T1 <-105.00|T1 <-105.00", ""},
	})
}

func TestALevelThatMeansAStorey(t *testing.T) {
	check(t, []readCase{
		{"level-means-storey.csv", Options{}, "", `column "Level" holds 1, -1, which look like storeys and not dBm; say where the levels are, as in --column "level_dbm=DL Power (dBm)"`},
		{"level-means-storey.csv", columns("level_dbm", "DL Power (dBm)"), "T1 -55.00|T1 -66.00|T1 -69.00|T1 -72.00", ""},
		{"tx,x,y,Niveau,DL\nT1,1,1,-2,-50\nT1,1,1,-3,-60\n", Options{}, "", `--column "level_dbm=DL"`},
		{"tx,x,y,Level,Noise (dBm)\nT1,1,1,-50,-100\n", Options{}, "T1 -50.00", ""},
	})
	result := must(Read(put(t.TempDir(), "t.csv", "Level,x,y,RSSI\nSecond,1,1,-50\n"), must(site.Load(sample("three-floors"))), Options{}))
	if r := result.Readings[0]; r.Floor != "second" || r.LevelDBm != -50 {
		t.Errorf("%+v", r)
	}
}

func TestDegreesAreNotMetres(t *testing.T) {
	const gps = "tx,Longitude,Latitude,level\nT1,6.08391,50.77535,-50\n"
	const tiny = "tx,x,y,level\nT1,6.08391,5.77535,-50\nT1,0,0,-55\nT1,6.08402,5.77541,-60\n"
	check(t, []readCase{
		{gps, Options{}, "", "convert its degrees"},
		{gps, columns("x", "Longitude", "y", "Latitude"), "", "look like degrees"},
		{tiny, Options{}, "", "look like degrees"},
		{tiny, Options{Table: table.Options{LengthUnit: "m"}}, "T1 -50.00|T1 -55.00|T1 -60.00", ""},
		{gps + "T1,12,3,-60\n", columns("y", "Longitude", "x", "Latitude"), "T1 -50.00|T1 -60.00", "far outside"},
		{"tx,x,y,level\nT1,6,5,-50\nT1,6,5,-51\n", Options{}, "T1 -50.00|T1 -51.00", ""},
	})
}

func TestTimes(t *testing.T) {
	s, want := must(site.Load(sample("project"))), time.Date(2026, 3, 4, 10, 0, 0, 0, time.UTC)
	paths := []string{sample("time-offset.csv"),
		put(t.TempDir(), "t.csv", "tx,x,y,level,Date,Time\nT1,1,1,-50,2026-03-04,10:00:00\n"),
		put(t.TempDir(), "t.csv", asWorkbook("tx,x,y,level,Date,Time\nT1,1,1,-50,46085,0.41666666666"))}
	for _, text := range []string{"2026-03-04 11:00:00 +0100", "2026-03-04T11:00+01", "2026-03-04 04:30:00.000-05:30", "2026-03-04 10:00:00 UTC",
		"2026/03/04 11:00:00 GMT+01:00", "20260304T110000+0100", "04.03.2026 11:00 +01:00", "2026.03.04_10.00.00"} {
		paths = append(paths, put(t.TempDir(), "t.csv", "tx,x,y,level,time\nT1,1,1,-50,"+text+"\n"))
	}
	for _, path := range paths {
		if got := must(Read(path, s, Options{})).Readings[0].Time; got.Format(time.RFC3339) != want.Format(time.RFC3339) {
			t.Errorf("%.80q: %v", must(os.ReadFile(path)), got)
		}
	}
	check(t, []readCase{{"tx,x,y,level,time\nT1,1,1,-50,03/04/2026 10:00\n", Options{}, "T1 -50.00", `line 2: "03/04/2026 10:00" is not certainly one date and time`}})
}

func TestOtherKindsOfFileAreNamed(t *testing.T) {
	var esx strings.Builder
	archive := zip.NewWriter(&esx)
	must(archive.Create("project.json"))
	must(0, archive.Close())
	check(t, []readCase{
		{esx.String(), Options{}, "", "is an Ekahau project"},
		{"\uFEFF[\n {\"tx\": \"T1\", \"x\": 1, \"y\": 2, \"level\": -50}]", Options{}, "", "is a JSON file"},
		{"<?xml version=\"1.0\"?>\n<kml/>", Options{}, "", "is an XML"},
		{"  0\r\nSECTION\r\n  2\r\n", Options{}, "", "is a DXF drawing"},
		{"[Monday]\ntx,x,y,level\nT1,1,1,-50\n", Options{}, "T1 -50.00", ""},
	})
}
