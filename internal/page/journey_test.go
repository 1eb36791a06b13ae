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
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/wallfit/wallfit/surveys/site"
)

// planPicture draws a building of 30 x 14 m at 25 px/m, with its corner 2 m in from the picture's.
func planPicture(t testing.TB) string {
	picture := image.NewGray(image.Rect(0, 0, 850, 450))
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

func TestFromAPictureToAWorkbook(t *testing.T) {
	for _, d := range []device{desktop, phone} {
		t.Run(d.name, func(t *testing.T) {
			f := serve(t, filepath.Join(t.TempDir(), "new folder"))
			b := newBrowser(t, d)
			b.open(f.url)
			prepareFromPicture(b, f, planPicture(t))
			practise(b, f)
			planAndDownload(b, f)

			b.goTo("connect")
			b.press("disconnect")
			b.await("!$('practice') && app.readings.length === 0 && !app.plans.plan")
			if readings := stored(t, f.dir); len(readings) > 0 {
				t.Errorf("practice left %d readings in the real project", len(readings))
			}
		})
	}
}

func prepareFromPicture(b *browser, f *fixture, picture string) {
	b.review("start")
	b.upload(picture)
	b.fill("frequency", "2400")
	b.press("create")

	// A picture without a scale is laid out at 20 px/m.
	b.await("text('hint') === 'Tap the first point' && Math.abs(toScreen({x: 21.25, y: 0}).x - view.widthPx / 2) < 1 && view.pxPerM * 42.5 < view.widthPx")
	b.tap(2.5, 2.5)
	b.tap(40, 2.5)
	b.review("scale")
	b.fill("length", "30")

	b.await("text('hint') === 'Tap where a wall starts'")
	for _, corner := range [][2]float64{{2, 2}, {32, 2.1}, {31.9, 16}, {2, 15.9}, {2.1, 2.1}, {12, 2.1}, {12.1, 15.9}, {12, 16}} {
		b.tap(corner[0], corner[1])
	}
	b.choose("material", "glass")
	b.tap(22, 2)
	b.tap(22, 16)
	b.tap(27, 9)
	b.press("undo")
	b.review("walls")
	b.press("end-run")

	b.press("tool-areas")
	b.choose("area-kind", "no_go")
	for _, corner := range [][2]float64{{26, 10}, {32, 10}, {32, 16}, {26, 16}} {
		b.tap(corner[0], corner[1])
	}
	b.review("areas")
	b.press("close-area")

	b.press("to-transmitters")
	b.tap(5, 9)
	b.fill("tx-eirp", "−10")
	b.await("!app.draft && app.saved.site.transmitters?.[0].eirp_dbm === -10")
	b.review("transmitter")
	b.press("tool-drawing")
	b.review("drawing")

	s, err := site.Load(f.dir)
	b.check(err)
	floor := s.Floors[0]
	if scale := floor.Background.MetresPerPixel; math.Abs(scale-0.04) > 0.0004 {
		b.Errorf("the scale is %g m per pixel, want 0.04", scale)
	}
	if len(floor.Walls) != 6 || len(floor.NoGo) != 1 || !slices.Equal(s.WallMaterials(), []string{"brick", "glass"}) {
		b.Fatalf("walls %v, no-go zones %v", floor.Walls, floor.NoGo)
	}
	if walls := floor.Walls; walls[0].A.Y != walls[0].B.Y || walls[1].A.X != walls[1].B.X || walls[3].B != walls[0].A || walls[4].A.Y != walls[0].A.Y {
		b.Errorf("the walls did not snap: %v", walls)
	}
}

func practise(b *browser, f *fixture) {
	b.press("to-connect")
	b.await("$('port')")
	b.review("connect")
	b.press("practise")
	b.await("$('practice') && app.state.analyser.transmitters[0].level_dbm !== null")
	b.review("connected")

	b.press("to-walk")
	saved := 0
	for _, y := range []float64{4, 9, 14} {
		for _, x := range []float64{8, 15, 19, 25, 30} {
			b.tap(x, y)
			saved++
			b.await("text('count').startsWith('%d point') && text('hint') + text('notice') && !$('waiting') && !app.state.analyser.taking", saved)
			if got := len(stored(b, filepath.Join(f.dir, "practice"))); got != saved {
				b.Fatalf("the page shows %d points, and the disk holds %d", saved, got)
			}
		}
	}
	b.review("walk")

	b.press("way-path")
	for i, turn := range [][2]float64{{4, 6.5}, {14, 6.5}, {14, 11.5}} {
		if i > 0 {
			f.letSamplesIn(50)
		}
		b.tap(turn[0], turn[1])
	}
	b.await("app.spots.length === 21 && !$('waiting')")
	b.review("continuous")
	b.press("end-path")
	for i, reading := range stored(b, filepath.Join(f.dir, "practice"))[15:19] {
		if wantX := 5.25 + 2.5*float64(i); math.Abs(reading.X-wantX) > 0.2 || math.Abs(reading.Y-6.5) > 0.2 || reading.Samples < 4 || !reading.Simulated {
			b.Errorf("reading %d of the leg is %+v, want it at x = %g", i, reading, wantX)
		}
	}

	b.goTo("converge")
	b.await("text('fitted') === '21 readings' && !app.state.fitting && Number(text('held-out')) > 0 && text('panel').includes('glass')")
	b.review("converge")
	b.tap(25, 9)
	b.await("$('spot')")
	b.review("point")
	b.tap(28, 6.5)

	b.goTo("look")
	for layer, legend := range map[string]string{"measured": "Level", "predicted": "Level", "error": "Error", "uncertainty": "Uncertainty"} {
		b.press("layer-" + layer)
		b.await("(await painted(), text('legend').includes(%q) && !$('layer-busy') && $('practice'))", legend)
		if scale := map[string]string{"predicted": "level", "uncertainty": "uncertainty"}[layer]; scale != "" {
			b.await("app.saved.scales.%s.colours.includes(%s)", scale, colourAt(28, 6.5))
		}
		b.review("look-" + layer)
	}
}

// colourAt is an expression for the colour that the canvas has at a place.
func colourAt(xM, yM float64) string {
	return fmt.Sprintf(`(await painted(), ((p) => '#' + [...canvas.getContext('2d').getImageData(p.x, p.y, 1, 1).data.slice(0, 3)]
		.map((byte) => byte.toString(16).padStart(2, '0')).join(''))(toScreen({x: %g, y: %g})))`, xM, yM)
}

func planAndDownload(b *browser, f *fixture) {
	b.press("to-plan")
	b.review("unplanned")
	b.fill("level_dbm", "-50")
	b.press("run-plan")
	b.await("$('verdict') && app.plans.plan.target_met && design.coverageField()")
	b.review("plan")

	from := eval[site.Point](b, "app.plans.plan.antennas[0]")
	b.drag(b.pixelAt(from.X, from.Y), b.pixelAt(4, 13))
	b.await("sent() && Math.hypot(app.plans.designs[0].antennas[0].x - 4, app.plans.designs[0].antennas[0].y - 13) < 0.3")
	b.await("app.plans.plan.antennas[0].x === %g", from.X)
	b.review("design")

	book, err := excelize.OpenFile(b.download("workbook", "*.xlsx"))
	b.check(err)
	defer book.Close()
	rows, err := book.GetRows(book.GetSheetName(0))
	b.check(err)
	if text := strings.ToLower(fmt.Sprint(rows)); !strings.Contains(text, "new folder") || !strings.Contains(text, "simulated") {
		b.Errorf("the workbook's first sheet is: %s", text)
	}

	archive, err := zip.OpenReader(b.download("zip", "*.zip"))
	b.check(err)
	defer archive.Close()
	unpacked := b.TempDir()
	b.check(os.CopyFS(unpacked, archive))
	if got := len(stored(b, filepath.Join(unpacked, "practice"))); got != 21 {
		b.Errorf("the zip holds %d readings", got)
	}
	if _, err := os.Stat(filepath.Join(f.dir, "plan.json")); err == nil {
		b.Error("the practice plan is in the real project")
	}
}
