package report

import (
	"maps"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/surveys/site"
)

// The names of a fit's Values that the workbook's formulas use.
const (
	lossAt1mName      = "loss_at_1m_db"
	exponentName      = "exponent"
	floorLossName     = "floor_loss_db"
	furtherFloorsName = "further_floors_db"
	offsetPrefix      = "eirp_dbm "
)

// model is the multi-wall part of one band's model, which the workbook works out for itself.
type model struct {
	band         site.Band
	fit          *calibrate.Result // nil before any fit
	start, now   pathloss.Model
	predictor    *pathloss.Predictor // of the whole model
	materials    []string
	transmitters []*transmitter // those that were read in this band
}

// transmitter is a source as one band has it.
type transmitter struct {
	site.Transmitter // with its floor filled in
	model            *model
	eirp             calibrate.Value
}

// multiWallDBm is the level that the workbook's formula gives, before anything beyond multi-wall.
func (r *reading) multiWallDBm(constants *pathloss.Model, eirpDBm float64) float64 {
	lossDB := constants.LossAt1mDB + 10*constants.Exponent*math.Log10(max(r.distanceM, 1)) + constants.FloorsLossDB(r.floors)
	for _, material := range r.crossed {
		lossDB += constants.WallLossDB[r.source.model.materials[material]]
	}
	return eirpDBm + r.patternDB + r.ReceiverGainDB() - lossDB - constants.FrequencyLossDB(r.FrequencyMHz)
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
	for name, constant := range map[string]*float64{lossAt1mName: &m.now.LossAt1mDB, exponentName: &m.now.Exponent, floorLossName: &m.now.FloorLossDB, furtherFloorsName: &m.now.FurtherFloorsDB} {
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
