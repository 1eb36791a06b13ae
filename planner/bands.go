package planner

import (
	"fmt"
	"math"
	"sync"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/model/chance"
	"github.com/wallfit/wallfit/planner/internal/kernel"
	"github.com/wallfit/wallfit/surveys/site"
)

// BandModel is the model of one band, with its error for a new antenna, or 0 if that is not known.
type BandModel struct {
	Model   *pathloss.Model
	SigmaDB float64
}

// InBand returns the planner for the band with that index in the site's AllBands, and no other. Its Levels,
// Chances and Serve are of that band, and add the band's EIRP offset.
func (p *Planner) InBand(index int) *Planner { return p.everyBand[index] }

func (b *building) inBand(index int, given BandModel) (*Planner, error) {
	const greatestSigmaDB = 100
	if !(given.SigmaDB >= 0 && given.SigmaDB <= greatestSigmaDB) {
		return nil, fmt.Errorf("planner: a σ of %g dB is not between 0 and %d", given.SigmaDB, greatestSigmaDB)
	}
	band := b.whole.AllBands()[index]
	p := &Planner{building: b, site: b.whole.InBand(band), band: band, bandIndex: index}
	p.predictor, p.bands = given.Model.On(p.site), []*Planner{p}
	p.allowFor(given)
	floors := make([]kernel.Floor, len(p.site.Floors))
	for i := range floors {
		floors[i].ElevationM, floors[i].Walls = b.paths.ElevationM(i), b.walls[i]
		for j := range b.walls[i] {
			floors[i].LossesDB = append(floors[i].LossesDB, p.predictor.LossOfWallDB(site.WallRef{Floor: i, Wall: j}))
		}
	}
	p.kernel = kernel.NewBuilding(floors, kernel.Law{
		DistanceLossDB: p.predictor.DistanceLossDB, WallsLossDB: p.predictor.WallsLossDB, FloorsLossDB: p.predictor.FloorsLossDB,
	})
	p.sights = &sync.Pool{New: func() any { return p.kernel.NewSight() }}
	p.recount = sync.OnceValue(p.laySamples)
	return p, p.listNeeds()
}

// allowFor sets how the model's error is allowed for. What the site's target says comes first.
func (p *Planner) allowFor(given BandModel) {
	switch target, shared := p.site.Target, given.Model.Errors; {
	case target.MarginDB != nil:
		p.marginDB = *target.MarginDB
	case target.SigmaDB != nil:
		p.sigmaDB, p.law = *target.SigmaDB, chance.Law{CommonDB: *target.SigmaDB}
	case shared == nil:
		p.sigmaDB, p.law = given.SigmaDB, chance.Law{CommonDB: given.SigmaDB}
	default:
		p.law = chance.Law{CommonDB: shared.CommonDB(given.SigmaDB), OwnDB: shared.OwnDB(given.SigmaDB), LikenessM: shared.LikenessM}
		p.sigmaDB = math.Hypot(given.SigmaDB, shared.WholeDB)
	}
}

// needAt finds a need by its place in the list of every band's.
func (p *Planner) needAt(index int) (band *Planner, need int) {
	for _, band = range p.bands {
		if index < len(band.needs) {
			break
		}
		index -= len(band.needs)
	}
	return band, index
}

// during names the band, where the site has several.
func (p *Planner) during() string {
	if len(p.everyBand) == 1 {
		return ""
	}
	return " at " + p.band.Label()
}
