package report

import (
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/report/book"
)

// detailsSheet is the engineer's: everything that names a file, a key or a command.
func (l *layout) detailsSheet() *book.Sheet {
	sheet := l.book.NewSheet("Details", "Details, for the engineer", 32, 82)
	sheet.Unprinted = true
	reasons := proof.Texts(l.judgement.unproven)
	for _, plan := range []*currentPlan{l.plan, l.design} {
		for i := 0; plan != nil && i < len(plan.Reasons); i++ {
			if text := plan.Reasons[i].String(); !slices.Contains(reasons, text) {
				reasons = append(reasons, text)
			}
		}
	}
	addList(sheet, "Out of date", l.stale)
	addList(sheet, "Why the model fails", l.judgement.failures())
	addList(sheet, "Why a result is unproven", reasons)
	addList(sheet, "Missing from this report", l.missing)
	if caveats := l.caveats(); len(caveats) > mostCaveatsShown {
		addList(sheet, "All caveats", caveats)
	}
	addList(sheet, "Warnings", l.warnings)
	sheet.Heading("Inputs")
	sheet.Header(book.Words("File"), book.Words("SHA-256"))
	for _, file := range l.inputs {
		sheet.Add(book.Words(file.name), book.Words(file.sha256))
	}
	return sheet
}

func addList(sheet *book.Sheet, heading string, messages []string) {
	const most = 500
	if len(messages) == 0 {
		return
	}
	sheet.Heading(heading)
	for _, message := range messages[:min(len(messages), most)] {
		sheet.Line(sentence(message))
	}
	if more := len(messages) - most; more > 0 {
		sheet.Note(fmt.Sprintf("There are %d more, which --json lists.", more))
	}
}
