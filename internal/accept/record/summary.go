package record

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/report/book"
	"github.com/wallfit/wallfit/surveys"
)

// The names of what the first rows show, which are worked out further down.
const (
	verdictsName = "Verdicts"
	coveredName  = "CellsCovered"
	judgedName   = "CellsJudged"
)

func (w *writer) summary() *book.Sheet {
	sheet := w.book.NewSheet("Record", w.book.Title, 30, 14, 10, 11, 10, 12, 10, 14)
	const mostOnOnePage = 10
	sheet.OnePage = len(w.tallies) <= mostOnOnePage
	w.Head.Add(sheet)
	worst := fmt.Sprintf("%q", book.Pass)
	for _, verdict := range []string{book.Retest, book.Incomplete, book.Fail} {
		worst = fmt.Sprintf("IF(COUNTIF(%s,%q)>0,%[2]q,%s)", verdictsName, verdict, worst)
	}
	sheet.Add(book.Words("Verdict").As(book.Strong), book.Outcome(string(w.Verdict)).By(worst), book.Words(w.Scope()).Over(book.Rest))
	w.addShare(sheet)
	w.addHowMeasured(sheet)
	if p := w.Previous; p != nil {
		sheet.Fact("Previous test", fmt.Sprintf("%s, %s: %s by these rules, with %.1f%% covered", p.Test.Name, datesOf(p.Test.Readings), strings.ToUpper(string(p.Verdict)), p.CoveredPercent))
	}
	w.addGrids(sheet)
	for _, reason := range w.Reasons {
		sheet.Line(reason + ".")
	}
	w.addWarnings(sheet)
	w.addDiagnosis(sheet)
	addRules(sheet, w.Layout)
	sheet.Heading("To be filled in")
	for _, subject := range []string{"Calibration certificate", "Amplifier and its gains"} {
		sheet.Add(book.Words(subject).As(book.Strong), book.Words("").As(book.Editable).Over(book.Rest))
	}
	addSignatures(sheet, 3, "Tested by", "Witnessed by", "Accepted by")
	sheet.EndPrint()
	w.addLimits(sheet)
	return sheet
}

// Scope says what the verdict rests on, and what it leaves open.
func (r Record) Scope() string {
	has := func(score func(surveys.Reading) *float64) bool {
		return slices.ContainsFunc(r.Test.Readings, func(reading surveys.Reading) bool { return score(reading) != nil })
	}
	var bands, missing []string
	for i, band := range r.Bands {
		bands = append(bands, band.Label())
		if readAt := r.ReadAt(i); readAt != "" {
			bands[i] = fmt.Sprintf("the band %s (at %s)", band.Label(), readAt)
		}
	}
	if !has(func(reading surveys.Reading) *float64 { return reading.UplinkDBm }) {
		missing = append(missing, "uplink")
	}
	if !has(func(reading surveys.Reading) *float64 { return reading.VoiceQuality }) {
		missing = append(missing, "voice quality")
	}
	text := "Measured in " + words.List(bands) + "."
	if len(missing) > 0 {
		text += fmt.Sprintf(" The readings give no %s.", strings.Join(missing, " or "))
	}
	return text
}

func (w *writer) addShare(sheet *book.Sheet) {
	percent := func(value float64, formula string) book.Cell {
		return book.Number(value, book.Percent).By(fmt.Sprintf(formula, coveredName, judgedName, accept.Tail))
	}
	sheet.Add(book.Words("Covered share").As(book.Strong), percent(w.CoveredPercent, "IF(%[2]s>0,100*%[1]s/%[2]s,0)").As(book.Strong),
		book.Cell{Value: "true share from", Format: book.Whole, Span: 2}, percent(w.LowPercent, "IF(%s>0,100*BETAINV(%[3]g,%[1]s,%[2]s-%[1]s+1),0)"),
		book.Cell{Value: "to", Format: book.Whole}, percent(w.HighPercent, "IF(%s<%s,100*BETAINV(1-%g,%[1]s+1,%[2]s-%[1]s),100)"), book.Words("(95% sure)"))
}

func (r Record) addHowMeasured(sheet *book.Sheet) {
	distinct := func(text func(surveys.Reading) string) string {
		var texts []string
		const most = 4
		for _, reading := range r.Test.Readings {
			if t := text(reading); t != "" && len(texts) <= most && !slices.Contains(texts, t) {
				texts = append(texts, t)
			}
		}
		if len(texts) > most {
			texts[most] = "and others"
		}
		return strings.Join(texts, "; ")
	}
	sheet.Fact("Test", fmt.Sprintf("%s: %s, %s", r.Test.Name, words.Count(len(r.Test.Readings), "reading"), datesOf(r.Test.Readings)))
	sheet.Fact("Instrument", cmp.Or(distinct(func(reading surveys.Reading) string { return reading.Instrument }), "not recorded"))
	if settings := distinct(func(reading surveys.Reading) string { return reading.Settings }); settings != "" {
		sheet.Fact("Settings", settings)
	}
}

func datesOf(readings []surveys.Reading) string {
	var first, last time.Time
	for _, r := range readings {
		if !r.Time.IsZero() && (first.IsZero() || r.Time.Before(first)) {
			first = r.Time
		}
		if r.Time.After(last) {
			last = r.Time
		}
	}
	const layout = "2 January 2006"
	switch {
	case first.IsZero():
		return "with no date recorded"
	case first.Format(layout) == last.Format(layout):
		return "taken on " + first.Format(layout)
	}
	return "taken from " + first.Format(layout) + " to " + last.Format(layout)
}

func (r Record) addWarnings(sheet *book.Sheet) {
	if len(r.Warnings) > 0 {
		sheet.Heading("Warnings")
	}
	for _, warning := range r.Warnings {
		sheet.Line("Note: " + warning + ".")
	}
}

func (r Record) addDiagnosis(sheet *book.Sheet) {
	if r.Diagnosis != nil {
		sheet.Heading("Against " + r.Diagnosis.From)
		for _, sentence := range r.Diagnosis.Text {
			sheet.Line(sentence)
		}
	}
}

// addGrids gives each grid a row with its verdict, and the workings those that count.
func (w *writer) addGrids(sheet *book.Sheet) {
	sheet.Heading("Floors and critical areas")
	sheet.Header(append([]book.Cell{book.Words("Area")}, book.Titles("Cells", "Failed", "Allowed", "Not done", "Touching pairs", "Retest after", "Verdict")...)...)
	first := w.workings.Next()
	for _, f := range w.Floors {
		at := map[*accept.GridResult]string{}
		for _, g := range f.Grids() {
			at[g] = w.addGrid(sheet, f, g)
		}
		deciding := at[f.First]
		if f.Retest != nil {
			deciding = fmt.Sprintf("IF(%s=%q,%s,%[1]s)", at[f.First], book.Retest, at[f.Retest])
		}
		w.workings.Add(book.Outcome(string(f.Deciding().Verdict)).By(deciding))
		for _, g := range f.Critical {
			w.workings.Add(book.Outcome(string(g.Verdict)).By(at[g]))
		}
	}
	w.book.Names = append(w.book.Names, book.Name{Name: verdictsName, Range: w.workings.Down(0, first, w.workings.Next()-first)})
	w.addCounts()
}

// addGrid returns the address of the grid's verdict.
func (w *writer) addGrid(sheet *book.Sheet, f *accept.FloorResult, g *accept.GridResult) string {
	const verdictColumn = 7
	row, t, open, after := sheet.Next(), w.tallies[g], 0, book.Cell{Format: book.Whole}
	if len(g.Results) == 0 {
		sheet.Add(book.Words(w.Title(f, g)), book.Words(g.Why).Over(verdictColumn-1), book.Outcome(string(accept.Incomplete)))
		return sheet.At(verdictColumn, row)
	}
	for _, c := range g.Results {
		if c.State == accept.Unread || c.State == accept.NoVoice {
			open++
		}
	}
	if g == f.First && w.Rules.Retest.AfterFailures > 0 {
		after = book.Count(w.Rules.Retest.AfterFailures).As(book.Editable)
	}
	countOf := func(verdict string) string { return fmt.Sprintf("COUNTIF(%s,%q)", t.results, verdict) }
	broken := fmt.Sprintf("OR(C%d>D%[1]d,F%[1]d>0)", row)
	rule := fmt.Sprintf("IF(AND(%s,C%d<>G%[2]d),%q,IF(E%[2]d>0,%[4]q,IF(%[1]s,%[5]q,%q)))", broken, row, book.Fail, book.Incomplete, book.Retest, book.Pass)
	sheet.Add(book.Words(w.Title(f, g)), book.Count(len(g.Results)), book.Count(g.Failed).By(countOf(book.Fail)), book.Count(g.Allowed).As(book.Editable),
		book.Count(open).By(countOf(book.Incomplete)), book.Count(t.touches).By(t.touching), after, book.Outcome(string(g.Verdict)).By(rule))
	return sheet.At(verdictColumn, row)
}

// addCounts counts the cells behind the covered share, a floor to a row.
func (w *writer) addCounts() {
	floors := slices.DeleteFunc(slices.Clone(w.Floors), func(f *accept.FloorResult) bool { return f.BandIndex != w.ShareBand || f.Cells == 0 })
	total := func(name string, sum int, count func(*accept.FloorResult) int, formula string) {
		first := w.workings.Next()
		for _, f := range floors {
			t := w.tallies[f.Deciding()]
			w.workings.Add(book.Count(count(f)).By(strings.NewReplacer("RESULTS", t.results, "COUNTS", t.counts).Replace(formula)))
		}
		w.book.Names = append(w.book.Names, book.Name{Name: name, Range: w.workings.At(0, w.workings.Next())})
		w.workings.Add(book.Count(sum).By("SUM(" + w.workings.Down(0, first, len(floors)) + ")"))
	}
	covered := fmt.Sprintf("SUMPRODUCT((RESULTS<>%q)*(COUNTS>0))", book.Fail)
	total(coveredName, w.Covered, func(f *accept.FloorResult) int { return f.Covered }, covered)
	total(judgedName, w.Judged, func(f *accept.FloorResult) int { return f.Judged }, covered+fmt.Sprintf("+COUNTIF(RESULTS,%q)", book.Fail))
}

func (w *writer) addLimits(sheet *book.Sheet) {
	sheet.Heading("Limits that the formulas use")
	sheet.Hint("Change a shaded number, here or in the table above, and the verdicts follow. The sentences and the maps do not.")
	add := func(label, name string, value float64) {
		w.book.Names = append(w.book.Names, book.Name{Name: name, Range: sheet.At(1, sheet.Next())})
		sheet.Add(book.Words(label).As(book.Strong), book.Number(value, book.Tenths).As(book.Editable))
	}
	for i, band := range w.Bands {
		add("Level in "+band.Label()+" (dBm)", levelName(i), accept.NeededDBm(w.Layout.Site, band))
	}
	if w.Rules.UplinkDBm != nil {
		add("Uplink (dBm)", uplinkName, *w.Rules.UplinkDBm)
	}
	add("Voice quality (DAQ)", voiceName, w.Rules.VoiceQuality)
}
