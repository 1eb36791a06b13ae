package dxf

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// insert places a block, or a grid of copies of it.
type insert struct {
	name               string // in lower case
	line               int
	layer              int32
	place, scale       geom.Affine
	columns, rows      float64
	spacing            geom.Point
	elevation, upScale float32
}

func addInsert(pen pen, r *record) {
	p := pen.parser
	sin, cos := math.Sincos(radians(r.number(50, 0)))
	p.current.inserts = append(p.current.inserts, insert{
		name:      strings.ToLower(decodeName(r.text(2), p.codePage)),
		line:      r.line,
		layer:     pen.like.Layer,
		place:     pen.place.After(geom.Affine{X: geom.Point{X: cos, Y: sin}, Y: geom.Point{X: -sin, Y: cos}, Origin: r.point(10)}),
		scale:     geom.Affine{X: geom.Point{X: r.number(41, 1), Y: 0}, Y: geom.Point{X: 0, Y: r.number(42, 1)}},
		columns:   max(1, math.Floor(r.number(70, 1))),
		rows:      max(1, math.Floor(r.number(71, 1))),
		spacing:   geom.Point{X: r.number(44, 0), Y: r.number(45, 0)},
		elevation: pen.like.Elevation,
		upScale:   float32(r.number(43, 1)),
	})
	p.stored += 3 // an insert takes the memory of three strokes
}

// extent is what a block comes to once expanded. Copies count too, since copies of nothing still take time.
type extent struct {
	strokes, copies float64
	depth           int
	open            bool // still being measured: meeting it again is a cycle
}

type expander struct {
	*parser
	drawing    *Drawing
	extents    map[*block]extent
	blockIndex map[*block]int32
}

// expand measures the drawing before building it, so that one beyond the limits costs nothing.
func (p *parser) expand() (*Drawing, error) {
	d := &Drawing{Sheet: strokes.Sheet{DeclaredUnitM: unitsM[p.units], Blocks: []string{""}}, Unread: map[string]int{}}
	e := expander{p, d, map[*block]extent{}, map[*block]int32{}}
	size, err := e.measure(&p.model, 0, 0)
	if err != nil {
		return nil, err
	}
	d.Strokes = make([]strokes.Stroke, 0, int(size.strokes))
	e.place(&p.model, identity, holder{upScale: 1})
	if len(d.Strokes) > maxStrokes {
		return nil, tooMany(0, maxStrokes, "lines once its blocks are expanded")
	}
	// Huge scales multiply up to infinities; nothing so far away is part of a building.
	d.Strokes = slices.DeleteFunc(d.Strokes, func(s strokes.Stroke) bool {
		return !(math.Abs(s.A.X)+math.Abs(s.A.Y)+math.Abs(s.B.X)+math.Abs(s.B.Y)+math.Abs(s.Width) < 5*maxNumber) || s.A == s.B
	})
	for _, l := range p.layers {
		d.Layers = append(d.Layers, l.Layer)
	}
	return d, nil
}

func (e *expander) measure(b *block, depth, line int) (extent, error) {
	size, known := e.extents[b]
	if size.open {
		return size, fault.At("", line, fmt.Sprintf("block %q contains itself", b.name), "run AUDIT in the CAD program and export the DXF again")
	}
	if depth+size.depth > maxNesting {
		return size, tooMany(line, maxNesting, "levels of blocks within blocks")
	}
	if known {
		return size, nil
	}
	e.extents[b] = extent{open: true}
	size.strokes = float64(len(b.strokes))
	for _, in := range b.inserts {
		child, ok := e.blocks[in.name]
		if !ok {
			size.copies++
			continue
		}
		inner, err := e.measure(child, depth+1, in.line)
		if err != nil {
			return size, err
		}
		size.strokes += in.columns * in.rows * inner.strokes
		size.copies += in.columns * in.rows * (inner.copies + 1)
		size.depth = max(size.depth, inner.depth+1)
		if max(size.strokes, size.copies) > maxStrokes {
			return size, tooMany(in.line, maxStrokes, "lines once its blocks are expanded")
		}
	}
	e.extents[b] = size
	return size, nil
}

// holder is what the content of a block inherits from the inserts that hold it.
type holder struct {
	Layer, Block       int32
	elevation, upScale float32
}

func (h holder) raise(elevation float32) float32 { return h.elevation + h.upScale*elevation }

// place adds a block's strokes and labels.
func (e *expander) place(b *block, m geom.Affine, holder holder) {
	d := e.drawing
	for _, l := range b.labels[:min(len(b.labels), maxLabels-len(d.Labels))] {
		l.At, l.Up, l.Layer, l.Elevation = m.Apply(l.At), m.Turn(l.Up), cmp.Or(l.Layer, holder.Layer), holder.raise(l.Elevation)
		d.Labels = append(d.Labels, l)
	}
	for kind, count := range b.unread {
		d.Unread[kind] += count
	}
	for _, s := range b.strokes {
		if len(d.Strokes) > maxStrokes {
			return
		}
		if s.Layer == 0 {
			s.Layer = holder.Layer
		}
		if s.Style&byLayer != 0 && e.layers[s.Layer].dashed {
			s.Style |= strokes.Dashed
		}
		s.Block, s.Style, s.Elevation = holder.Block, s.Style&^byLayer, holder.raise(s.Elevation)
		d.Strokes = appendStroke(m, d.Strokes, s)
	}
	for _, in := range b.inserts {
		if child, ok := e.blocks[in.name]; ok {
			e.placeInsert(in, child, m, holder)
		}
	}
}

func (e *expander) placeInsert(in insert, child *block, m geom.Affine, holder holder) {
	holder.elevation, holder.upScale = holder.raise(in.elevation), holder.upScale*in.upScale
	if in.layer != 0 {
		holder.Layer = in.layer
		if e.layers[in.layer].frozen { // freezing hides the whole insert, whatever layers it draws on
			return
		}
	}
	index, known := e.blockIndex[child]
	if !known {
		index = int32(len(e.drawing.Blocks))
		e.blockIndex[child], e.drawing.Blocks = index, append(e.drawing.Blocks, child.name)
		if child.external && len(child.strokes)+len(child.inserts) == 0 {
			e.drawing.External = append(e.drawing.External, child.name)
		}
	}
	if !strings.HasPrefix(child.name, "*") {
		holder.Block = index
	}
	content := in.scale.After(shift(-child.base.X, -child.base.Y))
	for row := 0.0; row < in.rows; row++ {
		for column := 0.0; column < in.columns; column++ {
			cell := in.place.After(shift(column*in.spacing.X, row*in.spacing.Y))
			e.place(child, m.After(cell).After(content), holder)
		}
	}
}
