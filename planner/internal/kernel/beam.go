package kernel

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// Pattern is how one kind of antenna, at one height, sends.
type Pattern struct {
	AboveM float64 // how far it is above the receivers of its own floor

	// GainDB is relative to the peak, toward a direction that is clockwise from its aim and below the horizon.
	// It is nil for an antenna that sends alike in all directions.
	GainDB func(turnDeg, downDeg float64) float64
}

// Beam is a pattern, tabulated with a building's law. It is safe for concurrent use.
//
// On its own floor, what an omnidirectional antenna sends toward a place depends only on the distance. Its pattern
// and height are folded into the loss by distance, and so cost a search nothing.
type Beam struct {
	distances
	aboveM float64
	across *[turnSteps]ticks            // the least that each direction loses beyond that; nil if it is omnidirectional
	sphere *[tiltSteps][turnSteps]ticks // the whole pattern; nil if there is none
}

const (
	turnSteps = 72 // 5° each: a pattern that scattering has filled in has no finer detail
	tiltSteps = 65 // by the sine of the angle, from straight up to straight down
)

// NewBeam tabulates a pattern.
func (b *Building) NewBeam(p Pattern) *Beam {
	if p.AboveM == 0 && p.GainDB == nil {
		return b.plain
	}
	beam := &Beam{aboveM: p.AboveM}
	var bestDB [tiltSteps]float64 // in any direction
	if p.GainDB != nil {
		beam.sphere = new([tiltSteps][turnSteps]ticks)
		for tilt := range tiltSteps {
			downDeg := math.Asin(2*float64(tilt)/(tiltSteps-1)-1) * 180 / math.Pi
			bestDB[tilt] = math.Inf(-1)
			for turn := range turnSteps {
				gainDB := p.GainDB(float64(turn)*360/turnSteps, downDeg)
				beam.sphere[tilt][turn], bestDB[tilt] = toTicks(-gainDB), max(bestDB[tilt], gainDB)
			}
		}
		beam.across = leastAcross(beam.sphere, beam.aboveM)
	}
	beam.distances = newDistances(func(planM float64) float64 {
		return b.law.DistanceLossDB(math.Hypot(planM, p.AboveM)) - bestDB[tiltStep(p.AboveM, planM*planM)]
	})
	return beam
}

func leastAcross(sphere *[tiltSteps][turnSteps]ticks, aboveM float64) *[turnSteps]ticks {
	across, directional := [turnSteps]ticks(slices.Repeat([]ticks{maxTicks}, turnSteps)), false
	steepest, level := tiltStep(aboveM, 0), tiltStep(0, 1)
	for tilt := range sphere {
		best := slices.Min(sphere[tilt][:])
		for turn, loss := range sphere[tilt] {
			directional = directional || loss > best
			// Straight down is near in every direction, so only the flatter half bounds a ray.
			if flatter := (tilt-level)*(steepest+level-2*tilt) >= 0 && (steepest != level || tilt == level); flatter {
				across[turn] = min(across[turn], loss-best)
			}
		}
	}
	if !directional {
		return nil
	}
	return &across
}

// Directional reports whether it matters which way the antenna faces.
func (b *Beam) Directional() bool { return b.across != nil }

func tiltStep(aboveM, squaredPlanM2 float64) int {
	sine := aboveM / math.Sqrt(squaredPlanM2+aboveM*aboveM+geom.ToleranceM)
	return int((sine+1)*(tiltSteps-1)/2 + 0.5)
}

// turnStep takes the ray's azimuth and the antenna's, both from 0 to 360.
func turnStep(rayDeg, aimDeg float32) int {
	return int((rayDeg-aimDeg+360)*(turnSteps/360.0)+0.5) % turnSteps
}

// distances is a loss by distance, tabulated both ways.
type distances struct {
	loss     []ticks // by the leading bits of a reach
	farthest []reach // by the loss that is left for distance
}

func newDistances(lossDB func(distanceM float64) float64) distances {
	d := distances{make([]ticks, reachDoublings<<(23-reachShift)), make([]reach, maxTicks+1)}
	for i := range d.loss {
		middle := oneMetre + reach(i)<<reachShift + 1<<(reachShift-1)
		d.loss[i] = toTicks(lossDB(math.Sqrt(middle.squaredM2())))
	}
	// Under an antenna the loss may fall with distance, so the last step within a loss is the one that counts.
	for step, loss := range d.loss {
		d.farthest[max(loss, 0)] = oneMetre + reach(step+1)<<reachShift
	}
	for loss := 1; loss < len(d.farthest); loss++ {
		d.farthest[loss] = max(d.farthest[loss], d.farthest[loss-1])
	}
	return d
}

func (d *distances) lossOver(distance reach) ticks {
	return d.loss[min(int((max(distance, oneMetre)-oneMetre)>>reachShift), len(d.loss)-1)]
}

// within returns how far a loss carries.
func (d *distances) within(loss ticks) reach { return d.farthest[min(max(loss, 0), maxTicks)] }
