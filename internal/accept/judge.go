package accept

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/accept/codes"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// Result is a judged test. The json tags are the keys of `accept --json`.
type Result struct {
	Verdict proof.Verdict `json:"verdict"`
	// Share is that of the band that is covered least.
	Share
	Floors  []*FloorResult `json:"floors"`  // each floor in the first band, then in the next
	Reasons []string       `json:"reasons"` // why it does not pass, in words that a client can read

	Rules     codes.Rules `json:"rules"`
	Simulated bool        `json:"simulated"`
	Warnings  []string    `json:"warnings"`
	// Diagnosis is nil until Diagnose has been given a plan.
	Diagnosis *Diagnosis `json:"diagnosis,omitempty"`

	Layout *Layout     `json:"-"`
	Test   *Test       `json:"-"`
	Bands  []site.Band `json:"-"`
	// ShareBand is the index of the band that Share is of.
	ShareBand int `json:"-"`
}

// FloorResult is one floor in one band.
type FloorResult struct {
	Floor        string        `json:"floor"`
	Band         string        `json:"band"`
	FrequencyMHz float64       `json:"frequency_mhz"`
	Verdict      proof.Verdict `json:"verdict"`
	// These are of the grid that decides: the retest's once that has begun.
	Cells  int `json:"cells"`
	Failed int `json:"failed"`
	Unread int `json:"unread"`
	Share

	First    *GridResult   `json:"grid"`
	Retest   *GridResult   `json:"retest,omitempty"` // nil unless the floor has earned one and it has a reading
	Critical []*GridResult `json:"critical"`

	FloorIndex int `json:"-"`
	BandIndex  int `json:"-"` // of Result.Bands
}

// GridResult is a grid with its readings.
type GridResult struct {
	*Grid   `json:"-"`
	Zone    string        `json:"zone,omitempty"`
	Verdict proof.Verdict `json:"verdict"`
	Why     string        `json:"why"`
	Allowed int           `json:"allowed_failures"`
	Failed  int           `json:"failed"`
	Results []CellResult  `json:"points"`

	touch string // the labels of two failed cells that touch, where the rules mind that
}

// CellResult is a cell with its readings. A nil value was not measured.
type CellResult struct {
	*Cell `json:"-"`
	Point string  `json:"point"`
	X     float64 `json:"x"`
	Y     float64 `json:"y"`
	State State   `json:"state"`
	Why   string  `json:"why,omitempty"` // it failed

	// LevelDBm is the mean power at an antenna of 0 dBi. A reading below the floor adds none, so it is nil if all are.
	LevelDBm        *float64 `json:"level_dbm"`
	NeededDBm       float64  `json:"needed_dbm"`
	Count           int      `json:"readings"`
	BelowFloor      int      `json:"below_floor"`
	UplinkDBm       *float64 `json:"uplink_dbm"`
	NeededUplinkDBm float64  `json:"-"`
	VoiceQuality    *float64 `json:"voice_quality"` // the worst
	// PredictedDBm is set by Diagnose: the plan's level where the readings were taken, or else at the point.
	PredictedDBm *float64 `json:"predicted_dbm,omitempty"`

	Readings []*surveys.Reading `json:"-"`

	severalCarriers bool
}

// Deciding returns the grid that decides the floor.
func (f *FloorResult) Deciding() *GridResult {
	if f.Retest != nil {
		return f.Retest
	}
	return f.First
}

// Grids lists the first grid, any retest, and the critical areas.
func (f *FloorResult) Grids() []*GridResult {
	if f.Retest != nil {
		return append([]*GridResult{f.First, f.Retest}, f.Critical...)
	}
	return append([]*GridResult{f.First}, f.Critical...)
}

// Judge applies the rules to the readings so far, in the given bands, or in all of the site's if there are none.
// It is quick enough to follow every reading.
func (l *Layout) Judge(test *Test, bands ...site.Band) *Result {
	r := &Result{Verdict: proof.Pass, Rules: l.Rules, Layout: l, Test: test, Bands: bands, Warnings: slices.Clone(test.Warnings)}
	if len(bands) == 0 {
		r.Bands = l.Site.AllBands()
	}
	r.Simulated = slices.ContainsFunc(test.Readings, func(reading surveys.Reading) bool { return reading.Simulated })
	sorter := newSorter(l, r.Bands, test.Readings)
	for b := range r.Bands {
		covered, judged := 0, 0
		for i := range l.Floors {
			f := r.judgeFloor(i, b, sorter)
			r.Floors, r.Verdict = append(r.Floors, f), worse(r.Verdict, f.Verdict)
			covered, judged = covered+f.Covered, judged+f.Judged
		}
		if share := shareOf(covered, judged); r.Judged == 0 || judged > 0 && share.CoveredPercent < r.CoveredPercent {
			r.Share, r.ShareBand = share, b
		}
	}
	r.Warnings = slices.Concat(r.Warnings, sorter.warnings(), r.doubts())
	return r
}

func (r *Result) judgeFloor(index, b int, sorter *sorter) *FloorResult {
	l, band := r.Layout, r.Bands[b]
	floor, sorted := l.Floors[index], sorter.onFloor(index, b)
	f := &FloorResult{Floor: floor.Name, Band: band.Label(), FrequencyMHz: band.FrequencyMHz, FloorIndex: index, BandIndex: b}
	f.First = l.judgeGrid(floor.First, sorted, band, l.Rules.Retest.AfterFailures)
	if f.First.Verdict == Retest && len(sorted[floor.Retest()]) > 0 {
		f.Retest = l.judgeGrid(floor.Retest(), sorted, band, 0)
	} else if sorted.hasRetest(floor) {
		sorter.unearned = append(sorter.unearned, r.Where(f))
	}
	deciding := f.Deciding()
	f.Verdict, f.Cells, f.Failed = deciding.Verdict, len(deciding.Results), deciding.Failed
	for _, c := range deciding.Results {
		if c.State == Unread {
			f.Unread++
		}
	}
	f.Share = shareOf(f.Cells-f.Unread-f.Failed, f.Cells-f.Unread)
	for _, g := range floor.Critical {
		f.Critical = append(f.Critical, l.judgeGrid(g, sorted, band, 0))
	}
	for _, g := range append([]*GridResult{deciding}, f.Critical...) {
		if f.Verdict = worse(f.Verdict, g.Verdict); g.Verdict != proof.Pass {
			r.Reasons = append(r.Reasons, r.Title(f, g)+": "+g.Why)
		}
	}
	return f
}

// Where names a floor, with its band if there are several.
func (r *Result) Where(f *FloorResult) string {
	if len(r.Bands) > 1 {
		return words.FloorTitle(f.Floor) + ", " + f.Band
	}
	return words.FloorTitle(f.Floor)
}

// Title names one of a floor's grids.
func (r *Result) Title(f *FloorResult, g *GridResult) string {
	switch {
	case g.Zone != "":
		return r.Where(f) + ", critical area " + g.Zone
	case g == f.Retest:
		return r.Where(f) + ", retest"
	}
	return r.Where(f)
}

func (l *Layout) judgeGrid(g *Grid, sorted byCell, band site.Band, retestAfter int) *GridResult {
	r := &GridResult{Grid: g, Zone: g.Zone, Allowed: g.Allowed, Results: make([]CellResult, len(g.Cells))}
	for i := range g.Cells {
		r.Results[i] = l.judgeCell(&g.Cells[i], sorted[g][i], band)
	}
	if g.Zone != "" { // its points were numbered along the floor's route, and none has a neighbour to mind
		slices.SortFunc(r.Results, func(a, b CellResult) int {
			return cmp.Or(cmp.Compare(len(a.Label), len(b.Label)), cmp.Compare(a.Label, b.Label))
		})
	}
	t := g.tally(func(cell int) State { return r.Results[cell].State })
	if t.touching != nil {
		r.touch = r.Results[t.touching[0]].Label + " and " + r.Results[t.touching[1]].Label
	}
	r.Verdict, r.Failed = g.verdict(t, retestAfter), t.failed
	r.Why = r.why(t)
	return r
}

func (l *Layout) judgeCell(cell *Cell, readings []*surveys.Reading, band site.Band) CellResult {
	c := CellResult{Cell: cell, Point: cell.Name, X: cell.At.X, Y: cell.At.Y, NeededDBm: l.neededDBm(cell, band), Readings: readings}
	c.NeededUplinkDBm = c.NeededDBm
	override(&c.NeededUplinkDBm, l.Rules.UplinkDBm)
	c.averageWeakest(band)
	var faults []string
	switch {
	case c.Count > 0 && c.LevelDBm == nil:
		faults = append(faults, "below the noise floor")
	case c.Count > 0 && *c.LevelDBm < c.NeededDBm:
		faults = append(faults, fmt.Sprintf("%.1f dB short", math.Ceil((c.NeededDBm-*c.LevelDBm)*10-rounding)/10))
	}
	if c.UplinkDBm != nil && *c.UplinkDBm < c.NeededUplinkDBm {
		faults = append(faults, "uplink too weak")
	}
	if c.VoiceQuality != nil && *c.VoiceQuality < l.Rules.VoiceQuality {
		faults = append(faults, "voice quality too low")
	}
	switch c.Why = strings.Join(faults, ", "); {
	case c.Why != "":
		c.State = Failed
	case c.Count == 0:
		c.State = Unread
	case c.VoiceQuality == nil && l.Rules.VoiceRequired:
		c.State = NoVoice
	default:
		c.State = Passed
	}
	return c
}

func (c *CellResult) average() {
	var levelsDBm, uplinksDBm []float64
	for _, r := range c.Readings {
		switch {
		case !HasLevel(r):
		case r.BelowFloor:
			levelsDBm, c.BelowFloor = append(levelsDBm, math.Inf(-1)), c.BelowFloor+1
		default:
			levelsDBm = append(levelsDBm, IsotropicDBm(r))
		}
		if r.UplinkDBm != nil {
			uplinksDBm = append(uplinksDBm, *r.UplinkDBm)
		}
		if r.VoiceQuality != nil && (c.VoiceQuality == nil || *r.VoiceQuality < *c.VoiceQuality) {
			c.VoiceQuality = r.VoiceQuality
		}
	}
	if c.Count = len(levelsDBm); c.Count > c.BelowFloor {
		c.LevelDBm = meanDBm(levelsDBm)
	}
	if len(uplinksDBm) > 0 {
		c.UplinkDBm = meanDBm(uplinksDBm)
	}
}

// Decimals is what a mean is rounded to, so that levels exactly on a limit still are after a trip through milliwatts.
const Decimals = 6

func meanDBm(levelsDBm []float64) *float64 {
	scale := math.Pow10(Decimals)
	return new(math.Round(power.MeanDBm(levelsDBm)*scale) / scale)
}

// HasLevel is false for a row that counts only for its uplink level or its voice quality.
func HasLevel(r *surveys.Reading) bool { return !math.IsNaN(r.LevelDBm) }

// IsotropicDBm returns a reading's level without its antenna's gain and its cable's loss.
func IsotropicDBm(r *surveys.Reading) float64 { return r.LevelDBm - r.ReceiverGainDB() }
