package page

import (
	"image"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

func (f *fixture) edited(change func(*revisedBuilding)) revisedBuilding {
	b := ask[revisedBuilding](f, "GET", "/api/site", nil)
	change(&b)
	return b
}

func (f *fixture) edit(change func(*revisedBuilding)) *site.Site {
	f.Helper()
	ask[object](f, "PUT", "/api/site", f.edited(change))
	return f.site()
}

func (f *fixture) site() *site.Site {
	f.Helper()
	s, err := site.Load(f.dir)
	must(f, err)
	return s
}

func copyFloor(b *revisedBuilding) {
	upper := b.Site.Floors[0]
	upper.Name = "upper"
	b.Site.Floors, b.Walls = append(b.Site.Floors, upper), append(b.Walls, b.Walls[0])
}

func TestFloorsChangeWithoutStrandingAnything(t *testing.T) {
	f := serve(t, depot(t))
	f.edit(copyFloor)
	s := f.edit(func(b *revisedBuilding) { b.Walls[1] = b.Walls[1][:5] })
	if len(s.Floors[0].Walls) != 6 || len(s.Floors[1].Walls) != 5 || f.file("walls.csv") != wallsCSV {
		t.Errorf("after mending the copy: %+v", s.Floors)
	}

	surveyDepot(t, f.dir, 2)
	f.saveDesign("Upstairs", nil, []object{{"x": 1, "y": 1, "floor": "upper"}})
	for want, change := range map[string]func(*revisedBuilding){
		"ground has readings": func(b *revisedBuilding) { slices.Reverse(b.Site.Floors); slices.Reverse(b.Walls) },
		"has readings":        func(b *revisedBuilding) { b.Site.Floors[0].Name = "lobby" },
		"Upstairs has":        func(b *revisedBuilding) { b.Site.Floors, b.Walls = b.Site.Floors[:1], b.Walls[:1] },
		"not one of":          func(b *revisedBuilding) { b.Site.Floors[1].Background = &site.Background{Image: "private.png"} },
		"not one of the": func(b *revisedBuilding) {
			b.Site.AntennaTypes = map[string]site.AntennaType{"a": {Pattern: "site.yaml"}}
		},
	} {
		f.refuses(409, want, "PUT", "/api/site", f.edited(change))
	}
}

func TestEverySettingIsSavedAndCommentsStay(t *testing.T) {
	f := serve(t, depot(t))
	var msi strings.Builder
	msi.WriteString("NAME test\nFREQUENCY 2400\nGAIN 5 dBi\n")
	for _, cut := range []string{"HORIZONTAL", "VERTICAL"} {
		msi.WriteString(cut + " 4\n0 0\n90 10\n180 20\n270 10\n")
	}
	f.refuses(422, "notes.txt", "POST", "/api/patterns?file=notes.txt", []byte("hello"))
	pattern := ask[map[string]string](f, "POST", "/api/patterns?file=../a+panel.msi", []byte(msi.String()))["pattern"]
	f.edit(func(b *revisedBuilding) {
		s := b.Site
		s.Bands = []site.Band{{Name: "LTE", FrequencyMHz: 1842, LevelDBm: new(-80.0)}}
		s.AntennaTypes = map[string]site.AntennaType{"maker's": {Pattern: pattern}, "ceiling": {GainDBi: new(2.0)}}
		s.Antennas.Types, s.Transmitters[0].Aim = []string{"ceiling"}, site.Aim{Type: "maker's", AzimuthDeg: 90}
		s.Target.Leakage = &site.Leakage{LevelDBm: -95, DistanceM: 10}
		s.Feed = &site.Feed{Source: site.FeedSource{Place: site.Place{X: 1, Y: 2}, FeedOutput: site.FeedOutput{PowerDBm: 30}}, Risers: []site.Point{{X: 3, Y: 4}}}
		s.Acceptance, s.Report.Client = &site.Acceptance{}, "Smith: # 1"
	})
	s := f.edit(func(b *revisedBuilding) { b.Site.Bands[0].LevelDBm, b.Site.Feed.Risers = nil, nil })
	if s.Bands[0] != (site.Band{Name: "LTE", FrequencyMHz: 1842}) || s.AntennaTypes["maker's"].PeakGainDBi() != 5 || s.Transmitters[0].AzimuthDeg != 90 ||
		s.Target.Leakage.DistanceM != 10 || s.Feed.Source.PowerDBm != 30 || s.Acceptance == nil || s.Report.Client != "Smith: # 1" || strings.Count(f.file("site.yaml"), "# ") != 4 {
		t.Errorf("site.yaml is\n%s", f.file("site.yaml"))
	}
	if turnable := ask[siteReply](f, "GET", "/api/site", nil).Directional; !slices.Equal(turnable, []string{"maker's"}) {
		t.Errorf("the types that can be turned are %q", turnable)
	}
}

func TestAPictureTurnsAnticlockwiseAboutItsMiddle(t *testing.T) {
	source := image.NewGray(image.Rect(0, 0, 40, 20))
	source.SetGray(38, 1, color.Gray{Y: 255}) // at the top right, so a quarter turn takes it to the top left
	turned, _ := turn(source, 90)
	if turned.Rect.Size() != image.Pt(20, 40) || turned.RGBAAt(1, 1).R < 250 || turned.RGBAAt(18, 1).R > 5 {
		t.Errorf("the picture is %v, with %v at the top left", turned.Rect, turned.RGBAAt(1, 1))
	}
}

func TestCorrectingManyReadingsOnlyAppends(t *testing.T) {
	f := serve(t, depot(t))
	f.edit(func(b *revisedBuilding) {
		copyFloor(b)
		b.Site.Transmitters = append(b.Site.Transmitters, site.Transmitter{ID: "T2"}, site.Transmitter{ID: "low", FrequencyMHz: 880})
	})
	f.connect()
	for i, id := range []string{"a", "b", "c"} {
		f.take(id, float64(5+i), 3)
	}
	first := stored(t, f.dir)
	before := f.file(first[0].File)
	lastTwo := func() []string { now := stored(t, f.dir); return []string{now[1].ID, now[2].ID} }

	outdated := lastTwo()
	f.refuses(422, "880 MHz", "POST", "/api/corrections", object{"readings": lastTwo(), "tx": "low"})
	f.refuses(422, "attic", "POST", "/api/corrections", object{"readings": lastTwo(), "floor": "attic"})
	f.refuses(400, "one of", "POST", "/api/corrections", object{"readings": lastTwo(), "tx": "T2", "withdraw": true})
	for _, correction := range []object{{"move_by": object{"x": 10, "y": -0.5}}, {"tx": "T2"}, {"floor": "upper"}} {
		correction["readings"] = lastTwo()
		for range 2 {
			ask[object](f, "POST", "/api/corrections", correction)
		}
	}
	f.refuses(409, "changed elsewhere", "POST", "/api/corrections", object{"readings": outdated, "tx": "T1"})

	now := stored(t, f.dir)
	corrected := func(r, old surveys.Reading) bool {
		return r.Tx == "T2" && r.Floor == "upper" && r.X == old.X+10 && r.Y == 2.5 && r.LevelDBm == old.LevelDBm && r.Time.Equal(old.Time) && r.FrequencyMHz == 2400
	}
	if len(now) != 3 || now[0].ID != first[0].ID || !slices.EqualFunc(now[1:], first[1:], corrected) || !strings.HasPrefix(f.file(first[0].File), before) {
		t.Errorf("the survey is\n%s", f.file(first[0].File))
	}
}

func mendingManyWalls(b *browser) {
	f := serve(b, depot(b))
	b.open(f.url)
	b.press("box")
	b.drag(b.pixelAt(9, -1), b.pixelAt(21, 15))
	b.await("text('many').startsWith('2 walls')")
	b.choose("wall-material", "concrete")
	b.review("many-walls")
	b.tap(15, 7)
	b.tap(0, 3)
	b.press("all-like")
	b.press("delete")

	b.press("tool-walls")
	b.choose("material", "wood")
	b.press("shape-rectangle")
	b.tap(10, 0)
	b.tap(4, 5)
	b.await("sent() && app.saved.walls[0].some((wall) => wall.material === 'wood')")
	lengthsM := map[string]float64{}
	for _, wall := range f.site().Floors[0].Walls {
		lengthsM[wall.Material] += math.Hypot(wall.B.X-wall.A.X, wall.B.Y-wall.A.Y)
	}
	// The rectangle's side replaces 5 m of concrete, or lies under it.
	if len(lengthsM) != 2 || math.Abs(lengthsM["concrete"]+lengthsM["wood"]-45) > 0.3 {
		b.Errorf("the walls add up to %v", lengthsM)
	}
}

func liningUpATurnedPicture(b *browser) {
	f := serve(b, depot(b))
	picture, err := os.ReadFile(planPicture(b))
	b.check(err)
	ask[object](f, "POST", "/api/drawings?file=upstairs.png", picture)
	// The floor below stands on end, so the picture has to be scaled and given a quarter turn.
	const onEnd = "x1,y1,x2,y2,material\n50,0,64,0,brick\n64,0,64,30,brick\n64,30,50,30,brick\n50,30,50,0,brick\n"
	b.check(os.WriteFile(filepath.Join(f.dir, "walls.csv"), []byte(onEnd), 0o666))
	b.open(f.url)
	b.choose("floor", f.site().Floors[1].Name)
	b.press("tool-floors")
	b.press("align")
	for _, corner := range [][2]float64{{2.5, 2.5}, {64, 0}, {40, 20}, {50, 30}} {
		b.tap(corner[0], corner[1])
	}
	b.await("sent() && app.saved.site.floors[1].background.metres_per_pixel && %s < '#c0' && %s > '#e0'", colourAt(57, 10), colourAt(57, 15))
	b.review("lined-up")
	if got := f.site().Floors[1].Background; math.Abs(got.MetresPerPixel-0.04) > 0.0005 || math.Hypot(got.Origin.X-48, got.Origin.Y+2) > 0.3 {
		b.Errorf("the picture lies at %+v", got)
	}
	b.undo()
	b.await("sent() && !app.saved.site.floors[1].background.metres_per_pixel")
}

func correctingManyReadings(b *browser) {
	f := serve(b, depot(b))
	f.edit(func(b *revisedBuilding) {
		b.Site.Transmitters = append(b.Site.Transmitters, site.Transmitter{ID: "T2", Place: site.Place{X: 27, Y: 7}})
	})
	surveyDepot(b, f.dir, 2)
	b.open(f.url + "/#walk")
	b.press("bulk")
	b.drag(b.pixelAt(19.9, 4), b.pixelAt(29.5, 1))
	b.await("text('card').includes('5 readings selected')")
	b.review("bulk")
	b.drag(b.pixelAt(24.7, 2), b.pixelAt(24.7, 10))
	b.press("dialog-yes")
	b.await("sent() && app.readings.filter(({y}) => Math.abs(y - 10) < 0.2).length === 5")
	b.drag(b.pixelAt(19.9, 12), b.pixelAt(29.5, 8))
	b.choose("reassign", "tx:T2")
	b.press("dialog-yes")
	b.await("sent() && app.readings.filter(({tx}) => tx === 'T2').length === 5")
	b.choose("shown-tx", "T1")
	b.press("select-all")
	b.press("withdraw-many")
	b.press("dialog-yes")
	b.await("sent() && app.readings.length === 5")
	if left := stored(b, f.dir); len(left) != 5 || left[0].Tx != "T2" || math.Abs(left[0].X-20.7) > 0.2 {
		b.Errorf("left %+v", left)
	}
}

func liningUpByWalls(b *browser) {
	f := serve(b, depot(b))
	f.refuses(404, "no picture", "POST", "/api/found-walls", object{})
	f.refuses(400, "no floor below", "POST", "/api/line-up", object{})
	f.edit(func(b *revisedBuilding) {
		copyFloor(b)
		b.Walls[1] = slices.Clone(b.Walls[1])
		for i := range b.Walls[1] {
			wall := &b.Walls[1][i]
			wall.A.X, wall.B.X, wall.A.Y, wall.B.Y = wall.A.X+7, wall.B.X+7, wall.A.Y-3, wall.B.Y-3
		}
		b.Site.Transmitters = append(b.Site.Transmitters, site.Transmitter{ID: "T2", Place: site.Place{X: 10, Y: 4, Floor: "upper"}})
	})
	b.open(f.url)
	b.choose("floor", "upper")
	b.press("tool-floors")
	b.review("floor-below")
	b.press("align-walls")
	b.await("sent() && $('undo')")
	b.reload()
	if s := f.site(); math.Hypot(s.Floors[1].Walls[0].A.X, s.Floors[1].Walls[0].A.Y) > 0.05 || math.Hypot(s.Transmitters[1].X-3, s.Transmitters[1].Y-7) > 0.05 {
		b.Errorf("the upper floor starts at %v, with its transmitter at %v", s.Floors[1].Walls[0].A, s.Transmitters[1].Place)
	}
	b.press("undo")
	b.await("sent() && app.saved.walls[1][0].a.x === 7")
}
