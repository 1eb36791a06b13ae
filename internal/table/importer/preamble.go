package importer

import (
	"regexp"
	"strings"

	"github.com/wallfit/wallfit/internal/table"
)

// traceKind is what an analyser did with its sweeps to make a trace. The lower, the nearer to their mean power.
type traceKind int

const (
	averaged traceKind = iota
	plain
	maxHold
	minHold
)

var (
	levelUnitPattern     = regexp.MustCompile(`(?i)(?:y[ _-]?(?:axis[ _-])?units?|data unit|(?:amplitude|level) units?|^\W*units?)[\s,;:="]+([^\s,;"]+)|(?:level|amplitude|magnitude|power|amp)[^,;\t(\[]*[(\[]([^)\]]+)`)
	frequencyUnitPattern = regexp.MustCompile(`(?i)^\W*(?:freq[^,;\t]*?[\W_]|x[ _-]?(?:axis[ _-])?units?\W+)([kmg]?hz)\b`)
	titlesPattern        = regexp.MustCompile(`(?i)^\W*(?:data\s+)?(?:freq|stimulus|f\W)`)
	traceModePattern     = regexp.MustCompile(`(?i)^\W*trace[ _]?(?:type|mode)\W+(.*)`)

	// What a network analyser or a tracking generator measures is a ratio, whatever unit it is saved in.
	ratioPattern      = regexp.MustCompile(`(?i)(?:^|[^a-z\d])(s[1-4],?[1-4]|v?swr|return[ _]loss|insertion[ _]loss|cable[ _]loss|distance[ _]to[ _]fault)(?:$|[^a-z\d])`)
	modePattern       = regexp.MustCompile(`(?i)^\W*(?:instrument |meas\w* )?(?:mode|meas(?:urement)?|format|parameter|s-parameter)\b`)
	touchstonePattern = regexp.MustCompile(`(?i)^\s*#\s*[kmg]?hz\s+s\s+(?:db|ma|ri)\b`)

	kindPatterns = [...]*regexp.Regexp{
		averaged: regexp.MustCompile(`(?i)aver|avg|mean|rms`),
		maxHold:  regexp.MustCompile(`(?i)(?:^|[^a-z])(?:max|peak)`),
		minHold:  regexp.MustCompile(`(?i)(?:^|[^a-z])min`),
	}
)

func kindOf(title string) traceKind {
	for kind, pattern := range kindPatterns {
		if pattern != nil && pattern.MatchString(title) {
			return traceKind(kind)
		}
	}
	return plain
}

// preamble is what the lines above a trace's rows say of it.
type preamble struct {
	frequencyUnit, levelUnit string
	titled                   bool // the columns are named, so further ones are not more sweeps
	column                   int  // of the levels, among the cells after the frequency
	kind                     traceKind
	ratio                    string // what it holds instead of levels, such as S21
}

func (p *preamble) read(line string) {
	line = line[:min(len(line), 500)]
	if match := levelUnitPattern.FindStringSubmatch(line); match != nil && !strings.Contains(strings.ToLower(line), "offset") {
		if unit := match[1] + match[2]; !strings.HasSuffix(strings.ToLower(unit), "hz") {
			p.levelUnit = unit
		}
	}
	if match := frequencyUnitPattern.FindStringSubmatch(line); match != nil {
		p.frequencyUnit, p.titled = match[1], true
	}
	if match := traceModePattern.FindStringSubmatch(line); match != nil {
		p.kind = kindOf(match[1])
	}
	cells := traceCells(line)
	isTitles := titlesPattern.MatchString(line)
	if match := ratioPattern.FindStringSubmatch(line); match != nil && (isTitles || modePattern.MatchString(line)) {
		p.ratio = match[1]
	}
	if touchstonePattern.MatchString(line) {
		p.ratio = "S-parameters"
	}
	switch {
	case len(cells) < 2:
	case isTitles && !strings.ContainsAny(cells[1][:1], "+-.0123456789"):
		p.chooseColumn(cells[1:])
	case isUnit(cells[0], table.Hertz) && p.column+1 < len(cells): // a row of units under the titles
		p.frequencyUnit, p.levelUnit = table.UnitIn(cells[0]), table.UnitIn(cells[p.column+1])
	}
}

func isUnit(cell string, kind table.Unit) bool {
	_, ok := table.Convert(1, strings.Trim(cell, "()[]"), kind)
	return ok && table.UnitIn(cell) != ""
}

// chooseColumn takes the first of the columns that is nearest to the mean power.
func (p *preamble) chooseColumn(titles []string) {
	best := -1
	for i, title := range titles {
		if !titlesPattern.MatchString(title) && (best < 0 || kindOf(title) < kindOf(titles[best])) {
			best = i
		}
	}
	if best < 0 {
		return
	}
	p.column = best
	if kind := kindOf(titles[best]); kind != plain {
		p.kind, p.titled = kind, true
	}
	if unit := table.UnitIn(titles[best]); unit != "" && !isUnit(unit, table.Hertz) {
		p.levelUnit = unit
	}
	p.titled = p.titled || best > 0
}
