package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/surveys/site"
)

// simulate works out each reading's path and levels, one transmitter at a time.
func (g *gatherer) simulate(ctx context.Context) error {
	paths := g.site.Paths()
	g.elevationM = map[string]float64{}
	for i, floor := range g.site.Floors {
		g.elevationM[floor.Name] = paths.ElevationM(i)
	}
	heard := map[string][]*reading{}
	for i := range g.readings {
		heard[g.readings[i].Tx] = append(heard[g.readings[i].Tx], &g.readings[i])
	}
	for i, source := range g.sources() {
		if err := ctx.Err(); err != nil {
			return err
		}
		g.options.Progress.Sayf("simulating the readings of %s", source.ID)
		source.Floor = cmp.Or(source.Floor, g.site.Floors[0].Name)
		inBand := map[*model][]*reading{}
		for _, r := range heard[source.ID] {
			m := g.modelAt(r.FrequencyMHz)
			inBand[m] = append(inBand[m], r)
		}
		for _, m := range g.models {
			if own := inBand[m]; len(own) > 0 {
				tx := &transmitter{Transmitter: source, model: m}
				tx.FrequencyMHz = own[0].FrequencyMHz
				if isAntenna := i >= len(g.site.Transmitters); isAntenna && tx.EIRPDBm != nil {
					tx.EIRPDBm = new(*tx.EIRPDBm + m.band.EIRPOffsetDB)
				}
				m.transmitters = append(m.transmitters, tx)
				g.simulateOne(tx, own)
			}
		}
	}
	for i := 0; len(g.models) > 1 && i < len(g.readings); i++ {
		g.readings[i].band = g.readings[i].source.model.band.Label()
	}
	return nil
}

func (g *gatherer) simulateOne(tx *transmitter, own []*reading) {
	m, places := tx.model, make([]site.Place, len(own))
	for i, r := range own {
		r.source, places[i] = tx, r.Place
		g.trace(r)
	}
	tx.eirp = g.eirpOf(tx, own)
	levelsDBm, _ := g.levels.At(tx.Transmitter, places)
	for i, r := range own {
		levelDBm := levelsDBm[i] + r.ReceiverGainDB() + m.now.FrequencyLossDB(tx.FrequencyMHz) - m.now.FrequencyLossDB(r.FrequencyMHz)
		multiWallDBm := r.multiWallDBm(&m.now, tx.eirp.Value)
		// Rounded, so that a plain model has exactly nothing beyond multi-wall.
		r.beyondDB = math.Round((levelDBm-multiWallDBm)*1e9)/1e9 + 0
		r.simulatedDBm = multiWallDBm + r.beyondDB
		if m.fit != nil {
			r.beforeDBm = r.multiWallDBm(&m.start, tx.eirp.Start)
		}
	}
}

func (g *gatherer) trace(r *reading) {
	m := r.source.model
	path := m.predictor.Path(r.source.Place, r.Place)
	r.distanceM, r.walls, r.floors, r.crossed = path.DistanceM, float64(len(path.Walls)), path.Floors, make([]int32, len(path.Walls))
	for i, wall := range path.Walls {
		material, _ := slices.BinarySearch(m.materials, g.site.Floors[wall.Floor].Walls[wall.Wall].Material)
		r.crossed[i] = int32(material)
	}
	r.storeysM = g.elevationM[r.Floor] - g.elevationM[r.source.Floor]
	r.heightM = m.predictor.Receiver(r.source.Place, r.Place).Z
	if tx := r.source; tx.Type != "" {
		riseM := r.storeysM
		if tx.Z != nil && r.heightM != nil {
			riseM += *r.heightM - *tx.Z
		}
		r.bearing = bearingOf(tx.Aim, site.Point{X: r.X - tx.X, Y: r.Y - tx.Y}, riseM)
		r.patternDB = r.bearing.gainDB(g.site.AntennaTypes[tx.Type])
	}
}

func (g *gatherer) eirpOf(tx *transmitter, own []*reading) calibrate.Value {
	if referenceDBm, found := g.levels.Fit(tx.Transmitter).ReferenceEIRPDBm[tx.ID]; found {
		return given(referenceDBm, referenceDBm, "from the reference readings")
	}
	if tx.EIRPDBm != nil {
		return given(*tx.EIRPDBm, *tx.EIRPDBm, "as given")
	}
	startDBm := bestStartEIRPDBm(own)
	if offset, found := tx.model.fitted(offsetPrefix + tx.ID); found {
		offset.Start, offset.Note = startDBm, cmp.Or(offset.Note, "not known: a fitted offset")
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
func bestStartEIRPDBm(own []*reading) float64 {
	if slices.ContainsFunc(own, (*reading).counts) {
		own = slices.DeleteFunc(slices.Clone(own), func(r *reading) bool { return !r.counts() })
	}
	sumDB := 0.0
	for _, r := range own {
		sumDB += r.LevelDBm - r.multiWallDBm(&r.source.model.start, 0)
	}
	return sumDB / float64(len(own))
}
