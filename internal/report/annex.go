package report

import (
	"context"

	"github.com/wallfit/wallfit/internal/report/book"
)

// annex is a later stage of the job, such as the feed, which brings sheets of its own to the report.
type annex struct {
	// Its row on the first page, which is for the client: no file name, key or flag.
	subject string   // such as "Cable network"
	verdict string   // one of book's verdicts, such as book.Met
	outcome string   // a sentence or two
	caveats []string // each one plain sentence

	inputs   []string // the project's files that it was read from
	warnings []string // for the engineer

	// sheets lays out its sheets, which follow the plan. It may add to the book's Names.
	sheets func(b *book.Book) []*book.Sheet
}

// loadAnnexes runs once the model and the plan are loaded. A stage that the job has not reached gives nil.
func (g *gatherer) loadAnnexes(ctx context.Context) error {
	for _, load := range []func(context.Context) (*annex, error){g.feedAnnex, g.acceptanceAnnex} {
		a, err := load(ctx)
		if err != nil {
			return err
		}
		if a != nil {
			g.annexes = append(g.annexes, a)
			g.warn(a.warnings...)
		}
	}
	return nil
}

func (l *layout) annexSheets() (sheets []*book.Sheet) {
	for _, a := range l.annexes {
		if a.sheets != nil {
			sheets = append(sheets, a.sheets(l.book)...)
		}
	}
	return sheets
}
