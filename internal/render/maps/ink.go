package maps

import (
	"image"
	"image/color"
	"slices"

	"github.com/wallfit/wallfit/internal/base/parallel"
)

// Lettering and lines must be legible over any colour, while a filled room must not be read as a level.
const (
	strokeReachPx = 3    // a mark that has paper this near is a stroke
	strokeGain    = 2.0  // makes up for thin strokes that scaling has turned grey
	strokeShare   = 0.7  // the most that a stroke covers, so that the walls stand out from it
	paperShare    = 0.4  // the same on bare paper, where a dark line would pass for a wall
	fillShare     = 0.15 // and the most that a fill does
	darkPaint     = 100  // the brightness under which the ink is white
)

// brightness is the luma of ITU-R BT.601.
func brightness(c color.RGBA) uint8 {
	return uint8((299*int(c.R) + 587*int(c.G) + 114*int(c.B)) / 1000)
}

// drawInk lays a drawing over the map without its colours.
func (c *canvas) drawInk(drawing *image.RGBA) {
	width, height := c.frame.Dx(), c.frame.Dy()
	grey, lightestAlong := make([]uint8, width*height), make([]uint8, width*height)
	parallel.For(height, func(y int) {
		row := grey[y*width:][:width]
		for x := range row {
			row[x] = brightness(drawing.RGBAAt(c.frame.Min.X+x, c.frame.Min.Y+y))
		}
		for x := range row {
			lightestAlong[y*width+x] = slices.Max(row[max(0, x-strokeReachPx):min(width, x+strokeReachPx+1)])
		}
	})
	parallel.For(height, func(y int) {
		for x, own := range grey[y*width:][:width] {
			if own == 255 {
				continue
			}
			paper := own
			for near := max(0, y-strokeReachPx); near < min(height, y+strokeReachPx+1); near++ {
				paper = max(paper, lightestAlong[near*width+x])
			}
			stroke, fill := min(strokeShare, strokeGain*float64(paper-own)/255), fillShare*float64(255-own)/255
			atX, atY := c.frame.Min.X+x, c.frame.Min.Y+y
			c.pixels.SetRGBA(atX, atY, inked(c.pixels.RGBAAt(atX, atY), max(stroke, fill)))
		}
	})
}

func inked(paint color.RGBA, share float64) color.RGBA {
	inkLevel := 0.0
	if brightness(paint) == 255 {
		share = min(share, paperShare)
	}
	if brightness(paint) < darkPaint {
		inkLevel = 255
	}
	mix := func(channel uint8) uint8 { return uint8(float64(channel) + share*(inkLevel-float64(channel))) }
	return color.RGBA{mix(paint.R), mix(paint.G), mix(paint.B), 255}
}
