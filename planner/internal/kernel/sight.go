package kernel

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// Sight gives the exact loss from one antenna to places on one floor, which need not be its own. A path between
// floors climbs evenly from the middle of one storey to the middle of the other, as site.Paths has it.
//
// After Aim it is safe for concurrent use.
type Sight struct {
	building *Building
	origin   geom.Point
	storeys  []*sectors // from the antenna's to the places'
	riseM2   float64
	floorsDB float64
}

// NewSight returns a sight that is ready to Aim.
func (b *Building) NewSight() *Sight { return &Sight{building: b} }

// Aim prepares for losses of up to budgetDB from an antenna on floor from, which is riseM above or below the
// places on floor to.
func (s *Sight) Aim(from int, origin geom.Point, to int, riseM, budgetDB float64) {
	floors, step := to-from, 1
	if floors < 0 {
		floors, step = -floors, -1
	}
	s.origin, s.riseM2, s.floorsDB = origin, riseM*riseM, s.building.law.FloorsLossDB(floors)
	s.storeys = s.storeys[:cap(s.storeys)]
	for len(s.storeys) <= floors {
		s.storeys = append(s.storeys, nil)
	}
	s.storeys = s.storeys[:floors+1]
	for climbed := range s.storeys {
		if s.storeys[climbed] == nil {
			s.storeys[climbed] = s.building.newSectors()
		}
		// On the other storeys, walls near the origin are on no path, so they close no sector.
		s.storeys[climbed].aim(from+climbed*step, origin, budgetDB-s.floorsDB, climbed == 0)
	}
}

// LossDB returns the loss to a place. Where that is beyond mostDB or Aim's budget, it may be +Inf.
func (s *Sight) LossDB(to geom.Point, mostDB float64) float64 {
	b, path := s.building, to.Sub(s.origin)
	squaredM2 := path.Dot(path) + s.riseM2
	forWallsDB := mostDB + slackDB - s.floorsDB - float64(b.plain.lossOver(toReach(squaredM2)))/ticksPerDB
	if forWallsDB < 0 {
		return math.Inf(1)
	}
	floors, summedDB, enter := len(s.storeys)-1, 0.0, s.origin
	for climbed, storey := range s.storeys {
		leave := to
		if climbed < floors {
			leave = s.origin.Add(path.Scale((float64(climbed) + 0.5) / float64(floors)))
		}
		summedDB += storey.summedDB(leave)
		if math.IsInf(summedDB, 1) {
			return summedDB
		}
		if climbed > 0 {
			summedDB -= storey.summedDB(enter)
		}
		if float64(b.wallsLoss[max(toTicks(summedDB), 0)])/ticksPerDB > forWallsDB {
			return math.Inf(1)
		}
		enter = leave
	}
	return b.law.DistanceLossDB(math.Sqrt(squaredM2)) + s.floorsDB + b.law.WallsLossDB(max(summedDB, 0))
}

// MayReach is false only if every place in a box is beyond Aim's budget.
func (s *Sight) MayReach(box geom.Box) bool {
	const mask = sectorCount - 1
	first, last, nearest := view(box, s.origin, sectorCount)
	if nearest > s.storeys[len(s.storeys)-1].open {
		return false
	}
	if floors := float64(len(s.storeys) - 1); floors > 0 {
		nearest = toReach(nearest.squaredM2() / (4*floors*floors + 1)) // a path leaves its storey after 1 / (2 floors) of its length
	}
	for i := first; ; i = (i + 1) & mask {
		if s.storeys[0].each[i].limit >= nearest {
			return true
		}
		if i == last {
			return false
		}
	}
}
