// Package record lays out the papers of an acceptance test: the blank grid for approval, and the record of the result.
package record

import (
	"context"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/report/book"
	"github.com/wallfit/wallfit/internal/report/letterhead"
)

const simulatedBanner = "SIMULATED: these levels were not measured in a building."

// Record is a judged test, with what its papers also show.
type Record struct {
	*accept.Result
	Dir      string         // the project folder, for its drawings and logo
	Previous *accept.Result // an earlier test on the same layout and in the same bands, or nil
	Head     letterhead.Letterhead
	Progress progress.Func
}

// writer holds the sheets while they are made, as each refers to the others.
type writer struct {
	Record
	book                      *book.Book
	cells, readings, workings *book.Sheet

	maps    map[*accept.GridResult][]byte
	tallies map[*accept.GridResult]tallyAt
	listed  []listedReading
}

// Book lays out the record.
func (r Record) Book(ctx context.Context) (*book.Book, error) {
	w := &writer{Record: r, book: newBook(r.Layout, "Coverage test"), tallies: map[*accept.GridResult]tallyAt{}}
	if r.Simulated {
		w.book.Banners = []string{simulatedBanner}
	}
	var err error
	if w.maps, err = r.drawMaps(ctx, func(_ *accept.FloorResult, g *accept.GridResult) bool { return g.Zone == "" }); err != nil {
		return nil, err
	}
	w.startReadings()
	w.workings = w.book.NewSheet("Workings", "Workings", 14)
	w.workings.Workings = true
	w.layCells()
	w.readings.List(len(w.listed), 1, w.readingRow)
	w.book.Sheets = []*book.Sheet{w.summary(), w.cells, w.readings, w.workings}
	return w.book, nil
}

func newBook(l *accept.Layout, title string) *book.Book {
	if l.Site.Name != "" {
		title += ": " + l.Site.Name
	}
	return &book.Book{Title: title, Written: time.Now()}
}

func (r Record) drawMaps(ctx context.Context, wanted func(*accept.FloorResult, *accept.GridResult) bool) (map[*accept.GridResult][]byte, error) {
	type job struct {
		floor *accept.FloorResult
		grid  *accept.GridResult
		png   []byte
	}
	var jobs []job
	for _, f := range r.Floors {
		for _, g := range f.Grids() {
			if len(g.Results) > 0 && wanted(f, g) {
				jobs = append(jobs, job{floor: f, grid: g})
			}
		}
	}
	err := parallel.Try(ctx, len(jobs), func(_ context.Context, i int) (err error) {
		r.Progress.Sayf("drawing map %d of %d", i+1, len(jobs))
		jobs[i].png, err = resultMap(r.Result, r.Dir, jobs[i].floor, jobs[i].grid)
		return err
	})
	drawn := map[*accept.GridResult][]byte{}
	for _, j := range jobs {
		drawn[j.grid] = j.png
	}
	return drawn, err
}

// Save writes a book as a workbook or as a page, by the name's extension.
func Save(ctx context.Context, b *book.Book, path string, say progress.Func) error {
	return atomicfile.Stream(path, func(out io.Writer) error {
		if strings.EqualFold(filepath.Ext(path), ".xlsx") {
			return b.WriteXLSX(ctx, out, say)
		}
		return b.WriteHTML(out)
	})
}

// Approval lays out the blank grids, from BlankMap, for the authority to approve before the test.
func Approval(l *accept.Layout, head letterhead.Letterhead, pictures [][]byte) *book.Book {
	const pageShare = 0.6
	b := newBook(l, "Test grid for approval")
	sheet := b.NewSheet("Grid", b.Title, 22, 28, 28, 20)
	head.Add(sheet)
	addRules(sheet, l)
	for i, picture := range pictures {
		if picture != nil {
			sheet.Heading(words.FloorTitle(l.Floors[i].Name))
			sheet.ShowPicture(picture, pageShare, "The test grid of "+words.Floor(l.Floors[i].Name))
		}
	}
	addSignatures(sheet, 1, "Proposed by", "Approved by")
	b.Sheets = []*book.Sheet{sheet}
	return b
}

func addRules(sheet *book.Sheet, l *accept.Layout) {
	sheet.Heading("Rules")
	for _, rule := range l.RulesInWords() {
		sheet.Fact(rule.Subject, rule.Text)
	}
}

// addSignatures gives each of name and signature span columns, and the date the rest.
func addSignatures(sheet *book.Sheet, span int, roles ...string) {
	sheet.Heading("Signatures")
	sheet.Header(book.Words(""), book.Words("Name").Over(span), book.Words("Signature").Over(span), book.Words("Date").Over(book.Rest))
	blank := book.Words("").As(book.Signature)
	for _, role := range roles {
		sheet.Add(book.Words(role).As(book.Strong), blank.Over(span), blank.Over(span), blank.Over(book.Rest))
	}
}

// Brief is the test on one sheet for another book: the verdicts, and each floor's deciding map.
func (r Record) Brief(ctx context.Context) (func(*book.Book) *book.Sheet, error) {
	const pageShare = 0.4
	drawn, err := r.drawMaps(ctx, func(f *accept.FloorResult, g *accept.GridResult) bool { return g == f.Deciding() })
	return func(b *book.Book) *book.Sheet {
		sheet := b.NewSheet("Acceptance", "Coverage test of the installed system", 26, 14, 62)
		sheet.OnePage = len(drawn) == 1
		sheet.Add(book.Words("Verdict").As(book.Strong), book.Outcome(string(r.Verdict)), book.Words("Covered: "+r.String()))
		r.addHowMeasured(sheet)
		for _, f := range r.Floors {
			for _, g := range f.Grids() {
				sheet.Add(book.Words(r.Title(f, g)).As(book.Strong), book.Outcome(string(g.Verdict)), book.Words(g.Why))
			}
		}
		r.addWarnings(sheet)
		r.addDiagnosis(sheet)
		addRules(sheet, r.Layout)
		for _, f := range r.Floors {
			if picture := drawn[f.Deciding()]; picture != nil {
				sheet.Gap()
				sheet.ShowPicture(picture, pageShare, "The measured grid. "+r.Title(f, f.Deciding()))
			}
		}
		return sheet
	}, err
}
