package pathloss

import "github.com/wallfit/wallfit/surveys/site"

// Predictor is a model tied to a building. It is safe for concurrent use.
type Predictor struct {
	Model
	site         *site.Site
	paths        *site.Paths
	wallLossesDB [][]float64 // by floor, then wall
	refined      *refinedSite
}

// On ties the model to a site, whose walls must not change while the result is in use.
func (m *Model) On(s *site.Site) *Predictor {
	p := &Predictor{Model: *m, site: s, paths: s.Paths(), wallLossesDB: make([][]float64, len(s.Floors))}
	start, _ := Starting(m.seenAt(s))
	for i := range s.Floors {
		for _, wall := range s.Floors[i].Walls {
			lossDB, fitted := m.WallLossDB[wall.Material]
			if !fitted {
				lossDB = start.WallLossDB[wall.Material]
			}
			p.wallLossesDB[i] = append(p.wallLossesDB[i], lossDB)
		}
	}
	if m.Refinement != nil {
		p.refined = m.Refinement.on(s, p.wallLossesDB, start.WallLossDB)
		p.wallLossesDB = p.refined.summandsDB()
	}
	return p
}

// Path returns the straight path from an antenna to a place.
func (p *Predictor) Path(from, to site.Place) site.Path {
	return p.paths.Between(from, p.Receiver(from, to))
}

// LossOfWallDB returns what one wall adds to the sum that WallsLossDB takes. Without a Refinement that is
// simply its loss.
func (p *Predictor) LossOfWallDB(wall site.WallRef) float64 {
	return p.wallLossesDB[wall.Floor][wall.Wall]
}

// WallsLossDB returns the loss through walls whose LossOfWallDB add up to sumDB. It starts at 0 and never falls.
//
// DistanceLossDB + FloorsLossDB + WallsLossDB along the straight path is LossDB itself if the model has no
// Refinement. With one it is a cheap approximation, for a search to start from.
func (p *Predictor) WallsLossDB(sumDB float64) float64 {
	if p.refined == nil {
		return sumDB
	}
	return p.refined.approximateDB(sumDB)
}

// LossDB returns the loss between two places at the model's frequency. With a Refinement, from is the
// transmitter's end, and each new one costs a sweep of its floor: keep calls from one place together.
func (p *Predictor) LossDB(from, to site.Place) float64 {
	if p.refined != nil {
		return p.LossesDB(from, []site.Place{to})[0]
	}
	path := p.Path(from, to)
	lossDB := p.DistanceLossDB(path.DistanceM) + p.FloorsLossDB(path.Floors)
	for _, wall := range path.Walls {
		lossDB += p.LossOfWallDB(wall)
	}
	return lossDB
}

// LossesDB returns LossDB from one place to each of many.
func (p *Predictor) LossesDB(from site.Place, to []site.Place) []float64 {
	if p.refined != nil {
		return p.refinedLossesDB(from, to)
	}
	lossesDB := make([]float64, len(to))
	for i := range to {
		lossesDB[i] = p.LossDB(from, to[i])
	}
	return lossesDB
}

// floorOf panics on a floor that the site lacks, as Path does.
func (p *Predictor) floorOf(place site.Place) int {
	index, err := p.site.FloorIndex(place.Floor)
	if err != nil {
		panic("pathloss: " + err.Error())
	}
	return index
}
