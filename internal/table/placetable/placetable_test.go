package placetable

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

func read(t *testing.T, text, usualFloor string) (*Table, error) {
	t.Helper()
	s := site.New("two floors", 880)
	s.Floors = []site.Floor{{Name: "Ground", Walls: []site.Wall{{B: site.Point{X: 30, Y: 10}, Material: "brick"}}}, {Name: "01"}}
	path := filepath.Join(t.TempDir(), "places.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path, s, usualFloor, table.Options{})
}

func TestPlacesSurviveASpreadsheet(t *testing.T) {
	got, err := read(t, "Pos X (ft);Pos Y (ft);Height;Storey\n10;2,5;1,5;1\n0;0;;GROUND\n0;0;;\n", "01")
	if err != nil {
		t.Fatal(err)
	}
	first := got.Places[0]
	if math.Abs(first.X-3.048)+math.Abs(first.Y-0.762) > 1e-9 || *first.Z != 1.5 || got.Places[1].Z != nil || len(got.Notes) > 0 {
		t.Errorf("got %+v, with notes %q", got.Places, got.Notes)
	}
	for i, want := range []string{"01", "Ground", "01"} {
		if got.Places[i].Floor != want {
			t.Errorf("row %d is on floor %q, want %q", i+1, got.Places[i].Floor, want)
		}
	}
}

func TestBadPlacesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"x,y\n1,1\n":                   "line 2: has no floor",
		"x,y,floor\n1,1,Grund\n":       `line 2: floor "Grund" is not in site.yaml`,
		"x,y,floor\n1e300,1,01\n":      "line 2: (1e+300, 1) is not on any plan",
		"x,y,z,floor\n1,1,1500,01\n":   "line 2: a height of 1500 m",
		"x,y,floor\n1,1,01\n1,no,01\n": "line 3: y is",
	} {
		if _, err := read(t, text, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

func TestPlacesInMillimetresAreNoted(t *testing.T) {
	got, err := read(t, "x,y\n-5,12\n12000,4000\n", "01")
	if err != nil || len(got.Notes) != 1 || !strings.Contains(got.Notes[0], "line 3: (12000, 4000) lies far outside the building (1 of 2") {
		t.Errorf("got %+v, %v", got, err)
	}
}
