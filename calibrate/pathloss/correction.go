package pathloss

import (
	"sync"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/kriging"
	"github.com/wallfit/wallfit/internal/model/refined"
	"github.com/wallfit/wallfit/surveys/site"
)

// ownField is what one test transmitter's readings on one floor left unexplained.
type ownField struct {
	floor string
	at    geom.Point
	field func() *kriging.Field
}

func ownFields(c *refined.Constants, floor *refined.Floor) map[string]ownField {
	fields := map[string]ownField{}
	for _, tx := range floor.Transmitters {
		fields[tx.ID] = ownField{tx.Floor, tx.At, sync.OnceValue(func() *kriging.Field { return tx.Field(c.Kernel) })}
	}
	return fields
}

// Correction returns what a test transmitter's own readings add to its level at a place, beyond LossDB, and
// the share of a new transmitter's σ that is left there.
//
// They fade to 0 and 1 away from the readings. They are exactly that for a transmitter that was not measured
// or has moved since, and for a model with no Refinement. A planned antenna has no correction.
func (p *Predictor) Correction(tx site.Transmitter, at site.Place) (gainDB, sigmaShare float64) {
	if p.refined == nil {
		return 0, 1
	}
	const movedM = 0.1
	own, measured := p.refined.floors[p.floorOf(at)].fields[tx.ID]
	if !measured || own.floor != p.site.Floors[p.floorOf(tx.Place)].Name || own.at.Distance(geom.Point(tx.Point())) > movedM {
		return 0, 1
	}
	return own.field().At(geom.Point(at.Point()).Sub(own.at))
}
