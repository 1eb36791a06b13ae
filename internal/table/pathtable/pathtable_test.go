package pathtable

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/table"
)

func readText(t *testing.T, text string) (*Table, error) {
	path := filepath.Join(t.TempDir(), "paths.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Read(path, table.Options{})
}

func TestColumnsAreToldApart(t *testing.T) {
	got, err := readText(t, "No;Run;Distance (ft);Brick walls;Elevator;Humidity;Floors crossed;RSSI\n"+
		"1;1;10;2;0;41,5;0;-60\n2;1;20;1;1;40,5;1;<-100\n3;1;30;;0;40,5;0;-70\n4;1;40;0;0;40,5;0;NP\n")
	if err != nil {
		t.Fatal(err)
	}
	var paths []string
	for _, p := range got.Paths {
		paths = append(paths, fmt.Sprintf("%.3f %v %d %g %t", p.DistanceM, p.Walls, p.Floors, p.LevelDBm, p.BelowFloor))
	}
	if want := "3.048 map[brick:2 elevator:0] 0 -60 false; 6.096 map[brick:1 elevator:1] 1 -100 true"; strings.Join(paths, "; ") != want {
		t.Errorf("got %q, want %q", paths, want)
	}
	for _, words := range []string{`"Humidity" is not taken`, "line 4: Brick walls is empty", "1 rows have no reading"} {
		if !strings.Contains(strings.Join(got.Notes, "\n"), words) {
			t.Errorf("no %q in %q", words, got.Notes)
		}
	}
}

func FuzzReadAndFit(f *testing.F) {
	f.Add("distance,num_brick_wall,floors,PL (dB)\n1,0,0,40\n2,1,0,50\n4,1,1,70\n8,2,0,71\n16,3,0,90\n9,0,0,66\n")
	f.Fuzz(func(t *testing.T, text string) {
		paths, err := readText(t, text)
		if err != nil {
			return
		}
		result, err := paths.Fit(t.Context(), 880, 0, calibrate.Options{Model: calibrate.MultiWall})
		if err == nil && !(result.RMSEDB >= 0 && result.HeldOutRMSEDB >= 0 && result.NewTransmitterRMSEDB >= 0) {
			t.Errorf("the errors are not numbers: %+v", result)
		}
	})
}
