package maps

import (
	"image"
	"image/color"
	"slices"

	"github.com/wallfit/wallfit/internal/base/parallel"
)

// Lettering and lines must be legible over any colour, while a filled or hatched room must not be read as a level.
const (
	strokeReachPx = 3   // a mark that has paper this near is a stroke
	strokeGain    = 2.0 // makes up for thin strokes that scaling has turned grey
	fillShare     = 0.3 // of a stroke's strength
	inkContrast   = 85  // of 255: enough to read, and little enough that the walls stand out
	darkPaint     = 100 // the brightness under which the ink is white

	// Strokes that cover more than this share of the square round them are hatching, and fade.
	crowdedShare, crowdReachPx = 0.16, 24
)

// brightness is the luma of ITU-R BT.601.
func brightness(c color.RGBA) uint8 {
	return uint8((299*int(c.R) + 587*int(c.G) + 114*int(c.B)) / 1000)
}

// inkOf returns how strongly a drawing shows at each of its pixels, from 0 to 255.
func inkOf(drawing *image.RGBA) []uint8 {
	width, height := drawing.Rect.Dx(), drawing.Rect.Dy()
	grey := make([]uint8, width*height)
	for i := range grey {
		grey[i] = brightness(drawing.RGBAAt(drawing.Rect.Min.X+i%width, drawing.Rect.Min.Y+i/width))
	}
	strokes := strokesOf(grey, width, height)
	sums := make([]int32, (width+1)*(height+1)) // of the strokes above and to the left
	at := func(x, y int) *int32 { return &sums[y*(width+1)+x] }
	for i, stroke := range strokes {
		x, y := i%width, i/width
		*at(x+1, y+1) = int32(stroke) + *at(x, y+1) + *at(x+1, y) - *at(x, y)
	}
	for i, stroke := range strokes {
		left, right := max(0, i%width-crowdReachPx), min(width, i%width+crowdReachPx)
		top, bottom := max(0, i/width-crowdReachPx), min(height, i/width+crowdReachPx)
		covered := float64(*at(right, bottom)-*at(left, bottom)-*at(right, top)+*at(left, top)) / float64(255*(right-left)*(bottom-top))
		strokes[i] = uint8(max(float64(stroke)*crowdedShare/max(covered, crowdedShare), fillShare*float64(255-grey[i])))
	}
	return strokes
}

// strokesOf returns how much darker each pixel is than the lightest near it.
func strokesOf(grey []uint8, width, height int) []uint8 {
	lightestAlong, strokes := make([]uint8, len(grey)), make([]uint8, len(grey))
	parallel.For(height, func(y int) {
		row := grey[y*width:][:width]
		for x := range row {
			lightestAlong[y*width+x] = slices.Max(row[max(0, x-strokeReachPx):min(width, x+strokeReachPx+1)])
		}
	})
	parallel.For(height, func(y int) {
		for x, own := range grey[y*width:][:width] {
			paper := own
			for near := max(0, y-strokeReachPx); near < min(height, y+strokeReachPx+1); near++ {
				paper = max(paper, lightestAlong[near*width+x])
			}
			strokes[y*width+x] = uint8(min(255, strokeGain*float64(paper-own)))
		}
	})
	return strokes
}

// drawInk lays a drawing over the map without its colours.
func (c *canvas) drawInk(ink []uint8) {
	for i, strength := range ink {
		if strength > 0 {
			x, y := c.frame.Min.X+i%c.frame.Dx(), c.frame.Min.Y+i/c.frame.Dx()
			c.pixels.SetRGBA(x, y, inked(c.pixels.RGBAAt(x, y), float64(strength)/255))
		}
	}
}

func inked(paint color.RGBA, strength float64) color.RGBA {
	inkLevel, roomLeft := 0.0, float64(brightness(paint))
	if roomLeft < darkPaint {
		inkLevel, roomLeft = 255, 255-roomLeft
	}
	share := strength * inkContrast / roomLeft
	mix := func(channel uint8) uint8 { return uint8(float64(channel) + share*(inkLevel-float64(channel))) }
	return color.RGBA{mix(paint.R), mix(paint.G), mix(paint.B), 255}
}
