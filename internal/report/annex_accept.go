package report

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/wallfit/wallfit/internal/accept/codes"
	"github.com/wallfit/wallfit/internal/accept/record"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/report/book"
)

// acceptanceAnnex shows the test that was last recorded, judged again by the site's present rules.
func (g *gatherer) acceptanceAnnex(ctx context.Context) (*annex, error) {
	accepted, err := g.project.LastAccepted(ctx)
	if err != nil && ctx.Err() == nil {
		g.warn(fmt.Sprintf("the coverage test is left out: %v", err))
	}
	if err != nil || accepted == nil {
		return nil, ctx.Err()
	}
	papers := record.Record{Result: accepted.Result, Dir: g.project.Dir}
	brief, err := papers.Brief(ctx)
	if err != nil {
		return nil, err
	}
	g.simulated = g.simulated || accepted.Simulated
	a := &annex{
		subject: "Measured coverage", verdict: strings.ToUpper(string(accepted.Verdict)),
		outcome: fmt.Sprintf("Covered: %s. %s", accepted.Share, papers.Scope()),
		inputs:  []string{project.AcceptanceFile}, warnings: accepted.Warnings,
		sheets: func(b *book.Book) []*book.Sheet { return []*book.Sheet{brief(b)} },
	}
	if accepted.Rules.Preset != "" {
		a.caveats = []string{codes.Caution}
	}
	for _, file := range accepted.Test.Files {
		if name, err := filepath.Rel(g.project.Dir, file); err == nil && filepath.IsLocal(name) {
			a.inputs = append(a.inputs, filepath.ToSlash(name))
		}
	}
	return a, nil
}
