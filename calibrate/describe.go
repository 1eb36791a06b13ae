package calibrate

import (
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/internal/tobit"
	"github.com/wallfit/wallfit/calibrate/pathloss"
)

const (
	handful = 10
	// Two values whose errors are more correlated than this trade freely against each other.
	inseparableCorrelation = 0.9

	notePinned    = "pinned"
	noteUncrossed = "no path crosses it, so it keeps its starting value"
)

func (r *Result) setModel(plain *linearFit, chosen fitted, outcome contest, split split) (err error) {
	name := outcome.heldOut.name
	if r.PathLoss, err = chosen.model(); err != nil {
		return err
	}
	groups := plain.groups()
	d := describer{plain, plain.solution.Uncertainty(groups, split.blocks)}
	r.Model, r.Exponent, r.Values, r.Materials = name, plain.solution.Values[exponent], d.values(), d.materialLosses()
	kernel := d.Kernel
	if better, refined := chosen.(refinedFit); refined {
		kernel = better.Kernel()
	}
	r.PathLoss.Errors = plain.errorsOf(outcome, kernel)
	if own, linear := chosen.(*linearFit); linear && name != MultiWall {
		r.Exponent, r.OwnValues = r.PathLoss.Exponent, describer{own, own.solution.Uncertainty(groups, split.blocks)}.values()
	}
	r.LossAt1mKnown = plain.unknowns[lossAt1m].Sigma > 0 || plain.site.Model.LossAt1mDB != nil || len(plain.eirpOf) == 0
	if plain.floorLossTradesWith() != "" {
		plain.reach.Floors = 0 // a plan must not take the floor loss as measured
	}
	r.EIRPDBm = map[string]float64{}
	for i, tx := range plain.site.Transmitters {
		r.EIRPDBm[tx.ID] = chosen.eirpDBm(i)
	}
	return nil
}

func (r *Result) setRows(v *survey, inputs int, chosen fitted, heldOut trial, outlier []bool) {
	r.Rows = slices.Repeat([]Row{{LeftOut: true}}, inputs)
	simulatedDBm := make([]float64, len(v.rows))
	for i, row := range v.rows {
		simulatedDBm[i] = chosen.levelDBm(i)
		r.Rows[row.input] = Row{SimulatedDBm: simulatedDBm[i], HeldOutDBm: heldOut.levelsDBm[i], BelowFloor: row.censored, Outlier: outlier[i]}
	}
	r.StartRMSEDB, r.RMSEDB, r.HeldOutRMSEDB = v.rmseDB(v.startLevelsDBm()), v.rmseDB(simulatedDBm), v.rmseDB(heldOut.levelsDBm)
}

// startLevelsDBm is the unfitted model, given the offset that suits it best wherever an EIRP is not known.
func (v *survey) startLevelsDBm() []float64 {
	levelsDBm, sumsDB, counts := make([]float64, len(v.rows)), map[int]float64{}, map[int]float64{}
	for i := range v.rows {
		r := &v.rows[i]
		levelsDBm[i] = r.chainDB - v.startLossDB(r)
		if v.eirpUnknown(r) && !r.censored {
			sumsDB[r.tx] += v.errorDB(i, levelsDBm[i])
			counts[r.tx]++
		}
	}
	for i, r := range v.rows {
		levelsDBm[i] += sumsDB[r.tx] / max(counts[r.tx], 1)
	}
	return levelsDBm
}

// describer puts a linear fit's values into intervals and words.
type describer struct {
	*linearFit
	tobit.Uncertainty
}

func (d describer) value(unknown int, name, unit string) Value {
	u, value := d.unknowns[unknown], d.solution.Values[unknown]
	v := Value{Name: name, Unit: unit, Start: u.Mean, Value: value, Paths: d.paths[unknown],
		Low: min(value, max(value-d.HalfWidths[unknown], u.Low)), High: max(value, min(value+d.HalfWidths[unknown], u.High))}
	switch {
	case u.Sigma == 0:
		v.Note = notePinned
	case v.Paths == 0 && math.Abs(value-u.Mean) < 1e-6 && !d.crossedUnheard(unknown):
		v.Note = noteUncrossed
	case v.Paths == 0:
		v.Note = "only readings below the noise floor bear on it, so it may be much further off"
	case value <= u.Low:
		v.Note = "held at its lower bound, where a free fit would go under it"
	case v.Paths < handful && unknown > exponent:
		v.Note = fmt.Sprintf("rests on only a handful of paths (%d)", v.Paths)
	}
	return v
}

// crossedUnheard reports whether an unknown is a material that some path below the noise floor crosses.
func (d describer) crossedUnheard(unknown int) bool {
	return slices.ContainsFunc(d.rows, func(r row) bool {
		return r.censored && slices.ContainsFunc(r.crossings, func(c crossing) bool { return firstMaterial+c.material == unknown })
	})
}

func (d describer) values() []Value {
	values := []Value{d.value(lossAt1m, "loss_at_1m_db", "dB"), d.value(exponent, "exponent", "")}
	if d.unknowns[lossAt1m].Sigma == 0 && !slices.Contains(d.site.Model.Pinned, "loss_at_1m_db") {
		values[0].Note = "not fitted, as no EIRP is known"
	}
	if d.breakM > 0 {
		values = append(values, d.value(farExponent, "far_exponent", ""), d.breakPoint())
	}
	if d.name == MotleyKeenan {
		values = append(values, d.value(anyWall, "wall_loss_db", "dB"))
	}
	if len(d.site.Floors) > 1 || d.paths[floorLoss] > 0 {
		values = append(values, d.floorValues()...)
	}
	for i, tx := range d.site.Transmitters {
		if unknown, fitted := d.eirpOf[i]; fitted {
			values = append(values, d.value(unknown, "eirp_dbm "+tx.ID, "dBm"))
		}
	}
	return values
}

// breakPoint has a profile likelihood interval, widened as correlation widens the exponent's.
func (d describer) breakPoint() Value {
	v := Value{Name: "break_m", Unit: "m", Start: d.breakM, Value: d.breakM, Low: d.breakM, High: d.breakM, Paths: d.paths[farExponent]}
	allowed := d.HalfWidths[farExponent] * d.HalfWidths[farExponent] / d.Independent.At(farExponent, farExponent) / 2
	step := math.Inf(1) // the ratio of one break point tried to the next
	for breakM, logLikelihood := range d.breaks {
		if d.breaks[d.breakM]-logLikelihood <= allowed {
			v.Low, v.High = min(v.Low, breakM), max(v.High, breakM)
		}
		if breakM != d.breakM {
			step = min(step, max(breakM/d.breakM, d.breakM/breakM))
		}
	}
	if len(d.breaks) > 1 {
		v.Low, v.High = v.Low/step, v.High*step
	}
	return v
}

func (d describer) materialLosses() []Material {
	materials := make([]Material, len(d.materials))
	for i, name := range d.materials {
		v := d.value(firstMaterial+i, name, "dB")
		materials[i] = Material{Name: name, StartDB: d.start.WallLossDB[name], LossDB: v.Value, LowDB: v.Low, HighDB: v.High, Paths: v.Paths, Note: v.Note}
		if v.Note == notePinned && d.unknowns[firstMaterial+i].Sigma == 0 || v.Paths == 0 {
			continue
		}
		if partner := d.tradesWith(firstMaterial + i); partner != "" {
			materials[i].Note = "inseparable: the walk cannot tell it apart from " + partner
		}
	}
	return materials
}

// tradesWith names the value that a wall loss cannot be told from, if there is one: they are nearly always met
// together, or for all its paths the walk has hardly narrowed the prior.
func (d describer) tradesWith(unknown int) string {
	variance, partner, strongest := d.Independent.At(unknown, unknown), -1, 0.0
	for other := range d.unknowns {
		if other == unknown || d.Independent.At(other, other) == 0 {
			continue
		}
		if correlation := math.Abs(d.Independent.At(unknown, other)) / math.Sqrt(variance*d.Independent.At(other, other)); correlation > strongest {
			partner, strongest = other, correlation
		}
	}
	// What its paths would leave of the variance if all else were known.
	const inflation = 30
	sigmaDB, priorDB := d.solution.SigmaDB, d.unknowns[unknown].Sigma
	alone := 1 / (float64(d.paths[unknown])/(sigmaDB*sigmaDB) + 1/(priorDB*priorDB))
	switch {
	case partner < 0 || strongest < inseparableCorrelation && variance < inflation*alone && !d.alwaysWith(unknown, partner):
		return ""
	case partner >= firstMaterial+len(d.materials):
		return "a transmitter's unknown EIRP"
	case partner >= firstMaterial:
		return d.materials[partner-firstMaterial]
	}
	return map[int]string{lossAt1m: "the loss at 1 m", exponent: "the exponent", floorLoss: "the floor loss", furtherFloors: "the floor loss"}[partner]
}

// alwaysWith reports whether two materials are crossed by just the same paths, in one proportion.
func (d describer) alwaysWith(a, b int) bool {
	var aa, ab, bb float64
	for i := range d.rows {
		var countA, countB float64
		for _, c := range d.rows[i].crossings {
			switch firstMaterial + c.material {
			case a:
				countA = c.count
			case b:
				countB = c.count
			}
		}
		aa, ab, bb = aa+countA*countA, ab+countA*countB, bb+countB*countB
	}
	return ab > 0 && ab*ab > 0.98*aa*bb
}

// ForPlanning returns the model and the shadowing σ to plan new antennas with, and what a plan should warn of.
func (r *Result) ForPlanning() (model pathloss.Model, sigmaDB float64, warnings []string) {
	model = r.cautious(r.PathLoss)
	model.AtLeastFreeSpace = !r.LossAt1mKnown
	return model, r.NewTransmitterRMSEDB, r.modelWarnings()
}
