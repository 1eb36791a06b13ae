package project

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/surveys/site"
)

// StoredFit is model.json.
type StoredFit struct {
	Stamp
	calibrate.Result

	// The options that it was fitted with.
	AskedModel    string   `json:"asked_model"`
	NoiseFloorDBm *float64 `json:"noise_floor_dbm,omitempty"`

	// By reading id. A reading with no held-out level was not fitted.
	HeldOutDBm map[string]float64 `json:"held_out_dbm,omitempty"`
	Outliers   []string           `json:"outliers,omitempty"`

	// Stale names the inputs that have changed since it was written.
	Stale []string `json:"-"`
}

// Options returns those that would repeat the fit.
func (f *StoredFit) Options() calibrate.Options {
	return calibrate.Options{Model: f.AskedModel, NoiseFloorDBm: f.NoiseFloorDBm}
}

// StaleWarning says what has changed since the fit, or is empty if nothing has.
func (f *StoredFit) StaleWarning() string {
	if len(f.Stale) == 0 {
		return ""
	}
	return staleWarning(ModelFile, f.Stale) + "; run `wallfit fit` again"
}

// Fit fits the project's readings, and writes nothing. Its Rows are in the order of Readings.
func (p *Project) Fit(ctx context.Context, options calibrate.Options) (*StoredFit, error) {
	readings, leftOut, err := p.Readings()
	if err != nil {
		return nil, err
	}
	result, err := calibrate.Fit(ctx, p.Site, readings, options)
	if few, ok := errors.AsType[calibrate.TooFewError](err); ok {
		few.Warnings = slices.Concat(leftOut, few.Warnings)
		return nil, fmt.Errorf("%s: %w", p.Path("surveys"), few)
	} else if err != nil {
		return nil, err
	}
	result.Warnings = slices.Concat(leftOut, result.Warnings)
	fit := &StoredFit{Stamp: p.fitStamp(), Result: *result, AskedModel: options.Model, NoiseFloorDBm: options.NoiseFloorDBm, HeldOutDBm: map[string]float64{}}
	for i, row := range result.Rows {
		if !row.LeftOut {
			fit.HeldOutDBm[readings[i].ID] = math.Round(row.HeldOutDBm*1e4) / 1e4
		}
		if row.Outlier {
			fit.Outliers = append(fit.Outliers, readings[i].ID)
		}
	}
	return fit, nil
}

// SaveFit writes model.json.
func (p *Project) SaveFit(fit *StoredFit) error { return atomicfile.WriteJSON(p.Path(ModelFile), fit) }

// LoadFit reads model.json. It returns nil if there is none.
func (p *Project) LoadFit() (*StoredFit, error) {
	var fit StoredFit
	if found, err := p.readStored(ModelFile, "fit", &fit); !found {
		return nil, err
	}
	if !holdsModel(&fit.Result) || slices.ContainsFunc(fit.Further, func(r *calibrate.Result) bool { return !holdsModel(r) }) {
		return nil, fault.At(p.Path(ModelFile), 0, "holds no model", "run `wallfit fit` to write it again, or delete it")
	}
	fit.Stale = fit.changed(p.fitStamp())
	if fit.Evidence == nil {
		readings, _, _ := p.Readings() // those that cannot be read are no evidence
		fit.Weigh(p.Site, readings)
	}
	if !p.Site.AllBands()[0].Holds(fit.PathLoss.FrequencyMHz) {
		fit.Result = *fit.InBand(p.Site, p.Site.FrequencyMHz)
	}
	return &fit, nil
}

func holdsModel(r *calibrate.Result) bool {
	return r != nil && r.Model != "" && r.PathLoss.FrequencyMHz > 0 && r.PathLoss.Exponent > 0
}

// Levels predicts with a fit, or with the starting model if fit is nil. The warnings say what to distrust.
func (p *Project) Levels(fit *StoredFit) (levels *calibrate.Levels, warnings []string) {
	if fit == nil {
		start, warnings := pathloss.Starting(p.Site)
		return (&calibrate.Result{PathLoss: start}).On(p.Site), append(warnings, "there is no fitted model, so the levels come from catalogue losses")
	}
	if stale := fit.StaleWarning(); stale != "" {
		warnings = append(warnings, stale)
	}
	return fit.On(p.Site), warnings
}

func (p *Project) fitStamp() Stamp {
	type storey struct {
		Name    string
		HeightM float64
		Walls   []site.Wall
	}
	var storeys, sortedStoreys []storey
	for _, floor := range p.Site.Floors {
		storeys = append(storeys, storey{floor.Name, floor.HeightM, floor.Walls})
		sortedStoreys = append(sortedStoreys, storey{floor.Name, floor.HeightM, sortedWalls(floor.Walls)})
	}
	// Readings that cannot be read are not those that were fitted, so the error counts as a change.
	readings, _, _ := p.Readings()
	measured, used := make([]string, len(readings)), map[string]bool{}
	for i, r := range readings {
		heightM := math.NaN()
		if r.Z != nil {
			heightM = *r.Z
		}
		measured[i], used[r.Tx] = fmt.Sprintf("%q %.3f %.3f %.3f %q %.3f %t %.3f", r.Tx, r.X, r.Y, heightM, r.Floor, r.LevelDBm, r.BelowFloor, r.ReceiverGainDB()), true
	}
	slices.Sort(measured)
	transmitters := slices.DeleteFunc(slices.Clone(p.Site.Transmitters), func(tx site.Transmitter) bool { return !used[tx.ID] })
	sortedTransmitters := slices.SortedFunc(slices.Values(transmitters), func(a, b site.Transmitter) int { return strings.Compare(a.ID, b.ID) })
	var types []string
	for _, tx := range transmitters {
		types = append(types, tx.Type)
	}
	return newStamp(map[string]any{
		"the bands":           bandsInput(p.Site, func(band site.Band) float64 { return band.FrequencyMHz }),
		"the antenna types":   typesInput(p.Site, types),
		"the walls":           unordered{sortedStoreys, storeys},
		"the readings":        measured,
		"the transmitters":    unordered{sortedTransmitters, transmitters},
		"the starting values": []any{p.Site.FrequencyMHz, p.Site.Materials, p.Site.Model},
	})
}
