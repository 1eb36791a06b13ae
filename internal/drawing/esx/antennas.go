package esx

import (
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/radio/pattern"
	"github.com/wallfit/wallfit/surveys/site"
)

type antennaType struct {
	record
	Name, FrequencyBand, DefaultMounting string
	Directional                          bool
	MaxGain                              *float64
	HPlane, EPlane                       cut
}

// cut is an antenna's gain round one plane, in dBi. Its angles count from AlignmentAngle: clockwise in the
// horizontal plane, and upward in the vertical one.
type cut struct {
	AlignmentAngle float64
	Gains          []struct{ Angle, Gain float64 }
}

// peakDBi is the gain that the type states, or else the highest in its pattern.
func (t antennaType) peakDBi() (peak float64, known bool) {
	const lowestDBi, highestDBi = -30, 60
	peak = math.Inf(-1)
	for _, point := range slices.Concat(t.HPlane.Gains, t.EPlane.Gains) {
		peak = max(peak, point.Gain)
	}
	if t.MaxGain != nil {
		peak = *t.MaxGain
	}
	return peak, peak >= lowestDBi && peak <= highestDBi
}

// losses returns the cut as losses below a peak. A sense of -1 makes its angles run the other way.
func (c cut) losses(peakDBi, sense float64) pattern.Cut {
	const deepestDB = 100
	samples := make([]pattern.Sample, len(c.Gains))
	for i, point := range c.Gains {
		samples[i] = pattern.Sample{AngleDeg: wholeTurn(sense * (point.Angle - c.AlignmentAngle)), LossDB: max(0, min(deepestDB, peakDBi-point.Gain))}
	}
	return pattern.CutThrough(samples)
}

func wholeTurn(degrees float64) float64 { return math.Mod(math.Mod(degrees, 360)+360, 360) }

// aims gives radios their antennas, and counts what is doubtful about them.
type aims struct {
	names             uniqueNames
	nameOf            map[string]string // by the type's id
	patterns          map[string]*pattern.Pattern
	tilted, remounted int
}

// aim returns the type and direction of a radio's antenna on a floor plan. It is zero if the project has no pattern for it.
func (a *aims) aim(r radio, antenna antennaType, plan *floorPlan) site.Aim {
	const mostTypes = 100
	peakDBi, known := antenna.peakDBi()
	if !known || len(antenna.HPlane.Gains) == 0 || len(antenna.EPlane.Gains) == 0 || a.nameOf[antenna.ID] == "" && len(a.nameOf) == mostTypes {
		return site.Aim{}
	}
	// A pattern describes the antenna as it is meant to be mounted. How Ekahau turns it otherwise is not known.
	if r.AntennaMounting != "" && antenna.DefaultMounting != "" && r.AntennaMounting != antenna.DefaultMounting {
		a.remounted++
	}
	if a.nameOf[antenna.ID] == "" {
		name := a.names.take(antenna.Name, "antenna")
		a.nameOf[antenna.ID], a.patterns[name] = name, &pattern.Pattern{Name: name, FrequencyMHz: bandsMHz[antenna.FrequencyBand], GainDBi: &peakDBi,
			Horizontal: antenna.HPlane.losses(peakDBi, 1), Vertical: antenna.EPlane.losses(peakDBi, -1)}
	}
	if r.AntennaTilt != 0 {
		a.tilted++
	}
	tenths := func(degrees float64) float64 { return math.Round(10*degrees)/10 + 0 }
	return site.Aim{Type: a.nameOf[antenna.ID], AzimuthDeg: tenths(wholeTurn(r.AntennaDirection - plan.turn*180/math.Pi)), TiltDeg: tenths(max(-90, min(90, -r.AntennaTilt)))}
}

func (in *reader) remarkOnAims(a *aims) {
	if in.Patterns = a.patterns; len(a.patterns) > 0 {
		in.notef("Their directions and heights are kept, with the patterns of %s.", words.Count(len(a.patterns), "antenna type"))
	}
	if a.tilted > 0 {
		in.warnf("Ekahau's negative tilt was taken as downward for %s, which no real project has confirmed; check tilt_deg in site.yaml", words.Count(a.tilted, "antenna"))
	}
	if a.remounted > 0 {
		in.warnf("%s not mounted as the type is meant to be, on a wall or a ceiling, and the pattern was not turned for that; check tilt_deg in site.yaml",
			words.Count(a.remounted, "antenna")+words.Agree(a.remounted, " is", " are"))
	}
}
