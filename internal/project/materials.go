package project

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/drawing/sitefile"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

// slabName stands for the loss of one floor among saved materials.
const slabName = "floor slab"

const (
	// A loss that rests on fewer paths is mostly the catalogue's.
	leastPathsToSave = 10
	maxSavedLosses   = 10_000

	// The same wall in another building, or in another band, is not quite the same wall. These are judgements:
	// half of the catalogue's own doubt, and that again for each octave.
	otherBuildingShare, otherBandSharePerOctave = 0.25, 0.25
	leastCarriedDB                              = 1
)

// SavedLoss is one fitted loss, kept for another job.
type SavedLoss struct {
	Material      string  `json:"material"`
	FrequencyMHz  float64 `json:"frequency_mhz"`
	LossDB        float64 `json:"loss_db"`
	UncertaintyDB float64 `json:"uncertainty_db"` // one σ
	Simulated     bool    `json:"simulated"`
}

// FittedLosses returns the losses that the project's walk measured, in each band that was walked.
func (p *Project) FittedLosses() (losses []SavedLoss, warnings []string, err error) {
	fit, err := p.LoadFit()
	if err != nil {
		return nil, nil, err
	}
	if fit == nil {
		return nil, nil, fault.At(p.Path(ModelFile), 0, "is not there, so no loss has been fitted", "run `wallfit fit` first")
	}
	if stale := fit.StaleWarning(); stale != "" {
		warnings = append(warnings, stale)
	}
	for _, band := range append([]*calibrate.Result{&fit.Result}, fit.Further...) {
		if band.Evidence != nil && band.Evidence.Thin != "" {
			warnings = append(warnings, fmt.Sprintf("no loss is saved for %g MHz: %s", band.PathLoss.FrequencyMHz, band.Evidence.Thin))
		} else {
			losses = append(losses, p.measuredIn(band, fit.Simulated)...)
		}
	}
	if len(losses) == 0 {
		err = fault.At(p.Path(ModelFile), 0, fmt.Sprintf("has no loss that a sound walk measured over %d paths or more", leastPathsToSave), "walk further, and fit again")
	}
	return losses, warnings, err
}

func (p *Project) measuredIn(band *calibrate.Result, simulated bool) (losses []SavedLoss) {
	const sigmasAcrossInterval = 2 * 1.96
	add := func(name string, lossDB, lowDB, highDB float64, paths int) {
		if paths >= leastPathsToSave && highDB > lowDB {
			// An interval that a bound has cut short is as wide as its longer side says.
			sigmaDB := 2 * max(highDB-lossDB, lossDB-lowDB) / sigmasAcrossInterval
			losses = append(losses, SavedLoss{name, band.PathLoss.FrequencyMHz, hundredths(lossDB), max(0.01, hundredths(sigmaDB)), simulated})
		}
	}
	for _, m := range band.Materials {
		add(m.Name, m.LossDB, m.LowDB, m.HighDB, m.Paths)
	}
	for _, v := range band.Values {
		if v.Name == "floor_loss_db" {
			add(slabName, v.Value, v.Low, v.High, v.Paths)
		}
	}
	return losses
}

func hundredths(value float64) float64 { return math.Round(value*100) / 100 }

// WriteLosses writes saved losses as CSV.
func WriteLosses(w io.Writer, losses []SavedLoss) error {
	out := table.NewWriter(w)
	out.Write("material", "frequency_mhz", "loss_db", "uncertainty_db", "simulated")
	for _, l := range losses {
		out.Write(l.Material, table.FormatNumber(l.FrequencyMHz), table.FormatNumber(l.LossDB), table.FormatNumber(l.UncertaintyDB), fmt.Sprint(l.Simulated))
	}
	return out.Flush()
}

// ReadLosses reads what WriteLosses wrote, or takes the fitted losses of a project folder.
func ReadLosses(path string, options table.Options) (losses []SavedLoss, warnings []string, err error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		other, err := Open(path)
		if err != nil {
			return nil, nil, err
		}
		return other.FittedLosses()
	}
	frequency := table.Frequency
	frequency.Required = true
	t, err := table.Read(path, []table.Column{
		{Name: "material", Required: true}, frequency, {Name: "loss_db", Unit: table.DB, Required: true},
		{Name: "uncertainty_db", Unit: table.DB, Required: true}, {Name: "simulated"},
	}, options)
	if err != nil {
		return nil, nil, err
	}
	if len(t.Rows) == 0 || len(t.Rows) > maxSavedLosses {
		return nil, nil, fault.At(path, 0, fmt.Sprintf("has %d losses", len(t.Rows)), fmt.Sprintf("list from 1 to %d, a row each", maxSavedLosses))
	}
	for _, row := range t.Rows {
		l := SavedLoss{Material: row.Text("material"), FrequencyMHz: row.FrequencyMHz()}
		var errs [3]error
		l.LossDB, errs[0] = row.Number("loss_db")
		l.UncertaintyDB, errs[1] = row.Number("uncertainty_db")
		l.Simulated, errs[2] = row.Flag("simulated")
		if err := cmp.Or(errs[:]...); err != nil {
			return nil, nil, err
		}
		if l.Material == "" || l.FrequencyMHz < 30 || l.FrequencyMHz > 1e5 || l.LossDB < 0 || l.LossDB > 200 || l.UncertaintyDB < 0 || l.UncertaintyDB > 50 {
			return nil, nil, row.Fault("this is no material's loss", "give a name, a frequency in MHz, and a loss and its uncertainty in dB, neither of them negative")
		}
		losses = append(losses, l)
	}
	return losses, t.Notes, nil
}

// StartFrom makes saved losses the project's starting values, in site.yaml, and returns them as they were set:
// each from its nearest frequency, carried to the site's, and less certain than where it was measured.
// A loss that the site pins stays.
func (p *Project) StartFrom(losses []SavedLoss) (set []SavedLoss, err error) {
	s := *p.Site
	s.Materials = map[string]site.Material{}
	maps.Copy(s.Materials, p.Site.Materials)
	known := table.NewNames(slices.Concat(slices.Sorted(maps.Keys(s.Materials)), s.WallMaterials()))
	nearest := map[string]SavedLoss{}
	for _, l := range losses {
		l.Material, _ = known.Find(l.Material)
		if other, twice := nearest[l.Material]; !twice || l.octavesFrom(s.FrequencyMHz) < other.octavesFrom(s.FrequencyMHz) {
			nearest[l.Material] = l
		}
	}
	for _, name := range slices.Sorted(maps.Keys(nearest)) {
		l := nearest[name].carriedTo(s.FrequencyMHz)
		switch {
		case name == slabName && !slices.Contains(s.Model.Pinned, "floor_loss_db"):
			s.Model.FloorLossDB = &l.LossDB
		case name != slabName && !s.Materials[name].Pinned:
			s.Materials[name] = site.Material{LossDB: &l.LossDB, UncertaintyDB: &l.UncertaintyDB}
		default:
			continue
		}
		set = append(set, l)
	}
	if len(set) == 0 {
		return nil, errors.New("site.yaml pins every one of these losses, so none was set; remove pinned: from those that may change")
	}
	return set, sitefile.Save(p.Dir, &s)
}

func (l SavedLoss) octavesFrom(frequencyMHz float64) float64 {
	return math.Abs(math.Log2(frequencyMHz / l.FrequencyMHz))
}

func (l SavedLoss) carriedTo(frequencyMHz float64) SavedLoss {
	unit := pathloss.Model{FrequencyMHz: l.FrequencyMHz, FloorLossDB: 1, WallLossDB: map[string]float64{l.Material: 1}}
	carried := unit.CarriedTo(frequencyMHz)
	growth := carried.WallLossDB[l.Material]
	if l.Material == slabName {
		growth = carried.FloorLossDB
	}
	lossDB, share := l.LossDB*growth, math.Hypot(otherBuildingShare, otherBandSharePerOctave*l.octavesFrom(frequencyMHz))
	uncertaintyDB := max(leastCarriedDB, math.Hypot(l.UncertaintyDB*growth, share*lossDB))
	return SavedLoss{l.Material, frequencyMHz, hundredths(lossDB), hundredths(uncertaintyDB), l.Simulated}
}
