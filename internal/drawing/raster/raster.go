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

	mostFaces          = 300_000
	mostNeighbours     = 3_000_000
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
	strokes, err := s.findStrokes()
	if err != nil {
		return nil, err
	}
	say.Sayf("Finding walls: telling rooms apart")
	r := s.read(strokes)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(r.walls) == 0 {
		return nil, fault.At("", 0, "no walls were found in the picture", "check its scale, or "+traceByHand)
	}
	floor := s.floorOf(r)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return floor, nil
}

// findStrokes refuses a picture with so many lines, or lines so close, that the steps after it would take minutes.
func (s *sheet) findStrokes() ([]stroke, error) {
	tooMany := func(what string) error {
		return fault.At("", 0, "the picture has "+what+", too many to search for walls", "check its scale, take a part with --crop, or "+traceByHand)
	}
	faces := s.faces()
	if len(faces) > mostFaces {
		return nil, tooMany(fmt.Sprintf("more than %d edges", mostFaces))
	}
	strokes := s.strokes(faces)
	if s.neighbours(strokes) > mostNeighbours {
		return nil, tooMany(fmt.Sprintf("more than %d million pairs of lines within a metre of each other", mostNeighbours/1_000_000))
	}
	return s.withoutPatterns(strokes), s.ctx.Err()
}

// neighbours counts the pairs of strokes that later steps compare, until there are too many.
func (s *sheet) neighbours(strokes []stroke) (count int) {
	index := geom.NewIndex(segmentsOf(strokes))
	var near []int
	for i := 0; i < len(strokes) && count <= 2*mostNeighbours && s.ctx.Err() == nil; i++ {
		near = index.Along(near[:0], strokes[i].Segment, 1)
		count += len(near)
	}
	return count / 2
}

func (s *sheet) floorOf(r reading) *Floor {
	for i, b := range r.walls {
		r.walls[i].fill = s.fillOf(b)
	}
	bars := s.newNetwork(s.newNetwork(r.walls).aligned()).withDrawnDoors(r.swings)
	kinds := s.kinds(bars)
	floor := &Floor{Notes: []string{s.describe(kinds)}, Warnings: s.doubts(r)}
	if r.framed {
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
