package page

import (
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/internal/simulate/demo"
	"github.com/wallfit/wallfit/surveys/site"
)

// With -screenshots, the pictures named guide-STEP are those of the docs.
func TestLongEachStepOfTheDemo(t *testing.T) {
	testenv.Long(t)
	for _, d := range []device{desktop, phone} {
		t.Run(d.name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "wallfit-demo")
			_, err := demo.Build(t.Context(), dir, func(int, int) {})
			must(t, err)
			b := newBrowser(t, d)
			b.open(serve(t, dir).url + "/#prepare")
			for _, step := range []string{"prepare", "connect", "walk", "converge", "look"} {
				b.goTo(step)
				b.await("(await painted(), $('simulated') && !app.state.fitting && !$('layer-busy') && app.fit.model)")
				b.review("guide-" + step)
			}
			b.goTo("plan")
			b.press("run-plan")
			b.await("!app.state.planning && text('verdict') === 'Target met' && design.coverageField()")
			b.review("guide-plan")
			finishTheJob(b, "guide-")
		})
	}
}

// finishTheJob feeds the plan, and practises the first points of its test.
func finishTheJob(b *browser, prefix string) {
	b.goTo("feed")
	if !eval[bool](b, "!!app.saved.site.feed") {
		first := eval[pixel](b, "(({x, y}) => ({X: x, Y: y}))(design.antennas()[0])")
		b.tap(first.X, first.Y)
		b.fill("source-power", "40")
	}
	b.await("$('feed-verdict')")
	b.review(prefix + "feed")
	b.goTo("accept")
	b.press("practise")
	for read := 1; read <= 3; read++ {
		b.press("read-cell")
		b.await("text('cells-read').startsWith('%d of') && sent()", read)
	}
	b.review(prefix + "accept")
}

func TestLongFromARealPictureToAPlanInFifteenClicks(t *testing.T) {
	testenv.Long(t)
	picture := testenv.Data(t, "pictures", "ward", "plan.jpg")
	for _, d := range []device{desktop, phone} {
		t.Run(d.name, func(t *testing.T) {
			b := newBrowser(t, d)
			b.open(serve(t, filepath.Join(t.TempDir(), "ward")).url)
			b.upload(picture)
			b.fill("frequency", "2440")
			b.press("create")
			b.await("text('hint') === 'Tap the first point' && (await import('/assets/floorplan.js')).picture()")
			b.tap(20, 20)
			b.tap(170, 20) // 3000 pixels on
			b.keys("208 ft" + kb.Enter)
			b.press("find-walls")
			b.await("sent() && app.saved.walls[0].length > 200")
			b.review("ward-found")
			b.goTo("plan")
			b.press("run-plan")
			b.await("$('verdict') && app.plans.plan.target_met && design.coverageField()")
			b.review("ward-plan")
			const unseen = 4 // to open the file chooser, pick the file, agree, and enter the frequency's box
			if t.Logf("%d clicks", b.taps+unseen); b.taps+unseen > 15 {
				t.Error("that is too many")
			}
			finishTheJob(b, "ward-")
		})
	}
}

func TestLongAPDFThatIsScaledByHandGivesItsOwnLines(t *testing.T) {
	testenv.Long(t)
	pdf, err := os.ReadFile(testenv.Data(t, "drawings", "university-coloured.pdf"))
	must(t, err)
	f := serve(t, t.TempDir())
	ask[drawingReply](f, "POST", "/api/drawings?file=a.pdf&frequency_mhz=880&find_walls=true", pdf)
	_, picture := f.send("GET", "/api/picture", nil)
	size, _, err := image.DecodeConfig(strings.NewReader(picture))
	must(t, err)
	f.edit(func(b *revisedBuilding) {
		b.Site.Floors[0].Background.MetresPerPixel, b.Site.Floors[0].Background.Origin = 105/float64(size.Width), site.Point{X: 100}
	})
	found := site.Floor{Walls: ask[drawing.Found](f, "POST", "/api/found-walls", object{}).Walls}
	// Only a drawing's lines show a wall's thickness well enough to name its material.
	byThickness := slices.ContainsFunc(found.Walls, func(wall site.Wall) bool { return wall.Material == "plasterboard" })
	if low, high, _ := found.Bounds(); !byThickness || math.Abs(low.X-119.6) > 1 || math.Abs(high.X-low.X-70) > 1 {
		t.Errorf("%d walls reach from %v to %v", len(found.Walls), low, high)
	}
}
