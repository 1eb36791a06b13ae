package accept

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	mostInWarning = 4
	// hiddenDB is how far under its cell's mean a reading must be for fading to be an unlikely cause: a Rayleigh
	// fade is that deep at one place in a hundred.
	hiddenDB = 20
	// strongestDBm is about what an indoor antenna of 20 dBm gives at 1 m, at 900 MHz.
	strongestDBm = -10
)

// cells yields each cell of each grid, in each band.
func (r *Result) cells() iter.Seq2[*FloorResult, *CellResult] {
	return func(yield func(*FloorResult, *CellResult) bool) {
		for _, f := range r.Floors {
			for _, g := range f.Grids() {
				for i := range g.Results {
					if !yield(f, &g.Results[i]) {
						return
					}
				}
			}
		}
	}
}

// cellsWhere names the cells of which something holds in any band, each once.
func (r *Result) cellsWhere(holds func(*FloorResult, *CellResult) bool) (names []string) {
	named := map[string]bool{}
	for f, c := range r.cells() {
		if !named[c.Name] && holds(f, c) {
			names, named[c.Name] = append(names, c.Name), true
		}
	}
	return names
}

// doubts are what the rules let through, and whoever signs the test should know.
func (r *Result) doubts() []string {
	warnings := r.carrierDoubts()
	// Each text takes a count of cells, and then their names.
	add := func(text string, holds func(*CellResult) bool) {
		if names := r.cellsWhere(func(_ *FloorResult, c *CellResult) bool { return holds(c) }); len(names) > 0 {
			warnings = append(warnings, fmt.Sprintf(text, words.Count(len(names), "cell"), words.First(mostInWarning, names)))
		}
	}
	add("%s (%s) failed below a noise floor that is above the level needed, and may be covered; read again with a narrower --rbw or a better antenna", (*CellResult).deaf)
	add("in %s (%s) the mean power passes, but hides a reading that falls short; check the coverage where that was taken", (*CellResult).hidesShortfall)
	add("in %s (%s) a level is over "+strconv.Itoa(strongestDBm)+" dBm, which is seldom received, and is judged as given; check for a lost minus sign, another unit or a mark for no value", (*CellResult).tooStrong)
	noUplink := func(c *CellResult) bool { return c.Count > 0 && c.UplinkDBm == nil }
	if r.Rules.UplinkDBm != nil || r.anyCell(func(c *CellResult) bool { return c.UplinkDBm != nil }) {
		add("the uplink is not filled in, and so not judged, in %s (%s)", noUplink)
	}
	if !r.Rules.VoiceRequired && r.anyCell(func(c *CellResult) bool { return c.VoiceQuality != nil }) {
		add("the voice quality is not filled in, and so not judged, in %s (%s)", func(c *CellResult) bool { return c.Count > 0 && c.VoiceQuality == nil })
	}
	if r.anyCell((*CellResult).mixed) {
		warnings = append(warnings, "some cells have readings under several names in the column tx; they are averaged as one system's")
	}
	return slices.Concat(r.allowanceDoubts(), warnings, r.touchDoubts(), r.Layout.zoneDoubts())
}

func (r *Result) anyCell(holds func(*CellResult) bool) bool {
	return len(r.cellsWhere(func(_ *FloorResult, c *CellResult) bool { return holds(c) })) > 0
}

func (c *CellResult) deaf() bool {
	return c.State == Failed && slices.ContainsFunc(c.Readings, func(r *surveys.Reading) bool { return r.BelowFloor && IsotropicDBm(r) > c.NeededDBm })
}

func (c *CellResult) mixed() bool {
	return slices.ContainsFunc(c.Readings, func(r *surveys.Reading) bool { return HasLevel(r) && r.Tx != c.Readings[0].Tx })
}

func (c *CellResult) tooStrong() bool {
	return slices.ContainsFunc(c.Readings, func(r *surveys.Reading) bool { return !r.BelowFloor && IsotropicDBm(r) > strongestDBm })
}

// hidesShortfall reports whether a cell that has not failed would do so at its test point, or by a reading that is
// far under its mean.
func (c *CellResult) hidesShortfall() bool {
	if c.State == Failed || c.State == Unread {
		return false
	}
	atPoint := CellResult{NeededDBm: c.NeededDBm}
	for _, r := range c.Readings {
		if r.BelowFloor || IsotropicDBm(r) < min(c.NeededDBm, *c.LevelDBm-hiddenDB) ||
			r.UplinkDBm != nil && *r.UplinkDBm < min(c.NeededUplinkDBm, *c.UplinkDBm-hiddenDB) {
			return true
		}
		if samePoint(c.At, r.Place.Point()) {
			atPoint.Readings = append(atPoint.Readings, r)
		}
	}
	atPoint.average()
	return atPoint.shortDB() > 0 || atPoint.UplinkDBm != nil && *atPoint.UplinkDBm < c.NeededUplinkDBm
}

// allowanceDoubts names the floors that may pass with a smaller share of their cells than the site's coverage target.
func (r *Result) allowanceDoubts() []string {
	var floors []string
	for _, f := range r.Floors {
		needed, targetPercent := f.Cells-f.Deciding().Allowed, r.Layout.Site.InBand(r.Bands[f.BandIndex]).Target.CoveragePercent
		if f.Cells > 0 && f.Deciding().Allowed > allowedByShare(targetPercent, f.Cells) {
			floors = append(floors, fmt.Sprintf("%s (%d of %s, or %.4g%%, against %g%%)",
				r.Where(f), needed, words.Count(f.Cells, "cell"), 100*float64(needed)/float64(f.Cells), targetPercent))
		}
	}
	if len(floors) == 0 {
		return nil
	}
	return []string{"the rules let a floor pass with less than the coverage target: " + words.First(2, floors) + "; to test the target, use more cells or allow fewer failures"}
}

func (r *Result) touchDoubts() []string {
	var floors []string
	for _, f := range r.Floors {
		if g := f.First; g.Verdict == Retest && g.touch != "" {
			floors = append(floors, fmt.Sprintf("%s (cells %s)", r.Where(f), g.touch))
		}
	}
	if len(floors) == 0 {
		return nil
	}
	return []string{words.First(2, floors) + ": failed cells touch, and still earn the retest; ask whether the local authority allows that"}
}

// zoneDoubts names the zones that ask for a level which no cell is held to.
func (l *Layout) zoneDoubts() []string {
	var unjudged []string
	for i, floor := range l.Site.Floors {
		for z, zone := range floor.Zones {
			if zone.LevelDBm != nil && !zone.Critical && !l.holdsTo(zone, l.Floors[i].First) {
				unjudged = append(unjudged, fmt.Sprintf("%s (%g dBm, %s)", cmp.Or(zone.Name, "zone "+strconv.Itoa(z+1)), *zone.LevelDBm, words.Floor(floor.Name)))
			}
		}
	}
	if len(unjudged) == 0 {
		return nil
	}
	why := "no test point lies in it"
	if l.Rules.LevelDBm != nil {
		why = fmt.Sprintf("the test's %g dBm holds there", *l.Rules.LevelDBm)
	}
	return []string{fmt.Sprintf("a zone's own level is not judged, as %s: %s; to judge it, give the zone critical: true", why, words.First(2, unjudged))}
}

func (l *Layout) holdsTo(zone site.Zone, g *Grid) bool {
	return l.Rules.LevelDBm == nil && slices.ContainsFunc(g.Cells, func(c Cell) bool { return zone.Polygon.Contains(c.At) })
}
