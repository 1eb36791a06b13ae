package page

import (
	"cmp"
	"math"
	"net/http"
	"strconv"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/surveys/site"
)

// getLayer gives a test transmitter's predicted level, or its σ, over a floor.
func (s *Server) getLayer(r *http.Request) (any, error) {
	query := r.URL.Query()
	name := query.Get("name")
	if name != "predicted" && name != "uncertainty" {
		return nil, refuse(http.StatusBadRequest, "the layers are predicted and uncertainty")
	}
	snap, err := s.workspace().snapshot()
	if err != nil {
		return nil, err
	}
	floor, err := snap.Site.FloorIndex(query.Get("floor"))
	if err != nil {
		return nil, err
	}
	tx, err := snap.Site.Transmitter(query.Get("tx"))
	if err != nil {
		return nil, err
	}
	number, _ := strconv.Atoi(query.Get("band"))
	band, err := bandAt(snap.Site, number)
	if err != nil {
		return nil, err
	}
	tx.FrequencyMHz = cmp.Or(tx.FrequencyMHz, band.FrequencyMHz)
	model, err := snap.LoadFit()
	if err != nil {
		return nil, err
	}
	levels, _ := snap.Levels(model) // the fit's reply carries the same warnings
	c := cellsOf(snap.regions()[floor])
	places := make([]site.Place, len(c.centres))
	for i, centre := range c.centres {
		places[i] = site.Place{X: centre.X, Y: centre.Y, Floor: snap.Site.Floors[floor].Name}
	}
	levelsDBm, sigmasDB := levels.At(tx, places)
	if name == "uncertainty" {
		if model != nil {
			addWallDoubt(sigmasDB, snap.Site, levels.Fit(tx).Materials, tx.Place, places)
		}
		return c.grid(sigmasDB), nil
	}
	return c.grid(levelsDBm), nil
}

// bandAt takes a band's number in a request, where 0 is the first.
func bandAt(s *site.Site, number int) (site.Band, error) {
	bands := s.AllBands()
	if number < 0 || number >= len(bands) {
		return site.Band{}, refuse(http.StatusBadRequest, "the bands are numbered from 0 to %d", len(bands)-1)
	}
	return bands[number], nil
}

// addWallDoubt widens each σ by the doubt in the losses on its path, which is what more walking can take away.
// Walls of one material err together, and different materials are taken to err independently.
func addWallDoubt(sigmasDB []float64, s *site.Site, materials []calibrate.Material, from site.Place, places []site.Place) {
	sigmasInInterval := 2 * stats.NormalQuantile(0.975)
	paths := s.Paths()
	parallel.For(len(places), func(i int) {
		crossed := map[string]float64{}
		for _, ref := range paths.Between(from, places[i]).Walls {
			crossed[s.Floors[ref.Floor].Walls[ref.Wall].Material]++
		}
		for _, m := range materials {
			sigmasDB[i] = math.Hypot(sigmasDB[i], crossed[m.Name]*(m.HighDB-m.LowDB)/sigmasInInterval)
		}
	})
}
