package refine

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/kriging"
	"github.com/wallfit/wallfit/internal/model/refined"
)

// shareEIRP gives a transmitter with neither an EIRP nor a reading the mean of the others'.
func (f *Fit) shareEIRP() {
	read := make([]bool, len(f.site.Transmitters))
	for _, r := range f.train {
		read[r.tx] = true
	}
	var sumDBm, count float64
	for t := range read {
		if read[t] {
			sumDBm, count = sumDBm+f.unknowns[sharedUnknowns+t].value, count+1
		}
	}
	for t, tx := range f.site.Transmitters {
		if !read[t] && tx.EIRPDBm == nil {
			f.unknowns[sharedUnknowns+t].value = sumDBm / count
		}
	}
}

// level moves the loss at 1 m so that the transmitters of known EIRP have no error on average. Generalised least
// squares finds the shape well, but weighs lone and outlying readings so much that the level can be a dB or two off.
func (f *Fit) level() {
	// A tripod's mean error is its own quirk as much as the building's, so past a few readings each counts alike.
	const halfWeightReadings = 10
	if f.unknowns[lossAt1m].sigma == 0 {
		return
	}
	var g gradient
	sumsDB, weights := make([]float64, len(f.site.Transmitters)), make([]float64, len(f.site.Transmitters))
	for _, r := range f.train {
		if f.site.Transmitters[r.tx].EIRPDBm != nil {
			e := weigh(r.lossDB-f.trendDB(r, &g), f.sigmaDB, r.censored)
			sumsDB[r.tripod] += e.errorDB
			weights[r.tripod] += e.weight
		}
	}
	var sumDB, weight float64
	for i := range weights {
		sumDB += sumsDB[i] / (weights[i] + halfWeightReadings)
		weight += weights[i] / (weights[i] + halfWeightReadings)
	}
	// Readings far under the floor have no weight, and must not be divided by.
	shiftDB := sumDB / max(weight, 0.5)
	f.unknowns[lossAt1m].value += shiftDB
	for tx := range f.site.Transmitters {
		if eirp := &f.unknowns[sharedUnknowns+tx]; eirp.sigma > 0 {
			eirp.value += shiftDB
		}
	}
}

// limitCurve ends the diminishing of wall loss where the walk stopped hearing.
func (f *Fit) limitCurve() {
	anyOnOneFloor := slices.ContainsFunc(f.train, func(r *row) bool { return !r.censored && r.floorsPassed == 0 })
	var sumsDB []float64
	var directDB, softDB, bentDB, plainDB, materialsDB float64
	for _, r := range f.train {
		// A path with a law of its own took little notice of its walls, and cannot vouch for them.
		if r.censored || anyOnOneFloor && refined.LawThrough(f.through, r.floorsPassed) >= 0 {
			continue
		}
		directDB += f.sumDB(r, r.direct)
		// The limit will be set against soft routes, whose sums count the angle at which each wall is met.
		sumDB := 0.0
		for _, way := range r.soft {
			sumDB += float64(way.share) * f.sumDB(r, way)
		}
		softDB += sumDB
		sumsDB = append(sumsDB, sumDB)
		for _, way := range r.bent {
			bentDB += float64(way.share) * f.sumDB(r, way)
		}
		for _, member := range r.direct.members {
			if m := f.walls[r.walls[member.wall]].material; !f.firm[m] {
				plainDB, materialsDB = plainDB+f.plainDB[m], materialsDB+math.Exp(f.unknowns[f.firstMaterial+m].value)
			}
		}
	}
	// The deepest hundredth is left out: one stray reading must not vouch for ten walls.
	slices.Sort(sumsDB)
	f.shape.LimitDB, f.shape.SoftRatio, f.shape.BentRatio = sumsDB[(len(sumsDB)-1)*99/100], 1, 1
	wholeSlope := 1.0
	if directDB > 0 {
		f.shape.SoftRatio, f.shape.BentRatio, wholeSlope = softDB/directDB, bentDB/directDB, plainDB/materialsDB
	}
	f.shape.TailSlope = max(0, wholeSlope-f.shape.Soft.Slope-f.shape.Bent.Slope*f.shape.BentRatio)
}

// limitDistance ends a low exponent where the walk ends: a corridor or a small flat guides a signal only so far.
func (f *Fit) limitDistance() {
	for _, r := range f.train {
		if !r.censored {
			f.shape.ReachM = max(f.shape.ReachM, r.distanceM)
		}
	}
	if fitted := f.unknowns[exponent]; fitted.sigma > 0 {
		const freeSpace = 2
		f.shape.FarExtra = max(0, max(freeSpace, f.plain.Exponent)-fitted.value)
	}
}

func (f *Fit) keepResiduals() {
	const poolM = 0.5
	f.residuals, f.fields = map[group]*refined.Residuals{}, map[group]*kriging.Field{}
	var g gradient
	groups := map[group][]*row{}
	for _, r := range f.train {
		groups[r.group()] = append(groups[r.group()], r)
	}
	for key, rows := range groups {
		var samples []kriging.Sample
		for _, r := range rows {
			if sample, telling := f.sampleOf(r, r.lossDB-f.trendDB(r, &g)); telling {
				samples = append(samples, sample)
			}
		}
		tx := f.site.Transmitters[key.tx]
		home, _ := f.site.FloorIndex(tx.Floor)
		kept := &refined.Residuals{ID: tx.ID, Floor: f.site.Floors[home].Name, At: geom.Point(tx.Point())}
		for _, s := range kriging.Pool(f.kernel, samples, poolM) {
			kept.Samples = append(kept.Samples, [4]float32{float32(s.Offset.X), float32(s.Offset.Y), float32(s.Value), float32(s.Noise)})
		}
		f.residuals[key], f.fields[key] = kept, kept.Field(f.kernel)
	}
}

// sampleOf turns a row's error into a gain to interpolate. A censored reading or an outlier becomes the noisier
// sample that would pull as hard on its own.
func (f *Fit) sampleOf(r *row, errorDB float64) (sample kriging.Sample, telling bool) {
	const leastWeight = 0.02
	e := weigh(errorDB, f.sigmaDB, r.censored)
	if e.weight < leastWeight {
		return sample, false
	}
	return kriging.Sample{Offset: r.offset, Value: -e.errorDB / e.weight, Noise: f.kernel.Nugget + max(0, 1/e.weight-1)}, true
}

// TrendDBm returns the level of any of the survey's readings as it would be planned for: with no correction
// from its own transmitter's other readings.
func (f *Fit) TrendDBm(reading int) float64 {
	r := &f.rows[reading]
	return r.chainDB - f.trendDB(r, &gradient{})
}

// LevelDBm returns the predicted level of any of the survey's readings.
func (f *Fit) LevelDBm(reading int) float64 {
	r, gainDB := &f.rows[reading], 0.0
	if field := f.fields[r.group()]; field != nil {
		gainDB, _ = field.At(r.offset)
	}
	return f.TrendDBm(reading) + gainDB
}

// EIRPDBm returns the EIRP that goes with Model for the site's transmitter of that index. It differs from the
// multi-wall fit's unless the site gives it.
func (f *Fit) EIRPDBm(tx int) float64 { return f.unknowns[sharedUnknowns+tx].value }

// Model returns the multi-wall model with its refinement, and the loss at 1 m and exponent that go with that.
// The losses of materials and floors stay the multi-wall ones.
func (f *Fit) Model() (pathloss.Model, error) {
	m := *f.plain
	m.WallLossDB, m.BreakM, m.FarExponent = maps.Clone(m.WallLossDB), 0, 0
	m.LossAt1mDB, m.Exponent = f.unknowns[lossAt1m].value, f.unknowns[exponent].value
	// JSON is the one way into a Refinement, so the model in memory is the one that model.json will give.
	data, err := json.Marshal(f.constants())
	if err == nil {
		m.Refinement = &pathloss.Refinement{}
		err = m.Refinement.UnmarshalJSON(data)
	}
	if err != nil {
		return pathloss.Model{}, fmt.Errorf("the refined model did not settle: %w", err)
	}
	return m, nil
}

func (f *Fit) constants() *refined.Constants {
	c := &refined.Constants{Shape: f.shape, Through: f.through, MaterialsDB: map[string]float64{}, Kernel: f.kernel}
	for m, name := range f.materials {
		if !f.firm[m] {
			c.MaterialsDB[name] = math.Exp(f.unknowns[f.firstMaterial+m].value)
		}
	}
	for i := range f.floors {
		learnt := refined.Floor{Name: f.site.Floors[i].Name, Frame: f.floors[i].frame}
		for t := range f.site.Transmitters {
			if kept := f.residuals[group{t, i}]; kept != nil {
				learnt.Transmitters = append(learnt.Transmitters, *kept)
			}
		}
		c.Floors = append(c.Floors, learnt)
	}
	for i, w := range f.walls {
		if logFactor, learnt := f.unknowns[f.firstWall+i].value, &c.Floors[w.floor]; logFactor != 0 {
			key := learnt.Frame.WallKey(w.segment)
			learnt.Walls = append(learnt.Walls, [5]float32{key[0], key[1], key[2], key[3], float32(math.Exp(logFactor))})
		}
	}
	for i, p := range f.places {
		if lossDB, learnt := f.unknowns[f.firstPlace+i].value, &c.Floors[p.floor]; lossDB != 0 {
			learnt.Places = append(learnt.Places, [4]float32{float32(p.node[0]), float32(p.node[1]), float32(p.node[2]), float32(lossDB)})
		}
	}
	return c
}
