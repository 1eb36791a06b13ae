package drawing

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

// moveOrigin makes a point of the drawing the floor's (0, 0).
func (f *Floor) moveOrigin(origin geom.Point) {
	for i, wall := range f.Walls {
		f.Walls[i].A, f.Walls[i].B = site.Point(geom.Point(wall.A).Sub(origin)), site.Point(geom.Point(wall.B).Sub(origin))
	}
	f.box = geom.Box{Min: f.box.Min.Sub(origin), Max: f.box.Max.Sub(origin)}
	f.DrawingOrigin, f.movable = new(site.Point(origin)), false
}

// place settles where a floor from a CAD sheet lies: over the floors that are there, or else near (0, 0),
// as its positions will be typed on a walk.
func (in *Import) place(f *Floor, others []site.Floor) {
	const nearM = 100
	if !f.movable {
		return
	}
	var below *site.Floor
	for i := range others {
		if len(others[i].Walls) == 0 {
			continue
		}
		below = &others[i]
		var origin geom.Point
		if below.DrawingOrigin != nil {
			origin = geom.Point(*below.DrawingOrigin)
		}
		if stacked(geom.Box{Min: f.box.Min.Sub(origin), Max: f.box.Max.Sub(origin)}, wallsBox(below.Walls)) {
			f.moveOrigin(origin)
			in.notef("It lines up with floor %q by the drawings' common coordinates.", below.Name)
			return
		}
	}
	switch corner := f.box.Min; {
	case below != nil:
		f.moveOrigin(toMillimetres(wallsBox(f.Walls).Min.Sub(wallsBox(below.Walls).Min)))
		in.warnf("the drawing's coordinates are not those of floor %q, so the two were lined up by their bottom left corners; "+
			"compare the previews, and if that is wrong, import it with --origin X,Y: the point of this drawing that is (0, 0) on the other floors", below.Name)
	case max(math.Abs(corner.X), math.Abs(corner.Y)) > nearM:
		f.moveOrigin(geom.Point{X: math.Floor(corner.X), Y: math.Floor(corner.Y)})
		in.notef("The building lies far from the drawing's origin, so the point (%.0f m, %.0f m) of the drawing is now (0, 0).", f.DrawingOrigin.X, f.DrawingOrigin.Y)
	}
}

// stacked reports that most of the smaller box lies over the other.
func stacked(a, b geom.Box) bool {
	shared := geom.Point{X: min(a.Max.X, b.Max.X) - max(a.Min.X, b.Min.X), Y: min(a.Max.Y, b.Max.Y) - max(a.Min.Y, b.Min.Y)}
	return shared.X > 0 && shared.X*shared.Y > 0.5*min(a.Size().X*a.Size().Y, b.Size().X*b.Size().Y)
}

func toMillimetres(p geom.Point) geom.Point {
	// Adding zero turns -0 into 0.
	return geom.Point{X: math.Round(p.X*1000)/1000 + 0, Y: math.Round(p.Y*1000)/1000 + 0}
}
