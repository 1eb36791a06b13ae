// Package pattern reads an antenna's radiation pattern, and works out what is left of it indoors.
package pattern

import (
	"cmp"
	"math"
	"slices"
)

// Cut is the loss below the peak, in dB, at each whole degree round a circle.
type Cut [360]float64

// Pattern is an antenna as its maker describes it, in free space.
type Pattern struct {
	Name         string
	Format       string   // of the file that it came from
	FrequencyMHz float64  // 0 if it is not given
	GainDBi      *float64 // at the peak; nil if it is not given

	// Horizontal runs clockwise, seen from above, from the antenna's reference direction.
	// In Vertical, 0 is the front horizon, 90 is down, 180 the back horizon and 270 up.
	Horizontal, Vertical Cut

	Warnings []string
}

// Sample is the loss at one angle of a cut.
type Sample struct{ AngleDeg, LossDB float64 }

// CutThrough interpolates in dB between samples at any angles. There must be at least one.
func CutThrough(samples []Sample) (cut Cut) {
	round := make([]Sample, len(samples))
	for i, s := range samples {
		round[i] = Sample{turned(s.AngleDeg), s.LossDB}
	}
	slices.SortStableFunc(round, func(a, b Sample) int { return cmp.Compare(a.AngleDeg, b.AngleDeg) })
	round = slices.CompactFunc(round, func(a, b Sample) bool { return a.AngleDeg == b.AngleDeg })
	first, last := round[0], round[len(round)-1]
	round = slices.Concat([]Sample{{last.AngleDeg - 360, last.LossDB}}, round, []Sample{{first.AngleDeg + 360, first.LossDB}})
	next := 1
	for degree := range cut {
		for round[next].AngleDeg <= float64(degree) {
			next++
		}
		a, b := round[next-1], round[next]
		cut[degree] = a.LossDB + (b.LossDB-a.LossDB)*(float64(degree)-a.AngleDeg)/(b.AngleDeg-a.AngleDeg)
	}
	return cut
}

// turned brings an angle into [0, 360).
func turned(angleDeg float64) float64 { return math.Mod(math.Mod(angleDeg, 360)+360, 360) }

func (c *Cut) at(degree int) float64 { return c[(degree%360+360)%360] }

// PeakDeg returns the angle of least loss, from -179 to 180. Where the peak is flat, it is its middle.
func (c *Cut) PeakDeg() int {
	leastDB := slices.Min(c[:])
	if leastDB == slices.Max(c[:]) {
		return 0
	}
	peak := slices.Index(c[:], leastDB)
	before, after := c.within(peak, 0)
	middle := peak + (after-before)/2
	return (middle+179+360)%360 - 179
}

// within counts the degrees on each side of an angle over which the loss is at most lossDB more than there.
func (c *Cut) within(degree int, lossDB float64) (before, after int) {
	mostDB := c.at(degree) + lossDB
	for after < 359 && c.at(degree+after+1) <= mostDB {
		after++
	}
	for before+after < 359 && c.at(degree-before-1) <= mostDB {
		before++
	}
	return before, after
}

// BeamwidthDeg returns the width of the main beam between its -3 dB points, which is 360 if it has none.
func (c *Cut) BeamwidthDeg() int {
	before, after := c.within(c.PeakDeg(), 3)
	return before + after + 1
}

// FrontToBackDB returns how much less the antenna sends straight away from its peak.
func (p *Pattern) FrontToBackDB() float64 {
	peak := p.Horizontal.PeakDeg()
	return p.Horizontal.at(peak+180) - p.Horizontal.at(peak)
}

// Directional reports whether it matters which way the antenna is turned.
func (p *Pattern) Directional() bool { return p.Horizontal.BeamwidthDeg() < 360 }

// DowntiltDeg returns how far below the horizon the vertical cut peaks, ahead or behind.
func (p *Pattern) DowntiltDeg() int {
	switch peak := p.Vertical.PeakDeg(); {
	case peak > 90:
		return 180 - peak
	case peak < -90:
		return -180 - peak
	default:
		return peak
	}
}

// OfBeam returns the usual pattern of an antenna with that gain and those widths. A horizontal width of 0 or
// 360 is an omnidirectional antenna, and a vertical width of 0 is the one that the gain implies.
func OfBeam(gainDBi, horizontalDeg, verticalDeg float64) *Pattern {
	// The parabola in dB and its floor are those of 3GPP TR 38.901's element.
	const floorDB = 30
	parabola := func(offDeg, widthDeg float64) float64 { return min(12*offDeg*offDeg/(widthDeg*widthDeg), floorDB) }
	omni := horizontalDeg == 0 || horizontalDeg >= 360
	if verticalDeg == 0 {
		// ITU-R F.1336, for an omnidirectional antenna and for a sector.
		verticalDeg = 107.6 * math.Pow(10, -gainDBi/10)
		if !omni {
			verticalDeg = 31000 * math.Pow(10, -gainDBi/10) / horizontalDeg
		}
	}
	p := &Pattern{GainDBi: &gainDBi}
	for degree := range 360 {
		offDeg := float64(min(degree, 360-degree))
		if !omni {
			p.Horizontal[degree] = parabola(offDeg, horizontalDeg)
		}
		p.Vertical[degree] = parabola(min(offDeg, 180-offDeg), verticalDeg)
	}
	return p
}
