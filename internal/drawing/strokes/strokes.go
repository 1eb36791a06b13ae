// Package strokes is the line work of a drawing, whatever file it came from. A reader fills a Sheet, and the wall
// finder knows nothing else.
package strokes

import (
	"math"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// Sheet is what a drawing shows, in its own unit, with y up.
type Sheet struct {
	DeclaredUnitM float64 // metres in one unit, as the file claims, often wrongly; 0 if it claims none
	Layers        []Layer
	Blocks        []string // names of symbols; the first is "", for strokes outside any
	Strokes       []Stroke
	Labels        []Label
}

// Layer is a group of strokes that mean the same kind of thing. Hidden layers are switched off or frozen.
type Layer struct {
	Name   string
	Hidden bool
}

// Style says how a stroke was drawn.
type Style uint8

// The styles of a stroke, which combine.
const (
	Dashed Style = 1 << iota // in a broken line type: above or below the cut
	Fill                     // the edge of a hatch or a solid
	Round                    // half of a full circle
	Curved                   // one short piece of a spline or an ellipse
)

// Stroke is a straight line or a circular arc from A to B.
type Stroke struct {
	geom.Segment
	Bulge float64 // tan(sweep/4), positive anticlockwise; 0 for a line
	Width float64 // of a wide polyline
	Layer int32   // index into Layers
	Block int32   // index into Blocks: the innermost named block that holds it
	Style Style

	Elevation float32 // above the plane of the sheet; a model may hold one storey over another
}

// Label is a piece of text, such as a room's name.
type Label struct {
	Text   string     // lines are separated by \n
	At     geom.Point // where its anchor lies
	Up     geom.Point // from the foot of a capital letter to its top
	Anchor geom.Point // as a share of the text's width and height, from the bottom left
	Layer  int32

	Elevation float32
}

// Arc returns the circle of a stroke with a bulge, and its start and signed sweep in radians.
func (s Stroke) Arc() (centre geom.Point, radius, start, sweep float64) {
	left := geom.Point{X: s.A.Y - s.B.Y, Y: s.B.X - s.A.X}
	centre = s.At(0.5).Add(left.Scale((1/s.Bulge - s.Bulge) / 4))
	toStart := s.A.Sub(centre)
	return centre, toStart.Length(), math.Atan2(toStart.Y, toStart.X), 4 * math.Atan(s.Bulge)
}

// OnCircle returns the point of a circle at an angle in radians.
func OnCircle(centre geom.Point, radius, angle float64) geom.Point {
	sin, cos := math.Sincos(angle)
	return geom.Point{X: centre.X + radius*cos, Y: centre.Y + radius*sin}
}
