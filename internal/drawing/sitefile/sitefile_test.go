package sitefile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/surveys/site"
)

const handWritten = `# Survey of March
format: 1
name: "Head office"
frequency_mhz: 880.0

materials:                    # from the architect
  partition: {loss_db: 2}

floors:
  - name: ground
    walls: walls.csv
    outline: [[0, 0], [60, 0], [60, 30], [0, 30]]   # without the yard
    no_go: []                 # ask the landlord
    drawing_origin: [100, 200]

# Both on tripods.
transmitters:
  - {id: T1, x: 10, y: 5}   # lobby
  - {id: T2, x: 20, y: 5} # canteen

target: {level_dbm: -85}
`

const oldWalls = "x1;y1;x2;y2;material;note\n0;0;60;0;brick;listed\n0;0;0;30,5;partition;\n"

func read(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func edit(t *testing.T, text string, change func(*site.Site)) (dir string, err error) {
	t.Helper()
	dir = t.TempDir()
	for name, content := range map[string]string{yamlName: text, "walls.csv": oldWalls} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := site.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	change(s)
	return dir, Save(dir, s)
}

func TestAnEditChangesOnlyItsOwnLines(t *testing.T) {
	for name, c := range map[string]struct {
		change   func(*site.Site)
		from, to string
	}{
		"nothing": {func(*site.Site) {}, "", ""},
		"name":    {func(s *site.Site) { s.Name = "a: b # c" }, "Head office", "a: b # c"},
		"move":    {func(s *site.Site) { s.Transmitters[1].X = 21.5 }, "x: 20", "x: 21.5"},
		"remove":  {func(s *site.Site) { s.Transmitters = s.Transmitters[1:] }, "  - {id: T1, x: 10, y: 5}   # lobby\n", ""},
		"add": {func(s *site.Site) { s.Transmitters = append(s.Transmitters, site.Transmitter{ID: "007"}) },
			"canteen\n", "canteen\n  - {id: \"007\", x: 0, y: 0}\n"},
		"corner": {func(s *site.Site) { s.Floors[0].Outline[0][2].Y = 31 }, "[60, 30], [0, 30]]   #", "[60, 31], [0, 30]] #"},
		"zone": {func(s *site.Site) { s.Floors[0].NoGo = []site.Polygon{{{X: 1, Y: 1}, {X: 2, Y: 1}, {X: 2, Y: 2}}} },
			" []                 # ask the landlord", "\n      # ask the landlord\n      - [[1, 1], [2, 1], [2, 2]]"},
		"default": {func(s *site.Site) { s.Target.CoveragePercent = 90 }, "-85}", "-85, coverage_percent: 90}"},
	} {
		dir, err := edit(t, handWritten, c.change)
		if got, want := read(t, dir, yamlName), strings.Replace(handWritten, c.from, c.to, 1); err != nil || got != want {
			t.Errorf("%s: %v\n%s", name, err, got)
		}
		if read(t, dir, "walls.csv") != oldWalls {
			t.Errorf("%s rewrote the walls", name)
		}
	}
}

func TestChangedWallsKeepTheUsersColumns(t *testing.T) {
	dir, err := edit(t, handWritten, func(s *site.Site) { s.Floors[0].Walls[1].Material = "=glass" })
	want := "x1,y1,x2,y2,material,note\n0,0,60,0,brick,listed\n0,0,0,30.5,'=glass,\n"
	if got := read(t, dir, "walls.csv"); err != nil || got != want || read(t, dir, yamlName) != handWritten {
		t.Errorf("%v\n%s", err, got)
	}
}

func TestFloorsThatSharedAValuePartWays(t *testing.T) {
	text := "frequency_mhz: 880\nfloors:\n- &typical {name: a, walls: walls.csv, height_m: 3} # first\n- {<<: *typical, name: b}\n"
	dir, err := edit(t, text, func(s *site.Site) { s.Floors[0].HeightM, s.Floors[0].Walls = 4, s.Floors[0].Walls[:1] })
	s, loadErr := site.Load(dir)
	if err != nil || loadErr != nil {
		t.Fatal(err, loadErr)
	}
	if a, b := s.Floors[0], s.Floors[1]; a.HeightM != 4 || b.HeightM != 3 || len(a.Walls) != 1 || len(b.Walls) != 2 || !strings.Contains(read(t, dir, yamlName), "# first") {
		t.Errorf("%+v", s.Floors)
	}
}

func TestABadSiteWritesNothing(t *testing.T) {
	dir, err := edit(t, handWritten, func(s *site.Site) { s.Floors[0].Walls, s.Transmitters[1].ID = nil, "T1" })
	if err == nil || read(t, dir, yamlName) != handWritten || read(t, dir, "walls.csv") != oldWalls {
		t.Errorf("error %v", err)
	}
}

func TestAFailedWritePutsBackTheEarlierFiles(t *testing.T) {
	dir, _ := edit(t, handWritten, func(*site.Site) {})
	if err := os.Mkdir(filepath.Join(dir, "folder"), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := commit(dir, []draft{{"walls.csv", nil}, {"folder", nil}}); err == nil || read(t, dir, "walls.csv") != oldWalls {
		t.Errorf("error %v", err)
	}
}

func TestANewFileKeepsItsAdviceThroughAnEdit(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	s := site.New("true", 2440)
	s.Floors = []site.Floor{{Walls: []site.Wall{{B: site.Point{X: 5}, Material: "brick"}}}}
	if err := Save(dir, s); err != nil {
		t.Fatal(err)
	}
	first := read(t, dir, yamlName)
	s.Transmitters = []site.Transmitter{{ID: "T9"}}
	if err := Save(dir, s); err != nil {
		t.Fatal(err)
	}
	second := read(t, dir, yamlName)
	t.Log(second)
	for line := range strings.Lines(first) {
		if !strings.Contains(second, line) && !strings.Contains(line, "transmitters:") && !strings.Contains(line, "T1") {
			t.Errorf("lost %q", line)
		}
	}
	if loaded, err := site.Load(dir); err != nil || loaded.Name != "true" || len(loaded.Floors[0].Walls) != 1 || loaded.Transmitters[0].ID != "T9" {
		t.Errorf("%+v, %v", loaded, err)
	}
}
