package pathloss

import (
	"encoding/json"
	"math"
	"slices"
	"sync"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/plainjson"
	"github.com/wallfit/wallfit/internal/model/refined"
	"github.com/wallfit/wallfit/surveys/site"
)

// Refinement is what a survey taught beyond the multi-wall model: that further walls cost less, that signals
// bend round corners, how single walls and places differ, and what was left over for each test transmitter.
// Package calibrate makes one, and JSON keeps it. It stays usable when the site's walls are edited.
type Refinement struct{ constants refined.Constants }

// MarshalJSON implements json.Marshaler.
func (r *Refinement) MarshalJSON() ([]byte, error) { return plainjson.Marshal(&r.constants) }

// UnmarshalJSON implements json.Unmarshaler. It refuses constants that are out of range.
func (r *Refinement) UnmarshalJSON(data []byte) error {
	var constants refined.Constants
	if err := json.Unmarshal(data, &constants); err != nil {
		return err
	}
	if err := constants.Check(); err != nil {
		return err
	}
	r.constants = constants
	return nil
}

// maxCachedNodes keeps the sweeps that are remembered under 32 MB.
const maxCachedNodes = 8 << 20

// refinedSite is a refinement tied to a building.
type refinedSite struct {
	shape   *refined.Shape
	through []refined.Through
	floors  []refinedFloor

	// straight is set if every wall is firm, so that only the direct path counts.
	straight bool

	mutex       sync.Mutex
	sweeps      map[source]func() *refined.Shadows
	cachedNodes int
}

type source struct {
	floor int
	at    geom.Point
}

type refinedFloor struct {
	softDB, firmDB []float64 // by wall; one of the two is 0
	lattice        func() *refined.Lattice

	// The firm walls alone, which are often none.
	direct   *geom.Index
	directDB []float64

	places *refined.Places
	fields map[string]ownField // by transmitter
}

func (r *Refinement) on(s *site.Site, plainDB [][]float64, startDB map[string]float64) *refinedSite {
	c := &r.constants
	tied := &refinedSite{shape: &c.Shape, through: c.Through, floors: make([]refinedFloor, len(s.Floors)), sweeps: map[source]func() *refined.Shadows{}}
	tied.straight = len(c.MaterialsDB) == 0
	for i := range s.Floors {
		var learnt refined.Floor
		if at := slices.IndexFunc(c.Floors, func(f refined.Floor) bool { return f.Name == s.Floors[i].Name }); at >= 0 {
			learnt = c.Floors[at]
		}
		floor := &tied.floors[i]
		floor.setWalls(c, &learnt, s.Floors[i].Walls, plainDB[i], startDB)
		floor.places, floor.fields = refined.NewPlaces(&learnt), ownFields(c, &learnt)
	}
	return tied
}

func (f *refinedFloor) setWalls(c *refined.Constants, learnt *refined.Floor, walls []site.Wall, plainDB []float64, startDB map[string]float64) {
	factors := map[[4]float32]float64{}
	for _, row := range learnt.Walls {
		factors[[4]float32(row[:4])] = float64(row[4])
	}
	f.softDB, f.firmDB = make([]float64, len(walls)), make([]float64, len(walls))
	segments, wallStartDB := make([]geom.Segment, len(walls)), make([]float64, len(walls))
	var direct []geom.Segment
	for i, wall := range walls {
		segments[i], wallStartDB[i] = geom.Segment{A: geom.Point(wall.A), B: geom.Point(wall.B)}, startDB[wall.Material]
		lossDB, soft := c.MaterialsDB[wall.Material]
		if factor, own := factors[learnt.Frame.WallKey(segments[i])]; own {
			lossDB *= factor
		}
		f.softDB[i] = lossDB
		if !soft {
			f.firmDB[i] = plainDB[i]
		}
		if f.firmDB[i] > 0 {
			direct, f.directDB = append(direct, segments[i]), append(f.directDB, f.firmDB[i])
		}
	}
	f.direct = geom.NewIndex(direct)
	f.lattice = sync.OnceValue(func() *refined.Lattice { return refined.NewLattice(segments, wallStartDB) })
}

func (r *refinedSite) approximateDB(sumDB float64) float64 {
	if r.straight {
		return sumDB
	}
	return r.shape.SoftDB(r.shape.SoftRatio*sumDB) + r.shape.BentDB(r.shape.BentRatio*sumDB)
}

// summandsDB returns what each wall adds to approximateDB's sum. A firm wall alone then costs its whole loss.
func (r *refinedSite) summandsDB() [][]float64 {
	inverse := map[float64]float64{0: 0}
	summandsDB := make([][]float64, len(r.floors))
	for i := range r.floors {
		for wall, firmDB := range r.floors[i].firmDB {
			if _, known := inverse[firmDB]; !known {
				inverse[firmDB] = r.sumThatLosesDB(firmDB)
			}
			summandsDB[i] = append(summandsDB[i], r.floors[i].softDB[wall]+inverse[firmDB])
		}
	}
	return summandsDB
}

func (r *refinedSite) sumThatLosesDB(lossDB float64) float64 {
	if r.straight {
		return lossDB
	}
	low, high := 0.0, 1e4
	for high-low > 1e-6 {
		if middle := (low + high) / 2; r.approximateDB(middle) < lossDB {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// shadows returns the sweep from a source, or nil if only direct paths count or the source is far from every wall.
func (r *refinedSite) shadows(from source) *refined.Shadows {
	if r.straight {
		return nil
	}
	floor := &r.floors[from.floor]
	lattice := floor.lattice()
	if !lattice.Covers(from.at) {
		return nil
	}
	r.mutex.Lock()
	sweep := r.sweeps[from]
	if sweep == nil {
		r.cachedNodes += lattice.Nodes()
		if r.cachedNodes > maxCachedNodes {
			clear(r.sweeps)
			r.cachedNodes = lattice.Nodes()
		}
		sweep = sync.OnceValue(func() *refined.Shadows { return lattice.ShadowsFrom(from.at, floor.softDB, r.shape) })
		r.sweeps[from] = sweep
	}
	r.mutex.Unlock()
	return sweep()
}

func (p *Predictor) refinedLossesDB(from site.Place, to []site.Place) []float64 {
	start := source{p.floorOf(from), geom.Point(from.Point())}
	shadows := p.refined.shadows(start)
	lossesDB := make([]float64, len(to))
	var crossed []int
	for i, place := range to {
		place = p.Receiver(from, place)
		index, at := p.floorOf(place), geom.Point(place.Point())
		floor := &p.refined.floors[index]
		var distanceM, lossDB float64
		swept := false
		if index == start.floor && shadows != nil {
			lossDB, swept = shadows.LossDB(at)
		}
		if swept {
			distanceM = start.at.Distance(at)
			if from.Z != nil && place.Z != nil {
				distanceM = math.Hypot(distanceM, *place.Z-*from.Z)
			}
			crossed = floor.direct.Crossed(crossed[:0], geom.Segment{A: start.at, B: at})
			for _, wall := range crossed {
				lossDB += floor.directDB[wall]
			}
		} else {
			path := p.Path(from, place)
			distanceM, lossDB = path.DistanceM, p.alongDB(path, start.at.Distance(at))
		}
		lossDB += floor.places.LossDB(at)
		if p.AtLeastFreeSpace && lossDB < 0 {
			// A place's gain may cancel what the exponent adds to free space, and no more.
			lossDB = max(lossDB, p.freeSpaceDB(distanceM)-p.DistanceLossDB(distanceM))
		}
		lossesDB[i] = p.DistanceLossDB(distanceM) + lossDB
	}
	return lossesDB
}

// alongDB returns the loss beyond DistanceLossDB where the direct path is the only route: between floors, or out of
// doors. The path goes acrossM on the plan.
func (p *Predictor) alongDB(path site.Path, acrossM float64) float64 {
	r := p.refined
	var sumDB, firmDB float64
	for _, wall := range path.Walls {
		sumDB += r.floors[wall.Floor].softDB[wall.Wall]
		firmDB += r.floors[wall.Floor].firmDB[wall.Wall]
	}
	lossDB, softDB := firmDB+p.FloorsLossDB(path.Floors), r.shape.SoftDB(sumDB)+r.shape.BentDB(sumDB)
	index := refined.LawThrough(r.through, path.Floors)
	if index < 0 {
		return lossDB + softDB
	}
	law := &r.through[index]
	fromM, toM := law.Stretch(path.DistanceM, acrossM)
	lossDB += 10*law.Exponent*math.Log10(toM/fromM) - (p.DistanceLossDB(toM) - p.DistanceLossDB(fromM))
	return lossDB + law.ExtraDB + law.WallShare*softDB
}
