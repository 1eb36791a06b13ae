package page

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/dev/bench"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/surveys/site"
)

func addTransmitters(b *testing.B, dir string) {
	text, err := os.ReadFile(filepath.Join(dir, "site.yaml"))
	must(b, err)
	text = append(text, "transmitters: [{id: T1, x: 41, y: 31, eirp_dbm: 20}, {id: T2, x: 151, y: 41, eirp_dbm: 20}, {id: T3, x: 101, y: 91, eirp_dbm: 20}]\n"...)
	must(b, os.WriteFile(filepath.Join(dir, "site.yaml"), text, 0o666))
}

// addSimulatedWalk gives the page a fitted model to use.
func addSimulatedWalk(b *testing.B, dir string) {
	addTransmitters(b, dir)
	s, err := site.Load(dir)
	must(b, err)
	var rows strings.Builder
	for _, r := range simulate.NewWorld(s, 1, simulate.Shadowing{SigmaDB: 4, CorrelationM: 5}).Readings(simulate.Route(s, 300, 1), -105, 1) {
		fmt.Fprintf(&rows, "%s,%g,%g,%g,%t\n", r.Tx, r.X, r.Y, r.LevelDBm, r.BelowFloor)
	}
	must(b, os.Mkdir(filepath.Join(dir, "surveys"), 0o777))
	must(b, os.WriteFile(filepath.Join(dir, "surveys", "walk.csv"), []byte("tx,x,y,level_dbm,below_floor\n"+rows.String()), 0o666))
}

// BenchmarkHospital pans 2,740 walls under a coverage map, and drags and turns one of 18 antennas. Chromium has no GPU here.
func BenchmarkHospital(b *testing.B) {
	for _, model := range []string{"starting", "fitted"} {
		dir := testenv.CopyOfData(b, "buildings", "hospital")
		if model == "fitted" {
			addSimulatedWalk(b, dir)
		}
		f := serve(b, dir)
		var antennas []object
		for i := range 18 {
			antennas = append(antennas, object{"id": fmt.Sprint("A", i+1), "x": 17.1 + 33*(float64(i%6)), "y": 20.6 + 40*float64(i/6), "eirp_dbm": 21})
		}
		f.edit(func(b *revisedBuilding) {
			b.Site.AntennaTypes = map[string]site.AntennaType{"panel": {GainDBi: new(7.0), BeamwidthDeg: 70}}
		})
		antennas[7]["type"] = "panel"
		f.fit()
		ask[object](f, "PUT", "/api/design", object{"antennas": antennas})
		for _, d := range []device{desktop, phone} {
			b.Run(model+"/"+d.name, func(b *testing.B) {
				user := newBrowser(b, d)
				user.open(f.url + "/#plan")
				user.await("design.coverageField()")
				user.screenshot("hospital")
				idleMS, panMS := frameTimesMS(user, false), frameTimesMS(user, true)
				dragMS := dragTimesMS(user, false)
				turnMS := dragTimesMS(user, true)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(stats.Quantile(panMS, 0.95)/stats.Quantile(idleMS, 0.5), "pan-p95-x-idle-frame")
				b.ReportMetric(stats.Quantile(panMS, 0.5), "pan-median-ms")
				b.ReportMetric(stats.Quantile(dragMS, 0.5), "drag-median-ms")
				b.ReportMetric(slices.Max(dragMS)/250, "drag-worst-x-250ms")
				b.ReportMetric(stats.Quantile(turnMS, 0.5), "turn-median-ms")
				b.ReportMetric(slices.Max(turnMS)/250, "turn-worst-x-250ms")
			})
		}
	}
}

// frameTimesMS gives the time from each frame to the next, while the floor is left alone or panned in a figure of
// eight. The moves are made in the page, as those sent from here are too slow to give every frame one.
func frameTimesMS(user *browser, pan bool) []float64 {
	centre := user.pixelAt(100, 40)
	eval[bool](user, "(addEventListener('pointerdown', (event) => { window.held = event; }), true)")
	user.hold(down, centre)
	defer user.hold(lift, centre)
	return eval[[]float64](user, fmt.Sprintf(`(async (pan) => {
		const times = [], {pointerId, pointerType, clientX, clientY} = window.held;
		for (let i = 4, last = await new Promise(requestAnimationFrame); i <= 120; i++) {
			const before = view.corner, turn = i * Math.PI / 30;
			if (pan) canvas.dispatchEvent(new PointerEvent('pointermove',
				{pointerId, pointerType, clientX: clientX + 60 * Math.sin(turn), clientY: clientY + 40 * Math.sin(2 * turn)}));
			if (pan && view.corner === before) throw new Error('the floor did not move');
			const now = await new Promise(requestAnimationFrame);
			times.push(now - last);
			last = now;
		}
		return times;
	})(%t)`, pan))
}

// dragTimesMS gives the time from each move of an antenna, or of its knob, until the frame with its new coverage is
// done. The design is left as it was.
func dragTimesMS(user *browser, turn bool) (times []float64) {
	from := eval[site.Point](user, "design.antennas()[7]")
	at := user.pixelAt(from.X, from.Y)
	if turn {
		user.tapPixel(at)
		user.await("$('antenna')")
		at.Y -= knobPx
	}
	user.hold(down, at)
	for range 12 {
		eval[bool](user, `(window.took = new Promise((resolve) => {
			const before = design.coverageField();
			addEventListener('pointermove', async (event) => {
				while (design.coverageField() === before) await new Promise((later) => setTimeout(later, 2));
				requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - event.timeStamp)));
			}, {once: true});
		}), true)`)
		at.X += 13
		user.hold(move, at)
		times = append(times, eval[float64](user, "await took"))
	}
	user.hold(lift, at)
	user.press("undo")
	user.await("sent() && design.scoreOf()")
	return times
}

// BenchmarkReadingBesideThePlanner times a reading as the page takes it, while the planner has every core.
func BenchmarkReadingBesideThePlanner(b *testing.B) {
	dir := testenv.CopyOfData(b, "buildings", "hospital")
	addTransmitters(b, dir)
	f := serve(b, dir, func(c *Config) { c.Samples, c.Over = 0, walk.UsualSamplingTime })
	f.connect()
	alone := bench.Measure(func() { f.take("alone", 5, 5) })
	ctx, stop := context.WithCancel(b.Context())
	var planner sync.WaitGroup
	planner.Go(func() {
		for ctx.Err() == nil {
			_ = f.server.real.plan(ctx, nil) // only its load matters
		}
	})
	beside := bench.Measure(func() { f.take("beside", 6, 5) })
	stop()
	planner.Wait()
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(beside.Time.Seconds()/alone.Time.Seconds(), "x-alone")
}
