// Package refine fits the refined path loss model, starting from a multi-wall fit of the same readings.
// docs/method/models.md gives the equations.
package refine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/internal/tripod"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/model/refined"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// Survey is readings with their routes traced. Routes do not depend on any level, so one Survey serves every
// fold of a cross-validation. It is safe for concurrent use.
type Survey struct {
	site      *site.Site
	start     pathloss.Model
	materials []string
	floors    []floor
	walls     []wall // of all floors
	places    []place
	rows      []row
}

type floor struct {
	firstWall int
	frame     refined.Frame
	lattice   *refined.Lattice
}

type wall struct {
	floor, material int
	segment         geom.Segment
}

// place is a node of a grid that holds the loss of places.
type place struct {
	floor int
	node  refined.PlaceNode
}

type row struct {
	tx, floor    int
	tripod       int        // the first transmitter that stands where its own does
	offset       geom.Point // from the transmitter
	distanceM    float64
	floorsPassed int

	// lossDB is the path loss at the site's frequency, less the EIRP. If censored, the truth is at least that.
	lossDB   float64
	chainDB  float64 // level = chainDB - lossDB
	censored bool

	walls      []int32 // on any route; routes point into it
	direct     route
	soft, bent []route

	places       [placesPerRow]int32
	placeWeights [placesPerRow]float32
}

const placesPerRow = 4 * len(refined.PlaceCellsM)

type route struct {
	share, detourM float32
	members        []member
}

// member is a wall on a route: its place in the row's list, and the band of the angle at which it is met.
type member struct{ wall, band uint16 }

// New traces the routes of the readings. Those marked BelowFloor are censored.
func New(ctx context.Context, s *site.Site, readings []surveys.Reading) (*Survey, error) {
	v := &Survey{site: s, materials: s.WallMaterials(), rows: make([]row, len(readings))}
	v.start, _ = pathloss.Starting(s)
	v.layOutFloors()
	byTransmitter, err := v.takeReadings(readings)
	if err != nil {
		return nil, err
	}
	paths := s.Paths()
	return v, parallel.Try(ctx, len(byTransmitter), func(ctx context.Context, tx int) error {
		if len(byTransmitter[tx]) == 0 {
			return nil
		}
		return v.trace(ctx, paths, s.Transmitters[tx].Place, readings, byTransmitter[tx])
	})
}

func (v *Survey) layOutFloors() {
	for i := range v.site.Floors {
		var segments []geom.Segment
		var startDB []float64
		first := len(v.walls)
		for _, w := range v.site.Floors[i].Walls {
			material, _ := slices.BinarySearch(v.materials, w.Material)
			segment := geom.Segment{A: geom.Point(w.A), B: geom.Point(w.B)}
			v.walls = append(v.walls, wall{i, material, segment})
			segments, startDB = append(segments, segment), append(startDB, v.start.WallLossDB[w.Material])
		}
		v.floors = append(v.floors, floor{first, refined.FrameOf(segments), refined.NewLattice(segments, startDB)})
	}
}

func (v *Survey) takeReadings(readings []surveys.Reading) (byTransmitter [][]int, err error) {
	transmitters := map[string]int{}
	for i, tx := range v.site.Transmitters {
		transmitters[tx.ID] = i
	}
	byTransmitter = make([][]int, len(v.site.Transmitters))
	tripods := tripod.Of(v.site)
	places, start := map[place]int32{}, v.start.On(v.site)
	for i, reading := range readings {
		r, known := &v.rows[i], false
		if r.tx, known = transmitters[reading.Tx]; !known {
			_, err = v.site.Transmitter(reading.Tx)
			return nil, err
		}
		if r.floor, err = v.site.FloorIndex(reading.Floor); err != nil {
			return nil, err
		}
		tx, at := v.site.Transmitters[r.tx], geom.Point(reading.Place.Point())
		byTransmitter[r.tx] = append(byTransmitter[r.tx], i)
		r.tripod = tripods[r.tx]
		r.offset, r.censored = at.Sub(geom.Point(tx.Point())), reading.BelowFloor
		source := pathloss.SourceOf(v.site, tx)
		source.FrequencyMHz = cmp.Or(reading.FrequencyMHz, source.FrequencyMHz)
		source.EIRPDBm = 0 // every EIRP is among the unknowns
		r.chainDB = start.SentDBm(source, reading.Place) + reading.ReceiverGainDB()
		r.lossDB = r.chainDB - reading.LevelDBm
		corner := 0
		v.floors[r.floor].frame.EachPlaceNode(at, func(node refined.PlaceNode, weight float64) {
			key := place{r.floor, node}
			if _, seen := places[key]; !seen {
				places[key] = int32(len(v.places))
				v.places = append(v.places, key)
			}
			r.places[corner], r.placeWeights[corner] = places[key], float32(weight)
			corner++
		})
	}
	return byTransmitter, nil
}

func (v *Survey) trace(ctx context.Context, paths *site.Paths, from site.Place, readings []surveys.Reading, rows []int) error {
	index, err := v.site.FloorIndex(from.Floor)
	if err != nil {
		return err
	}
	home := v.floors[index]
	var tracer *refined.Tracer
	if source := geom.Point(from.Point()); home.lattice.Covers(source) {
		tracer = home.lattice.TraceFrom(source)
	}
	for _, i := range rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		r, path := &v.rows[i], paths.Between(from, readings[i].Place)
		r.distanceM, r.floorsPassed, r.direct.share = path.DistanceM, path.Floors, 1
		for _, w := range path.Walls {
			r.direct.members = append(r.direct.members, r.member(v.floors[w.Floor].firstWall+w.Wall, 0))
		}
		at := geom.Point(readings[i].Place.Point())
		if tracer == nil || path.Floors > 0 || !home.lattice.Covers(at) {
			r.soft, r.bent = []route{r.direct}, []route{r.direct}
			continue
		}
		soft, bent := tracer.To(at)
		r.soft, r.bent = r.adopt(soft, home.firstWall), r.adopt(bent, home.firstWall)
	}
	return nil
}

func (r *row) adopt(found []refined.Route, firstWall int) []route {
	count := 0
	for _, f := range found {
		count += len(f.Hits)
	}
	routes, members := make([]route, len(found)), make([]member, 0, count)
	for i, f := range found {
		start := len(members)
		for _, hit := range f.Hits {
			members = append(members, r.member(firstWall+hit.Wall(), hit.Band()))
		}
		routes[i] = route{float32(f.Share), float32(f.DetourM), members[start:]}
	}
	return routes
}

// member adds a wall to the row's list if need be.
func (r *row) member(wall, band int) member {
	at := slices.Index(r.walls, int32(wall))
	if at < 0 {
		at, r.walls = len(r.walls), append(r.walls, int32(wall))
	}
	return member{uint16(at), uint16(band)}
}

// scatter is a number that sorts one transmitter's readings into no spatial order, and is the same however the
// plan is turned or the rows are listed.
func (r *row) scatter() float64 {
	_, fraction := math.Modf(r.offset.Length() * 61.8034)
	return fraction
}
