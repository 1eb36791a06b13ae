package project

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/feed"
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
