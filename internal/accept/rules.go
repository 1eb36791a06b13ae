package accept

import (
	"fmt"
	"math"

	"github.com/wallfit/wallfit/internal/accept/codes"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys/site"
)

// RulesOf settles a site's rules: what it gives, else its preset's, else the usual ones.
func RulesOf(s *site.Site) codes.Rules {
	given := s.Acceptance
	if given == nil {
		return codes.Usual()
	}
	r := codes.Named(given.Preset)
	if given.AllowedFailures != nil {
		r.CoveragePercent = 0
	}
	override(&r.Cells, given.Cells)
	override(&r.AllowedFailures, given.AllowedFailures)
	override(&r.CoveragePercent, given.CoveragePercent)
	override(&r.AdjacentFailures, given.AdjacentFailures)
	override(&r.CornersTouch, given.CornersTouch)
	override(&r.MaxCellM, given.MaxCellM)
	override(&r.CriticalPercent, given.CriticalPercent)
	override(&r.CriticalCellM2, given.CriticalCellM2)
	override(&r.VoiceQuality, given.VoiceQuality)
	r.VoiceRequired = r.VoiceRequired || given.VoiceQuality != nil
	if given.LevelDBm != nil {
		r.LevelDBm = given.LevelDBm
	}
	if given.UplinkDBm != nil {
		r.UplinkDBm = given.UplinkDBm
	}
	r.AllowedFailures = min(r.AllowedFailures, r.Cells-1)
	r.Retest = retestOf(r, given.Retest)
	return r
}

func retestOf(r codes.Rules, given *site.Retest) codes.Retest {
	retest := r.Retest
	if retest.Cells <= r.Cells {
		retest.Cells = 2 * r.Cells
	}
	if given == nil {
		// The usual retest follows the usual allowance only: it would undo a stricter one.
		if r.CoveragePercent != 0 || retest.AfterFailures != r.AllowedFailures+1 {
			retest.AfterFailures = 0
		}
		return retest
	}
	retest.AfterFailures = allowedOf(r, r.Cells) + 1
	override(&retest.AfterFailures, given.AfterFailures)
	override(&retest.Cells, given.Cells)
	override(&retest.AllowedFailures, given.AllowedFailures)
	return retest
}

func override[T any](value, given *T) {
	if given != nil {
		*value = *given
	}
}

// allowedOf returns how many of a first grid's cells may fail.
func allowedOf(r codes.Rules, cells int) int {
	if r.CoveragePercent == 0 {
		return r.AllowedFailures
	}
	return allowedByShare(r.CoveragePercent, cells)
}

func allowedByShare(percent float64, cells int) int {
	return int(math.Floor(float64(cells)*(100-percent)/100 + rounding))
}

// Rule is one rule of the test, in plain words.
type Rule struct {
	Subject string `json:"subject"`
	Text    string `json:"text"`
}

// RulesInWords gives every setting that a verdict rests on.
func (l *Layout) RulesInWords() []Rule {
	r := l.Rules
	var rules []Rule
	add := func(subject, format string, args ...any) {
		rules = append(rules, Rule{subject, fmt.Sprintf(format, args...)})
	}
	if r.Preset != "" {
		add("Code", "%s. %s", r.Title, codes.Caution)
	}
	add("Level", "%s", l.levelInWords())
	size := ""
	if r.MaxCellM > 0 {
		size = fmt.Sprintf(", or more to keep each within %g m", r.MaxCellM)
	}
	add("Grid", "%s on each floor%s", words.Count(r.Cells, "cell"), size)
	touching, either := touchingInWords(r), ""
	if !r.AdjacentFailures && r.Retest.AfterFailures > 1 {
		touching, either = touching+", on the grid that decides", ", touching or not"
	}
	if r.CoveragePercent != 0 {
		add("Failures", "%g%% of a floor's cells must pass; %s", r.CoveragePercent, touching)
	} else {
		add("Failures", "%d allowed on each floor; %s", r.AllowedFailures, touching)
	}
	if r.Retest.AfterFailures == 0 {
		add("Retest", "none")
	} else {
		add("Retest", "after exactly %s%s, on %d cells, of which %d may fail", words.Count(r.Retest.AfterFailures, "failure"), either, r.Retest.Cells, r.Retest.AllowedFailures)
	}
	if l.hasCritical() {
		add("Critical", "a point for each %g m² of a critical area; %g%% must pass, unless the area has its own share", r.CriticalCellM2, r.CriticalPercent)
	}
	if r.UplinkDBm != nil {
		add("Uplink", "at least %g dBm, where it is filled in", *r.UplinkDBm)
	} else {
		add("Uplink", "the same level, where it is filled in")
	}
	if r.VoiceRequired {
		add("Voice", "DAQ of at least %.1f in every cell; levels alone cannot certify it", r.VoiceQuality)
	} else {
		add("Voice", "DAQ of at least %.1f, where it is filled in", r.VoiceQuality)
	}
	return rules
}

func touchingInWords(r codes.Rules) string {
	switch {
	case r.AdjacentFailures:
		return "failed cells may touch"
	case r.CornersTouch:
		return "failed cells may not touch, even at a corner"
	}
	return "failed cells may not share a side"
}

func (l *Layout) levelInWords() string {
	var levels []string
	for _, band := range l.Site.AllBands() {
		levels = append(levels, fmt.Sprintf("%g dBm", NeededDBm(l.Site, band)))
		if len(l.Site.Bands) > 0 {
			levels[len(levels)-1] += " in " + band.Label()
		}
	}
	text := "at least " + words.List(levels) + ", as the mean power in a cell"
	for _, floor := range l.Floors {
		for _, g := range floor.grids() {
			for i := range g.Cells {
				if g.Cells[i].zoneDBm != nil {
					return text + "; some zones have a level of their own"
				}
			}
		}
	}
	return text
}

// NeededDBm returns what a cell needs in a band, outside any zone with a level of its own.
func NeededDBm(s *site.Site, band site.Band) float64 {
	levelDBm := s.InBand(band).Target.LevelDBm
	override(&levelDBm, RulesOf(s).LevelDBm)
	return levelDBm
}

func (l *Layout) neededDBm(c *Cell, band site.Band) float64 {
	if c.zoneDBm != nil {
		return *c.zoneDBm
	}
	return NeededDBm(l.Site, band)
}
