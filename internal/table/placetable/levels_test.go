package placetable

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

func TestLevelsWithoutATransmitter(t *testing.T) {
	s := site.New("one floor", 880)
	s.Floors = []site.Floor{{Name: "ground"}}
	for text, want := range map[string]string{
		"x,y,RSSI\n1,1,-50\n2,1,0\n3,1,<-110\n4,1,no signal\n5,1,-105\n6,1,\n": `1 -50 false|3 -110 true|4 -100 true|5 -105 true|t.csv line 3: a level of exactly 0 dBm is a mark for "no value"|t.csv line 7: it has no level`,
		"x,y,level,below floor\n1,1,-90,yes\n":                                 "1 -90 true",
		"x,y,level\n1,1,55\n2,1,70\n":                                          "most levels are above 0",
		"x,y,Level,DL (dBm)\n1,1,2,-50\n":                                      "look like storeys",
		"x,y,level\n6.08391,50.77535,-50\n6.08402,50.77541,-60\n":              "look like degrees",
	} {
		path := filepath.Join(t.TempDir(), "t.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		result, err := ReadLevels(path, s, "", table.Options{}, new(-100.0))
		got := []string{fmt.Sprint(err)}
		if err == nil {
			for _, l := range result.Levels {
				got = append(got, fmt.Sprint(l.X, l.LevelDBm, l.BelowFloor))
			}
			got = append(got, result.Left...)
		}
		if !strings.Contains(strings.Join(got, "|"), want) {
			t.Errorf("%q: %q", text, got)
		}
	}
}
