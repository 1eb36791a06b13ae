package kernel

import (
	"math"
	"slices"
	"sync"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/chance"
)

// Patch is places on one floor that need one level. Places that are close in the list should be close on the plan.
type Patch struct {
	Floor    int
	Points   []geom.Point
	LevelDBm float64
	Group    int // the requirement that they count towards; patches come in order of group
}

// Receivers turns coverage into bits, so that the coverage of several antennas is the union of theirs.
//
// Without shadowing a place is one bit. With it, a place is four bits, of which a level sets the first
// 4 Φ((level - needed) / σ), rounded up or down by a dither that leaves the total unbiased.
type Receivers struct {
	Words  []Word // every bit, with Words[i].Index = i
	Places int

	building     *Building
	blocks       [][]block // by floor
	twin         []int     // by floor: the first with the same walls and receivers
	blockOfWord  []*block
	bitsPerPlace int
	lowest       ticks    // the weakest level that sets any bit
	shares       []uint16 // with shadowing: bits set, in 256ths, by margin from -len/2
	direct       bool     // one level and no shadowing: on an antenna's own floor, the reach of the rays says it all
	outermost    [2]int   // the lowest and highest floors that have places
	scratch      sync.Pool
}

// Word is up to 64 bits of the receivers.
type Word struct {
	Index, Group int32
	Bits         uint64
}

// Footprint is the bits that one antenna sets, without the empty words. Those of one group are together.
type Footprint []Word

const blockPlaces = 64

type block struct {
	points    []geom.Point
	box       geom.Box
	level     ticks
	floor     int
	onFloor   int // its index there
	firstWord int
}

// scratch is what one goroutine needs to find footprints.
type scratch struct {
	home  *fan
	fans  []*fan // by floor, for other floors than the antenna's; these get little of its signal, and fewer rays
	words Footprint
}

// NewReceivers lays out the bits. The number of rays must be a power of two.
func (b *Building) NewReceivers(patches []Patch, sigmaDB float64, rays int) *Receivers {
	r := &Receivers{building: b, blocks: make([][]block, len(b.floors)), bitsPerPlace: 1, lowest: maxTicks}
	r.scratch.New = func() any {
		s := &scratch{home: newFan(b, rays)}
		for range b.floors {
			s.fans = append(s.fans, newFan(b, rays/4))
		}
		return s
	}
	if half := int(toTicks(4 * sigmaDB)); half > 0 {
		r.bitsPerPlace, r.shares = 4, make([]uint16, 2*half)
		for i := range r.shares {
			r.shares[i] = uint16(math.Round(256 * 4 * chance.OfOne(float64(i-half)/ticksPerDB, sigmaDB)))
		}
	}
	r.outermost = [2]int{len(b.floors), -1}
	for _, patch := range patches {
		r.outermost = [2]int{min(r.outermost[0], patch.Floor), max(r.outermost[1], patch.Floor)}
		r.add(patch)
		r.lowest = min(r.lowest, toTicks(patch.LevelDBm))
	}
	r.findTwins()
	r.direct = r.shares == nil && !slices.ContainsFunc(patches, func(p Patch) bool { return toTicks(p.LevelDBm) != r.lowest })
	r.lowest -= toTicks(2.5 * sigmaDB) // a place that is served less often than this is not worth the longer rays
	return r
}

func (r *Receivers) add(patch Patch) {
	for points := range slices.Chunk(patch.Points, blockPlaces) {
		b := block{points, geom.EmptyBox(), toTicks(patch.LevelDBm), patch.Floor, len(r.blocks[patch.Floor]), len(r.Words)}
		for _, p := range points {
			b.box = b.box.Extend(p)
		}
		r.blocks[patch.Floor] = append(r.blocks[patch.Floor], b)
		for bits := len(points) * r.bitsPerPlace; bits > 0; bits -= 64 {
			r.Words = append(r.Words, Word{int32(len(r.Words)), int32(patch.Group), 1<<min(bits, 64) - 1})
			r.blockOfWord = append(r.blockOfWord, &b)
		}
	}
	r.Places += len(patch.Points)
}

// Place returns where a bit lies.
func (r *Receivers) Place(word, bit int) (floor int, at geom.Point) {
	b := r.blockOfWord[word]
	return b.floor, b.points[((word-b.firstWord)*64+bit)/r.bitsPerPlace]
}

// Sender is an antenna, as a footprint needs it.
type Sender struct {
	Floor      int
	At         geom.Point
	EIRPDBm    float64
	Beam       *Beam
	AzimuthDeg float64 // from 0 to 360
}

// Footprint returns the bits that an antenna sets. It is safe for concurrent use.
func (r *Receivers) Footprint(a Sender) Footprint {
	s := r.scratch.Get().(*scratch)
	defer r.scratch.Put(s)
	s.words = s.words[:0]
	floor, eirp, trees := a.Floor, toTicks(a.EIRPDBm), r.building.trees()
	direct := r.direct && !a.Beam.Directional()
	s.home.cast(trees[floor], castOptions{origin: a.At, beam: a.Beam, aimDeg: float32(a.AzimuthDeg), budget: eirp - r.lowest, record: !direct || len(trees) > 1})
	if direct {
		r.markStar(s, floor)
	} else {
		r.markLevels(s, floor, floor, eirp)
	}
	for _, step := range []int{-1, 1} {
		for other := floor + step; other >= 0 && other < len(trees); other += step {
			floorsLoss, aboveM := r.building.between(floor, other, a.Beam)
			budget := eirp - r.lowest - floorsLoss
			if r.building.reachBehind(budget, 0) <= toReach(aboveM*aboveM) || step*(other-r.outermost[(step+1)/2]) > 0 {
				break
			}
			s.fans[other].cast(trees[other], castOptions{origin: a.At, beam: r.building.plain, budget: budget, record: true, home: s.home, floors: step * (other - floor)})
			if step*(other-floor) == 1 {
				s.fans[other].tighten()
			}
			r.markLevels(s, floor, other, eirp-floorsLoss)
		}
	}
	return slices.Clone(s.words)
}

// between returns the loss through the floors, and how far an antenna on one is above the receivers on the other.
func (b *Building) between(from, to int, beam *Beam) (floorsLoss ticks, aboveM float64) {
	return toTicks(b.law.FloorsLossDB(max(to-from, from-to))), b.floors[from].ElevationM + beam.aboveM - b.floors[to].ElevationM
}

func (r *Receivers) markStar(s *scratch, floor int) {
	f := s.home
	rays, origin := f.rays, f.origin
	scale, mask := float64(len(rays))/4, len(rays)-1
	for i := range r.blocks[floor] {
		b := &r.blocks[floor][i]
		if !f.touches(b.box) {
			continue
		}
		word := r.Words[b.firstWord]
		if !f.engulfs(b.box) {
			word.Bits = 0
			for bit, p := range b.points {
				p = p.Sub(origin)
				inside := uint64(toReach(p.Dot(p))-rays[int(bearing(p)*scale)&mask].reach) >> 31
				word.Bits |= inside << (bit & 63)
			}
		}
		if word.Bits != 0 {
			s.words = append(s.words, word)
		}
	}
}

// markLevels marks the places on floor to. The floors between have been taken from the power already.
func (r *Receivers) markLevels(s *scratch, from, to int, eirp ticks) {
	f := s.fanOn(from, to)
	beam, scale, mask := s.home.beam, float64(len(f.rays))/4, len(f.rays)-1
	_, aboveM := r.building.between(from, to, beam)
	byDistance := from == to && !beam.Directional()
	bySphere := !byDistance && beam.sphere != nil
	for i := range r.blocks[to] {
		b := &r.blocks[to][i]
		if !f.touches(b.box) {
			continue
		}
		var words [4]uint64
		for place, p := range b.points {
			p = p.Sub(f.origin)
			towards, squaredM2 := bearing(p), p.Dot(p)
			ray := int(towards*scale) & mask
			if toReach(squaredM2) >= f.rays[ray].reach {
				continue
			}
			var summed, loss ticks
			if from == to {
				summed = f.summedTo(ray, toReach(squaredM2))
			} else {
				summed = s.summedBetween(from, to, towards, squaredM2)
			}
			if byDistance {
				loss = beam.lossOver(toReach(squaredM2))
			} else {
				loss = r.building.plain.lossOver(toReach(squaredM2 + aboveM*aboveM))
			}
			if bySphere {
				loss += beam.sphere[tiltStep(aboveM, squaredM2)][turnStep(f.rays[ray].azimuthDeg, s.home.aimDeg)]
			}
			loss += r.building.wallsLoss[min(summed, maxTicks)]
			bit := place * r.bitsPerPlace
			words[bit>>6&3] |= r.bitsAt(eirp-loss-b.level, place) << (bit & 63)
		}
		for j, bits := range words {
			if bits != 0 {
				word := r.Words[b.firstWord+j]
				s.words = append(s.words, Word{word.Index, word.Group, bits})
			}
		}
	}
}

func (s *scratch) fanOn(home, floor int) *fan {
	if floor == home {
		return s.home
	}
	return s.fans[floor]
}

// summedBetween follows a path that climbs evenly from the middle of one storey to the middle of another.
func (s *scratch) summedBetween(from, to int, bearing, squaredM2 float64) ticks {
	floors, step := to-from, 1
	if floors < 0 {
		floors, step = -floors, -1
	}
	var summed ticks
	var enter reach
	for climbed := 0; climbed <= floors; climbed++ {
		share := min(1, (float64(climbed)+0.5)/float64(floors))
		f, leave := s.fanOn(from, from+climbed*step), toReach(squaredM2*share*share)
		ray := int(bearing*float64(len(f.rays)>>2)) & (len(f.rays) - 1)
		if leave >= f.rays[ray].reach {
			return maxTicks
		}
		summed += f.summedTo(ray, leave) - f.summedTo(ray, enter)
		enter = leave
	}
	return summed
}

func (r *Receivers) bitsAt(margin ticks, place int) uint64 {
	if r.shares == nil {
		return uint64(^uint32(margin) >> 31)
	}
	const goldenStep = 159 // about 256 / φ, which spreads neighbours' dithers evenly
	share := r.shares[min(max(int(margin)+len(r.shares)/2, 0), len(r.shares)-1)]
	return 1<<((share+uint16(uint8(place*goldenStep+2)))>>8) - 1
}
