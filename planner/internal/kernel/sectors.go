package kernel

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	sectorCount = 512
	ringCount   = 128

	// doubtM is how near a path may come to a wall's end, or end to a wall, before geom settles it.
	doubtM = 2 * geom.ToleranceM
	// closeM is how near a wall's line may pass the antenna before angles to it are no longer trusted.
	closeM = 1e-3
	// slackDB covers the rounding of the tables, so that no place within the budget is ever ruled out.
	slackDB = 0.25
)

var sectorEdges = func() (edges [sectorCount]geom.Point) {
	for i := range edges {
		edges[i] = direction(float64(i) * 4 / sectorCount)
	}
	return edges
}()

// sectors holds the walls round one antenna by direction and distance, so that a path is tested against those in
// its own sector only. A wall that spans a sector needs no test at all, and enough such walls close the sector.
//
// After aim it is safe for concurrent use.
type sectors struct {
	building *Building
	floor    int
	origin   geom.Point
	budget   ticks
	open     reach // how far the budget carries through no wall
	closing  bool  // walls count against the budget
	each     [sectorCount]sector
	entries  [][]entry

	nearM  []float32 // by wall
	sorted []int32
}

type sector struct {
	limit  reach // nothing beyond it is within the budget
	sureAt reach // every path that goes beyond it has lost sure
	sure   ticks
}

type entry struct {
	ring      reach // this wall and all later ones of the sector are at least this far away
	near, far reach // a shorter path misses the wall, and a longer one crosses it
	wall      int32
}

func (b *Building) newSectors() *sectors {
	return &sectors{building: b, entries: lists[entry](sectorCount, 16)}
}

// aim sorts the walls round an antenna, as far out as a loss of budgetDB may carry.
func (s *sectors) aim(floor int, origin geom.Point, budgetDB float64, closing bool) {
	s.floor, s.origin, s.budget, s.closing = floor, origin, toTicks(budgetDB+slackDB), closing
	open := s.building.reachBehind(s.budget, 0)
	if s.budget == maxTicks {
		open = math.MaxUint32
	}
	s.open = open
	for i := range s.each {
		s.each[i], s.entries[i] = sector{limit: open}, s.entries[i][:0]
	}
	ringM := s.sortWalls()
	for _, wall := range s.sorted {
		insideM := math.Floor(float64(s.nearM[wall])/ringM) * ringM
		ring := toReach(insideM * insideM * 0.9999)
		if ring >= open {
			break
		}
		s.insert(wall, ring)
	}
}

// sortWalls puts the walls in order of ring by counting, and returns the width of a ring.
func (s *sectors) sortWalls() (ringM float64) {
	walls := s.building.floors[s.floor].Walls
	s.nearM, s.sorted = slices.Grow(s.nearM[:0], len(walls)), slices.Grow(s.sorted[:0], len(walls))[:len(walls)]
	farthestM := float32(1)
	for _, wall := range walls {
		nearM := float32(wall.Distance(s.origin))
		if s.nearM = append(s.nearM, nearM); nearM > farthestM {
			farthestM = nearM
		}
	}
	ringM = float64(farthestM) / (ringCount - 1)
	var starts [ringCount + 1]int32
	for _, nearM := range s.nearM {
		starts[int(float64(nearM)/ringM)+1]++
	}
	for ring := range ringCount {
		starts[ring+1] += starts[ring]
	}
	for wall, nearM := range s.nearM {
		ring := int(float64(nearM) / ringM)
		s.sorted[starts[ring]] = int32(wall)
		starts[ring]++
	}
	return ringM
}

func (s *sectors) insert(wall int32, ring reach) {
	const scale, mask = sectorCount / 4, sectorCount - 1
	floor := &s.building.floors[s.floor]
	a, b := floor.Walls[wall].A.Sub(s.origin), floor.Walls[wall].B.Sub(s.origin)
	area := a.Cross(b)
	if area < 0 {
		a, b, area = b, a, -area
	}
	edge, nearM := b.Sub(a), float64(s.nearM[wall])
	offLineM := area / edge.Length()
	if offLineM < geom.ToleranceM/2 {
		return // no path crosses a wall whose line it starts on
	}
	partial := entry{ring, toReach(nearM * nearM * 0.9999), math.MaxUint32, wall}
	first, last := 0, mask
	firstSpanned, lastSpanned := 0, -1
	if nearM > closeM {
		from, to, slack := bearing(a)*scale+sectorCount, bearing(b)*scale+sectorCount, doubtM/nearM*scale
		if to < from-1 {
			to += sectorCount
		}
		first, last = int(from-slack), int(to+slack)
		if offLineM > closeM {
			firstSpanned, lastSpanned = int(from+slack)+1, int(to-slack)-1
		}
	}
	loss, grow := ticks(min(floor.LossesDB[wall]*ticksPerDB, maxTicks)), 1.0001+doubtM/offLineM
	for i := first; i <= last; i++ {
		sector, e := &s.each[i&mask], partial
		if e.near >= sector.limit {
			continue
		}
		if i >= firstSpanned && i <= lastSpanned {
			lowM, highM := area/sectorEdges[i&mask].Cross(edge), area/sectorEdges[(i+1)&mask].Cross(edge)
			low, high := toReach(lowM*lowM*0.999), toReach(highM*highM*0.999)
			if e.near = min(low, high); e.near >= sector.limit {
				continue
			}
			e.far = toReach(max(low, high).squaredM2() / 0.999 * grow * grow)
			s.close(sector, e.far, loss)
		}
		s.entries[i&mask] = append(s.entries[i&mask], e)
	}
}

// close counts a wall that spans the sector against its budget.
func (s *sectors) close(sector *sector, far reach, loss ticks) {
	if s.closing && s.budget < maxTicks && far < sector.limit {
		sector.sure, sector.sureAt = min(sector.sure+loss, maxTicks), max(sector.sureAt, far)
		sector.limit = min(sector.limit, max(sector.sureAt, s.building.reachBehind(s.budget, sector.sure)))
	}
}

// summedDB returns the summed loss of the walls on the way to a place. Beyond the budget, it may be +Inf.
func (s *sectors) summedDB(to geom.Point) float64 {
	path := to.Sub(s.origin)
	squaredM2 := path.Dot(path)
	distance, i := toReach(squaredM2), int(bearing(path)*(sectorCount/4))&(sectorCount-1)
	if distance > s.each[i].limit {
		return math.Inf(1)
	}
	floor, distanceM := &s.building.floors[s.floor], math.Sqrt(squaredM2)
	summedDB := 0.0
	for _, e := range s.entries[i] {
		if distance > e.far {
			summedDB += floor.LossesDB[e.wall]
			continue
		}
		if distance < e.ring {
			break
		}
		if distance < e.near {
			continue
		}
		crossed, certain := s.crosses(path, distanceM, &floor.Walls[e.wall])
		if !certain {
			return s.summedPlainlyDB(to)
		}
		if crossed {
			summedDB += floor.LossesDB[e.wall]
		}
	}
	return summedDB
}

func (s *sectors) crosses(path geom.Point, distanceM float64, wall *geom.Segment) (crossed, certain bool) {
	a, b := wall.A.Sub(s.origin), wall.B.Sub(s.origin)
	sideA, sideB, slack := path.Cross(a), path.Cross(b), doubtM*distanceM
	if math.Abs(sideA) <= slack || math.Abs(sideB) <= slack {
		return false, false
	}
	if sideA*sideB > 0 {
		return false, true
	}
	sideFrom := a.Cross(b)
	sideTo, edge := sideFrom+sideA-sideB, b.Sub(a)
	doubt := doubtM * doubtM * edge.Dot(edge)
	return sideFrom*sideTo < 0, sideFrom*sideFrom > doubt && sideTo*sideTo > doubt
}

func (s *sectors) summedPlainlyDB(to geom.Point) (summedDB float64) {
	var room [64]int
	for _, wall := range s.building.indexes[s.floor].Crossed(room[:0], geom.Segment{A: s.origin, B: to}) {
		summedDB += s.building.floors[s.floor].LossesDB[wall]
	}
	return summedDB
}
