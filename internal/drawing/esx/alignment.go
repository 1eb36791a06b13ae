package esx

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// referencePoint is one of Ekahau's alignment points: a place of the building, marked on several floor plans.
type referencePoint struct {
	record
	Projections []location
}

// placement turns a floor plan about its picture's bottom left corner, and then shifts it.
type placement struct {
	turn   float64 // radians, anticlockwise
	shiftM geom.Point
}

func (p placement) apply(at geom.Point) geom.Point {
	sin, cos := math.Sincos(p.turn)
	return geom.Point{X: at.X*cos - at.Y*sin, Y: at.X*sin + at.Y*cos}.Add(p.shiftM)
}

// alignFloors lays each floor over an earlier one with which it shares alignment points.
func (in *reader) alignFloors(order []floorPlan) {
	const mostMarks = 1000
	points := list[referencePoint](in.archive, "referencePoints")
	marks := map[string]map[int]location{} // by floor plan, and then by point
	for i, point := range points[:min(len(points), mostMarks)] {
		for _, mark := range point.Projections {
			if plan := in.plans[mark.FloorPlanID]; plan != nil && plan.MetersPerUnit > 0 {
				if marks[plan.ID] == nil {
					marks[plan.ID] = map[int]location{}
				}
				marks[plan.ID][i] = mark
			}
		}
	}
	in.Aligned = make([]bool, len(order))
	for i := range order {
		plan := in.plans[order[i].ID]
		for below := i - 1; below >= 0 && !in.Aligned[i]; below-- {
			other := in.plans[order[below].ID]
			var own, wanted []geom.Point
			for k := range min(len(points), mostMarks) {
				a, onThis := marks[plan.ID][k]
				if b, onOther := marks[other.ID][k]; onThis && onOther {
					own, wanted = append(own, geom.Point(plan.point(a))), append(wanted, geom.Point(other.point(b)))
				}
			}
			if len(own) > 0 {
				in.alignFloor(plan, own, wanted)
			}
		}
	}
}

// alignFloor fits a turn and a shift by least squares (the orthogonal Procrustes problem in the plane).
func (in *reader) alignFloor(plan *floorPlan, own, wanted []geom.Point) {
	const unturned, mostOffM = 0.01, 1.0 // radians; clicks are no truer
	var ownMiddle, wantedMiddle geom.Point
	for i := range own {
		ownMiddle, wantedMiddle = ownMiddle.Add(own[i].Scale(1/float64(len(own)))), wantedMiddle.Add(wanted[i].Scale(1/float64(len(own))))
	}
	sin, cos := 0.0, 0.0
	for i := range own {
		a, b := own[i].Sub(ownMiddle), wanted[i].Sub(wantedMiddle)
		sin, cos = sin+a.Cross(b), cos+a.Dot(b)
	}
	if turn := math.Atan2(sin, cos); math.Abs(turn) > unturned {
		plan.turn = turn
	}
	plan.shiftM = wantedMiddle.Sub(plan.apply(ownMiddle))
	offM, floor := 0.0, &in.Floors[plan.index]
	for i := range own {
		offM = max(offM, plan.apply(own[i]).Distance(wanted[i]))
	}
	if in.Aligned[plan.index] = true; offM > mostOffM {
		in.warnf("the alignment points of floor %q disagree by up to %.1f m; check them, and the floors' scales, in Ekahau", floor.Name, offM)
	} else {
		in.notef("Floor %q is lined up by the project's alignment points.", floor.Name)
	}
	if floor.Background == nil {
		return
	}
	turned, corner, err := in.Pictures[plan.index].Turned(plan.turn)
	if err != nil {
		in.Pictures[plan.index], floor.Background = nil, nil
		in.warnf("the picture of floor %q could not be turned to match the floor below, and is left out", floor.Name)
		return
	}
	originM := plan.shiftM.Add(corner.Scale(floor.Background.MetresPerPixel))
	floor.Background.Origin = site.Point{X: math.Round(originM.X*1000) / 1000, Y: math.Round(originM.Y*1000) / 1000}
	in.Pictures[plan.index] = turned
}
