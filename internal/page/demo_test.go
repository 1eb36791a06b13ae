package page

import (
	"path/filepath"
	"testing"

	"github.com/wallfit/wallfit/internal/simulate/demo"
)

// With -screenshots, desktop-demo-plan.png is the picture in the docs.
func TestTheDemoIsShownAsSimulated(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "wallfit-demo")
	_, err := demo.Build(t.Context(), dir, func(int, int) {})
	must(t, err)
	f := serve(t, dir)
	b := newBrowser(t, desktop)
	b.open(f.url + "/#converge")
	b.await("$('simulated') && $('held-out') && !app.state.fitting")
	b.review("demo-converge")
	b.goTo("look")
	b.await("(await painted(), !$('layer-busy'))")
	b.review("demo")
	b.goTo("plan")
	b.press("run-plan")
	b.await("text('verdict') === 'Target met' && design.coverageField()")
	b.review("demo-plan")
}
