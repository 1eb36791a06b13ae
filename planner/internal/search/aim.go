package search

import (
	"math"
	"math/rand/v2"
)

const (
	aimsPerSpot, aimsPerMount = 3, 12 // tried for a directional antenna; mounting points are few, so each gets more
	turnWidthDeg              = 90    // about the beam of a panel: the widest of the turns that are tried
	retypeChance              = 0.15  // that a move also changes the type
)

func (p *Problem) directional(kind int) bool {
	for _, band := range p.Bands {
		if band.Kinds[kind].Beam.Directional() {
			return true
		}
	}
	return false
}

// Variants returns an antenna as each kind, and facing several ways if that matters. phase, from 0 to 1, turns them all.
func (p *Problem) Variants(a Antenna, phase float64) (variants []Antenna) {
	for kind := range p.Choices {
		a.Kind, a.AzimuthDeg = kind, 0
		if !p.directional(kind) {
			variants = append(variants, a)
			continue
		}
		aims := aimsPerSpot
		if p.Spots[a.Floor].Mounted {
			aims = aimsPerMount
		}
		for aim := range aims {
			a.AzimuthDeg = wholeDeg((float64(aim) + phase) * 360 / float64(aims))
			variants = append(variants, a)
		}
	}
	return variants
}

// phaseOf spreads the phases of a list of antennas evenly, by the golden ratio.
func phaseOf(index int) float64 { return math.Mod(float64(index)*math.Phi, 1) }

// reaim changes an antenna's type now and then, and turns it by a step of any size. With one omnidirectional type it
// draws no number.
func (p *Problem) reaim(a *Antenna, random *rand.Rand) {
	wasDirectional := p.directional(a.Kind)
	if p.Choices > 1 && random.Float64() < retypeChance {
		a.Kind = random.IntN(p.Choices)
	}
	switch {
	case !p.directional(a.Kind):
		a.AzimuthDeg = 0
	case wasDirectional:
		a.AzimuthDeg = wholeDeg(a.AzimuthDeg + scatter(random, turnWidthDeg).X)
	default:
		a.AzimuthDeg = wholeDeg(360 * random.Float64())
	}
}

// steerAim moves a particle in its two further dimensions. Azimuth follows the swarm's update, the short way round.
// Type has no order, so a particle keeps its own or takes one of the bests', in proportion to the same constants.
func (p *Problem) steerAim(m *mover, best Antenna, random *rand.Rand) {
	own := m.Antenna
	if m.own != nil {
		own = m.own.Antenna
	}
	if p.Choices > 1 {
		switch draw := random.Float64() * (1 + p.Swarm.C1 + p.Swarm.C2); {
		case draw < p.Swarm.C1 && own.Kind != m.Kind:
			m.Kind, m.AzimuthDeg = own.Kind, own.AzimuthDeg
		case draw >= 1+p.Swarm.C1 && best.Kind != m.Kind:
			m.Kind, m.AzimuthDeg = best.Kind, best.AzimuthDeg
		}
	}
	if !p.directional(m.Kind) {
		return
	}
	pull := func(to Antenna) float64 {
		if !p.directional(to.Kind) {
			return 0
		}
		return random.Float64() * math.Remainder(to.AzimuthDeg-m.AzimuthDeg, 360)
	}
	m.spinDeg = math.Remainder(p.Swarm.Inertia*m.spinDeg+p.Swarm.C1*pull(own)+p.Swarm.C2*pull(best), 360)
	m.AzimuthDeg = wholeDeg(m.AzimuthDeg + m.spinDeg)
}

// squaredApartM2 is the swarm's measure of distance. A turn counts as the way that it moves a beam's end.
func squaredApartM2(a, b Antenna) float64 {
	const beamM = 1
	offset, turnM := a.At.Sub(b.At), 0.0
	if a.Kind == b.Kind {
		turnM = beamM * math.Remainder(a.AzimuthDeg-b.AzimuthDeg, 360) * math.Pi / 180
	}
	return offset.Dot(offset) + turnM*turnM
}

// wholeDeg returns an azimuth as an installer would set it: from 0 to 359.
func wholeDeg(azimuthDeg float64) float64 {
	return math.Mod(math.Mod(math.Round(azimuthDeg), 360)+360, 360)
}
