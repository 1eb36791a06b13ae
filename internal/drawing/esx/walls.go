package esx

import (
	"cmp"
	"fmt"
	"math"
	"regexp"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys/site"
)

// bandsMHz holds the middle of each of Ekahau's bands.
var bandsMHz = map[string]float64{"TWO": 2440, "FIVE": 5500, "SIX": 6500}

type wallType struct {
	record
	Name, Key             string
	Thickness             float64
	TotalAttenuation      *float64 // dB, in older projects
	AttenuationFactor     *float64 // dB per metre
	PropagationProperties [8]struct {
		Band              string
		AttenuationFactor *float64 // dB per metre
	}
}

// lossDB returns the loss in the band nearest to a frequency, or nil if the type gives none.
func (t wallType) lossDB(frequencyMHz float64) *float64 {
	perMetre, nearest := t.AttenuationFactor, math.Inf(1)
	for _, band := range t.PropagationProperties {
		if apart := distanceMHz(bandsMHz[band.Band], frequencyMHz); band.AttenuationFactor != nil && apart < nearest {
			perMetre, nearest = band.AttenuationFactor, apart
		}
	}
	switch {
	case t.TotalAttenuation != nil && math.IsInf(nearest, 1):
		return t.TotalAttenuation
	case perMetre != nil && t.Thickness > 0:
		return new(math.Round(*perMetre*t.Thickness*100) / 100)
	}
	return nil
}

// distanceMHz puts any two frequencies of one Wi-Fi band nearer than two of different bands.
func distanceMHz(a, b float64) float64 {
	const sixGHzStartMHz = 5925
	if (a < sixGHzStartMHz) != (b < sixGHzStartMHz) {
		return math.Abs(a-b) + 1000
	}
	return math.Abs(a - b)
}

type wallPoint struct {
	record
	Location location
}

type wallSegment struct {
	record
	WallTypeID, Point1ID, Point2ID string
	WallPoints                     [2]string // in newer projects
}

// menuNumber is the "4) " that users put before a type's name to sort Ekahau's menu.
var menuNumber = regexp.MustCompile(`^\w{1,3}\) `)

func (in *reader) readWalls() error {
	types, points := byID(list[wallType](in.archive, "wallTypes")), byID(list[wallPoint](in.archive, "wallPoints"))
	in.Materials = map[string]site.Material{}
	names, materialOf := uniqueNames{}, map[string]string{}
	broken, lossless := 0, 0
	for _, segment := range list[wallSegment](in.archive, "wallSegments") {
		a, hasA := points[cmp.Or(segment.Point1ID, segment.WallPoints[0])]
		b, hasB := points[cmp.Or(segment.Point2ID, segment.WallPoints[1])]
		plan, kind := in.plans[a.Location.FloorPlanID], types[segment.WallTypeID]
		lossDB := kind.lossDB(in.options.FrequencyMHz)
		switch {
		case !hasA || !hasB || a.Location.FloorPlanID != b.Location.FloorPlanID:
			broken++
			continue
		case plan == nil:
			continue
		case plan.MetersPerUnit == 0:
			return fault.At("", 0, fmt.Sprintf("floor plan %q has walls but no scale", in.Floors[plan.index].Name),
				"set its scale in Ekahau, or give --scale with the metres in one pixel")
		case lossDB != nil && *lossDB <= 0:
			lossless++
		}
		wall := site.Wall{A: plan.point(a.Location), B: plan.point(b.Location)}
		if geom.Point(wall.A).Distance(geom.Point(wall.B)) < 0.002 {
			continue // a double click
		}
		if materialOf[kind.ID] == "" {
			materialOf[kind.ID] = names.take(menuNumber.ReplaceAllString(cmp.Or(kind.Name, kind.Key), ""), "wall")
			if lossDB != nil {
				in.Materials[materialOf[kind.ID]] = site.Material{LossDB: lossDB}
			}
		}
		wall.Material = materialOf[kind.ID]
		in.Floors[plan.index].Walls = append(in.Floors[plan.index].Walls, wall)
	}
	in.remarkOnWalls(broken, lossless)
	return nil
}

func (in *reader) remarkOnWalls(broken, lossless int) {
	if broken > 0 {
		in.warnf("left out for lack of an end point in the project: %s; look for gaps in the preview", words.Count(broken, "wall"))
	}
	if lossless > 0 {
		in.notef("The project gives %s a loss of 0 dB; remove any that only mark cabling or the like.", words.Count(lossless, "wall"))
	}
	if mhz := in.options.FrequencyMHz; len(in.Materials) > 0 && (mhz < 2000 || mhz > 7500) {
		in.warnf("Ekahau's wall losses are for Wi-Fi, and were kept unchanged at %g MHz; walk and fit to correct them", mhz)
	}
}
