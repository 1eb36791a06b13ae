package drawing

import (
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/walls"
	"github.com/wallfit/wallfit/surveys/site"
)

// keepPlan takes what the wall finder says of a whole sheet.
func (in *Import) keepPlan(plan *walls.Plan) {
	if plan.Unit != "" {
		in.notef("Unit: %s.", plan.Unit)
	}
	if plan.ByThickness {
		in.notef("Materials are guessed from thickness: plasterboard up to 0.15 m, brick up to 0.3 m, concrete above. A walk and a fit correct their losses.")
	}
	in.Layers, in.Notes, in.Warnings = plan.Layers, append(in.Notes, plan.Notes...), append(in.Warnings, plan.Warnings...)
}

func floorOf(found walls.Floor) Floor {
	floor := Floor{Floor: site.Floor{Name: found.Name, HeightM: found.HeightM}, box: geom.EmptyBox(),
		found: &findings{swings: found.Swings, remedy: "correct that with --layer NAME or --layer NAME=ignore"}}
	totalM, guessedM := 0.0, 0.0
	for _, wall := range found.Walls {
		floor.Walls = append(floor.Walls, site.Wall{A: site.Point(wall.A), B: site.Point(wall.B), Material: wall.Material})
		toFace := geom.Point{X: wall.A.Y - wall.B.Y, Y: wall.B.X - wall.A.X}.Scale(wall.ThicknessM / 2 / wall.Length())
		floor.box = floor.box.Extend(wall.A.Add(toFace)).Extend(wall.A.Sub(toFace)).Extend(wall.B.Add(toFace)).Extend(wall.B.Sub(toFace))
		if totalM += wall.Length(); wall.Guessed {
			guessedM += wall.Length()
		}
	}
	floor.found.guessedShare = guessedM / totalM
	return floor
}

// buildingSize leaves garden walls and a neighbour's out of the size of a floor whose walls were found.
func (f *Floor) buildingSize(region site.Region) geom.Point {
	const porchM, halfWallM, leastHeld = 2, 0.15, 0.8
	box := f.Box()
	if f.found == nil || len(region.Outline) == 0 {
		return box.Size()
	}
	low, high := region.Bounds()
	outline := geom.Box{Min: geom.Point(low), Max: geom.Point(high)}
	lines := segmentsOf(f.Walls)
	totalM, _ := lengthWhere(lines, func(int, geom.Point) bool { return true })
	heldM, _ := lengthWhere(lines, func(_ int, at geom.Point) bool { return outline.Pad(porchM).Contains(at) })
	if outline.Pad(porchM).Holds(box) || heldM < leastHeld*totalM {
		return box.Size()
	}
	held := slices.DeleteFunc(lines, func(s geom.Segment) bool {
		return !outline.Pad(porchM).Contains(s.A) || !outline.Pad(porchM).Contains(s.B)
	})
	if len(held) == 0 {
		return box.Size()
	}
	return geom.BoxOf(held).Pad(halfWallM).Size()
}
