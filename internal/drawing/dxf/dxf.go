// Package dxf reads the line work of a text or binary DXF file: every line and arc
// in model space, with blocks expanded, in the drawing's own units.
//
// Group codes follow Autodesk's DXF Reference. Dimensions and 3D bodies are passed over.
package dxf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// Limits, well above an architect's floor plan.
const (
	maxStrokes = 3_000_000 // lines and arcs, before and after blocks are expanded
	maxLabels  = 100_000   // pieces of text; further ones are passed over
	maxNesting = 32        // blocks within blocks
	maxNames   = 200_000   // layers, blocks and line types
	maxTags    = 2_000_000 // values in one entity
	maxLine    = 1 << 16   // bytes in one value
	maxNumber  = 1e15      // beyond it a float64 cannot hold a wall's thickness
)

// unitsM holds the metres in each usual unit, by its $INSUNITS code.
var unitsM = map[int]float64{1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1, 14: 0.1}

// Drawing is what a file shows in model space.
type Drawing struct {
	strokes.Sheet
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
