package page

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// These are the places where a new user slips. They share a browser for each size, as starting one is most of the cost.

func TestAtADesk(t *testing.T) {
	first := newBrowser(t, desktop)
	for name, test := range map[string]func(*browser){
		"editing the plan keeps every design, and can be undone": editingKeepsDesigns,
		"a length is typed straight after the second point":      scaleByKeyboard,
		"lengths are read as people write them":                  lengthsAreRead,
		"a new transmitter takes over from the last":             newTransmitterTakesOver,
		"many walls are mended at once":                          mendingManyWalls,
		"a turned picture is lined up by two points":             liningUpATurnedPicture,
		"many readings are corrected at once":                    correctingManyReadings,
		"walls and areas are traced by hand":                     tracingByHand,
		"a floor is lined up by its walls":                       liningUpByWalls,
		"a source outside the building is named":                 misplacingTheSource,
	} {
		t.Run(name, func(t *testing.T) {
			tab := first.newTabFor(t)
			test(tab)
			tab.do(chromedp.Navigate("about:blank")) // its server stops first, and a poll would then log an error
		})
	}
}

func (b *browser) keys(text string, options ...chromedp.KeyOption) {
	b.do(chromedp.KeyEvent(text, options...))
}

func (b *browser) undo() { b.keys("z", chromedp.KeyModifiers(chromedp.ModifierCtrl)) }

func editingKeepsDesigns(b *browser) {
	f := serve(b, depot(b))
	ask[object](f, "PUT", "/api/design", object{"antennas": antennaAt(1)})
	b.open(f.url + "/#plan")
	b.press("run-plan")
	b.await("app.plans.plan && $('showing').value === '' && $('verdict')")
	from := eval[site.Point](b, "app.plans.plan.antennas[0]")
	b.drag(b.pixelAt(from.X, from.Y), b.pixelAt(4, 12))
	b.await("$('showing').value === 'Design 1' && sent()")
	movedX := eval[float64](b, "design.antennas()[0].x")
	f.expectDesigns(map[string]float64{"Your design": 1, "Design 1": movedX})

	count := eval[int](b, "design.antennas().length")
	b.tap(4, 12)
	b.keys(kb.Delete)
	b.await("design.antennas().length === %d && sent()", count-1)
	b.reload()
	b.undo()
	b.await("design.antennas().length === %d && sent()", count)
	f.expectDesigns(map[string]float64{"Your design": 1, "Design 1": movedX})
	b.press("rename-design")
	b.fill("dialog-name", "East wing")
	b.await("$('showing').value === 'East wing' && sent()")
	f.expectDesigns(map[string]float64{"Your design": 1, "East wing": movedX})
	b.press("map-served")
	b.await("design.chanceField() && app.saved.scales.served.colours.includes(%s)", colourAt(25, 3))
	b.review("chance")
	b.press("delete-design")
	for range 3 {
		b.undo()
	}
	b.await("$('showing').value === '' && sent() && design.antennas()[0].x === %g", from.X)
	f.expectDesigns(map[string]float64{"Your design": 1})
}

func scaleByKeyboard(b *browser) {
	f := serve(b, depot(b))
	picture, err := os.ReadFile(planPicture(b))
	b.check(err)
	ask[object](f, "POST", "/api/drawings?file=upstairs.png", picture)
	b.open(f.url + "/#plan")
	b.choose("floor", eval[string](b, "app.saved.site.floors[1].name"))

	// The floor has no scale, and so no area. Its picture must stay on show.
	b.press("run-plan")
	b.await("design.coverageField() && text('verdict') === 'Target unproven' && text('unproven').includes('no area') && !text('unproven').includes('wallfit') && !$('step-plan').matches('.done') && %s < '#404040'", colourAt(2.5, 10))

	b.goTo("prepare")
	b.tap(2.5, 2.5)
	b.tap(40, 2.5)
	b.keys("262 ft" + kb.Enter)
	b.await("location.hash === '#prepare' && !app.draft && Math.abs(app.saved.site.floors[1].background.metres_per_pixel * 750 - 79.86) < 0.4")
}

func lengthsAreRead(b *browser) {
	b.open(serve(b, depot(b)).url)
	for text, want := range map[string]string{
		"45": "45", "12,5 m": "12.5", "262 ft": "79.8576", "262ft.": "79.8576", `26'-3"`: "8.001", "26 ft 3 in": "8.001", "26′ 3": "8.001", "1500 mm": "1.5", "10 in": "0.254",
		"1,500": "NaN", "3 m 20": "NaN", "12 yards": "NaN", "ft": "NaN", "4 5": "NaN",
	} {
		if got := eval[string](b, "String((await import('/assets/lengths.js')).parseLength(`"+text+"`))"); got != want {
			b.Errorf("%s is read as %s m, want %s", text, got, want)
		}
	}
}

func newTransmitterTakesOver(b *browser) {
	f := serve(b, depot(b))
	b.open(f.url + "/#connect")
	b.press("connect")
	b.await("app.state.analyser")
	b.goTo("prepare")
	b.press("tool-transmitters")
	b.tap(25, 7)
	b.await("app.saved.site.transmitters[1]?.eirp_dbm === 0")
	b.goTo("walk")
	b.press("switch-tx")
	b.await("app.state.analyser?.transmitters[0].id === 'T2'")
	b.goTo("connect")
	b.press("disconnect")
	b.reload()
	b.await("$('tx-1').checked && !$('tx-0').checked")
}

// hall is a large floor, read only near its transmitter, and with some readings that are far out.
func hall(t *testing.T) string {
	dir := depot(t)
	walls := wallsCSV + "0,14,0,70,brick\n0,70,120,70,brick\n120,70,120,0,brick\n120,0,30,0,brick\n60,0,60,70,concrete\n90,0,90,70,concrete\n"
	must(t, os.WriteFile(filepath.Join(dir, "walls.csv"), []byte(walls), 0o666))
	for _, y := range []float64{2, 5, 11} {
		surveyDepot(t, dir, y)
	}
	store, err := surveys.Open(dir)
	must(t, err)
	_, err = store.Append(surveys.Reading{Tx: "T1", Place: site.Place{X: 27, Y: 8}, LevelDBm: -45}, surveys.Reading{Tx: "T1", Place: site.Place{X: 15, Y: 8}, LevelDBm: -112})
	must(t, err)
	return dir
}

func TestALargeFloorOnAPhone(t *testing.T) {
	f := serve(t, hall(t))
	f.connect()
	fit := f.fit()
	if len(fit.Suspects) != 2 || strings.Contains(strings.Join(fit.Warnings, " "), ".csv") {
		t.Errorf("the suspects are %q, and the warnings %q", fit.Suspects, fit.Warnings)
	}
	if fit.MoveTo == nil || fit.MoveTo.ID != "T1" {
		t.Fatalf("the advice is %q, and the place %+v", fit.Advice, fit.MoveTo)
	}
	b := newBrowser(t, phone)
	b.open(f.url + "/#walk")
	b.await("text('suspects').startsWith('2 readings ringed') && %s === '#fce7f0'", colourAt(fit.MoveTo.X, fit.MoveTo.Y))
	b.review("hall")
	if closestPx := eval[float64](b, `(({suggestionMarkers}) => {
		const marks = [...suggestionMarkers().map(({at}) => at), app.saved.site.transmitters[0]].map(toScreen);
		return marks.length < 6 ? 0 : Math.min(...marks.flatMap((a, i) => marks.slice(0, i).map((b) => Math.hypot(a.x - b.x, a.y - b.y))));
	})(await import('/assets/marks.js'))`); closestPx < 22 {
		t.Errorf("two marks are %.0f px apart", closestPx)
	}

	b.goTo("look")
	b.press("layer-uncertainty")
	b.await("new Set([%s, %s, %s]).size === 3 && !$('layer-busy')", colourAt(25, 40), colourAt(75, 40), colourAt(105, 40))
	b.review("hall-uncertainty")
}
