// Package report writes measured against simulated as a workbook whose figures are live formulas, or as a page.
//
// Write reports on a project, and Compare on a table of any origin. Each gathers a study, which is laid out
// as the sheets of a book.Book.
package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/report/book"
)

// Options say what to write.
type Options struct {
	Output   string // ends in .xlsx, or in .html for the page alone
	HTML     bool   // write the page too, beside the workbook
	Progress progress.Func
}

// Written is what a report came to.
type Written struct {
	Files   []string // the report first
	Errors  []Errors
	Present Statistics  // those among Errors of the model as it is now
	HeldOut *Statistics // and the held-out ones, if there are any

	Verdict  proof.Verdict  // on the model, against the usual limits
	Failures []string       // why it fails
	Unproven []proof.Reason // why it cannot pass

	PlanVerdict proof.Verdict // on the plan's coverage; empty with no plan

	Missing  []string
	Warnings []string // first among them, what is stale

	BelowFloor, BelowFloorAgreeing int
	Simulated                      bool
}

// Errors are the statistics of one kind of error, such as the held-out one.
type Errors struct {
	Label string
	Statistics
}

// ErrOutputKind is an output whose name says neither workbook nor page.
var ErrOutputKind = errors.New("its name must end in .xlsx or .html")

// Paths returns where the workbook and the page go. Either may be empty.
func (o Options) Paths() (workbook, page string, err error) {
	extension := filepath.Ext(o.Output)
	switch strings.ToLower(extension) {
	case ".html", ".htm":
		return "", o.Output, nil
	case ".xlsx":
		if o.HTML {
			page = strings.TrimSuffix(o.Output, extension) + ".html"
		}
		return o.Output, page, nil
	}
	return "", "", fmt.Errorf("%s: %w", o.Output, ErrOutputKind)
}

func (s *study) outcome() *Written {
	j := s.judgement
	w := &Written{Missing: s.missing, Warnings: slices.Concat(s.stale, s.warnings), Simulated: s.simulated,
		BelowFloor: s.count(belowFloor), BelowFloorAgreeing: s.count(func(r *reading) bool { return belowFloor(r) && r.agrees() })}
	w.Verdict, w.Failures, w.Unproven = j.verdict(), j.failures(), j.unproven
	if s.plan != nil {
		w.PlanVerdict = s.plan.Verdict()
	}
	if s.dependent != "" {
		w.Warnings = slices.Insert(w.Warnings, 0, s.dependent)
	}
	w.Present = summarise(s.errorsOf(s.presentError(), nil))
	for _, kind := range s.errorKinds() {
		w.Errors = append(w.Errors, Errors{kind.label, summarise(s.errorsOf(kind, nil))})
		if kind.name == errorHeldOut.name {
			w.HeldOut = new(w.Errors[len(w.Errors)-1].Statistics)
		}
	}
	return w
}

type output struct {
	path  string
	write func(io.Writer) error
}

func (s *study) write(ctx context.Context, options Options) (*Written, error) {
	workbook, page, err := options.Paths()
	if err != nil {
		return nil, err
	}
	if len(s.readings) > book.MaxListRows {
		return nil, fault.At("", 0, fmt.Sprintf("there are %d readings, and a sheet holds %d", len(s.readings), book.MaxListRows), "report on one part of them at a time")
	}
	l := s.layOut()
	outputs := []output{
		{workbook, func(w io.Writer) error { return l.book.WriteXLSX(ctx, w, options.Progress) }},
		{page, l.book.WriteHTML},
	}
	outputs = slices.DeleteFunc(outputs, func(o output) bool { return o.path == "" })
	for _, p := range s.pictures {
		if p.saveAs != "" {
			outputs = append(outputs, output{besideReport(options.Output, p.saveAs), func(w io.Writer) error {
				_, err := w.Write(p.png)
				return err
			}})
		}
	}
	for _, o := range outputs {
		if err := s.refuseInput(o.path); err != nil {
			return nil, err
		}
	}
	written := s.outcome()
	for _, o := range outputs {
		if err := atomicfile.Stream(o.path, o.write); err != nil {
			return nil, err
		}
		written.Files = append(written.Files, o.path)
	}
	return written, nil
}

// besideReport puts coverage.png beside report.xlsx, and client-coverage.png beside client.xlsx.
func besideReport(report, name string) string {
	if stem := strings.TrimSuffix(filepath.Base(report), filepath.Ext(report)); stem != "report" {
		name = stem + "-" + name
	}
	return filepath.Join(filepath.Dir(report), name)
}
