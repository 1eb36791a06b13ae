// Package raster finds the walls in a picture of a floor plan.
//
// It reads the ink as straight strokes, takes the solid and the paired ones as possible walls, learns from the long
// ones how this picture draws a wall, closes the doorways, and keeps what parts one room from another.
package raster

import (
	"context"
	"fmt"
	"image"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/drawing/walls"
)

const (
	// MaxPixels is the size of the largest picture that is searched.
	MaxPixels = 64_000_000

	coarsestPixelM     = 1.0
	smallestSideM      = 2.0
	smallestSidePixels = 32
	traceByHand        = "import it without --find-walls and trace the walls with `wallfit serve`"
)

// Floor is what was found. Its walls are in metres from the picture's bottom left corner, with y up.
type Floor struct {
	Walls    []walls.Wall
	Notes    []string
	Warnings []string
}

// Find returns the centre lines of the walls and doors in a picture.
func Find(ctx context.Context, picture image.Image, metresPerPixel float64, say progress.Func) (*Floor, error) {
	if err := checkSize(picture.Bounds().Size(), metresPerPixel); err != nil {
		return nil, err
	}
	say.Sayf("Finding walls: reading the lines")
	s := newSheet(ctx, picture, metresPerPixel)
	faces := s.faces()
	if len(faces) > mostFaces {
		return nil, fault.At("", 0, fmt.Sprintf("the picture has more than %d edges, too many to search for walls", mostFaces),
			"check its scale, take a part with --crop, or "+traceByHand)
	}
	say.Sayf("Finding walls: telling rooms apart")
	r := s.read(s.withoutPatterns(s.strokes(faces)))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(r.walls) == 0 {
		return nil, fault.At("", 0, "no walls were found in the picture", "check its scale, or "+traceByHand)
	}
	floor := s.floorOf(r)
	return floor, ctx.Err()
}

func (s *sheet) floorOf(r reading) *Floor {
	for i, b := range r.walls {
		r.walls[i].fill = s.fillOf(b)
	}
	bars := s.newNetwork(s.newNetwork(r.walls).aligned()).withDrawnDoors(r.swings)
	kinds := s.kinds(bars)
	floor := &Floor{Notes: []string{s.describe(kinds)}, Warnings: s.doubts(r)}
	if r.frameless {
		floor.Notes = append(floor.Notes, "The lines round the picture's edge were taken for the sheet's frame and left out.")
	}
	for _, b := range bars {
		line := geom.Segment{A: s.upright(b.A), B: s.upright(b.B)}
		floor.Walls = append(floor.Walls, walls.Wall{Segment: line, ThicknessM: b.thicknessM, Material: s.materialOf(b, kinds, r.style)})
	}
	floor.Walls = walls.Join(s.ctx, floor.Walls)
	return floor
}

func checkSize(size image.Point, metresPerPixel float64) error {
	switch side := min(size.X, size.Y); {
	case float64(size.X)*float64(size.Y) > MaxPixels:
		return fault.At("", 0, fmt.Sprintf("the picture is %d x %d pixels; the limit for finding walls is %d million", size.X, size.Y, MaxPixels/1_000_000),
			"save it at a lower resolution, or take a part with --crop")
	case !(metresPerPixel > 0):
		return fault.At("", 0, "finding walls needs the picture's scale", "give --width with the metres across it, or --scale")
	case metresPerPixel > coarsestPixelM:
		return fault.At("", 0, fmt.Sprintf("a pixel is %.3g m, and walls cannot be found beyond %g m", metresPerPixel, coarsestPixelM),
			"check --width or --scale, or use a finer picture")
	case side < smallestSidePixels || float64(side)*metresPerPixel < smallestSideM:
		return fault.At("", 0, fmt.Sprintf("the picture is %d pixels or %.3g m across, too small to hold a room", side, float64(side)*metresPerPixel),
			"check --width, --scale and --crop")
	}
	return nil
}
