package page

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/wallfit/wallfit/surveys/site"
)

func (b *browser) awaitPoints(f *fixture, count int) {
	b.Helper()
	b.await("app.spots.length === %d && !Object.keys(localStorage).length && !app.state.analyser?.taking", count)
	if readings := stored(b, f.dir); len(readings) != count {
		b.Fatalf("the page shows %d points, and the disk holds %+v", count, readings)
	}
}

func TestMishapsLoseNoReadingAndDoubleNone(t *testing.T) {
	for _, d := range []device{desktop, phone} {
		t.Run(d.name, func(t *testing.T) {
			f := serve(t, depot(t), func(c *Config) { c.Over = 300 * time.Millisecond })
			b := newBrowser(t, d)
			b.tolerated = []string{"Failed to load resource"} // the link is cut on purpose
			b.open(f.url + "/#connect")
			b.press("connect")
			b.press("to-walk")

			// The link stays bad until after the reload, so the reloaded page has to send the tap again.
			f.repliesLost.Store(true)
			b.tap(5, 3)
			f.await("the reading", func() bool { return len(stored(t, f.dir)) == 1 })
			b.reload()
			b.await("$('waiting')")
			f.repliesLost.Store(false)
			b.awaitPoints(f, 1)

			// A reload in mid-leg, and the leg's end tapped with no link.
			b.press("way-path")
			b.tap(12, 3)
			b.reload()
			b.await("$('end-path')")
			f.linkCut.Store(true)
			b.await("$('link-down')")
			b.review("no-link")
			b.tap(14.5, 3)
			b.await("$('waiting') && text('count') === '1 point saved'")
			f.linkCut.Store(false)
			b.await("!$('link-down')")
			b.awaitPoints(f, 2)
			b.press("end-path")
			b.press("way-tap")

			f.unit.Unplug()
			b.await("$('cable')")
			b.tap(25, 3)
			b.await("text('notice').includes('No reading was taken')")
			b.review("cable-out")
			b.check(f.unit.Plug())
			b.await("!$('cable')")
			f.levelDBm.Store(-140)
			b.tap(25, 3)
			b.awaitPoints(f, 3)
			b.await("text('notice').includes('below the floor')")

			tab := b.newTabFor(t)
			tab.open(f.url)
			f.levelDBm.Store(-61)
			tab.tap(16, 9)
			tab.awaitPoints(f, 4)
			b.awaitPoints(f, 4)
			for i, wantDBm := range map[int]float64{0: -50, 1: -50, 3: -61} {
				if got := stored(t, f.dir)[i].LevelDBm; math.Abs(got-wantDBm) > 1 {
					t.Errorf("reading %d is %g dBm, want %g", i, got, wantDBm)
				}
			}
		})
	}
}

func TestMovingRetakingAndWithdrawingOnlyAppend(t *testing.T) {
	f := serve(t, depot(t))
	f.connect()
	f.take("first", 5, 3)
	f.take("second", 25, 3)
	name := stored(t, f.dir)[0].File
	before := f.file(name)
	b := newBrowser(t, phone)
	b.open(f.url)
	colour := eval[string](b, colourAt(25, 3))

	b.tap(5, 3)
	b.press("move")
	b.tap(15, 10)
	b.await("app.spots.some((spot) => Math.hypot(spot.x - 15, spot.y - 10) < 0.2)")
	b.awaitPoints(f, 2)

	f.levelDBm.Store(-25)
	b.tap(15, 10)
	b.press("retake")
	b.await("app.readings.some((reading) => reading.level_dbm > -30)")
	b.awaitPoints(f, 2)
	if after := eval[string](b, colourAt(25, 3)); after != colour || after == eval[string](b, colourAt(15, 10)) {
		t.Errorf("a stronger point turned an old one from %s to %s", colour, after)
	}

	b.tap(25, 3)
	b.press("withdraw")
	b.review("confirm")
	b.press("dialog-yes")
	b.awaitPoints(f, 1)
	if left := stored(t, f.dir)[0]; math.Abs(left.X-15) > 0.2 || math.Abs(left.LevelDBm+25) > 1 || !strings.HasPrefix(f.file(name), before) {
		t.Errorf("left %+v, and the file is\n%s", left, f.file(name))
	}
}

func TestTokenInABrowser(t *testing.T) {
	f := serve(t, depot(t), func(c *Config) { c.Token = "SECRET" })
	b := newBrowser(t, phone)
	b.tolerated = []string{"401"}
	b.do(chromedp.Navigate(f.url))
	if text, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("document.body.innerText")); !strings.Contains(text, "needs its token") {
		t.Errorf("without the token the page says %q", text)
	}
	b.screenshot("no-token")
	b.open(f.url + "/?token=SECRET")
	b.reload()
	b.await("text('header').includes('Depot') && !location.href.includes('SECRET')")
}

func TestPrepareByKeyboardKeepsCommentsAndShowsNamesAsText(t *testing.T) {
	const name = `<img src=x onerror=alert(1)>`
	f := serve(t, depot(t))
	must(t, os.WriteFile(filepath.Join(f.dir, "site.yaml"), []byte(strings.Replace(siteYAML, "Depot", `"`+name+`"`, 1)), 0o666))
	b := newBrowser(t, desktop)
	b.open(f.url)
	b.await("(await painted(), document.querySelector('h1').textContent === %q && document.images.length === 1)", name)
	load := func() *site.Site {
		b.await("!app.draft")
		s, err := site.Load(f.dir)
		must(t, err)
		return s
	}

	b.do(chromedp.KeyEvent("pn " + strings.Repeat(kb.ArrowRight, 3) + " ")) // carry the transmitter
	if tx := load().Transmitters[0]; tx.X < 3.5 || tx.Y != 7 {
		t.Errorf("the transmitter is at %v", tx.Place)
	}
	b.do(chromedp.KeyEvent("n" + kb.Enter + kb.Delete))
	if walls := load().Floors[0].Walls; len(walls) != 5 {
		t.Errorf("after deleting: %v", walls)
	}
	b.do(chromedp.KeyEvent("z", chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	if walls := load().Floors[0].Walls; len(walls) != 6 {
		t.Errorf("after undoing: %v", walls)
	}

	b.tap(30, 7)
	b.drag(b.pixelAt(30, 14), b.pixelAt(27, 11))
	if walls := load().Floors[0].Walls; math.Abs(walls[1].B.X-27) > 0.1 || walls[1].B != walls[2].A {
		t.Errorf("after dragging a corner: %v", walls)
	}
	b.review("select")
	for _, comment := range []string{"# Measured for the spring refit.", "# the band that is asked for", "# on the tripod"} {
		if !strings.Contains(f.file("site.yaml"), comment) {
			t.Errorf("%q is gone from\n%s", comment, f.file("site.yaml"))
		}
	}

	must(t, os.WriteFile(filepath.Join(f.dir, "site.yaml"), []byte(siteYAML+"floors_typo: 1\n"), 0o666))
	b.await("text('problem').includes('line 11')")
	b.review("problem")
	must(t, os.WriteFile(filepath.Join(f.dir, "site.yaml"), []byte(siteYAML), 0o666))
	b.await("text('header').includes('Depot') && !$('undo')")
}

func TestPanAndPinchTakeNoReading(t *testing.T) {
	f := serve(t, depot(t))
	f.connect()
	b := newBrowser(t, phone)
	b.open(f.url)
	near := func(p, q pixel) bool { return math.Hypot(p.X-q.X, p.Y-q.Y) < 1.5 }

	from := b.pixelAt(15, 7)
	to := pixel{from.X + 40, from.Y - 30}
	b.drag(from, to)
	if got := b.pixelAt(15, 7); !near(got, to) {
		t.Errorf("the floor went to %v, and the finger to %v", got, to)
	}

	spread := []pixel{{100, 200}, {300, 200}}
	b.hold(down, b.pixelAt(10, 7), b.pixelAt(20, 7))
	b.hold(move, spread...)
	b.hold(lift)
	if left, right := b.pixelAt(10, 7), b.pixelAt(20, 7); !near(left, spread[0]) || !near(right, spread[1]) {
		t.Errorf("the floor went to %v and %v, and the fingers to %v", left, right, spread)
	}
	b.tap(15, 5)
	b.awaitPoints(f, 1)
}
