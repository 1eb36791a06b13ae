package page

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/surveys/site"
)

func (f *fixture) refuses(status int, text, method, path string, body any) {
	f.Helper()
	if got, reply := f.send(method, path, body); got != status || !strings.Contains(reply, text) {
		f.Errorf("%s %s: %d %s, want %d and %q", method, path, got, reply, status, text)
	}
}

func TestARepeatedPointIsStoredOnce(t *testing.T) {
	f := serve(t, depot(t))
	f.connect()
	var repeats sync.WaitGroup
	for range 8 {
		repeats.Go(func() {
			if status, reply := f.send("PUT", "/api/points/same", object{"x": 5, "y": 5, "time_ms": now()}); status != 200 || !strings.Contains(reply, "same-1") {
				t.Errorf("%d %s", status, reply)
			}
		})
	}
	repeats.Wait()
	restarted := serve(t, f.dir)
	if again := restarted.take("same", 5, 5); !slices.Equal(again.Saved, []string{"same-1"}) || len(stored(t, f.dir)) != 1 {
		t.Errorf("after a restart: %+v, and on disk %+v", again, stored(t, f.dir))
	}
}

func TestPointsThatAreNotSavedSaySo(t *testing.T) {
	f := serve(t, depot(t))
	here := func() object { return object{"x": 5, "y": 5, "time_ms": now()} }
	f.refuses(409, "not connected", "PUT", "/api/points/a", here())
	f.connect()
	f.refuses(409, "arrived late", "PUT", "/api/points/b", object{"x": 5, "y": 5, "time_ms": now() - 2*patience.Milliseconds()})
	f.refuses(400, "letters and digits", "PUT", "/api/points/=1+1", here())
	f.refuses(400, "not understood", "PUT", "/api/points/c", []byte(`{"x": "five"}`))
	f.refuses(422, "attic", "PUT", "/api/points/d", object{"x": 5, "y": 5, "floor": "attic", "time_ms": now()})
	f.refuses(422, "", "PUT", "/api/points/e", object{"x": 1e300, "y": 5, "time_ms": now()})
	if readings := stored(t, f.dir); len(readings) > 0 {
		t.Errorf("stored %+v", readings)
	}
}

func TestACablePulledDuringAReading(t *testing.T) {
	f := serve(t, depot(t), func(c *Config) { c.Samples, c.Over = 100_000, time.Hour })
	f.connect()
	var reading sync.WaitGroup
	reading.Go(func() {
		f.refuses(409, "stopped answering", "PUT", "/api/points/a", object{"x": 5, "y": 5, "time_ms": now()})
	})
	f.await("the reading", func() bool { taking := f.state().Analyser.Taking; return taking != nil && taking.Share > 0 })
	f.refuses(409, "another point", "PUT", "/api/points/b", object{"x": 6, "y": 5, "time_ms": now()})
	f.unit.Inject(emulator.HangUp)
	reading.Wait()
	f.await("word of the cable", func() bool { return f.state().Analyser.Lost != "" })
	must(t, f.unit.Plug())
	f.letSamplesIn(1)
	if readings := stored(t, f.dir); len(readings) > 0 {
		t.Errorf("stored %+v", readings)
	}
}

func TestALateLegGetsTheLevelsOfItsOwnTime(t *testing.T) {
	f := serve(t, depot(t))
	f.connect()
	var legs []object
	for i, levelDBm := range []int64{-40, -70} {
		f.levelDBm.Store(levelDBm)
		f.letSamplesIn(2)
		from := object{"x": 2 * i, "y": 3, "time_ms": now()}
		f.letSamplesIn(40)
		legs = append(legs, object{"from": from, "to": object{"x": 2*i + 2, "y": 3, "time_ms": now()}})
	}
	f.levelDBm.Store(-90)
	f.letSamplesIn(2)
	for range 2 {
		ask[receipt](f, "PUT", "/api/legs/a", legs[0])
		ask[receipt](f, "PUT", "/api/legs/b", legs[1])
	}
	got := stored(t, f.dir)
	if len(got) != 2 || got[0].X != 1 || got[1].X != 3 || math.Abs(got[0].LevelDBm+40) > 1 || math.Abs(got[1].LevelDBm+70) > 1 || got[0].Samples < 38 {
		t.Errorf("stored %+v", got)
	}
	f.refuses(422, "too fast", "PUT", "/api/legs/c", object{"from": legs[0]["from"], "to": object{"x": 900, "y": 3, "time_ms": legs[0]["to"].(object)["time_ms"]}})
}

func TestEditsOfTheSite(t *testing.T) {
	f := serve(t, depot(t))
	edited := f.edited
	first := edited(func(b *revisedBuilding) {
		b.Walls[0][0].Material, b.Site.Floors[0].WallsFile = "concrete", "surveys/walk.csv"
	})
	second := edited(func(b *revisedBuilding) { b.Site.Name = "Another" })
	for range 2 {
		ask[object](f, "PUT", "/api/site", first)
	}
	f.refuses(409, "changed elsewhere", "PUT", "/api/site", second)
	f.refuses(422, "no length", "PUT", "/api/site", edited(func(b *revisedBuilding) { b.Walls[0][0].B = b.Walls[0][0].A }))
	f.refuses(400, "needs a site", "PUT", "/api/site", object{})

	f.connect()
	f.take("a", 5, 5)
	ask[object](f, "DELETE", "/api/analyser", nil)
	f.refuses(409, "T1 has readings", "PUT", "/api/site", edited(func(b *revisedBuilding) { b.Site.Transmitters = nil }))
	f.refuses(409, "T1 has readings", "PUT", "/api/site", edited(func(b *revisedBuilding) { b.Site.FrequencyMHz = 880 }))
	if f.file("site.yaml") != siteYAML || !strings.Contains(f.file("walls.csv"), "concrete") {
		t.Errorf("the files are\n%s\n%s", f.file("site.yaml"), f.file("walls.csv"))
	}
}

func TestUploads(t *testing.T) {
	f := serve(t, filepath.Join(t.TempDir(), "new"))
	f.refuses(422, "give the frequency", "POST", "/api/drawings?file=walls.csv", []byte(wallsCSV))
	f.refuses(422, "notes.txt", "POST", "/api/drawings?file=notes.txt&frequency_mhz=880", []byte("hello"))
	ask[drawingReply](f, "POST", "/api/drawings?file=../../walls.csv&frequency_mhz=880", []byte(wallsCSV))
	f.refuses(409, "already", "POST", "/api/drawings?file=walls.csv&frequency_mhz=880", []byte(wallsCSV))
	added := ask[drawingReply](f, "POST", "/api/drawings?file=upstairs.csv", []byte(wallsCSV))
	s, err := site.Load(f.dir)
	must(t, err)
	if len(s.Floors) != 2 || s.Floors[1].Name != added.Floor || len(s.Floors[1].Walls) != 6 {
		t.Errorf("added %+v, and the floors are %+v", added, s.Floors)
	}
	if beside, _ := os.ReadDir(filepath.Dir(f.dir)); len(beside) != 1 {
		t.Errorf("beside the project are %v", beside)
	}
}

func TestADrawingsQuestionAndASecondFloor(t *testing.T) {
	sheet := testenv.Data(t, "drawings", "pavilion-sheet.dxf")
	f := serve(t, t.TempDir())
	b := newBrowser(t, desktop)
	b.open(f.url)
	b.upload(sheet)
	b.fill("frequency", "880")
	b.press("create")
	b.press("choice-0")
	b.review("question")
	b.press("create")
	b.await("app.saved?.walls[0].length > 5")
	b.review("imported")

	b.press("tool-floors")
	b.upload(planPicture(t))
	b.press("add-floor")
	b.await("$('floor')?.selectedIndex === 1 && text('hint') === 'Tap the first point'")
	b.choose("floor", eval[string](b, "app.saved.site.floors[0].name"))
	b.await("$('tool-select').ariaPressed === 'true'")
}
