package calibrate

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/internal/tobit"
	"github.com/wallfit/wallfit/calibrate/pathloss"
)

// The unknowns of every linear model, in order. The materials follow, then the EIRPs that are not known.
const (
	lossAt1m = iota
	exponent
	farExponent
	floorLoss
	furtherFloors // Model.FurtherFloorsDB
	anyWall
	firstMaterial
)

const (
	// The lowest exponent in the published indoor measurements is a factory's 1.4.
	lowestExponent, highestExponent = 1.4, 10
	highestLossDB                   = 200
	// What a drawing calls glass may be coated, and plasterboard foil-backed.
	leastUncertaintyDB = 3
)

// linearFit is one of the models that are linear in their unknowns, fitted to some of a survey's rows.
type linearFit struct {
	*survey
	name   string
	breakM float64 // 0 unless the model is dual slope

	unknowns []tobit.Unknown
	eirpOf   map[int]int // a transmitter's index to its unknown
	paths    []int       // by unknown: how many rows above the noise floor bear on it
	solution *tobit.Solution

	// breaks holds the log likelihood of each break point that was tried.
	breaks map[float64]float64
}

func (v *survey) fitLinear(ctx context.Context, name string, train []int) (*linearFit, error) {
	if name != DualSlope {
		return v.solve(ctx, name, 0, train)
	}
	// A thousand rows place a break point well enough.
	const candidates, enough = 15, 1000
	var some []int
	var distancesM []float64
	for at := 0; at < len(train); at += 1 + len(train)/enough {
		some = append(some, train[at])
		if r := &v.rows[train[at]]; !r.censored {
			distancesM = append(distancesM, max(r.distanceM, 1))
		}
	}
	if len(distancesM) == 0 {
		distancesM = []float64{1}
	}
	slices.Sort(distancesM)
	nearM, farM := distancesM[len(distancesM)/10], distancesM[len(distancesM)*9/10]
	breaks, bestM := map[float64]float64{}, nearM
	for i := range candidates {
		breakM := nearM * math.Pow(farM/nearM, float64(i)/(candidates-1))
		f, err := v.solve(ctx, name, breakM, some)
		if err != nil {
			return nil, err
		}
		breaks[breakM] = f.solution.LogLikelihood()
		if breaks[breakM] > breaks[bestM] {
			bestM = breakM
		}
	}
	f, err := v.solve(ctx, name, bestM, train)
	if err == nil {
		f.breaks = breaks
	}
	return f, err
}

func (v *survey) solve(ctx context.Context, name string, breakM float64, train []int) (f *linearFit, err error) {
	f = &linearFit{survey: v, name: name, breakM: breakM}
	f.believe(train)
	rows, room := make([]tobit.Row, len(train)), 0
	for _, i := range train {
		room += 4 + len(v.rows[i].crossings)
	}
	terms := make([]tobit.Term, 0, room)
	f.paths = make([]int, len(f.unknowns))
	for at, i := range train {
		r, first := &v.rows[i], len(terms)
		terms = f.appendTerms(terms, r)
		rows[at] = tobit.Row{Terms: terms[first:], LossDB: r.lossDB, Censored: r.censored}
		for _, term := range terms[first:] {
			if !r.censored {
				f.paths[term.Unknown]++
			}
		}
	}
	if f.solution, err = tobit.Solve(ctx, f.unknowns, rows); err != nil {
		return nil, err
	}
	values := f.solution.Values
	values[furtherFloors] = max(values[furtherFloors], -values[floorLoss]) // no further floor is a gain
	return f, nil
}

// believe sets the priors. They are wide, as losses in real buildings lie far from any catalogue's.
func (f *linearFit) believe(train []int) {
	loss := func(meanDB, sigmaDB float64) tobit.Unknown {
		return tobit.Unknown{Mean: meanDB, Sigma: sigmaDB, High: max(highestLossDB, meanDB)}
	}
	slope := tobit.Unknown{Mean: f.start.Exponent, Sigma: 0.8, Low: min(lowestExponent, f.start.Exponent), High: highestExponent}
	if f.name == OneSlope || f.name == DualSlope {
		slope.Sigma = 2 // it has the walls to stand in for
	}
	f.unknowns = []tobit.Unknown{lossAt1m: loss(f.start.LossAt1mDB, 10), exponent: slope, farExponent: slope,
		floorLoss: loss(f.start.FloorLossDB, max(4, f.start.FloorLossDB/2)), anyWall: loss(4, 4)}
	for i, key := range map[int]string{lossAt1m: "loss_at_1m_db", exponent: "exponent", floorLoss: "floor_loss_db"} {
		if slices.Contains(f.site.Model.Pinned, key) {
			f.unknowns[i].Sigma = 0
		}
	}
	f.believeInFloorCurve(train)
	crossed := f.crossedMaterials()
	for m, name := range f.materials {
		prior, _ := pathloss.MaterialPrior(f.site, name)
		if given := f.site.Materials[name]; given.Pinned {
			prior.UncertaintyDB = 0
		} else if given.UncertaintyDB == nil {
			prior.UncertaintyDB = max(prior.UncertaintyDB, leastUncertaintyDB)
		}
		if crossed[m] && f.site.Materials[name].LossDB == nil && prior.UncertaintyDB > 0 {
			prior.LossDB = inPlaceDB(prior.LossDB)
		}
		f.unknowns = append(f.unknowns, loss(prior.LossDB, prior.UncertaintyDB))
	}
	f.borrow()
	f.believeEIRPs(train)
}

// inPlaceDB is what a wall is likely to cost in a building, from its catalogue loss. Heavy walls fit at about half of
// that, as signals find doors, ducts and voids. Light walls and barriers such as lift shafts are left as they are.
func inPlaceDB(catalogueDB float64) float64 {
	const lightDB, barrierDB = 4, 20
	if catalogueDB <= lightDB || catalogueDB >= barrierDB {
		return catalogueDB
	}
	return max(lightDB, catalogueDB/2)
}

func (f *linearFit) believeEIRPs(train []int) {
	f.eirpOf = map[int]int{}
	anyKnown, sumDBm, count := false, 0.0, 0.0
	for _, i := range train {
		r := &f.rows[i]
		if !f.eirpUnknown(r) {
			anyKnown = anyKnown || !r.censored
			continue
		}
		if _, seen := f.eirpOf[r.tx]; !seen {
			f.eirpOf[r.tx] = len(f.unknowns) + len(f.eirpOf)
		}
		if !r.censored {
			sumDBm, count = sumDBm+f.startLossDB(r)-r.lossDB, count+1
		}
	}
	for range f.eirpOf {
		f.unknowns = append(f.unknowns, tobit.Unknown{Mean: sumDBm / max(count, 1), Sigma: 60, Low: -maxLossDB, High: maxLossDB})
	}
	if !anyKnown && len(f.eirpOf) > 0 {
		f.unknowns[lossAt1m].Sigma = 0 // it could not be told from the offsets
	}
}

func (v *survey) startLossDB(r *row) float64 {
	lossDB := v.start.DistanceLossDB(r.distanceM) + v.start.FloorsLossDB(r.floors)
	for _, c := range r.crossings {
		lossDB += c.count * v.start.WallLossDB[v.materials[c.material]]
	}
	return lossDB
}

func (f *linearFit) appendTerms(terms []tobit.Term, r *row) []tobit.Term {
	add := func(unknown int, amount float64) {
		if amount != 0 {
			terms = append(terms, tobit.Term{Unknown: unknown, Amount: amount})
		}
	}
	add(lossAt1m, 1)
	nearM := max(r.distanceM, 1)
	if f.breakM > 0 && nearM > f.breakM {
		add(farExponent, 10*math.Log10(nearM/f.breakM))
		nearM = f.breakM
	}
	add(exponent, 10*math.Log10(nearM))
	if r.floors > 0 {
		unit := pathloss.Model{FloorLossDB: 1, EqualFloors: f.name == MotleyKeenan}
		slabs := unit.FloorsLossDB(r.floors)
		add(floorLoss, slabs)
		add(furtherFloors, slabs-1)
	}
	walls := 0.0
	for _, c := range r.crossings {
		if f.name == MultiWall || f.name == MotleyKeenan && f.unknowns[firstMaterial+c.material].Sigma == 0 {
			add(firstMaterial+c.material, c.count)
		} else if f.name == MotleyKeenan {
			walls += c.count
		}
	}
	add(anyWall, walls)
	if unknown, fitted := f.eirpOf[r.tx]; fitted {
		add(unknown, -1)
	}
	return terms
}

// evidence returns what a row that was fitted told the fit.
func (f *linearFit) evidence(r *row) tobit.Evidence {
	return f.solution.Weigh(tobit.Row{Terms: f.appendTerms(nil, r), LossDB: r.lossDB, Censored: r.censored})
}

func (f *linearFit) levelDBm(i int) float64 {
	r := &f.rows[i]
	var room [16]tobit.Term
	levelDBm := r.chainDB - tobit.Row{Terms: f.appendTerms(room[:0], r)}.Sum(f.solution.Values)
	if _, fitted := f.eirpOf[r.tx]; !fitted && f.eirpUnknown(r) {
		levelDBm += f.eirpDBm(r.tx)
	}
	return levelDBm
}

func (f *linearFit) plannedDBm(i int) float64 { return f.levelDBm(i) }

// eirpDBm returns the site's EIRP, else the fitted one, else the mean of the other transmitters'.
func (f *linearFit) eirpDBm(tx int) float64 {
	if given := f.site.Transmitters[tx].EIRPDBm; given != nil {
		return *given
	}
	if unknown, fitted := f.eirpOf[tx]; fitted {
		return f.solution.Values[unknown]
	}
	sumDBm, count := 0.0, 0.0
	for other := range f.site.Transmitters {
		if unknown, fitted := f.eirpOf[other]; f.site.Transmitters[other].EIRPDBm != nil || fitted && f.paths[unknown] > 0 {
			sumDBm, count = sumDBm+f.eirpDBm(other), count+1
		}
	}
	return sumDBm / max(count, 1)
}

func (f *linearFit) model() (pathloss.Model, error) {
	m, values := f.start, f.solution.Values
	m.LossAt1mDB, m.Exponent, m.FloorLossDB, m.EqualFloors = values[lossAt1m], values[exponent], values[floorLoss], f.name == MotleyKeenan
	m.FurtherFloorsDB = values[furtherFloors]
	if f.breakM > 0 {
		m.BreakM, m.FarExponent = f.breakM, values[farExponent]
	}
	m.WallLossDB = maps.Clone(f.start.WallLossDB)
	crossed := f.crossedMaterials()
	for i, name := range f.materials {
		switch {
		case f.name == OneSlope || f.name == DualSlope:
			m.WallLossDB[name] = 0
		case f.name == MotleyKeenan && crossed[i] && f.unknowns[firstMaterial+i].Sigma > 0:
			m.WallLossDB[name] = values[anyWall]
		default:
			m.WallLossDB[name] = values[firstMaterial+i]
		}
	}
	return m, nil
}

// crossedMaterials says of each material whether any path crosses it.
func (v *survey) crossedMaterials() []bool {
	crossed := make([]bool, len(v.materials))
	for i := range v.rows {
		for _, c := range v.rows[i].crossings {
			crossed[c.material] = true
		}
	}
	return crossed
}
