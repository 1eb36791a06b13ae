package project

import (
	"context"
	"fmt"
	"math"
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

// The directions that may limit the coverage.
const (
	Downlink = "downlink"
	Uplink   = "uplink"
)

// FeedBand is the coverage in one band with the powers that a network delivers.
type FeedBand struct {
	Name         string  `json:"name"`
	FrequencyMHz float64 `json:"frequency_mhz"`
	FeedCoverage
	Uplink    *FeedCoverage `json:"uplink,omitempty"` // if the site gives a handset
	LimitedBy string        `json:"limited_by,omitempty"`

	// UplinkAheadDB is how much more path loss the uplink can take than the downlink, at the band's own target.
	UplinkAheadDB *float64 `json:"uplink_ahead_db,omitempty"`
}

// FeedCoverage is that of one direction.
type FeedCoverage struct {
	CoveragePercent float64 `json:"coverage_percent"`
	TargetMet       bool    `json:"target_met"`
	InHandDB        float64 `json:"in_hand_db"`
}

func feedCoverageOf(band planner.BandCoverage) FeedCoverage {
	return FeedCoverage{band.CoveragePercent, band.TargetMet, band.InHandDB}
}

// judge scores a network's powers with the full model.
func (j *feedJob) judge(ctx context.Context, result *feed.Result) (*StoredFeed, error) {
	eirpsDBm := j.everyEIRPDBm(func(band, load int) float64 { return result.Antennas[load].EIRPsDBm[band] })
	scored, err := j.Score(ctx, j.antennas, eirpsDBm)
	if err != nil {
		return nil, err
	}
	f := &StoredFeed{Result: *result, Scored: scored.Plan, Simulated: scored.Simulated, CoveragePercent: scored.CoveragePercent}
	f.Stamp, f.AntennasDigest = j.project.feedStamp(j.basis, nil), digest(j.antennas)
	for i := range f.Scored.Antennas {
		f.Scored.Antennas[i].EIRPDBm = eirpsDBm[0][i]
	}
	for _, band := range scored.Bands {
		f.Coverage = append(f.Coverage, FeedBand{Name: band.Name, FrequencyMHz: band.FrequencyMHz, FeedCoverage: feedCoverageOf(band)})
	}
	f.Warnings = slices.Concat(scored.Warnings, j.notes, f.Warnings)
	f.Shortfalls = slices.Concat(scored.Shortfalls, j.tooStrong(result))
	if f.ShortDB > 0 {
		f.Shortfalls = slices.Insert(f.Shortfalls, 0, fmt.Sprintf("the source is %.1f dB too weak", f.ShortDB))
	}
	if err := j.judgeUplink(ctx, f); err != nil {
		return nil, err
	}
	if scored.TargetMet && f.ShortDB > 0 { // only the search's guard was missed
		f.ShortDB, f.Shortfalls = 0, f.Shortfalls[1:]
	}
	f.TargetMet = len(f.Shortfalls) == 0
	j.project.judgeFeed(f, j.basis)
	return f, nil
}

func (j *feedJob) tooStrong(result *feed.Result) (shortfalls []string) {
	const roundingDB = 0.005
	for b, band := range j.project.Site.AllBands() {
		var over []string
		for load, a := range result.Antennas {
			if overDB := a.EIRPsDBm[b] - j.project.greatestEIRPDBm(j.antennas[j.fed[load]], band); overDB > roundingDB {
				over = append(over, fmt.Sprintf("%s by %.2f dB", a.ID, overDB))
			}
		}
		if len(over) > 0 {
			shortfalls = append(shortfalls, fmt.Sprintf("the greatest EIRP is exceeded at %s: %s", band.Label(), words.First(4, over)))
		}
	}
	return shortfalls
}

// judgeUplink scores the level that a handset gives at the source. The air and passive parts lose the same both
// ways, so that is the downlink with the handset in the source's place, against the source's sensitivity.
func (j *feedJob) judgeUplink(ctx context.Context, f *StoredFeed) error {
	up := j.project.Site.Feed.Uplink
	if up == nil {
		return nil
	}
	if len(j.loads) < len(j.antennas) {
		f.Warnings = append(f.Warnings, "the uplink counts only the antennas of this network, as the losses behind the installed ones are not known")
	}
	back, err := planner.NewForBands(heardAt(j.project.Site, up.SensitivityDBm), j.basis.bands)
	if err != nil {
		return err
	}
	antennas, eirpsDBm := make([]planner.Antenna, len(j.fed)), make([][]float64, len(f.Bands))
	for load, a := range f.Antennas {
		antennas[load] = j.antennas[j.fed[load]]
		for b, lossDB := range a.LossesDB {
			eirpsDBm[b] = append(eirpsDBm[b], max(up.HandsetDBm-up.BodyLossDB+a.GainDBi-lossDB, faintestDBm))
		}
	}
	scored, err := back.Score(ctx, antennas, eirpsDBm)
	if err != nil {
		return err
	}
	for b, heard := range scored.Bands {
		band := &f.Coverage[b]
		band.Uplink, band.LimitedBy = new(feedCoverageOf(heard)), Downlink
		s, source := j.project.Site, f.Bands[b]
		downDB := source.CompositeDBm - source.ShareDB() - s.InBand(s.AllBands()[b]).Target.LevelDBm
		band.UplinkAheadDB = new(math.Round(100*(up.HandsetDBm-up.BodyLossDB-up.SensitivityDBm-downDB)) / 100)
		if heard.InHandDB < band.InHandDB || band.TargetMet && !heard.TargetMet {
			band.LimitedBy = Uplink
		}
		if !heard.TargetMet {
			f.Shortfalls = append(f.Shortfalls, fmt.Sprintf("the uplink at %s is %.1f dB short: the source hears a handset over %.2f%% of the area",
				band.Name, max(-heard.InHandDB, 0.1), heard.CoveragePercent))
		}
	}
	return nil
}

// heardAt returns the site with one level as the target of every band and zone.
func heardAt(s *site.Site, levelDBm float64) *site.Site {
	back := *s
	back.Target.LevelDBm, back.Target.Leakage = levelDBm, nil
	back.Bands, back.Floors = slices.Clone(s.Bands), slices.Clone(s.Floors)
	for b := range back.Bands {
		back.Bands[b].LevelDBm = nil
	}
	for i := range back.Floors {
		floor := &back.Floors[i]
		floor.Zones = slices.Clone(floor.Zones)
		for z := range floor.Zones {
			floor.Zones[z].LevelDBm = nil
		}
	}
	return &back
}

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
	known := networktable.Known{Site: j.project.Site, Catalogue: j.parts, Cable: cables[0].Name}
	for _, load := range j.loads {
		known.Antennas = append(known.Antennas, load.ID)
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
