package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/planner/internal/area"
)

// smallestM is the length of a rectangle that is not halved again.
const smallestM = 2

// partition is the method of M. G. Kelly, The Automatic Placement of Multiple Indoor Antennas using Particle Swarm
// Optimisation, PhD thesis, Loughborough University, 2016.
type partition struct {
	*Problem
	ctx    context.Context
	random *rand.Rand
	result Result
	doneM2 float64
}

// Partition gives each floor's rectangle one antenna, or halves it and solves each half alone.
// If the context ends, it returns the rectangles that it has solved.
func Partition(ctx context.Context, p *Problem) Result {
	s := &partition{Problem: p, ctx: ctx, random: rand.New(rand.NewPCG(p.Seed, partitionStream))}
	s.result.ReceiversPerM2, s.result.Converged = min(p.Swarm.GridPerM2, maxFine/p.floorAreaM2()), true
	for _, need := range p.floors() {
		box := geom.EmptyBox()
		for _, corner := range slices.Concat(need.Shape.Outline...) {
			box = box.Extend(geom.Point(corner))
		}
		s.solve(Rectangle{need.Floor, box})
	}
	if ctx.Err() == nil {
		s.result.Fewer = p.fewerOf(s.result.Antennas)
	}
	return s.result
}

func (s *partition) solve(r Rectangle) {
	needs := s.needsIn(r)
	if len(needs) == 0 || s.ctx.Err() != nil || len(s.result.Antennas) >= MaxAntennas {
		return
	}
	s.Progress(words.Count(len(s.result.Antennas), "antenna")+" placed", s.doneM2/s.floorAreaM2())
	const least, rays, turn = 100, 512, 0.4636 // the turn is atan(1/2), which no usual wall follows
	b := s.newBoard(needs, grid{s.result.ReceiversPerM2, least, rays, turn})
	starts := s.starts(r, needs[0])
	if b.cover(nil).short() == 0 || len(starts) == 0 {
		s.doneM2 += needs[0].AreaM2
		return
	}
	// Full power comes first, as it settles at once whether the rectangle must be halved.
	best, converged := s.fly(b, r, starts, Antenna{Floor: r.Floor, At: starts[0], EIRPDBm: s.topDBm()})
	size := r.Box.Size()
	useless := best.score() == b.cover(nil).score()
	if best.short() > 0 && !useless && max(size.X, size.Y) > smallestM && s.ctx.Err() == nil && s.halvingHelps(b, r, starts) {
		low, high := r, r
		if middle := r.Box.Min.Add(size.Scale(0.5)); size.X >= size.Y {
			low.Box.Max.X, high.Box.Min.X = middle.X, middle.X
		} else {
			low.Box.Max.Y, high.Box.Min.Y = middle.Y, middle.Y
		}
		s.solve(low)
		s.solve(high)
		return
	}
	// The swarm flies again at each power, because the best place depends on the power.
	for step := len(s.StepsDBm) - 2; step >= 0 && best.short() == 0; step-- {
		weaker, drewTogether := s.fly(b, r, starts, atPower(antennasOf(best.design), s.StepsDBm[step])[0])
		if weaker.short() > 0 {
			break
		}
		best, converged = weaker, drewTogether
	}
	s.doneM2 += needs[0].AreaM2
	if !useless || len(s.result.Antennas)+len(s.Installed) == 0 {
		s.result.Antennas, s.result.Rectangles = append(s.result.Antennas, best.design[0].Antenna), append(s.result.Rectangles, r)
		s.result.Converged = s.result.Converged && converged
	}
}

// halvingHelps reports whether antennas all over the rectangle would serve clearly more than one does. If not,
// what is missing is out of reach, and halving would only pile up antennas beside it.
func (s *partition) halvingHelps(b *board, r Rectangle, starts []geom.Point) bool {
	var antennas []Antenna
	for i, at := range starts {
		antennas = append(antennas, s.Variants(Antenna{Floor: r.Floor, At: at, EIRPDBm: s.topDBm()}, phaseOf(i))...)
	}
	all, alone := b.cover(nil), 0
	empty := b.cover(nil)
	for _, p := range b.placeAll(antennas) {
		all.mark(p)
		alone = max(alone, empty.gain(p))
	}
	const clearlyMore = 1.1
	return len(starts) > 1 && (all.short() == 0 || float64(all.score()-empty.score()) > clearlyMore*float64(alone))
}

// needsIn returns the indoor parts of a rectangle: the floor's first, then any zone's.
func (s *partition) needsIn(r Rectangle) (needs []Need) {
	const sliverShare, sliverM2 = 0.001, 0.1 // what a cut leaves along an edge is not worth an antenna
	for _, need := range s.Needs {
		if need.Floor != r.Floor {
			continue
		}
		whole := need.AreaM2
		need.Shape = need.Shape.Clip(area.Rectangle(r.Box))
		if need.AreaM2 = need.Shape.AreaM2(); need.AreaM2 > min(whole*sliverShare, sliverM2) {
			needs = append(needs, need)
		}
	}
	return needs
}

// starts returns allowed places all over a rectangle, in random order.
func (s *partition) starts(r Rectangle, indoors Need) (starts []geom.Point) {
	const count = 500
	spots := s.Spots[r.Floor]
	points := spots.Mounts
	if !spots.Mounted {
		points = grid{count / indoors.AreaM2, 1, 0, s.random.Float64()}.points(indoors)
	}
	for _, p := range points {
		if at, ok := spots.Settle(p); ok && r.Box.Contains(at) {
			starts = append(starts, at)
		}
	}
	s.random.Shuffle(len(starts), func(a, b int) { starts[a], starts[b] = starts[b], starts[a] })
	return starts
}

// fly runs one swarm of single antennas at one power. It can only improve on the place that it is given.
func (s *partition) fly(b *board, r Rectangle, starts []geom.Point, from Antenna) (best *cover, converged bool) {
	f := &flight{Problem: s.Problem, moving: []int{0}, movers: make([]mover, s.Swarm.Particles)}
	f.cover = b.coverOf([]Antenna{from})
	size := r.Box.Size()
	for iteration := 0; iteration <= s.Swarm.Iterations && !converged && s.ctx.Err() == nil; iteration++ {
		for i := range f.movers {
			m := &f.movers[i]
			if iteration > 0 {
				s.Swarm.steer(m, f.design[0].At, s.random)
				s.steerAim(m, f.design[0].Antenna, s.random)
				m.At, m.allowed = s.Spots[r.Floor].Settle(m.At)
			}
			if !m.allowed || !r.Box.Contains(m.At) {
				start := s.random.IntN(len(starts))
				variants := s.Variants(Antenna{Floor: r.Floor, At: starts[start], EIRPDBm: from.EIRPDBm}, phaseOf(start))
				m.Antenna, m.allowed = variants[0], true
				if len(variants) > 1 {
					m.Antenna = variants[s.random.IntN(len(variants))]
				}
				m.velocity = geom.Point{X: size.X * (s.random.Float64() - 0.5), Y: size.Y * (s.random.Float64() - 0.5)}
			}
		}
		converged = f.judge() <= s.Swarm.SpreadM
		if f.short() == 0 && slices.Equal(f.got, b.totals) && from.EIRPDBm > s.StepsDBm[0] {
			break // everything is served, so no place is better
		}
	}
	if s.Record {
		s.result.Flights = append(s.result.Flights, f.log)
	}
	return f.cover, converged
}
