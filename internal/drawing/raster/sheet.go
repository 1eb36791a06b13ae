package raster

import (
	"context"
	"image"
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	finestPixelM = 0.018 // finer pictures are shrunk to this, which still parts the faces of a partition
	coarsePixelM = 0.03  // coarser ones are doubled, so that a line one pixel wide has two sides
	mostDoubled  = 6_000_000
	thickestM    = 0.95 // of a wall; anything dark that is wider is a fill
	marginPixels = 4
)

// sheet is the ink of a picture. Places on it are in metres from the top left corner, with y down.
type sheet struct {
	ctx          context.Context // once it ends, each step finds nothing, so that the rest fall through
	picture      image.Image
	sourcePixelM float64
	pixelM       float64 // of the planes
	grainM       float64 // the finest detail that there is: the larger of the two
	darkness     plane   // how much darker than the paper or the fill round it
	inked        plane   // inkedFrom or more on ink; smooth, so that an edge can be placed within a pixel
}

func newSheet(ctx context.Context, picture image.Image, metresPerPixel float64) *sheet {
	grey := lightness(picture)
	if grey.quantile(0.5) < 100 && grey.quantile(0.75) < 128 { // a blueprint, or a CAD program's screen
		grey.invert()
	}
	step := max(1, finestPixelM/metresPerPixel)
	if metresPerPixel > coarsePixelM && len(grey.pix) <= mostDoubled {
		step = 0.5
	}
	s := &sheet{ctx: ctx, picture: picture, sourcePixelM: metresPerPixel, pixelM: step * metresPerPixel, grainM: max(1, step) * metresPerPixel}
	s.findInk(grey.resized(step))
	return s
}

// upright returns a place on the sheet in the floor's frame, where y is up.
func (s *sheet) upright(p geom.Point) geom.Point {
	return geom.Point{X: p.X, Y: float64(s.picture.Bounds().Dy())*s.sourcePixelM - p.Y}
}

// atLeast returns a length, or so many of the picture's pixels if that is more.
func (s *sheet) atLeast(lengthM, pixels float64) float64 { return max(lengthM, pixels*s.grainM) }

func (s *sheet) pixels(lengthM float64) int { return int(math.Round(lengthM / s.pixelM)) }

func (s *sheet) sample(p plane, at geom.Point) float64 {
	return p.at(at.X/s.pixelM+marginPixels, at.Y/s.pixelM+marginPixels)
}

// darknessAt is 0 on paper and 1 on black.
func (s *sheet) darknessAt(p geom.Point) float64 { return s.sample(s.darkness, p) / 255 }

func (s *sheet) isInked(p geom.Point) bool { return s.sample(s.inked, p) >= inkedFrom-0.5 }

func (s *sheet) tintAt(p geom.Point) tint {
	box := s.picture.Bounds()
	return tintOf(s.picture.At(min(box.Min.X+int(max(0, p.X/s.sourcePixelM)), box.Max.X-1), min(box.Min.Y+int(max(0, p.Y/s.sourcePixelM)), box.Max.Y-1)))
}

// inkNear reports whether there is ink within reachM of p, either way along a direction.
func (s *sheet) inkNear(p, direction geom.Point, reachM float64) bool {
	for offM := 0.0; offM <= reachM; offM += 0.7 * s.pixelM {
		if s.isInked(p.Add(direction.Scale(offM))) || offM > 0 && s.isInked(p.Sub(direction.Scale(offM))) {
			return true
		}
	}
	return false
}

// inkedShare returns the share of a line that has ink within besideM.
func (s *sheet) inkedShare(line geom.Segment, besideM float64) float64 {
	if line.Length() < s.pixelM {
		return 1
	}
	count, across, hits := math.Ceil(line.Length()/s.pixelM), geom.AxisOf(line).Across(), 0.0
	for i := 0.5; i < count; i++ {
		if s.inkNear(line.At(i/count), across, besideM) {
			hits++
		}
	}
	return hits / count
}

// meanDarkness averages along a line.
func (s *sheet) meanDarkness(line geom.Segment) (mean float64) {
	const most = 200
	count := min(most, math.Floor(line.Length()/s.pixelM)+1)
	for i := 0.5; i < count; i++ {
		mean += s.darknessAt(line.At(i/count)) / count
	}
	return mean
}
