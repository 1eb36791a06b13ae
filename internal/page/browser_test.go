package page

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"github.com/wallfit/wallfit/internal/dev/testenv"
)

var screenshotDir = flag.String("screenshots", "", "save a picture of each screen in this folder")

type device struct {
	name          string
	width, height int64
	touch         bool
}

var (
	desktop = device{"desktop", 1360, 820, false}
	phone   = device{"phone", 390, 844, true}
)

// browser is a user in front of Chromium. Every input is a real event, and any console error fails the test.
type browser struct {
	testing.TB
	device
	ctx       context.Context
	downloads string
	taps      int

	mutex     sync.Mutex
	errors    []string
	tolerated []string
}

type pixel struct{ X, Y float64 }

const knobPx = 52 // from a selected antenna to the knob that turns it

func newBrowser(tb testing.TB, d device) *browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Chromium(tb)), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(patience))
	b := &browser{TB: tb, device: d, downloads: tb.TempDir()}
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	tb.Cleanup(stopAllocator)
	b.start(allocator)
	_, err := chromedp.CallBrowser(b.ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: b.downloads})
	b.check(err)
	return b
}

func (b *browser) newTabFor(tb testing.TB) *browser {
	tab := &browser{TB: tb, device: b.device, downloads: b.downloads}
	tab.start(b.ctx)
	return tab
}

func (b *browser) start(parent context.Context) {
	ctx, stop := chromedp.NewContext(parent)
	b.ctx = ctx
	messages := chromedp.Console(ctx)
	go func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.Type == "error" || message.Type == chromedp.ConsoleException {
				b.mutex.Lock()
				b.errors = append(b.errors, fmt.Sprintf("%s (%s:%d)", message.Text, message.URL, message.Line+1))
				b.mutex.Unlock()
			}
		}
	}()
	b.Cleanup(func() {
		stop()
		b.mutex.Lock()
		defer b.mutex.Unlock()
		for _, text := range b.errors {
			if !slices.ContainsFunc(b.tolerated, func(part string) bool { return strings.Contains(text, part) }) {
				b.Errorf("console error: %s", text)
			}
		}
	})
	var touch []chromedp.EmulateViewportOption
	if b.touch {
		touch = append(touch, chromedp.EmulateMobile, chromedp.EmulateTouch, chromedp.EmulatePortrait)
	}
	b.do(chromedp.EmulateViewport(b.width, b.height, touch...))
}

func (b *browser) check(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b *browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	ctx, stop := context.WithTimeout(b.ctx, patience)
	defer stop()
	b.check(chromedp.Do(ctx, actions...))
}

// An expression may use the page's own modules, and $(id), text(id), painted() and sent().
const prelude = `const {app} = await import('/assets/app.js'), {view, toScreen, canvas} = await import('/assets/view.js');
const design = await import('/assets/designs.js'), sent = () => !app.draft && !Object.keys(localStorage).length;
const $ = (id) => document.getElementById(id), text = (id) => $(id)?.textContent ?? '';
const painted = () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));`

func try[T any](b *browser, expression string) (T, error) {
	ctx, stop := context.WithTimeout(b.ctx, patience)
	defer stop()
	return chromedp.Run(ctx, chromedp.Evaluate[T]("(async () => {"+prelude+"return "+expression+"})()", chromedp.EvalAwaitPromise))
}

func eval[T any](b *browser, expression string) T {
	b.Helper()
	value, err := try[T](b, expression)
	b.check(err)
	return value
}

func (b *browser) await(format string, args ...any) {
	b.Helper()
	condition := fmt.Sprintf(format, args...)
	var err error
	if !eventually(func() (met bool) {
		met, err = try[bool](b, "!!("+condition+")")
		return met
	}) {
		b.screenshot("failed")
		b.Fatalf("never true: %s (%v)\nthe page says: %s", condition, err, eval[string](b, "document.body.innerText"))
	}
}

func (b *browser) open(address string) {
	b.Helper()
	b.do(chromedp.Navigate(address))
	b.await("app.state")
}

func (b *browser) reload() {
	b.Helper()
	b.do(chromedp.Reload())
	b.await("app.state")
}

// review checks what every screen owes its user, and saves its picture if asked.
func (b *browser) review(screen string) {
	b.Helper()
	flaws := eval[[]string](b, `(await painted(), [...document.querySelectorAll('button, a, input, select')].filter((e) => e.checkVisibility()).flatMap((e) => {
		const box = (e.closest('label') ?? e).getBoundingClientRect(), name = e.id || e.outerHTML;
		return [
			!(e.ariaLabel || (e.closest('label') ?? e).textContent).trim() && name + ' has no label',
			Math.min(box.width, box.height) < 43.5 && name + ' is too small for a finger',
			(box.left < 0 || box.right > innerWidth || (e.matches('button, a') && e.scrollWidth > e.clientWidth + 1)) && name + ' does not fit',
		].filter(Boolean);
	}))`)
	const planShare = `!app.saved || app.state.problem || !document.body.matches('.folded') ? 1
		: (canvas.offsetHeight - (document.querySelector('.sheet')?.offsetHeight ?? 0)) / innerHeight`
	if share := eval[float64](b, planShare); share < 0.5 {
		flaws = append(flaws, fmt.Sprintf("the plan has only %.0f%% of the screen's height", 100*share))
	}
	if len(flaws) > 0 {
		b.Errorf("%s: %s", screen, strings.Join(flaws, "; "))
	}
	b.screenshot(screen)
}

func (b *browser) screenshot(screen string) {
	if *screenshotDir != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		b.check(err)
		b.check(os.WriteFile(filepath.Join(*screenshotDir, b.name+"-"+screen+".png"), picture, 0o666))
	}
}

// patience bounds every wait. It is reached only when a test fails, so it suits the slowest machine.
var patience = 3 * time.Minute

func init() {
	flag.DurationVar(&patience, "patience", patience, "how long a test waits before it fails")
}

func eventually(condition func() bool) bool {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(25 * time.Millisecond) {
		if condition() {
			return true
		}
	}
	return false
}
