package report

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/surveys"
)

// The names of a fit's Values that the workbook's formulas use.
const (
	lossAt1mName  = "loss_at_1m_db"
	exponentName  = "exponent"
	floorLossName = "floor_loss_db"
	offsetPrefix  = "eirp_dbm "
)

func (g *gatherer) loadModel(context.Context) error {
	stored, err := g.project.LoadFit()
	if err != nil {
		return err
	}
	g.stored = stored
	g.levels, _ = g.project.Levels(stored) // its warnings are worded below
	start, warnings := pathloss.Starting(g.site)
	g.model = &model{start: start, now: start, materials: g.site.WallMaterials()}
	if stored == nil {
		g.warn(warnings...)
		g.missing, g.predictor = append(g.missing, noFit), start.On(g.site)
		return nil
	}
	g.model.adopt(&stored.Result)
	g.predictor, g.simulated = stored.PathLoss.On(g.site), stored.Simulated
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

// adopt takes the constants of the formulas from a fit. The refined model's own have no intervals and mean
// nothing without the rest of it, so it is shown as the multi-wall fit, and what it adds to that.
func (m *model) adopt(fit *calibrate.Result) {
	m.fit, m.now = fit, fit.PathLoss
	m.now.WallLossDB = maps.Clone(m.start.WallLossDB) // for materials drawn since the fit
	maps.Copy(m.now.WallLossDB, fit.PathLoss.WallLossDB)
	if m.now.Refinement == nil {
		return
	}
	for _, material := range fit.Materials {
		m.now.WallLossDB[material.Name] = material.LossDB
	}
	for name, constant := range map[string]*float64{lossAt1mName: &m.now.LossAt1mDB, exponentName: &m.now.Exponent, floorLossName: &m.now.FloorLossDB} {
		if value, found := m.fitted(name); found {
			*constant = value.Value
		}
	}
}

// values are those of the model that the formulas follow.
func (m *model) values() []calibrate.Value {
	switch {
	case m.fit == nil:
		return nil
	case m.lossPerMaterial():
		return m.fit.Values
	}
	return m.fit.OwnValues
}

func (m *model) fitted(name string) (calibrate.Value, bool) {
	if at := slices.IndexFunc(m.values(), func(v calibrate.Value) bool { return v.Name == name }); at >= 0 {
		return m.values()[at], true
	}
	return calibrate.Value{}, false
}

// otherValues are the fitted constants that no formula uses, under the names that the reader is told.
func (m *model) otherValues() []calibrate.Value {
	var others []calibrate.Value
	for _, other := range [][2]string{{"far_exponent", "Exponent past the break point"}, {"break_m", "Break point"}, {"wall_loss_db", "Loss of any wall"}} {
		if v, found := m.fitted(other[0]); found {
			v.Name = other[1]
			others = append(others, v)
		}
	}
	return others
}

// lossPerMaterial reports whether the formulas use the multi-wall fit's losses, as a simpler model's do not.
func (m *model) lossPerMaterial() bool { return m.fit == nil || len(m.fit.OwnValues) == 0 }

func (g *gatherer) eirpOf(tx *transmitter, own []*reading) calibrate.Value {
	if tx.EIRPDBm != nil {
		return given(*tx.EIRPDBm, *tx.EIRPDBm, "as given")
	}
	startDBm := g.bestStartEIRPDBm(own)
	if offset, found := g.model.fitted(offsetPrefix + tx.ID); found {
		offset.Start, offset.Note = startDBm, cmp.Or(offset.Note, "not known, so a fitted offset stands for it")
		return offset
	}
	if g.stored != nil {
		g.warn(fmt.Sprintf("%s has no eirp_dbm and was not in the fit, so it is given the mean of the others'", tx.ID))
		meanDBm, _ := g.levels.EIRPDBm(tx.Transmitter)
		return given(startDBm, meanDBm, "not known: the mean of the others'")
	}
	g.warn(fmt.Sprintf("%s has no eirp_dbm, so it is given the offset that suits its readings best, and its mean error proves nothing", tx.ID))
	tx.EIRPDBm = &startDBm
	return given(startDBm, startDBm, "not known: the offset that suits its readings best")
}

// bestStartEIRPDBm returns the EIRP that leaves the starting model no mean error on a transmitter's readings.
func (g *gatherer) bestStartEIRPDBm(own []*reading) float64 {
	if slices.ContainsFunc(own, (*reading).counts) {
		own = slices.DeleteFunc(slices.Clone(own), func(r *reading) bool { return !r.counts() })
	}
	sumDB := 0.0
	for _, r := range own {
		sumDB += r.LevelDBm - g.model.multiWallDBm(&g.model.start, 0, r)
	}
	return sumDB / float64(len(own))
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
	// The same readings under other ids, as when a file is renamed or sorted, cannot be matched to their levels.
	if heldOut := summarise(g.errorsOf(errorHeldOut, nil)); sameReadings && (found != len(g.stored.HeldOutDBm) || math.Abs(heldOut.RMSEDB-g.stored.HeldOutRMSEDB) > 0.01) {
		g.stale = append(g.stale, project.ModelFile+" is stale: the survey files were rearranged after it was written, so there are no held-out errors here; run wallfit fit.")
		for i := range g.readings {
			g.readings[i].heldOutDBm, g.readings[i].outlier, g.readings[i].leftOut = math.NaN(), false, false
		}
	}
	return nil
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
