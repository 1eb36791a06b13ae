package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

func (g *gatherer) loadModel(context.Context) error {
	stored, err := g.project.LoadFit()
	if err != nil {
		return err
	}
	g.stored = stored
	g.levels, _ = g.project.Levels(stored) // its warnings are worded below
	g.modelOf = map[*calibrate.Result]*model{}
	for _, band := range g.site.AllBands() {
		g.modelAt(band.FrequencyMHz)
	}
	if stored == nil {
		_, warnings := pathloss.Starting(g.site)
		g.warn(warnings...)
		g.missing = append(g.missing, noFit)
		return nil
	}
	g.simulated, g.blunders = stored.Simulated, len(stored.Blunders)
	g.warn(stored.Warnings...)
	g.basis, g.noiseFloorDBm = fitted, stored.NoiseFloorDBm
	if g.options.Survey != "" {
		// A walk that was saved into the project is new since the fit, as it should be.
		g.basis, g.noiseFloorDBm = separateWalk, g.options.Import.NoiseFloorDBm
		stored.Stale = slices.DeleteFunc(stored.Stale, func(input string) bool { return input == "the readings" })
	}
	if len(stored.Stale) > 0 {
		g.stale = append(g.stale, fmt.Sprintf("%s is stale: %s changed after it was written; run wallfit fit.", project.ModelFile, words.List(stored.Stale)))
	}
	return nil
}

// modelAt returns the model of the band that a frequency belongs to.
func (g *gatherer) modelAt(frequencyMHz float64) *model {
	result := g.levels.Fit(site.Transmitter{FrequencyMHz: frequencyMHz})
	if m, made := g.modelOf[result]; made {
		return m
	}
	m := &model{band: site.Band{FrequencyMHz: result.PathLoss.FrequencyMHz}, start: result.PathLoss, now: result.PathLoss,
		predictor: result.PathLoss.On(g.site), materials: g.site.WallMaterials()}
	if band, listed := g.site.BandOf(frequencyMHz); listed {
		m.band = g.site.AllBands()[band]
	}
	if g.stored != nil {
		m.start, _ = pathloss.Starting(g.site.InBand(site.Band{FrequencyMHz: result.PathLoss.FrequencyMHz}))
		m.adopt(result)
	}
	g.modelOf[result], g.models = m, append(g.models, m)
	return m
}

// markFitted gives each reading what the fit made of it.
func (g *gatherer) markFitted() error {
	switch g.basis {
	case unfitted:
		return nil
	case separateWalk:
		return g.checkIndependence()
	}
	outliers := map[string]bool{}
	for _, id := range g.stored.Outliers {
		outliers[id] = true
	}
	sameReadings := !slices.Contains(g.stored.Stale, "the readings")
	found := g.count(func(r *reading) bool { _, has := g.stored.HeldOutDBm[r.ID]; return has })
	for i := range g.readings {
		r := &g.readings[i]
		r.BelowFloor = r.BelowFloor || g.noiseFloorDBm != nil && r.LevelDBm <= *g.noiseFloorDBm
		if levelDBm, has := g.stored.HeldOutDBm[r.ID]; has {
			r.heldOutDBm, r.outlier = levelDBm, outliers[r.ID]
		} else if sameReadings {
			r.leftOut = found == len(g.stored.HeldOutDBm)
		} else {
			r.notFitted = true
		}
	}
	if sameReadings && (found != len(g.stored.HeldOutDBm) || !g.heldOutMatchesFit()) {
		g.stale = append(g.stale, project.ModelFile+" is stale: the survey files were rearranged after it was written, so there are no held-out errors here; run wallfit fit.")
		for i := range g.readings {
			g.readings[i].heldOutDBm, g.readings[i].outlier, g.readings[i].leftOut = math.NaN(), false, false
		}
	}
	return nil
}

// heldOutMatchesFit is false if the same readings stand under other ids, as when a file is renamed or sorted.
// They cannot then be matched to their held-out levels.
func (g *gatherer) heldOutMatchesFit() bool {
	const roundingDB = 0.01
	errorsDB := map[*model][]float64{}
	for i := range g.readings {
		if r := &g.readings[i]; known(errorHeldOut.of(r)) {
			m := g.modelAt(r.FrequencyMHz)
			errorsDB[m] = append(errorsDB[m], errorHeldOut.of(r))
		}
	}
	for m, own := range errorsDB {
		if m.fit.CarriedFromMHz == 0 && math.Abs(summarise(own).RMSEDB-m.fit.HeldOutRMSEDB) > roundingDB {
			return false
		}
	}
	return true
}

// checkIndependence knows readings by what they say, as a copy of a fitted file has other names for them.
func (g *gatherer) checkIndependence() error {
	type content struct {
		tx        string
		x, y, dBm float64
	}
	contentOf := func(r *surveys.Reading) content { return content{r.Tx, r.X, r.Y, r.LevelDBm} }
	own, _, err := g.project.Readings()
	if err != nil {
		return err
	}
	fitted := map[content]bool{}
	for i, r := range own {
		if _, has := g.stored.HeldOutDBm[r.ID]; has && !r.BelowFloor {
			fitted[contentOf(&own[i])] = true
		}
	}
	// A second walk of one route, in whole decibels, repeats some levels by chance.
	repeated := g.count(func(r *reading) bool { return fitted[contentOf(&r.Reading)] })
	if 2*repeated > min(len(fitted), g.count((*reading).counts)) {
		g.dependent = fmt.Sprintf("the model was fitted to %d of these %d readings, so this test is not independent", repeated, len(g.readings))
	}
	return nil
}
