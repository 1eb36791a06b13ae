package report

import (
	"fmt"

	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/report/book"
)

// verdictName is the name of the cell with the overall verdict.
const verdictName = "Verdict"

// resultCell is a check's result, with the formula that keeps it live.
func (l *layout) resultCell(c check) book.Cell {
	judged := l.overall[l.judgedError().name]
	if c.band != "" {
		judged = l.byBand[c.band]
	}
	switch c.measure {
	case meanSize:
		return book.Number(c.result, book.Hundredths).By("ABS(" + judged.quote(meanColumn).Formula + ")")
	case rmse:
		return judged.quote(rmseColumn)
	case shareWithin10dB:
		return judged.quote(withinColumn + 2)
	case largestPartMean:
		return book.Number(c.result, book.Hundredths).By(l.largestPartMeanFormula())
	}
	return book.Number(c.result, book.Whole)
}

// provenFormula is true while nothing stands against the evidence. A model that is edited in the workbook is no
// longer the one that was tested.
func (l *layout) provenFormula() string {
	present, has := l.overall[l.presentError().name]
	switch {
	case len(l.judgement.unproven) > 0:
		return "FALSE"
	case !has || len(l.models) == 0:
		return "TRUE"
	}
	mean, spread := present.quote(meanColumn), present.quote(rmseColumn)
	return fmt.Sprintf("ABS(%s-(%.6f))+ABS(%s-%.6f)<0.0001", mean.Formula, mean.Value, spread.Formula, spread.Value)
}

// addChecks lays out the judgement. Its formulas are proof.Judge again, so that the verdict follows the limits.
func (l *layout) addChecks(sheet *book.Sheet) {
	const resultColumn, limitColumn, verdictColumn = 7, 8, 9
	heading := "Accuracy of the model against limits"
	if l.basis == fitted {
		heading += ", on held-out readings"
	}
	sheet.Heading(heading)
	titles := book.Titles("Result", "Limit")
	sheet.Header(book.Words("Check").Over(resultColumn), titles[0], titles[1], book.Words("Verdict").Over(book.Rest))
	first, ifMet := sheet.Next(), fmt.Sprintf(`IF(%s,"%s","%s")`, l.provenFormula(), book.Pass, book.Unproven)
	for _, c := range l.judgement.checks {
		relation, result := "<=", l.resultCell(c)
		if c.atLeast {
			relation = ">="
		}
		formula := fmt.Sprintf(`IF(%s%s%s,%s,"%s")`, local(resultColumn, sheet.Next()), relation, local(limitColumn, sheet.Next()), ifMet, book.Fail)
		sheet.Add(book.Words(c.label).Over(resultColumn), result, book.Number(c.limit, result.Format).As(book.Editable),
			book.Outcome(string(proof.Judge(c.met(), l.judgement.unproven))).By(formula).Over(book.Rest))
	}
	overall := book.Outcome(string(l.judgement.verdict()))
	if sheet.Next() > first {
		overall = overall.By(fmt.Sprintf(`IF(COUNTIF(%s:%s,"%s")=0,%s,"%[3]s")`, local(verdictColumn, first), local(verdictColumn, sheet.Next()-1), book.Fail, ifMet))
	}
	l.book.Names = append(l.book.Names, book.Name{Name: verdictName, Range: sheet.At(verdictColumn, sheet.Next())})
	sheet.Add(book.Words("Overall verdict").As(book.Strong).Over(verdictColumn), overall.Over(book.Rest))
	sheet.Note("The limits are not from a standard, so agree them beforehand.")
	sheet.Hint("Type other limits in the yellow cells, and the verdict follows. The sentences that explain it stay as they are.")
	for _, failure := range l.judgement.failures() {
		sheet.Line(sentence(failure))
	}
	for _, reason := range l.judgement.unproven {
		sheet.Line("Unproven: " + reason.Why + ".")
	}
}
