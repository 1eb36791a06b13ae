package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/report/book"
)

// summarySheet is the client's page. It names no file, key or flag.
func (l *layout) summarySheet() *book.Sheet {
	sheet := l.book.NewSheet("Summary", l.title(), 22, 16, 13, 13, 13, 19, 16)
	sheet.OnePage = true
	l.letterhead.Add(sheet)
	l.addFacts(sheet)
	l.addOutcomes(sheet)
	if caveats := l.firstCaveats(); len(caveats) > 0 {
		sheet.Heading("Caveats")
		for _, caveat := range caveats {
			sheet.Line(caveat)
		}
	}
	if l.cover != nil {
		sheet.Gap()
		sheet.ShowPicture(l.cover.png, 0.42, l.cover.title)
		if len(l.site.Floors) > 1 || len(l.site.AllBands()) > 1 {
			sheet.Note("The maps that follow show every floor and band.")
		}
	}
	if l.headline != nil {
		const heightPx = 290
		sheet.Gap()
		sheet.Show(book.Figure{WidthPx: int(sheet.WidthPx()) - 8, HeightPx: heightPx, Chart: l.headline, Description: l.headline.Title})
		sheet.Gap()
		l.addErrors(sheet)
	}
	sheet.Gap()
	for _, role := range []string{"Prepared by", "Accepted by"} {
		sheet.Add(book.Words(role).As(book.Signature).Over(2), book.Words("Signature").As(book.Signature).Over(3), book.Words("Date").As(book.Signature).Over(2))
	}
	return sheet
}

func (l *layout) addFacts(sheet *book.Sheet) {
	if l.site != nil {
		var bands []string
		for _, band := range l.site.AllBands() {
			bands = append(bands, band.Label())
		}
		sheet.Fact("Building", fmt.Sprintf("%s: %s, %s", l.name, words.Count(len(l.site.Floors), "floor"), words.List(bands)))
	}
	if len(l.readings) > 0 {
		survey := words.Count(len(l.readings), "reading")
		if ids := l.distinct(transmitterOf); len(ids) > 0 {
			survey += " of " + words.Count(len(ids), "transmitter")
		}
		if dates := l.datesWalked(); dates != "" {
			survey += ", " + dates
		}
		if instruments := l.distinct(func(r *reading) string { return r.Instrument }); len(instruments) > 0 {
			survey += "; " + words.First(2, instruments)
		}
		sheet.Fact("Survey", survey)
	}
	sheet.Fact("Report written", l.written.Format(dateLayout))
}

const dateLayout = "2 January 2006"

func (s *study) datesWalked() string {
	var times []time.Time
	for i := range s.readings {
		if taken := s.readings[i].Time; !taken.IsZero() {
			times = append(times, taken)
		}
	}
	if len(times) == 0 {
		return ""
	}
	ends := []string{slices.MinFunc(times, time.Time.Compare).Format(dateLayout), slices.MaxFunc(times, time.Time.Compare).Format(dateLayout)}
	return strings.Join(slices.Compact(ends), " to ")
}

// addOutcomes gives each stage of the job one row, with its verdict.
func (l *layout) addOutcomes(sheet *book.Sheet) {
	add := func(subject, outcome string, verdict book.Cell) {
		sheet.Add(book.Words(subject).As(book.Strong), book.Words(outcome).Over(5), verdict)
	}
	sheet.Heading("Verdict")
	add("Model accuracy", l.testLine(), book.Outcome(string(l.judgement.verdict())).By(verdictName))
	if l.plan != nil {
		add("Coverage plan", l.plan.line(), book.Outcome(l.plan.Verdict().OfTarget()))
	}
	if l.design != nil {
		add("Engineer's design", l.design.line(), book.Outcome(l.design.Verdict().OfTarget()))
	}
	for _, a := range l.annexes {
		add(a.subject, a.outcome, book.Outcome(a.verdict))
	}
}

// testLine says what the model was tested on.
func (s *study) testLine() string {
	switch {
	case len(s.readings) == 0:
		return "There are no readings to test the model on."
	case s.basis == fitted:
		return "Fitted to the survey, and tested on readings held out of the fit."
	case s.basis == separateWalk:
		return "Fitted earlier, and tested here on a separate walk."
	case s.basis == unfitted:
		return "Catalogue losses, not fitted, compared with the survey."
	}
	return "Levels that were simulated elsewhere are compared with the measured ones."
}

// addErrors quotes the errors that were judged, and those from before the fit to show what the survey gained.
func (l *layout) addErrors(sheet *book.Sheet) {
	sheet.Header(row(book.Words("Error: measured − simulated").Over(2), book.Titles("Readings", "Mean (dB)", "RMSE (dB)", "95% within (dB)", "Within 10 dB")...)...)
	for _, kind := range []errorKind{errorBefore, l.judgedError()} {
		statistics, has := l.overall[kind.name]
		if !has {
			continue
		}
		look := book.Strong
		if kind.name == errorBefore.name {
			look = book.Plain
		}
		cells := row(book.Words(kind.label).As(look).Over(2))
		for _, column := range []int{countColumn, meanColumn, rmseColumn, percentileColumn, withinColumn + 2} {
			cells = append(cells, statistics.quote(column).As(look))
		}
		sheet.Add(cells...)
	}
}
