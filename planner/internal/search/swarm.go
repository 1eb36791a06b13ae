package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/parallel"
)

// mover is one antenna of one particle.
type mover struct {
	Antenna
	velocity geom.Point
	spinDeg  float64 // the velocity of its azimuth
	allowed  bool
	now, own *placed // where it is if that is allowed, and the best place that it has been
}

// steer is the update of Kennedy and Eberhart (1995), with r1 and r2 uniform in 0..1 on each axis.
func (s Swarm) steer(m *mover, best geom.Point, random *rand.Rand) {
	own := m.At
	if m.own != nil {
		own = m.own.At
	}
	axis := func(v, x, own, best float64) float64 {
		return s.Inertia*v + s.C1*random.Float64()*(own-x) + s.C2*random.Float64()*(best-x)
	}
	m.velocity = geom.Point{X: axis(m.velocity.X, m.At.X, own.X, best.X), Y: axis(m.velocity.Y, m.At.Y, own.Y, best.Y)}
	m.At = m.At.Add(m.velocity)
}

// flight is a swarm whose particles each hold a position for every antenna that may move.
//
// It is cooperative (van den Bergh and Engelbrecht, 2004): each antenna of a particle is judged in the company of
// the rest of the swarm's best design. One good position is then not lost among a particle's bad ones.
type flight struct {
	*Problem
	*cover          // the swarm's best
	moving  []int   // indexes of the design
	movers  []mover // by moving antenna, then particle
	visited map[Antenna]*placed
	log     Flight
}

// judge works out the new positions' footprints, takes the bests from them, and returns the RMS distance from
// the own bests to the swarm's best.
func (f *flight) judge() (spreadM float64) {
	f.placeMovers()
	for n, i := range f.moving {
		movers := f.movers[n*f.Swarm.Particles:][:f.Swarm.Particles]
		f.lift(f.design[i])
		highest := f.gain(f.design[i])
		for k := range movers {
			m := &movers[k]
			if m.now != nil && (m.own == nil || f.gain(m.now) > f.gain(m.own)) {
				m.own = m.now
			}
			if m.own != nil {
				if gain := f.gain(m.own); gain > highest && !f.holds(m.own.Antenna, i) {
					f.design[i], highest = m.own, gain
				}
			}
		}
		f.lay(f.design[i])
		for _, m := range movers {
			if m.own != nil {
				spreadM += squaredApartM2(m.own.Antenna, f.design[i].Antenna)
			}
		}
	}
	spreadM = math.Sqrt(spreadM / float64(max(len(f.movers), 1)))
	if f.Record {
		f.record(spreadM)
	}
	return spreadM
}

// placeMovers works out no footprint twice, as a swarm that has drawn together keeps visiting the same spots.
func (f *flight) placeMovers() {
	const remembered = 4000
	if f.visited == nil || len(f.visited) > remembered {
		f.visited = map[Antenna]*placed{}
	}
	var fresh []*placed
	for i := range f.movers {
		m := &f.movers[i]
		m.now = nil
		if !m.allowed {
			continue
		}
		if m.now = f.visited[m.Antenna]; m.now == nil {
			m.now = &placed{Antenna: m.Antenna}
			f.visited[m.Antenna], fresh = m.now, append(fresh, m.now)
		}
	}
	parallel.For(len(fresh), func(i int) { *fresh[i] = *f.board.place(fresh[i].Antenna) })
}

func (f *flight) record(spreadM float64) {
	step := Step{Share: f.wholeShare(), SpreadM: spreadM, Best: antennasOf(f.design)}
	for _, m := range f.movers {
		step.Particles = append(step.Particles, m.Antenna)
	}
	f.log.EIRPDBm = math.Inf(-1)
	for _, a := range step.Best {
		f.log.EIRPDBm = max(f.log.EIRPDBm, a.EIRPDBm)
	}
	f.log.Steps = append(f.log.Steps, step)
}

// everyOne names all the antennas of a design, for a flight that is not recorded.
func everyOne(c *cover) []int {
	all := make([]int, len(c.design))
	for i := range all {
		all[i] = i
	}
	return all
}

func always(int) bool { return true }

// fly moves some antennas of a design for as long as more says so. With nil it moves all, and records the flight.
func (j *joint) fly(c *cover, moving []int, iterations int, more func(iteration int) bool) {
	whole := moving == nil
	if whole {
		moving = everyOne(c)
	}
	f := &flight{Problem: j.Problem, cover: c, moving: moving, movers: make([]mover, len(moving)*j.Swarm.Particles)}
	for iteration := 0; iteration < iterations && len(moving) > 0 && j.ctx.Err() == nil && more(iteration); iteration++ {
		for i := range f.movers {
			m, best := &f.movers[i], c.design[moving[i/j.Swarm.Particles]]
			switch {
			case j.Spots[best.Floor].Mounted: // between mounting points there is no slope to follow
				m.Antenna = best.Antenna
				m.At = m.At.Add(scatter(j.random, j.spacingM*mountingStep))
				j.reaim(&m.Antenna, j.random)
			case m.allowed:
				j.Swarm.steer(m, best.At, j.random)
				j.steerAim(m, best.Antenna, j.random)
			default:
				m.Antenna, m.velocity = best.Antenna, scatter(j.random, j.spacingM*firstSpeed)
				m.At = m.At.Add(scatter(j.random, j.spacingM*localStep))
				j.reaim(&m.Antenna, j.random)
			}
			m.At, m.allowed = j.Spots[m.Floor].Settle(m.At)
		}
		const settling = 2 // own bests start together, so the first iterations say nothing
		j.result.Converged = f.judge() <= j.Swarm.SpreadM && iteration > settling
		if j.result.Converged {
			break
		}
	}
	if whole && len(f.log.Steps) > 0 {
		j.result.Flights = append(j.result.Flights, f.log)
	}
}

// flyUntilMet gives up once the recent gains, kept up for the iterations that are left, would not be enough.
func (j *joint) flyUntilMet(c *cover, moving []int, iterations int) {
	const window = 4
	var shorts []int
	j.fly(c, moving, iterations, func(i int) bool {
		shorts = append(shorts, c.short())
		if shorts[i] == 0 || i < window {
			return shorts[i] > 0
		}
		gained, left := shorts[i-window]-shorts[i], iterations-i
		return gained*left >= shorts[i]*window
	})
}

// neighbours returns an antenna and those nearest to it.
func neighbours(design []*placed, of, count int) []int {
	order := make([]int, len(design))
	for i := range order {
		order[i] = i
	}
	distanceM := func(i int) float64 {
		const floorM = 1000 // those on its own floor come first
		return design[i].At.Distance(design[of].At) + floorM*math.Abs(float64(design[i].Floor-design[of].Floor))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(distanceM(a), distanceM(b)) })
	return order[:min(count, len(order))]
}
