package report

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"
	"strings"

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
		return nil, nil, fault.At(g.options.Survey, 0, strings.Join(append([]string{"has no readings"}, walk.Left[:min(len(walk.Left), 1)]...), ": "), "check that it is the right file")
	}
	for i := range walk.Readings {
		walk.Readings[i].File = filepath.Base(g.options.Survey)
	}
	g.leftOut = walk.Left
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
	sentAtMHz := map[string]float64{}
	for _, source := range g.sources() {
		sentAtMHz[source.ID] = g.site.FrequencyOfMHz(source)
	}
	g.readings = make([]reading, len(loaded))
	for i, r := range loaded {
		r.Floor, r.FrequencyMHz = cmp.Or(r.Floor, g.site.Floors[0].Name), cmp.Or(r.FrequencyMHz, sentAtMHz[r.Tx])
		g.readings[i] = reading{Reading: r, beforeDBm: math.NaN(), heldOutDBm: math.NaN()}
		g.simulated = g.simulated || r.Simulated
		g.usualGainDB += r.ReceiverGainDB() / float64(len(loaded))
	}
	return g.markFitted()
}
