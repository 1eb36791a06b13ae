package page

import (
	"archive/zip"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/surveys/site"
)

// planPicture draws a building of 30 x 14 m at 25 px/m, with its corner 2 m in from the picture's.
func planPicture(t testing.TB) string { return widenedPicture(t, 0) }

// widenedPicture is planPicture with more margin on the left.
func widenedPicture(t testing.TB, morePx int) string {
	picture := image.NewGray(image.Rect(-morePx, 0, 850, 450))
	draw.Draw(picture, picture.Rect, image.White, image.Point{}, draw.Src)
	for _, line := range [][4]int{{50, 50, 800, 50}, {50, 400, 800, 400}, {50, 50, 50, 400}, {800, 50, 800, 400}, {300, 50, 300, 400}, {550, 50, 550, 400}} {
		draw.Draw(picture, image.Rect(line[0], line[1], line[2], line[3]).Inset(-3), image.Black, image.Point{}, draw.Src)
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "scan of the floor.png"))
	must(t, err)
	must(t, png.Encode(file, picture))
	must(t, file.Close())
	return file.Name()
}

func TestFromAPictureToAnAcceptanceRecord(t *testing.T) {
	for _, d := range []device{desktop, phone} {
		t.Run(d.name, func(t *testing.T) {
			f := serve(t, filepath.Join(t.TempDir(), "new folder"))
			b := newBrowser(t, d)
			b.open(f.url)
			for _, stage := range []func(*browser, *fixture){findWalls, addFloorAndBand, practise, planAndDesign, feedTheDesign, testTheSystem} {
				stage(b, f)
				b.reloadLosingNothing()
			}

			b.press("disconnect")
			b.await("!$('practice') && app.readings.length === 0 && !app.plans.plan && !app.state.tests.length && design.antennas().length > 1")
			if s := f.site(); len(stored(t, f.dir)) > 0 || s.Target.LevelDBm != -60 || s.Feed == nil {
				t.Errorf("after practice the project has %d readings, and is\n%s", len(stored(t, f.dir)), f.file("site.yaml"))
			}
			if !b.touch {
				addFloorWithOtherMargins(b, f)
			}
		})
	}
}

func (b *browser) reloadLosingNothing() {
	b.Helper()
	const work = "JSON.stringify([location.hash, $('floor')?.value, $('band')?.value, app.saved.revision, app.readings.length, design.antennas(), text('cells-read')])"
	b.await("sent()")
	before := eval[string](b, work)
	b.reload()
	b.await("%s === %q", work, before)
}

func findWalls(b *browser, f *fixture) {
	b.review("start")
	b.upload(planPicture(b))
	b.fill("frequency", "2400")
	b.press("create")

	// A picture without a scale is laid out at 20 px/m.
	b.await("text('hint') === 'Tap the first point' && Math.abs(toScreen({x: 21.25, y: 0}).x - view.widthPx / 2) < 1 && view.pxPerM * 42.5 < view.widthPx")
	b.tap(2.5, 2.5)
	b.tap(40, 2.5)
	b.review("scale")
	b.fill("length", "30")
	b.press("find-walls")
	b.await("app.saved.walls[0].length >= 6")
	b.tap(22, 9)
	b.choose("wall-material", "glass")
	b.review("found")

	b.press("to-transmitters")
	b.tap(5, 9)
	b.fill("tx-eirp", "−10")
	b.await("sent() && app.saved.site.transmitters?.[0].eirp_dbm === -10")
	b.review("transmitter")
	floor := f.site().Floors[0]
	if low, high, _ := floor.Bounds(); math.Hypot(low.X-2, low.Y-2) > 0.3 || math.Hypot(high.X-32, high.Y-16) > 0.4 || len(f.site().WallMaterials()) != 2 {
		b.Fatalf("the walls are %v", floor.Walls)
	}
}

// The new floor's building lies 4 m too far right, and so do the antenna and the source that are put on it.
func addFloorWithOtherMargins(b *browser, f *fixture) {
	b.goTo("prepare")
	b.press("tool-floors")
	b.upload(widenedPicture(b, 100))
	b.press("add-floor")
	b.await("text('hint') === 'Tap the first point' && text('panel').includes('not lined up') && !text('panel').includes('--') && (await import('/assets/floorplan.js')).picture()")
	b.tap(7.5, 2.5)
	b.tap(45, 2.5)
	b.fill("length", "30")
	b.await("sent() && app.saved.site.floors[2].background.metres_per_pixel")
	f.edit(func(edited *revisedBuilding) {
		edited.Site.Feed.Source.Place = site.Place{X: 24, Y: 5, Floor: edited.Site.Floors[2].Name}
	})
	b.await("app.saved.site.feed.source.x === 24")
	b.await("(design.changeDesigns({Top: [{id: 'A1', x: 14, y: 9, floor: $('floor').value, eirp_dbm: 0}]}, 'Top'), true)")
	const placed = "sent() && ((m) => [app.saved.site.feed.source.x - 24, app.plans.designs.find((d) => d.name === 'Top')?.antennas[0].x - 14].every((x) => Math.abs(x - m) < 0.3))(%d)"
	b.await(placed, 0)

	b.press("find-walls")
	b.await(placed+" && text('legend').includes('floor 2, below')", -4)
	b.review("lined-up-as-found")
	if floor := f.site().Floors[2]; math.Abs(floor.Background.Origin.X+4) > 0.3 {
		b.Errorf("the picture lies at %v", floor.Background.Origin)
	} else if low, _, _ := floor.Bounds(); math.Hypot(low.X-2, low.Y-2) > 0.3 {
		b.Errorf("the walls start at %v", low)
	}
	b.press("undo")
	b.await(placed+" && !app.saved.walls[2].length && text('notice').includes('Undone: ') && text('notice').includes('walls')", 0)
	b.press("undo")
	b.await("sent() && text('notice').includes('the making of Top, which is deleted')")
}

func addFloorAndBand(b *browser, _ *fixture) {
	b.press("tool-floors")
	b.press("copy-floor")
	b.await("sent() && $('floor')?.value === 'floor 2'")
	b.review("floors")
	b.press("tool-setup")
	b.fill("add-band-0", "5500")
	b.press("add-panel")
	b.await("sent() && app.saved.directional.length === 1")
	b.review("setup")
	b.choose("floor", "ground")
}

func practise(b *browser, f *fixture) {
	practice := filepath.Join(f.dir, walk.PracticeName)
	b.goTo("connect")
	b.await("$('port')")
	b.review("connect")
	b.press("practise")
	b.await("$('practice') && app.state.analyser.transmitters[0].level_dbm !== null")
	b.review("connected")

	b.press("to-walk")
	for i, at := range [][2]float64{{8, 4}, {15, 4}, {25, 4}, {30, 9}, {25, 14}, {19, 9}, {15, 14}, {8, 14}} {
		b.tap(at[0], at[1])
		b.await("text('count').startsWith('%d point') && !$('waiting') && !app.state.analyser.taking", i+1)
		if got := len(stored(b, practice)); got != i+1 {
			b.Fatalf("the page shows %d points, and the disk holds %d", i+1, got)
		}
	}
	b.press("way-path")
	b.tap(4, 6.5)
	f.letSamplesIn(50)
	b.tap(14, 6.5)
	b.await("app.spots.length === 12 && !$('waiting')")
	b.review("walk")
	b.press("end-path")
	for i, reading := range stored(b, practice)[8:] {
		if wantX := 5.25 + 2.5*float64(i); math.Abs(reading.X-wantX) > 0.2 || math.Abs(reading.Y-6.5) > 0.2 || reading.Samples < 4 || !reading.Simulated {
			b.Errorf("reading %d of the leg is %+v, want it at x = %g", i, reading, wantX)
		}
	}

	b.goTo("converge")
	b.await("text('fitted') === '12 readings' && !app.state.fitting && Number(text('held-out')) > 0 && text('panel').includes('glass') && $('fit-verdict')")
	b.review("converge")
	b.goTo("look")
	b.await("!$('layer-busy') && app.saved.scales.level.colours.includes(%s)", colourAt(28, 6.5))
	b.review("look")
}

// colourAt is an expression for the colour that the canvas has at a place.
func colourAt(xM, yM float64) string {
	return fmt.Sprintf(`(await painted(), ((p) => '#' + [...canvas.getContext('2d').getImageData(p.x, p.y, 1, 1).data.slice(0, 3)]
		.map((byte) => byte.toString(16).padStart(2, '0')).join(''))(toScreen({x: %g, y: %g})))`, xM, yM)
}

func planAndDesign(b *browser, _ *fixture) {
	b.press("to-plan")
	b.fill("level_dbm", "-60")
	b.press("run-plan")
	b.await("text('verdict') === 'Target unproven' && text('parts').includes('5500 MHz') && design.coverageField()")
	b.await("['2400 MHz', '5500 MHz'].every((band) => text('bands').includes(band) && text('parts').includes('floor 2, ' + band))")
	b.review("plan-first-band")
	b.choose("band", "1")
	b.review("plan")

	b.press("add-antenna")
	b.tap(4, 13)
	b.choose("antenna-type", "panel")
	b.await("$('antenna-azimuth')")
	at := b.pixelAt(4, 13)
	b.drag(pixel{at.X, at.Y - knobPx}, pixel{at.X + 70, at.Y})
	b.press("lock")
	b.await("sent() && design.scoreOf() && ((a) => a.locked && Math.abs(a.azimuth_deg - 90) < 3)(app.plans.designs[0].antennas.at(-1))")
	b.review("design")

	b.tap(28, 4)
	b.tap(28, 4)
	b.await("Number(text('service-chance')) > 0")
	b.review("service")
	b.tap(28, 4)
	b.choose("compare", "=")
	b.await("$('comparison') && !text('comparison').includes('…') && text('legend').includes('less that of the plan')")
	b.review("compare")
}

func feedTheDesign(b *browser, f *fixture) {
	b.goTo("feed")
	b.tap(30, 14)
	b.fill("source-power", "43")
	b.press("add-riser")
	b.tap(20, 9)
	b.await("sent() && app.saved.site.feed.risers && text('bill').includes('Total') && $('feed-verdict')")
	b.review("feed")
	before := eval[string](b, "text('cable-length')")
	b.drag(b.pixelAt(30, 14), b.pixelAt(18, 10))
	b.await("sent() && $('feed-verdict') && text('cable-length') !== %q", before)

	if text := firstSheet(b, b.download("workbook", "new folder (practice).xlsx")); !strings.Contains(text, "new folder") || !strings.Contains(text, "simulated") {
		b.Errorf("the workbook's first sheet is: %s", text)
	}
	_, data := f.send("GET", "/api/zip", nil)
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	b.check(err)
	unpacked := b.TempDir()
	b.check(os.CopyFS(unpacked, archive))
	if _, err := os.Stat(filepath.Join(unpacked, walk.PracticeName, "feed.json")); err != nil || len(stored(b, filepath.Join(unpacked, walk.PracticeName))) != 12 {
		b.Errorf("the zip lacks readings or the feed: %v", err)
	}
}

func firstSheet(b *browser, path string) string {
	book, err := excelize.OpenFile(path)
	b.check(err)
	defer book.Close()
	rows, err := book.GetRows(book.GetSheetName(0))
	b.check(err)
	return strings.ToLower(fmt.Sprint(rows))
}

func testTheSystem(b *browser, f *fixture) {
	b.press("to-accept")
	b.fill("cells", "3")
	b.await("text('cells-read') === '0 of 6' && $('cells').closest('details').open && text('practise') === 'Start the test'")
	b.press("practise")
	for read := 1; read <= 6; read++ {
		if read == 4 {
			b.press("next-floor")
		}
		b.press("read-cell")
		b.await("text('cells-read') === '%d of 6' && sent() && (text('test-verdict') === 'Incomplete') === %t", read, read < 6)
		if read == 2 {
			b.press("voice-2")
			b.await("text('cell').includes('voice quality too low')")
			b.choose("band", "0") // which has no such score
			b.await("/at 2400 MHz.*5500 MHz.*voice quality too low/.test(text('cell'))")
			b.review("accept")
		}
	}
	b.await("text('test-verdict') === 'Pass' && $('test-doubts')?.closest('details') === null && text('test-doubts').includes('Floor 2, 2400 MHz (2 of 3 cells') && !/floor floor/i.test(text('panel'))") // one failure on a floor is allowed
	b.review("accepted")
	if text := firstSheet(b, b.download("record-xlsx", "*acceptance first.xlsx")); !strings.Contains(text, "pass") || !strings.Contains(text, "simulated") {
		b.Errorf("the record's first sheet is: %s", text)
	}
	if got := len(stored(b, filepath.Join(f.dir, walk.PracticeName))); got != 12 {
		b.Errorf("the test left the survey with %d readings", got)
	}
}

func tracingByHand(b *browser) {
	f := serve(b, depot(b))
	b.check(os.WriteFile(filepath.Join(f.dir, "walls.csv"), []byte("x1,y1,x2,y2,material\n0,0,30,0,brick\n0,0,0,14,brick\n"), 0o666))
	b.open(f.url)
	b.press("tool-walls")
	for _, corner := range [][2]float64{{30.1, 0.1}, {29.9, 12}, {0.1, 11.9}, {15, 6}} {
		b.tap(corner[0], corner[1])
	}
	b.press("undo")
	b.review("walls")
	b.press("end-run")
	b.press("tool-areas")
	b.choose("area-kind", "no_go")
	for _, corner := range [][2]float64{{24, 6}, {30, 6}, {30, 12}, {24, 12}} {
		b.tap(corner[0], corner[1])
	}
	b.press("close-area")
	b.await("sent() && app.saved.site.floors[0].no_go")
	if walls := f.site().Floors[0].Walls; len(walls) != 4 || walls[2].A != (site.Point{X: 30}) || walls[2].B.X != 30 || walls[3].B != (site.Point{Y: walls[2].B.Y}) {
		b.Errorf("the walls did not snap: %v", walls)
	}
}
