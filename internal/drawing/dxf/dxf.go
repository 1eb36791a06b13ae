// Package dxf reads the line work of a text or binary DXF file: every line and arc
// in model space, with blocks expanded, in the drawing's own units.
//
// Group codes follow Autodesk's DXF Reference. Text, dimensions and solids are passed over.
package dxf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
)

// Limits, well above an architect's floor plan.
const (
	maxStrokes = 3_000_000 // lines and arcs, before and after blocks are expanded
	maxNesting = 32        // blocks within blocks
	maxNames   = 200_000   // layers, blocks and line types
	maxTags    = 2_000_000 // values in one entity
	maxLine    = 1 << 16   // bytes in one value
	maxNumber  = 1e15      // beyond it a float64 cannot hold a wall's thickness
)

// Drawing is what a file shows in model space.
type Drawing struct {
	Units    int // the $INSUNITS code, which is often wrong; 0 if none is given
	Layers   []Layer
	Blocks   []string // names; the first is "", for strokes outside any block
	Strokes  []Stroke
	Unread   map[string]int // entities by kind that may be walls but have no lines to read
	External []string       // inserted blocks whose content is in another file
	Remnant  *Remnant       // nil for a whole file
}

// Remnant describes a file that is cut short among its blocks. It has no model space, so the
// Drawing's strokes are those of its largest block.
type Remnant struct {
	Line                     int // where the file stops
	Block                    string
	BlocksRead, BlocksListed int
}

// Layer is a named layer. Hidden layers are switched off or frozen.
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
}

// Arc returns the circle of a stroke with a bulge, and its start and signed sweep in radians.
func (s Stroke) Arc() (centre geom.Point, radius, start, sweep float64) {
	left := geom.Point{X: s.A.Y - s.B.Y, Y: s.B.X - s.A.X}
	centre = s.At(0.5).Add(left.Scale((1/s.Bulge - s.Bulge) / 4))
	toStart := s.A.Sub(centre)
	return centre, toStart.Length(), math.Atan2(toStart.Y, toStart.X), 4 * math.Atan(s.Bulge)
}

const (
	exportAgain = "export the DXF again from the CAD program"
	exportLess  = "export only the floor plan, with its wall, door and window layers"
)

func tooMany(line, limit int, what string) error {
	return fault.At("", line, fmt.Sprintf("the drawing has more than %d %s", limit, what), exportLess)
}

// Read reads a DXF file. A fault in it is a *fault.Error, which lacks only the file's name.
func Read(ctx context.Context, r io.Reader) (*Drawing, error) {
	p := newParser(newScanner(r))
	err := p.parse(ctx)
	if errors.Is(err, io.ErrUnexpectedEOF) && p.section == "BLOCKS" {
		if d := p.remnant(); d != nil {
			return d, nil
		}
	}
	if err != nil {
		return nil, err
	}
	return p.expand()
}

// remnant returns nil if no lines survive.
func (p *parser) remnant() *Drawing {
	largest := &block{}
	for _, name := range slices.Sorted(maps.Keys(p.blocks)) {
		if b := p.blocks[name]; len(b.strokes) > len(largest.strokes) {
			largest = b
		}
	}
	p.model = *largest
	d, err := p.expand()
	if err != nil || len(d.Strokes) == 0 {
		return nil
	}
	d.Remnant = &Remnant{p.in.line, largest.name, len(p.blocks), p.blocksListed}
	return d
}
