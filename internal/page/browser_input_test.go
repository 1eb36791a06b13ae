package page

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func (b *browser) tapPixel(p pixel) {
	b.Helper()
	if b.taps++; b.touch {
		b.do(chromedp.TapXY(p.X, p.Y))
	} else {
		b.do(chromedp.MouseClickXY(p.X, p.Y))
	}
}

// press taps a control, and returns once the control has had the click. Should the page shift between aiming and
// tapping, the tap is swallowed and made again, so that it never lands on something else.
func (b *browser) press(id string) {
	b.Helper()
	b.unfoldTo(id)
	for range 20 {
		b.await("$(%q)?.checkVisibility() && !$(%[1]q).disabled", id)
		b.tapPixel(eval[pixel](b, fmt.Sprintf(`(await painted(), $(%q).scrollIntoView({block: 'nearest'}), await painted(), window.hit = null,
			addEventListener('click', (event) => {
				window.hit = !!event.target.closest('#%[1]s');
				if (!window.hit) { event.preventDefault(); event.stopPropagation(); }
			}, {capture: true, once: true}),
			((box) => ({X: box.x + box.width / 2, Y: box.y + box.height / 2}))($(%[1]q).getBoundingClientRect()))`, id)))
		b.await("window.hit !== null")
		if eval[bool](b, "window.hit") {
			return
		}
	}
	b.Fatalf("%s cannot be reached", id)
}

// unfoldTo opens what a control is folded away in, as its user would have to.
func (b *browser) unfoldTo(id string) {
	b.Helper()
	b.await("$(%q)", id)
	if b.touch && eval[bool](b, fmt.Sprintf("!!$(%q)?.closest('.folded .more')", id)) {
		b.press("fold")
	}
	if summary := eval[string](b, fmt.Sprintf("$(%q)?.closest('details:not([open])')?.firstChild.id ?? ''", id)); summary != "" && summary != id {
		b.press(summary)
	}
}

func (b *browser) goTo(step string) {
	b.Helper()
	b.press("step-" + step)
	b.await("$('step-%s').ariaCurrent", step)
}

func (b *browser) fill(id, text string) {
	b.Helper()
	b.unfoldTo(id)
	b.await("$(%q) && ($(%[1]q).focus(), $(%[1]q).select(), true)", id)
	b.do(chromedp.KeyEvent(text + kb.Enter))
}

// choose stands in for a list that the system draws, which takes no events from here.
func (b *browser) choose(id, value string) {
	b.Helper()
	b.await("$(%q) && ($(%[1]q).value = %q, $(%[1]q).value === %[2]q) && $(%[1]q).dispatchEvent(new Event('change'))", id, value)
}

func (b *browser) upload(path string) {
	b.Helper()
	b.await("$('file')")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{path}))
	b.await("text('panel').includes(%q)", filepath.Base(path))
}

func (b *browser) pixelAt(xM, yM float64) pixel {
	b.Helper()
	return eval[pixel](b, fmt.Sprintf(`(await painted(), ((p, box) => ({X: box.x + p.x, Y: box.y + p.y}))(toScreen({x: %g, y: %g}), canvas.getBoundingClientRect()))`, xM, yM))
}

func (b *browser) tap(xM, yM float64) {
	b.Helper()
	if b.touch && eval[bool](b, "!document.body.matches('.folded')") {
		b.press("fold")
	}
	b.tapPixel(b.pixelAt(xM, yM))
}

// hold presses, moves or lifts the mouse or the fingers.
func (b *browser) hold(phase int, at ...pixel) {
	b.Helper()
	if !b.touch {
		_, err := chromedp.Call(b.ctx, input.DispatchMouseEvent, input.DispatchMouseEventParams{
			Type: []input.DispatchMouseEventType{"mousePressed", "mouseMoved", "mouseReleased"}[phase], X: at[0].X, Y: at[0].Y, Button: "left", Buttons: 1, ClickCount: 1})
		b.check(err)
		return
	}
	event := input.DispatchTouchEventParams{Type: []input.DispatchTouchEventType{"touchStart", "touchMove", "touchEnd"}[phase], TouchPoints: []*input.TouchPoint{}}
	for i, p := range at {
		if phase != lift {
			event.TouchPoints = append(event.TouchPoints, &input.TouchPoint{X: p.X, Y: p.Y, ID: new(float64(i))})
		}
	}
	_, err := chromedp.Call(b.ctx, input.DispatchTouchEvent, event)
	b.check(err)
}

const (
	down = iota
	move
	lift
)

func (b *browser) drag(from, to pixel) {
	b.Helper()
	b.hold(down, from)
	b.hold(move, pixel{(from.X + to.X) / 2, (from.Y + to.Y) / 2})
	b.hold(move, to)
	b.hold(lift, to)
}

func (b *browser) download(id, pattern string) (path string) {
	b.Helper()
	b.press(id)
	if !eventually(func() bool {
		paths, _ := filepath.Glob(filepath.Join(b.downloads, pattern))
		path = strings.Join(paths, "")
		info, err := os.Stat(path)
		return err == nil && info.Size() > 0
	}) {
		b.Fatalf("no %s was downloaded; the page says: %s", pattern, eval[string](b, "document.body.innerText"))
	}
	return path
}
