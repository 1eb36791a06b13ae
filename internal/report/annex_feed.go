package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/report/book"
)

const placeholderPrices = "Its prices are placeholders, not a quotation."

// feedPapers is a cable network with its drawings.
type feedPapers struct {
	*project.StoredFeed
	schematic [][]byte
	runs      []picture
}

func (g *gatherer) feedAnnex(ctx context.Context) (*annex, error) {
	f, err := g.project.LoadFeed()
	if f == nil {
		if err == nil && g.site.Feed != nil && g.plan != nil {
			g.missing = append(g.missing, "There is no cable network yet: run wallfit feed.")
		}
		return nil, err
	}
	if stale := f.StaleWarning(); stale != "" {
		g.stale = append(g.stale, stale+". Its figures are the old ones; run wallfit feed.")
	}
	g.simulated = g.simulated || f.Simulated
	papers, err := g.drawFeed(ctx, f)
	if err != nil {
		return nil, err
	}
	a := &annex{subject: "Cable network", verdict: strings.ToUpper(f.Verdict.OfTarget()), outcome: f.Summary(), sheets: papers.sheets}
	a.inputs, a.warnings = []string{project.FeedFile}, slices.Concat(f.Shortfalls, f.Warnings)
	if g.site.Feed != nil {
		a.inputs = append(a.inputs, g.site.Feed.Catalogue)
	}
	if !f.OfPlan() {
		a.outcome += " It is for the engineer's own antennas."
	}
	for _, band := range f.Coverage {
		if band.Uplink != nil && !band.Uplink.TargetMet {
			a.outcome += fmt.Sprintf(" At %s, a handset is heard back over only %.1f%%.", band.Name, roundedDown(band.Uplink.CoveragePercent))
		}
	}
	if len(f.Stale) > 0 {
		a.caveats = append(a.caveats, "The project has changed since the cable network was designed.")
	}
	if f.PlaceholderPrices {
		a.outcome += " " + placeholderPrices
	}
	return a, nil
}

func (g *gatherer) drawFeed(ctx context.Context, f *project.StoredFeed) (papers *feedPapers, err error) {
	const pageTallness = 1.6
	g.options.Progress.Sayf("drawing the cable network")
	papers = &feedPapers{StoredFeed: f}
	if papers.schematic, err = g.project.Schematic(f).Pages(pageTallness); err != nil {
		return nil, err
	}
	planning := g.planning
	if planning == nil {
		if planning, err = g.project.Planning(); err != nil {
			return nil, err
		}
	}
	drawn := planning.CableMaps(f)
	papers.runs = make([]picture, len(drawn))
	return papers, parallel.Try(ctx, len(drawn), func(_ context.Context, i int) (err error) {
		m, p := drawn[i], &papers.runs[i]
		if p.png, err = m.PNG(); err != nil {
			m.Dir = "" // the other maps warn of the lost background
			p.png, err = m.PNG()
		}
		p.title = m.Title
		return err
	})
}

func (p *feedPapers) sheets(b *book.Book) []*book.Sheet {
	const schematicShare, mapShare = 0.97, 0.48
	budget := newFeedBudget(b, "Feed budget", p.StoredFeed)
	sheet := b.NewSheet("Feed", "Cable network", 28, 20, 16, 16, 18, 18, 18)
	p.addFacts(sheet)
	p.addBill(sheet, budget)
	sheets := []*book.Sheet{sheet, budget.Sheet}
	if p.Beside != nil {
		p.addComparison(sheet)
		sheets = append(sheets, newFeedBudget(b, "Feed budget beside", p.Beside).Sheet)
	}
	for _, run := range p.runs {
		sheet.Gap()
		sheet.ShowPicture(run.png, mapShare, run.title)
	}
	for _, page := range p.schematic {
		sheet.Gap()
		sheet.ShowPicture(page, schematicShare, "Schematic of the cable network")
	}
	sheet.EndPrint() // the schematic gives each antenna's power too
	p.addAntennas(sheet, budget)
	return sheets
}

func (p *feedPapers) addFacts(sheet *book.Sheet) {
	sheet.Fact("Result", fmt.Sprintf("%s Target: %s.", p.Summary(), p.Verdict.OfTarget()))
	for _, shortfall := range p.Shortfalls {
		sheet.Fact("Shortfall", sentence(shortfall))
	}
	for _, reason := range p.Reasons {
		sheet.Fact("Unproven", sentence(reason.Why))
	}
	for b, band := range p.Bands {
		coverage := p.Coverage[b]
		text := fmt.Sprintf("Source: %s.", band.Setting())
		if len(p.Bands) > 1 || coverage.Uplink != nil {
			text += fmt.Sprintf(" Downlink coverage: %.1f%%.", roundedDown(coverage.CoveragePercent))
		}
		if coverage.Uplink != nil {
			text += fmt.Sprintf(" Uplink: %.1f%%. %s", roundedDown(coverage.Uplink.CoveragePercent), sentence(coverage.Directions()))
		}
		sheet.Fact("At "+band.Name, text)
	}
	sheet.Fact("Commissioning", strings.TrimSpace("Losses are the catalogue's, and real parts differ by a dB or so: measure the power at each antenna's port. "+p.VariableAdvice()))
}

func (p *feedPapers) addBill(sheet *book.Sheet, budget *feedBudget) {
	const quantity, price, cost = 2, 4, 5
	sheet.Heading("Bill of materials")
	if p.PlaceholderPrices {
		sheet.Note(placeholderPrices)
	}
	sheet.Header(slices.Concat(row(book.Words("Part").Over(2)), book.Titles("Quantity"), row(book.Words("Unit")), book.Titles("Unit price", "Cost"))...)
	first, total := sheet.Next(), 0.0
	for _, item := range p.Bill {
		count := book.Number(item.Quantity, book.Whole)
		if item.Unit == feed.Metres {
			count = book.Number(item.Quantity, book.Tenths).By(budget.metresOf(item.Part))
		}
		total += item.Quantity * item.UnitPrice
		sheet.Add(book.Words(item.Part).Over(2), count, book.Words(item.Unit), book.Number(item.UnitPrice, book.Hundredths).As(book.Editable),
			book.Number(item.Quantity*item.UnitPrice, book.Hundredths).By(local(quantity, sheet.Next())+"*"+local(price, sheet.Next())))
	}
	sheet.Add(book.Words("Total").As(book.Strong).Over(cost), book.Number(total, book.Hundredths).By("SUM("+sheet.Down(cost, first, len(p.Bill))+")").As(book.Strong))
}

func (p *feedPapers) addAntennas(sheet *book.Sheet, budget *feedBudget) {
	for b, band := range p.Bands {
		sheet.Heading(fmt.Sprintf("Power at each antenna at %s, %s", band.Name, band.Counted()))
		sheet.Header(append(row(book.Words("Antenna"), book.Words("Floor")), book.Titles("Source (dBm)", "Loss (dB)", "Port (dBm)", "Gain (dBi)", "EIRP (dBm)")...)...)
		for _, a := range p.Antennas {
			source, port, r := budget.level(p.Network[0].ID, b), budget.level(a.ID, b), sheet.Next()
			sourceDBm, portDBm := source.Value.(float64), port.Value.(float64)
			sheet.Add(book.Words(a.ID), book.Words(a.Floor), source, book.Number(sourceDBm-portDBm, book.Hundredths).By(local(2, r)+"-"+local(4, r)), port,
				book.Number(a.GainDBi, book.Hundredths).By(budget.gainOf(a.ID)), book.Number(portDBm+a.GainDBi, book.Hundredths).By(local(4, r)+"+"+local(5, r)).As(book.Strong))
		}
	}
	sheet.Hint("The sheet Feed budget has every step from the source to each antenna. Change a length or a loss there, and these follow; the coverage does not.")
}

func (p *feedPapers) addComparison(sheet *book.Sheet) {
	sheet.Heading("Beside another network")
	sheet.Header(append(row(book.Words("Network").Over(2)), book.Titles("Cable (m)", "Cost", "Source (dBm, composite)", "Coverage", "Target")...)...)
	for _, f := range []*project.StoredFeed{p.StoredFeed, p.Beside} {
		sheet.Add(book.Words(strings.TrimSuffix(f.Whose()+": "+f.Table, ": ")).Over(2), book.Number(f.CableM, book.Tenths), book.Number(f.Cost, book.Hundredths),
			book.Number(f.Bands[0].CompositeDBm, book.Tenths), book.Number(roundedDown(f.CoveragePercent), book.Percent), book.Outcome(f.Verdict.OfTarget()))
	}
	for _, shortfall := range p.Beside.Shortfalls {
		sheet.Fact(p.Beside.Whose(), sentence(shortfall))
	}
}
