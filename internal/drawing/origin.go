package drawing

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/align"
	"github.com/wallfit/wallfit/internal/drawing/walls"
	"github.com/wallfit/wallfit/surveys/site"
)

// frame says what a floor's coordinates are worth beside another floor's.
type frame int

const (
	settled      frame = iota // the user placed it, or the file did
	usersFrame                // a table's, which the user's surveys share
	sheetFrame                // a CAD sheet's, which may lie anywhere
	pictureFrame              // from the corner of a picture, whatever its margins
)

// Match says how to move a floor so that its walls lie over those of another.
type Match struct {
	ShiftM site.Point
	Share  float64 // of the walls and outline that then coincide, from 0 to 1
	Sure   bool    // the share is high, and no other shift comes close
}

func (m Match) String() string {
	return fmt.Sprintf("%.0f%% of the walls coincide after a move of (%.2f m, %.2f m)", 100*m.Share, m.ShiftM.X, m.ShiftM.Y)
}

// LineUp finds the shift that lays a floor over the one below. It neither turns nor scales it.
func LineUp(floor, below site.Floor) (Match, error) {
	if len(floor.Walls) == 0 || len(below.Walls) == 0 {
		return Match{}, errors.New("floors are lined up by their walls; find or trace those of both floors first")
	}
	matches, sure := align.NewPair(segmentsOf(floor.Walls), segmentsOf(below.Walls)).Best()
	return Match{site.Point(toMillimetres(matches[0].ShiftM)), matches[0].Share, sure}, nil
}

// Move shifts a floor in memory, with its transmitters and installed antennas. Readings are not moved.
func Move(s *site.Site, floorIndex int, shiftM site.Point) {
	moveFloor(&s.Floors[floorIndex], geom.Point(shiftM))
	for _, list := range [][]site.Transmitter{s.Transmitters, s.Antennas.Installed} {
		for i, tx := range list {
			if at, err := s.FloorIndex(tx.Floor); err == nil && at == floorIndex {
				moved := toMillimetres(geom.Point(tx.Point()).Add(geom.Point(shiftM)))
				list[i].X, list[i].Y = moved.X, moved.Y
			}
		}
	}
}

func moveFloor(f *site.Floor, shiftM geom.Point) {
	move := func(p *site.Point) { *p = site.Point(toMillimetres(geom.Point(*p).Add(shiftM))) }
	for i := range f.Walls {
		move(&f.Walls[i].A)
		move(&f.Walls[i].B)
	}
	polygons := slices.Concat(f.Outline, f.Holes, f.NoGo, []site.Polygon{f.MountingPoints})
	for _, zone := range f.Zones {
		polygons = append(polygons, zone.Polygon)
	}
	for _, polygon := range polygons {
		for i := range polygon {
			move(&polygon[i])
		}
	}
	if f.Background != nil {
		move(&f.Background.Origin)
	}
	if f.DrawingOrigin != nil {
		f.DrawingOrigin = new(site.Point(toMillimetres(geom.Point(*f.DrawingOrigin).Sub(shiftM))))
	}
}

// move shifts an imported floor with its transmitters, and settles it there.
func (in *Import) move(f *Floor, shiftM geom.Point) {
	shiftM = toMillimetres(shiftM)
	if f.frame == sheetFrame {
		f.DrawingOrigin = &site.Point{}
	}
	moveFloor(&f.Floor, shiftM)
	if f.frame = settled; f.box != (geom.Box{}) {
		f.box = geom.Box{Min: f.box.Min.Add(shiftM), Max: f.box.Max.Add(shiftM)}
	}
	if f.found != nil {
		for i, p := range f.found.swings {
			f.found.swings[i] = p.Add(shiftM)
		}
	}
	for i := range in.Transmitters {
		if tx := &in.Transmitters[i]; tx.Floor == f.Name {
			tx.X, tx.Y = tx.X+shiftM.X, tx.Y+shiftM.Y
		}
	}
}

// place settles where a floor lies: over the floors that are there, or else near (0, 0), as its positions will be
// typed on a walk. The floor at own is the one that it becomes.
func (in *Import) place(f *Floor, floors []site.Floor, own int) error {
	const nearM = 100
	var below *site.Floor
	for i := range floors {
		if len(floors[i].Walls) > 0 && (below == nil || i < own) && i != own {
			below = &floors[i]
		}
	}
	switch corner := f.box.Min; {
	case f.frame == settled, len(floors[own].Walls) > 0:
	case below != nil && len(f.Walls) > 0:
		return in.placeOver(f, below, floors)
	case f.frame == pictureFrame && len(floors) > 1:
		in.warnf("floor %q is not lined up with the others: its picture's bottom left corner is (0, 0), whatever its margins. "+
			"Floors are matched by their walls, with --find-walls or in `wallfit serve`; or give --origin", f.Name)
	case f.frame == sheetFrame && max(math.Abs(corner.X), math.Abs(corner.Y)) > nearM:
		in.move(f, geom.Point{X: -math.Floor(corner.X), Y: -math.Floor(corner.Y)})
		in.notef("The building lies far from the drawing's origin, so the point (%.0f m, %.0f m) of the drawing is now (0, 0).", f.DrawingOrigin.X, f.DrawingOrigin.Y)
	}
	return nil
}

func (in *Import) placeOver(f *Floor, below *site.Floor, floors []site.Floor) error {
	const clearlyBetter, leastAgreeing = 0.15, 0.3
	pair := align.NewPair(segmentsOf(f.Walls), segmentsOf(below.Walls))
	matches, sure := pair.Best()
	best := Match{site.Point(toMillimetres(matches[0].ShiftM)), matches[0].Share, sure}
	commonM, common := commonShift(f, floors)
	asDrawn := pair.At(commonM)
	if common != nil && common != below {
		asDrawn.Share = max(asDrawn.Share, align.NewPair(segmentsOf(f.Walls), segmentsOf(common.Walls)).At(commonM).Share)
	}
	overruled := sure && best.Share > asDrawn.Share+clearlyBetter
	switch {
	case f.frame == usersFrame && overruled:
		in.warnf("the table keeps its coordinates, but may not line up with floor %q: %v, and %.0f%% as it is; line it up in `wallfit serve`", below.Name, best, 100*asDrawn.Share)
	case f.frame == usersFrame:
	case f.frame == sheetFrame && common != nil && !overruled:
		in.move(f, commonM)
		if asDrawn.Share < leastAgreeing {
			in.warnf("floor %q keeps the drawing's coordinates, but only %.0f%% of its walls lie over those of %q; compare the previews, and if it is out of place, give --origin",
				f.Name, 100*asDrawn.Share, below.Name)
		} else {
			in.notef("It lines up with floor %q by the drawings' common coordinates.", below.Name)
		}
	case f.frame == sheetFrame && common != nil:
		in.move(f, matches[0].ShiftM)
		in.warnf("floor %q was moved from the drawing's coordinates, where %.0f%% of its walls lie over those of %q: %v; if they were right, give --origin",
			f.Name, 100*asDrawn.Share, below.Name, best)
	case sure:
		in.move(f, matches[0].ShiftM)
		in.notef("Floor %q was lined up with %q by its walls: %v.", f.Name, below.Name, best)
	case f.frame == sheetFrame:
		in.move(f, wallsBox(below.Walls).Min.Sub(wallsBox(f.Walls).Min))
		in.warnf("neither its coordinates nor its walls show where it lies over floor %q, so the two were lined up by their bottom left corners; "+
			"compare the previews, and if that is wrong, import it with --origin X,Y: the point of this drawing that is (0, 0) on the other floors", below.Name)
	case f.found == nil:
		in.warnf("floor %q is lined up with %q only by the bottom left corners of their pictures; check that in the previews before relying on paths between floors", f.Name, below.Name)
	default:
		return originQuestion(f, below.Name, matches)
	}
	return nil
}

// commonShift returns the shift that lays a floor over another if the two were drawn in the same coordinates.
func commonShift(f *Floor, others []site.Floor) (shiftM geom.Point, over *site.Floor) {
	for i, other := range others {
		if shiftM = (geom.Point{}); other.DrawingOrigin != nil && f.frame == sheetFrame {
			shiftM = geom.Point(*other.DrawingOrigin).Scale(-1)
		}
		if len(other.Walls) > 0 && stacked(geom.Box{Min: f.Box().Min.Add(shiftM), Max: f.Box().Max.Add(shiftM)}, wallsBox(other.Walls)) {
			return shiftM, &others[i]
		}
	}
	return geom.Point{}, nil
}

func originQuestion(f *Floor, below string, matches []align.Match) error {
	const mostOffered = 3
	q := &Question{Flag: "origin", Cause: fmt.Sprintf("its walls do not show for sure where it lies over floor %q", below),
		Next: "check that it has the same scale and way up, and give --origin X,Y: the pixel, from the top left, that is (0, 0) on the other floors"}
	offer := func(shiftM geom.Point, about string) {
		pixel := shiftM.Scale(-f.Picture.Shrunk / f.Background.MetresPerPixel)
		q.Choices = append(q.Choices, walls.Choice{Value: fmt.Sprintf("%.0f,%.0f", math.Round(pixel.X)+0, float64(f.Picture.Height)*f.Picture.Shrunk-pixel.Y), About: about})
	}
	for _, m := range matches[:min(len(matches), mostOffered)] {
		offer(m.ShiftM, Match{ShiftM: site.Point(m.ShiftM), Share: m.Share}.String())
	}
	offer(geom.Point{}, "the picture's bottom left corner: leave it where it is")
	return q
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
