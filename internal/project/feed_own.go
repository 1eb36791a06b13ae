package project

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"sort"

	"github.com/wallfit/wallfit/internal/base/textfile"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/feed/networktable"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// ScoreNetwork scores an engineer's own network, from a table, for the antennas of a scored plan or design.
// It writes nothing.
func (g *Planning) ScoreNetwork(ctx context.Context, path string, options table.Options, antennas []planner.Antenna) (*StoredFeed, error) {
	all, err := g.newFeedJob(ctx, antennas)
	if err != nil {
		return nil, err
	}
	own, err := all.readNetwork(path, options)
	if err != nil {
		return nil, err
	}
	fed, unfed := own.Network.AntennasUnder(own.Network[0].ID), []string{}
	for _, load := range all.loads {
		if !slices.Contains(fed, load.ID) {
			unfed = append(unfed, load.ID)
		}
	}
	job, err := g.newFeedJob(ctx, slices.DeleteFunc(slices.Clone(antennas), func(a planner.Antenna) bool { return slices.Contains(unfed, a.ID) }))
	if err != nil {
		return nil, err
	}
	if job.notes = append(job.notes, own.Notes...); len(unfed) > 0 {
		job.notes = append(job.notes, fmt.Sprintf("%s does not feed %s, so it is scored without", path, words.First(5, unfed)))
	}
	result := feed.Budget(g.project.Site, job.parts, own.Network, job.loads, own.TurnedDownDB)
	if result.ShortDB, err = job.shortDB(ctx, result); err != nil {
		return nil, err
	}
	f, err := job.judge(ctx, result)
	if err == nil {
		f.Table, f.AntennasDigest = filepath.Base(path), digest(antennas)
	}
	return f, err
}

func (j *feedJob) readNetwork(path string, options table.Options) (*networktable.Table, error) {
	cables, err := feed.Cables(j.project.Site, j.parts)
	if err != nil {
		return nil, j.project.onItsLine(err)
	}
	known := networktable.Known{Site: j.project.Site, Catalogue: j.parts, Cable: cables[0].Name, Types: map[string]string{}}
	known.Places = map[string]site.Place{}
	for _, load := range j.loads {
		known.Places[load.ID] = load.Place
		known.Antennas, known.Types[load.ID] = append(known.Antennas, load.ID), load.Type
	}
	data, err := textfile.Bytes(path, networktable.MaxBytes)
	if err != nil {
		return nil, err
	}
	return networktable.Parse(path, data, known, options)
}

// shortDB returns how much more a given network needs from the source. It is 0 if it needs none, or none will do.
func (j *feedJob) shortDB(ctx context.Context, result *feed.Result) (shortDB float64, err error) {
	const tenthsPerDB, mostTenths = 10, 1000
	if j.tuning, err = j.Tuning(ctx, j.antennas); err != nil {
		return 0, err
	}
	tenths := sort.Search(mostTenths, func(tenths int) bool {
		raisedDBm := make([][]float64, len(result.Bands))
		for _, a := range result.Antennas {
			for b, eirpDBm := range a.EIRPsDBm {
				raisedDBm[b] = append(raisedDBm[b], eirpDBm+float64(tenths)/tenthsPerDB)
			}
		}
		return !slices.ContainsFunc(j.try(raisedDBm), func(trial planner.Trial) bool { return !trial.TargetMet })
	})
	return float64(tenths%mostTenths) / tenthsPerDB, nil
}
