// Package maps draws one floor of a building as a picture, with whatever was measured or planned on it.
package maps

import (
	"bytes"
	"image"
	"image/png"

	"git.sr.ht/~sbinet/gg"

	"github.com/wallfit/wallfit/surveys/site"
)

// Map is what to draw. Only Site is needed.
type Map struct {
	Site  *site.Site
	Floor int          // an index of Site.Floors
	Dir   string       // the project folder, which holds the background picture; empty leaves that out
	Area  *site.Region // the floor's Region if it is at hand, as tracing it takes a moment

	Title     string
	Subtitle  string
	Simulated bool // labels the map as made from simulated data

	Scale  Scale // colours the Field and the Points
	Field  *Field
	Points []Point

	Transmitters []Marker
	Antennas     []Marker
	Marks        []Marker // anything else worth pointing at
	Boxes        []Box

	Shapes  []Shape
	Lines   []Line
	Symbols []Symbol
}

// Point is one reading.
type Point struct {
	At         site.Point
	Value      float64
	BelowFloor bool // it has no value, and gets a mark of its own
}

// Marker is a labelled place.
type Marker struct {
	At         site.Point
	Label      string
	AzimuthDeg *float64 // if set, an arrow points this way, clockwise from +y
}

// Aimed returns the marker of an antenna, with an arrow if it matters which way its type is turned.
func Aimed(s *site.Site, at site.Point, aim site.Aim, label string) Marker {
	marker := Marker{At: at, Label: label}
	if antenna, listed := s.AntennaTypes[aim.Type]; listed && antenna.Directional() {
		marker.AzimuthDeg = &aim.AzimuthDeg
	}
	return marker
}

// Box is a labelled upright rectangle.
type Box struct {
	Low, High site.Point
	Label     string
}

// PNG draws the map. It fails only if the background picture cannot be read.
func (m Map) PNG() ([]byte, error) {
	picture, err := m.Image()
	if err != nil {
		return nil, err
	}
	var encoded bytes.Buffer
	err = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&encoded, picture)
	return encoded.Bytes(), err
}

// canvas is a map while it is being drawn.
type canvas struct {
	Map
	*gg.Context
	view
	pixels     *image.RGBA
	floor      *site.Floor
	region     site.Region
	background *backdrop // nil if the map has none
	scale      Scale     // Map.Scale, whose name the drawing context also has
	fonts      fonts
	labels     labeller
}

// Image draws the map.
func (m Map) Image() (*image.RGBA, error) {
	c := &canvas{Map: m, scale: m.Scale, floor: &m.Site.Floors[m.Floor], fonts: newFonts()}
	if m.Area != nil {
		c.region = *m.Area
	} else {
		c.region = c.floor.Region()
	}
	if err := c.loadBackground(); err != nil {
		return nil, err
	}
	c.view = newView(c.extent())
	c.labels.frame = c.frame.Inset(2)
	keys := c.layOutKeys()
	c.pixels = image.NewRGBA(image.Rect(0, 0, widthPx, int(c.legendTop()+c.legendHeight(keys))))
	c.Context = gg.NewContextForRGBA(c.pixels)
	c.pixels.Pix[0] = 255 // white, by doubling
	for filled := 1; filled < len(c.pixels.Pix); filled *= 2 {
		copy(c.pixels.Pix[filled:], c.pixels.Pix[:filled])
	}

	c.drawField()
	c.drawShapes()
	if err := c.drawBackground(); err != nil {
		return nil, err
	}
	c.drawAreas()
	c.drawWalls()
	c.drawLines()
	c.drawPoints()
	c.drawShapeLabels()
	c.drawMarkers()
	c.drawHeading()
	c.drawAxes()
	c.drawLegend(keys)
	return c.pixels, nil
}
