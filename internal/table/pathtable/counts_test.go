package pathtable

import (
	"strings"
	"testing"
)

func TestOnlyCountsOfWallsAreFitted(t *testing.T) {
	for text, note := range map[string]string{
		"d,pl,brick,glass\n5,60,2,\n9,70,,1\n":                                        "empty cells are taken as no wall",
		"d,pl,brick,glass,Total walls\n5,60,2,0,2\n9,70,1,1,2\n":                      "total of the other counts",
		"d,pl,walls,brick,glass\n5,60,2,2,0\n9,70,1,0,1\n":                            "total of the other counts",
		"d,pl,brick,glass,Tx power,Gain (dBi),Room\n5,60,2,0,10,2,1\n9,70,0,1,10,2,2": `"Tx power" is not taken`,
		"d,pl,brick,glass,Wall loss,Cable (dB)\n5,60,2,0,12,1\n9,70,0,1,2,1\n":        `"Wall loss" is not taken`,
		"d,pl,brick,glass,Wall type\n5,60,2,0,hard\n9,70,0,1,soft\n":                  "",
		"d,pl,brick,glass,Frequency (MHz)\n5,60,2,0,880\n9,70,0,1,2400\n":             "runs from 880 to 2400",
		"d,pl,brick,glass\n5000,60,2,0\n9000,70,0,1\n":                                "--length-unit",
	} {
		got, err := readText(t, text)
		if err != nil || len(got.Paths) != 2 {
			t.Fatalf("%q gave %+v, %v", text, got, err)
		}
		first, second := got.Paths[0].Walls, got.Paths[1].Walls
		if len(first) > 2 || first["brick"] != 2 || first["glass"] != 0 || second["glass"] != 1 || !strings.Contains(strings.Join(got.Notes, "\n"), note) {
			t.Errorf("%q gave %v and %v, with notes %q", text, first, second, got.Notes)
		}
	}
}

func TestALossBeyondTheRangeIsBelowTheFloor(t *testing.T) {
	got, err := readText(t, "d,pl\n5,60\n90,> 120\n")
	if err != nil || got.Paths[0].BelowFloor || !got.Paths[1].BelowFloor || got.Paths[1].LevelDBm != -120 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestNegativeLossesGetOneMessage(t *testing.T) {
	if _, err := readText(t, "d,pl\n5,-60\n9,-70\n"); err == nil || !strings.Contains(err.Error(), `most of "pl" is negative`) {
		t.Errorf("got %v", err)
	}
}
