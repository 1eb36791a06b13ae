package catalogue

import (
	"math"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/table"
)

func TestCablesLoseWhatTheirMakersSay(t *testing.T) {
	for name, lossesDB := range map[string][3]float64{
		"LDF4-50A": {2.67, 6.46, 12.63}, "ava5-50": {1.43, 3.48, 6.85}, "HL4RPV-50": {2.70, 6.65, 13.30}, "LMR-400": {5.04, 12.03, 23.15}, "LMR-600": {3.16, 7.69, 15.18},
	} {
		cable, _ := Usual().Find(name)
		for i, frequencyMHz := range []float64{150, 800, 2700} {
			if got := cable.LossAtDB(frequencyMHz); math.Abs(got-lossesDB[i]) > 0.01 || !cable.Placeholder {
				t.Errorf("%s at %g MHz: got %.2f dB, want %.2f and a placeholder price", name, frequencyMHz, got, lossesDB[i])
			}
		}
	}
}

const least = "Part;Kind;Unit price;Loss (dB);through_db;ways;at_mhz\ncoax;Cable;5,50 €;7;;;900\nN;connector;8;0,1;;;\ntwo;splitter;30;3,2;;2;\n"

func TestACableMayBeGivenAtOneFrequency(t *testing.T) {
	c, _, err := Parse("parts.csv", []byte(least), table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if cable := c.Parts[0]; math.Abs(cable.LossAtDB(3600)-14) > 1e-9 || cable.Price != 5.5 || cable.Placeholder {
		t.Errorf("got %+v", cable)
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	for row, want := range map[string]string{
		"TWO;splitter;30;3,2;;2;":  "listed twice",
		"x;spliter;30;3,2;;2;":     `did you mean "splitter"`,
		"x;splitter;30;0,3;;2;":    "more power than it takes in",
		"x;coupler;30;6;;;":        "more power than it takes in",
		"x;coupler;30;1;6;;":       "through_db of 6",
		"x;splitter;30;9;;8;":      "ways of 8",
		"x;attenuator;;3;;;":       "no price",
		"x;attenuator;10;-3;;;":    "loss_db of -3",
		"x;cable;10;7;;;":          "no at_mhz",
		"x;cable;10;;;;":           "loss given in one way",
		"x;attenuator;cheap;3;;;":  "cheap",
		"x;attenuator;$1,200;3;;;": "not a number",
		";attenuator;10;3;;;":      "no part",
		"x;splitter;30;5,2;;2,5;;": "whole number",
	} {
		_, _, err := Parse("parts.csv", []byte(least+row+"\n"), table.Options{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "5") {
			t.Errorf("%s: got %v, want %s on line 5", row, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(UsualTable)
	f.Add(least)
	f.Fuzz(func(t *testing.T, text string) {
		c, _, err := Parse("parts.csv", []byte(text), table.Options{})
		if err != nil {
			return
		}
		for _, part := range append(c.Parts, c.Connector()) {
			if !(part.Price >= 0 && part.LossAtDB(900) >= 0 && part.ThroughDB <= part.LossDB) {
				t.Errorf("took %+v", part)
			}
		}
	})
}
