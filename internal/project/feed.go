package project

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/base/strictyaml"
	"github.com/wallfit/wallfit/internal/base/textfile"
	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/feed/route"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// Catalogue returns the parts that the site's feed names, or else the usual ones.
func (p *Project) Catalogue() (*catalogue.Catalogue, error) {
	parts, _, err := p.readCatalogue()
	return parts, err
}

func (p *Project) readCatalogue() (parts *catalogue.Catalogue, notes []string, err error) {
	if p.Site.Feed == nil || p.Site.Feed.Catalogue == "" {
		return catalogue.Usual(), nil, nil
	}
	return catalogue.Read(p.Path(p.Site.Feed.Catalogue), table.Options{})
}

// CheckFeed finds what it can of the faults that would stop a feed, before there is a plan.
func (g *Planning) CheckFeed() error {
	parts, _, err := g.feedParts()
	if err == nil {
		_, err = feed.Cables(g.project.Site, parts)
	}
	if err == nil {
		_, err = route.New(g.building(), nil)
	}
	return g.project.onItsLine(err)
}

func (g *Planning) feedParts() (parts *catalogue.Catalogue, notes []string, err error) {
	if g.project.Site.Feed == nil {
		return nil, nil, fault.At(g.project.Path("site.yaml"), 0, "does not say where the source is, or how strong",
			"add a line such as feed: {source: {x: 10, y: 5, power_dbm: 40}}")
	}
	return g.project.readCatalogue()
}

func (g *Planning) building() route.Building {
	b := route.Building{Site: g.project.Site}
	for floor := range b.Site.Floors {
		b.Regions = append(b.Regions, g.Region(floor))
	}
	return b
}

// onItsLine gives a problem in site.yaml its file and line.
func (p *Project) onItsLine(err error) error {
	const maxBytes = 8 << 20
	problem, ok := errors.AsType[*route.Problem](err)
	if !ok {
		return err
	}
	path, line := p.Path("site.yaml"), 0
	if text, err := textfile.Read(path, maxBytes); err == nil {
		if document, err := strictyaml.Parse(path, text); err == nil {
			line = document.Line(problem.Keys...)
		}
	}
	return fault.At(path, line, problem.Cause, problem.Next)
}

// Feed designs the cable network for antennas as Evaluate takes them. It writes nothing. A source that is too weak
// is a result, and no error.
func (g *Planning) Feed(ctx context.Context, antennas []planner.Antenna) (*StoredFeed, error) {
	design, err := g.Evaluate(ctx, antennas)
	if err != nil {
		return nil, err
	}
	return g.FeedExactly(ctx, design.Antennas, nil)
}

// FeedExactly is Feed for the antennas of a scored plan or design, to which nothing is added.
func (g *Planning) FeedExactly(ctx context.Context, antennas []planner.Antenna, say progress.Func) (*StoredFeed, error) {
	job, err := g.newFeedJob(ctx, antennas)
	if err != nil {
		return nil, err
	}
	say.Sayf("tracing the paths")
	if job.tuning, err = g.Tuning(ctx, antennas); err != nil {
		return nil, err
	}
	result, err := feed.Design(ctx, feed.Request{Building: g.building(), Catalogue: job.parts, Loads: job.loads, Try: job.try, Progress: say})
	if err != nil {
		return nil, g.project.onItsLine(err)
	}
	say.Sayf("scoring the delivered powers")
	return job.judge(ctx, result)
}

// feedJob is some antennas, of which the network feeds all or those that are new.
type feedJob struct {
	*Planning
	parts    *catalogue.Catalogue
	notes    []string
	antennas []planner.Antenna
	loads    []feed.Load
	fed      []int // the index in antennas of each load
	tuning   *planner.Tuning
}

func (g *Planning) newFeedJob(ctx context.Context, antennas []planner.Antenna) (job *feedJob, err error) {
	job = &feedJob{Planning: g, antennas: antennas}
	if job.parts, job.notes, err = g.feedParts(); err != nil {
		return nil, err
	}
	s := g.project.Site
	leakingDBm, err := g.LeakageCeilingsDBm(ctx, antennas)
	if err != nil {
		return nil, err
	}
	for i, a := range antennas {
		if a.Installed && s.Feed.LeaveInstalled {
			continue
		}
		load := feed.Load{ID: a.ID, Place: a.Place, Aim: a.Aim, Installed: a.Installed}
		for b, band := range s.AllBands() {
			load.PlannedDBm = append(load.PlannedDBm, a.EIRPDBm+band.EIRPOffsetDB)
			load.CeilingsDBm = append(load.CeilingsDBm, min(g.project.greatestEIRPDBm(a, band), leakingDBm[b][i]))
		}
		job.loads, job.fed = append(job.loads, load), append(job.fed, i)
	}
	switch count := len(job.loads); {
	case count == 0:
		return nil, fault.At("", 0, "there is no antenna to feed", "leave out leave_installed under feed: in site.yaml, or plan new antennas")
	case count > feed.MaxAntennas:
		return nil, fault.At("", 0, fmt.Sprintf("one source may feed up to %d antennas, and there are %d", feed.MaxAntennas, count), "give each part of the building a project and a source of its own")
	}
	return job, nil
}

// greatestEIRPDBm is max_eirp_dbm. What the site itself puts higher, an installed antenna or a band, may stay so.
func (p *Project) greatestEIRPDBm(a planner.Antenna, band site.Band) float64 {
	mostDBm := *cmp.Or(p.Site.Antennas.MaxEIRPDBm, new(slices.Max(p.Site.Antennas.EIRPStepsDBm())))
	if a.Installed {
		mostDBm = max(mostDBm, a.EIRPDBm)
	}
	return mostDBm + max(band.EIRPOffsetDB, 0)
}

// everyEIRPDBm returns the EIRP of each antenna in each band, given those of the loads.
func (j *feedJob) everyEIRPDBm(ofLoad func(band, load int) float64) (eirpsDBm [][]float64) {
	for b, band := range j.project.Site.AllBands() {
		inBand := make([]float64, len(j.antennas))
		for i, a := range j.antennas {
			inBand[i] = a.EIRPDBm + band.EIRPOffsetDB
		}
		for load, i := range j.fed {
			inBand[i] = max(ofLoad(b, load), faintestDBm)
		}
		eirpsDBm = append(eirpsDBm, inBand)
	}
	return eirpsDBm
}

// faintestDBm is as good as off, and within what the planner takes.
const faintestDBm = -180

func (j *feedJob) try(eirpsDBm [][]float64) []planner.Trial {
	trials, _ := j.tuning.Try(j.everyEIRPDBm(func(band, load int) float64 { return eirpsDBm[band][load] })) // it has the right shape
	return trials
}

// Replan plans again with a lower greatest EIRP each time, until the source can drive the plan. It writes nothing.
// If no plan will do, it returns nil.
func (g *Planning) Replan(ctx context.Context, plan *StoredPlan, failed *StoredFeed, say progress.Func) (*StoredPlan, *StoredFeed, error) {
	const mostRounds, leastStepDB, mostStepDB, mostWorse = 8, 1, 6, 2
	options := planner.Options{Seed: plan.Seed}
	for _, a := range plan.Antennas {
		if a.Locked {
			options.Locked = append(options.Locked, a)
		}
	}
	greatestDBm, leastShortDB, worse := math.Inf(-1), math.Inf(1), 0
	for _, a := range failed.Antennas {
		greatestDBm = max(greatestDBm, a.PlannedDBm)
	}
	for round := 0; round < mostRounds && worse < mostWorse; round++ {
		greatestDBm -= min(max(math.Ceil(failed.ShortDB), leastStepDB), mostStepDB)
		options.MaxEIRPDBm = new(greatestDBm)
		options.Progress = func(text string, _ float64) { say.Sayf("planning at up to %g dBm: %s", greatestDBm, text) }
		again, err := g.Search(ctx, options)
		if err = cmp.Or(ctx.Err(), err); err != nil || !again.TargetMet || len(again.Antennas) > feed.MaxAntennas {
			return nil, nil, err
		}
		if failed, err = g.FeedExactly(ctx, again.Antennas, say); err != nil || failed.TargetMet {
			return again, failed, err
		}
		if failed.ShortDB >= leastShortDB && failed.ShortDB > 0 {
			worse++ // the further cable loses what the lower powers save
		}
		leastShortDB = min(leastShortDB, failed.ShortDB)
	}
	return nil, nil, nil
}
