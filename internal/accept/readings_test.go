package accept

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys"
)

func TestATableNeedsOnlyPositionsAndLevels(t *testing.T) {
	l := lay(t, "")
	for text, want := range map[string]string{
		"x,y,level_dbm\n5,5,-70\n":                                       "pass",
		"X (m);Y (m);RSSI (dBm);DAQ\r\n5,0;5,0;-70,5;2,5\r\n":            "fail: voice quality too low",
		"x,y,Downlink (dBm),Uplink (dBm)\n5,5,-70,-90\n":                 "fail: uplink too weak",
		"x,y,Uplink level,Level\n5,5,-70,-90\n":                          "fail: 5.0 dB short",
		"x,y,level_dbm,uplink_dbm\n5,5,-70,no signal\n":                  "fail: uplink too weak",
		"x,y,level_dbm,uplink_dbm\n5,5,-70,<-80\n":                       "fail: uplink too weak",
		"x,y,level_dbm,uplink_dbm,voice_quality\n5,5,-70,,n/a\n":         "pass",
		"x,y,level_dbm\n5,5,<-80\n":                                      "fail: below the noise floor",
		"x,y,level_dbm,below_floor\n5,5,-80,true\n":                      "fail: below the noise floor",
		"x,y,level_dbm\n5,5,no signal\n":                                 "fail: below the noise floor",
		"x,y,level_dbm\n5,5,\n15,5,-70\n":                                "unread",
		"x,y,level_dbm\n5,5,0\n15,5,-70\n":                               "unread",
		"x,y,level_dbm\n5,5,-999\n15,5,-70\n":                            "unread",
		"x,y,level_dbm,daq\n5,5,-70,\n6,6,,2\n":                          "fail: voice quality too low",
		"x,y,level_dbm,antenna_gain_dbi,cable_loss_db\n5,5,-84,3,0.96\n": "fail: 1.1 dB short",
	} {
		test, err := Read(write(t, filepath.Join(t.TempDir(), "t.csv"), text), l.Site, ReadOptions{})
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		cell := l.Judge(test).Floors[0].First.Results[0]
		if got := strings.TrimSuffix(string(cell.State)+": "+cell.Why, ": "); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
	for text, want := range map[string]string{
		"x,y,level_dbm,daq\n5,5,-70,34\n":        "line 2: a voice quality of 34",
		"x,y,level_dbm,uplink_dbm\n5,5,-70,90\n": "line 2: an uplink of 90",
		"x,y,uplink_dbm\n5,5,-70\n":              "level_dbm",
		"x,y,level_dbm,floor\n5,5,-70,attic\n":   "attic",
	} {
		if _, err := Read(write(t, filepath.Join(t.TempDir(), "t.csv"), text), l.Site, ReadOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func TestATestsFileKeepsEveryReadingAndFeedsNoFit(t *testing.T) {
	l, dir := lay(t, ""), t.TempDir()
	add := func(name string, x, levelDBm float64) surveys.Reading {
		r := at(x, 5, levelDBm)
		r.Tx, r.Settings = "880 MHz", "880 MHz, RBW 100 kHz"
		return must(must(surveys.OpenAcceptance(dir, name))(t).Append(r))(t)[0]
	}
	first, wrong := add("final", 5, -61), add("final", 15, -62)
	add("final-02", 5, -99) // another test
	must(0, must(surveys.OpenAcceptance(dir, "final"))(t).Withdraw(wrong.ID))(t)
	for range 2 {
		must(Score(dir, "final", []*surveys.Reading{&first}, Scores{VoiceQuality: new(3.4)}))(t)
	}
	add("final", 25, -63)
	whole := must(os.ReadFile(PathOf(dir, "final")))(t)
	write(t, PathOf(dir, "final"), string(whole[:len(whole)-20])) // a power cut, inside the quoted settings
	add("final", 35, -64)

	test := must(Read(PathOf(dir, "final"), l.Site, ReadOptions{}))(t)
	if r := test.Readings; len(r) != 2 || r[0].LevelDBm != -61 || *r[0].VoiceQuality != 3.4 || r[1].LevelDBm != -64 || r[1].File != "final~02.csv" || len(test.Warnings) == 0 {
		t.Errorf("read %+v, with the warnings %q", r, test.Warnings)
	}
	if rows := strings.Count(string(whole), "\n"); rows != 6 {
		t.Errorf("the file has %d rows:\n%s", rows, whole)
	}
	if names := Names(dir); len(names) != 2 {
		t.Errorf("the tests are %q", names)
	}
	if readings, _, err := surveys.Load(dir, l.Site); len(readings) > 0 || err != nil {
		t.Errorf("a fit would get %v, %v", readings, err)
	}
	for _, name := range []string{"", "../final", "a/b", "a~02", ".hidden", "end."} {
		if _, err := surveys.OpenAcceptance(dir, name); err == nil {
			t.Errorf("%q was taken as a name", name)
		}
	}
}

func FuzzRead(f *testing.F) {
	l := lay(f, "    zones: [{name: stair, critical: true, polygon: [[10, 0], [30, 0], [30, 4], [10, 4]]}]")
	f.Add("x,y,level_dbm,daq,uplink_dbm,point\n5,5,-70,3,<-90,retest C1\n11,1,,2,,\n")
	f.Add(strings.Join(surveyfile.AcceptanceHeader, ",") + "\na,C1,880 MHz,5,5,,ground,-70,false,-80,3,,,,,,,,false,,ok\nb,,880 MHz,5,5,,,,false,,,,,,,,,,false,a,ok\nc,,88")
	path := filepath.Join(f.TempDir(), "t.csv")
	f.Fuzz(func(t *testing.T, text string) {
		if test, err := Read(write(t, path, text), l.Site, ReadOptions{}); err == nil {
			if r := l.Judge(test); r.Verdict == "pass" && len(test.Readings) < 20 || !(r.CoveredPercent >= 0 && r.CoveredPercent <= 100) {
				t.Errorf("%s with %g%% from %d readings", r.Verdict, r.CoveredPercent, len(test.Readings))
			}
		}
	})
}
