package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/report/book"
)

const maxSummaryWarnings = 6

func (l *layout) summarySheet() *book.Sheet {
	sheet := l.book.NewSheet("Summary", l.title(), 36, 12, 13, 13, 10, 16, 14)
	sheet.OnePage = true
	sheet.Gap()
	l.addFacts(sheet)
	if len(l.kinds) > 0 {
		l.addErrors(sheet)
	}
	l.addChecks(sheet)
	if l.plan != nil || l.design != nil {
		sheet.Heading("Plan")
	}
	if l.plan != nil {
		sheet.Line(l.planLine(l.plan))
	}
	if l.design != nil {
		sheet.Line("The engineer's own design: " + l.planLine(l.design))
	}
	for _, a := range l.annexes {
		sheet.Add(book.Words(a.subject).As(book.Strong), book.Words(a.outcome).Over(5), book.Outcome(a.verdict))
	}
	if len(l.missing) > 0 {
		sheet.Heading("Missing from this report")
		for _, text := range l.missing {
			sheet.Line(text)
		}
	}
	sheet.Heading("Warnings")
	for _, warning := range l.warnings[:min(len(l.warnings), maxSummaryWarnings)] {
		sheet.Line(sentence(warning))
	}
	if more := len(l.warnings) - maxSummaryWarnings; more > 0 {
		sheet.Note(fmt.Sprintf("There are %d more under Method.", more))
	} else if len(l.warnings) == 0 {
		sheet.Note("None.")
	}
	sheet.Heading("Signatures")
	for _, role := range []string{"Prepared by", "Accepted by"} {
		sheet.Add(book.Words(role).As(book.Signature), book.Words("Signature").As(book.Signature).Over(4), book.Words("Date").As(book.Signature).Over(2))
	}
	return sheet
}

func (l *layout) addFacts(sheet *book.Sheet) {
	if l.site != nil {
		sheet.Fact("Site", fmt.Sprintf("%s: %s, %s MHz", l.name, words.Count(len(l.site.Floors), "floor"), plain(l.site.FrequencyMHz)))
	}
	if len(l.readings) > 0 {
		readings := words.Count(len(l.readings), "reading")
		if ids := l.distinct(func(r *reading) string { return r.Tx }); len(ids) > 0 {
			readings += " of " + words.Count(len(ids), "transmitter")
		}
		sheet.Fact("Survey", readings+", in "+words.First(namedAtMost, l.distinct(func(r *reading) string { return r.File })))
	}
	if len(l.readings) > 0 && l.site != nil {
		sheet.Fact("Walked", l.datesWalked())
		instruments := l.distinct(func(r *reading) string { return r.Instrument })
		if len(instruments) == 0 {
			instruments = []string{notRecorded}
		}
		sheet.Fact("Instrument", words.First(namedAtMost, instruments))
	}
	sheet.Fact("Model", l.modelLine())
	sheet.Fact("Report written", l.written.Format(dateLayout))
}

const (
	notRecorded = "not recorded"
	dateLayout  = "2 January 2006"
)

func (s *study) datesWalked() string {
	var times []time.Time
	for i := range s.readings {
		if taken := s.readings[i].Time; !taken.IsZero() {
			times = append(times, taken)
		}
	}
	if len(times) == 0 {
		return notRecorded
	}
	ends := []string{slices.MinFunc(times, time.Time.Compare).Format(dateLayout), slices.MaxFunc(times, time.Time.Compare).Format(dateLayout)}
	return strings.Join(slices.Compact(ends), " to ")
}

func (s *study) modelLine() string {
	switch {
	case s.model == nil:
		return "not known: the simulated levels are the table's own"
	case s.model.fit == nil:
		return "multiwall, with its starting values: not fitted"
	case s.basis == separateWalk:
		return s.model.fit.Model + ", fitted earlier and not refitted to this walk"
	}
	return s.model.fit.Model + ", fitted to this survey"
}

func (l *layout) addErrors(sheet *book.Sheet) {
	sheet.Heading("Error: measured − simulated")
	sheet.Header(row(book.Words(""), book.Titles("Readings", "Mean (dB)", "RMSE (dB)", "σ (dB)", "95th percentile (dB)", "Within 6 dB")...)...)
	for k, kind := range l.kinds {
		cells := row(book.Words(kind.label))
		for _, column := range []int{countColumn, meanColumn, rmseColumn, sigmaColumn, percentileColumn, withinColumn + 1} {
			cells = append(cells, l.overall[kind.name].quote(column))
		}
		if k == len(l.kinds)-1 {
			for i := range cells {
				cells[i].Look = book.Strong
			}
		}
		sheet.Add(cells...)
	}
	if l.floor.below.Value != nil {
		sheet.Add(book.Words("Below the noise floor, kept out"), l.floor.below, book.Cell{Value: "of which the model agrees at", Format: book.Whole, Span: 4}, l.floor.agreeing)
	}
	if l.basis == fitted {
		flatter := "Figures on fitted readings flatter a model"
		if l.model.now.Refinement != nil {
			flatter += ", and this one greatly, as each reading corrects it nearby"
		}
		sheet.Note(flatter + ". The held-out ones say what to expect at a new place. " + l.newTransmitterLine())
	}
}
