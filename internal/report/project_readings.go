package report

import (
	"context"
	"math"
	"path/filepath"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table/importer"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// sources lists whatever a walk may have heard: the test transmitters, and then the antennas that are or may by
// now be installed. Of two with one id, the first counts.
func (g *gatherer) sources() []site.Transmitter {
	sources := slices.Clone(g.site.Transmitters)
	if g.options.Survey == "" {
		return sources
	}
	more := slices.Clone(g.site.Antennas.Installed)
	if g.plan != nil {
		for _, antenna := range g.plan.Antennas {
			more = append(more, site.Transmitter{ID: antenna.ID, Place: antenna.Place, EIRPDBm: &antenna.EIRPDBm})
		}
	}
	for _, tx := range more {
		_, err := g.site.FloorIndex(tx.Floor)
		if err == nil && !slices.ContainsFunc(sources, func(other site.Transmitter) bool { return other.ID == tx.ID }) {
			sources = append(sources, tx)
		}
	}
	return sources
}

// siteWithAntennas is the site with all the sources as its transmitters.
func (g *gatherer) siteWithAntennas() *site.Site {
	withAntennas := *g.site
	withAntennas.Transmitters = g.sources()
	return &withAntennas
}

func (g *gatherer) readSeparateWalk() ([]surveys.Reading, []string, error) {
	walk, err := importer.Read(g.options.Survey, g.siteWithAntennas(), g.options.Import)
	if err != nil {
		return nil, nil, err
	}
	if len(walk.Readings) == 0 {
		return nil, nil, fault.At(g.options.Survey, 0, "has no readings", "check that it is the right file")
	}
	for i := range walk.Readings {
		walk.Readings[i].File = filepath.Base(g.options.Survey)
	}
	g.unusable = len(walk.Left)
	return walk.Readings, slices.Concat(walk.Left, walk.Notes), nil
}

func (g *gatherer) loadReadings(context.Context) error {
	load := g.project.Readings
	if g.options.Survey != "" {
		load = g.readSeparateWalk
	}
	loaded, warnings, err := load()
	if err != nil {
		return err
	}
	g.warn(warnings...)
	if len(loaded) == 0 {
		g.missing = slices.Insert(g.missing, 0, noReadings)
	}
	g.readings = make([]reading, len(loaded))
	for i, r := range loaded {
		if r.Floor == "" {
			r.Floor = g.site.Floors[0].Name
		}
		g.readings[i] = reading{Reading: r, beforeDBm: math.NaN(), heldOutDBm: math.NaN()}
		g.simulated = g.simulated || r.Simulated
		g.usualGainDB += r.ReceiverGainDB() / float64(len(loaded))
	}
	return g.markFitted()
}

// simulate works out each reading's path and levels, one transmitter at a time.
func (g *gatherer) simulate(ctx context.Context) error {
	heard := map[string][]*reading{}
	for i := range g.readings {
		heard[g.readings[i].Tx] = append(heard[g.readings[i].Tx], &g.readings[i])
	}
	m := g.model
	for _, source := range g.sources() {
		own := heard[source.ID]
		if len(own) == 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		g.options.Progress.Sayf("simulating the readings of %s", source.ID)
		if source.Floor == "" {
			source.Floor = g.site.Floors[0].Name
		}
		source.FrequencyMHz = g.site.FrequencyOfMHz(source)
		m.transmitters = append(m.transmitters, transmitter{Transmitter: source, frequencyLossDB: m.now.FrequencyLossDB(source.FrequencyMHz)})
		tx, places := &m.transmitters[len(m.transmitters)-1], make([]site.Place, len(own))
		for i, r := range own {
			r.transmitter, places[i] = len(m.transmitters)-1, r.Place
			g.trace(tx, r)
		}
		tx.eirp = g.eirpOf(tx, own)
		levelsDBm, _ := g.levels.At(tx.Transmitter, places)
		for i, levelDBm := range levelsDBm {
			r := own[i]
			multiWallDBm := m.multiWallDBm(&m.now, tx.eirp.Value, r)
			// Rounded, so that a plain model has exactly nothing beyond multi-wall.
			r.beyondDB = math.Round((levelDBm+r.ReceiverGainDB()-multiWallDBm)*1e9)/1e9 + 0
			r.simulatedDBm = multiWallDBm + r.beyondDB
			if m.fit != nil {
				r.beforeDBm = m.multiWallDBm(&m.start, tx.eirp.Start, r)
			}
		}
	}
	return nil
}

func (g *gatherer) trace(tx *transmitter, r *reading) {
	path := g.predictor.Path(tx.Place, r.Place)
	r.distanceM, r.walls, r.floors, r.crossed = path.DistanceM, float64(len(path.Walls)), path.Floors, make([]int32, len(path.Walls))
	for i, wall := range path.Walls {
		material, _ := slices.BinarySearch(g.model.materials, g.site.Floors[wall.Floor].Walls[wall.Wall].Material)
		r.crossed[i] = int32(material)
	}
}
