package dxf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// record is the tags from one code 0 up to the next: an entity, a table entry or a section's start.
type record struct {
	kind string
	line int
	tags []tag
}

func (r *record) text(code int) string {
	for _, t := range r.tags {
		if t.code == code {
			return t.text
		}
	}
	return ""
}

func (r *record) number(code int, otherwise float64) float64 {
	for _, t := range r.tags {
		if t.code == code {
			return t.number
		}
	}
	return otherwise
}

func (r *record) flag(code, bit int) bool { return int(r.number(code, 0))&bit != 0 }

func (r *record) point(xCode int) geom.Point {
	return geom.Point{X: r.number(xCode, 0), Y: r.number(xCode+10, 0)}
}

// block is a named group of strokes and of inserts of other blocks. Model space is one too.
type block struct {
	name     string
	base     geom.Point
	external bool
	strokes  []strokes.Stroke
	labels   []strokes.Label
	inserts  []insert
	unread   map[string]int
}

type layer struct {
	strokes.Layer
	frozen, dashed bool
}

// byLayer marks a stroke whose line type is its layer's, until expansion settles which layer that is.
const byLayer strokes.Style = 1 << 7

type parser struct {
	in       *scanner
	section  string
	finished bool // the ENTITIES section was read to its end
	units    int
	codePage string

	layers      []layer
	layerIndex  map[string]int32 // by the raw name, and by the decoded one in lower case
	dashedTypes map[string]bool
	blocks      map[string]*block
	model       block
	current     *block
	polyline    *polyline // an old-style polyline whose vertices are still to come
	stored      int

	blocksListed int // in the table of blocks
}

func newParser(in *scanner) *parser {
	p := &parser{in: in, layerIndex: map[string]int32{}, dashedTypes: map[string]bool{}, blocks: map[string]*block{}}
	p.layerNamed("0") // index 0: its strokes take the layer of the insert that holds them
	return p
}

func (p *parser) parse(ctx context.Context) error {
	var r record
	for count := 0; ; count++ {
		if count%(1<<16) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		t, err := p.in.next()
		if errors.Is(err, io.EOF) {
			return p.end(&r)
		}
		if err != nil {
			return err
		}
		if t.code != 0 {
			if len(r.tags) == maxTags {
				return tooMany(r.line, maxTags, "values in one entity")
			}
			r.tags = append(r.tags, t)
			continue
		}
		if err := p.take(&r); err != nil || p.complete() {
			return err
		}
		r = record{strings.ToUpper(t.text), p.in.line, r.tags[:0]}
		if r.kind == "EOF" {
			return p.end(&r)
		}
	}
}

// complete reports that the rest of the file can add nothing. Blocks nearly always come before entities,
// and some programs write several ENTITIES sections in a row.
func (p *parser) complete() bool {
	return p.finished && (len(p.blocks) > 0 || len(p.model.inserts) == 0) && p.section == "OBJECTS"
}

func (p *parser) end(last *record) error {
	if last.kind == "SECTION" {
		p.startSection(last)
	}
	closed := last.kind == "EOF" || last.kind == "ENDSEC"
	switch {
	case p.finished && p.section != "ENTITIES":
		return nil
	case p.section == "ENTITIES" && closed:
		p.endPolyline()
		return nil
	case p.section == "ENTITIES":
		return fault.At("", p.in.line, "the file is cut short, so walls may be missing", "copy it again, or "+exportAgain)
	case p.section != "" && last.kind != "EOF":
		cause := fmt.Sprintf("the file is cut short: it stops in its %.20s section, before the floor plan itself (ENTITIES) begins", decodeName(p.section, ""))
		return &fault.Error{Line: p.in.line, Cause: cause, Next: "copy it again, or " + exportAgain, Err: io.ErrUnexpectedEOF}
	}
	return fault.At("", 0, "the file has no ENTITIES section, so it holds no drawing", exportAgain)
}

func (p *parser) take(r *record) error {
	if r.kind != "VERTEX" {
		p.endPolyline()
	}
	switch {
	case r.kind == "SECTION":
		p.startSection(r)
	case r.kind == "ENDSEC":
		p.finished = p.finished || p.section == "ENTITIES"
		p.section, p.current = "", nil
	case p.section == "TABLES":
		p.tableEntry(r)
	case r.kind == "BLOCK":
		p.current = &block{name: decodeName(r.text(2), p.codePage), base: r.point(10), external: r.flag(70, 4)}
		p.blocks[strings.ToLower(p.current.name)] = p.current
	case r.kind == "ENDBLK":
		p.current = nil
	case p.current != nil:
		if err := p.entity(r); err != nil {
			return err
		}
	}
	if len(p.layers)+len(p.blocks)+len(p.dashedTypes) > maxNames {
		return tooMany(r.line, maxNames, "layers and blocks")
	}
	if p.stored > maxStrokes {
		return tooMany(r.line, maxStrokes, "lines")
	}
	return nil
}

func (p *parser) startSection(r *record) {
	p.section, p.current = strings.ToUpper(r.text(2)), nil
	if p.section == "ENTITIES" {
		p.current = &p.model
	}
	for i := 1; i < len(r.tags); i++ {
		switch r.tags[i-1].text {
		case "$INSUNITS":
			if units := r.tags[i].number; math.Abs(units) < 100 {
				p.units = int(units)
			}
		case "$DWGCODEPAGE":
			p.codePage = r.tags[i].text
		}
	}
}

func (p *parser) tableEntry(r *record) {
	switch r.kind {
	case "BLOCK_RECORD":
		p.blocksListed++
	case "LTYPE":
		p.dashedTypes[strings.ToLower(r.text(2))] = r.number(73, 0) > 1
	case "LAYER":
		index := p.layerNamed(r.text(2))
		l := &p.layers[index]
		l.frozen = r.flag(70, 1)
		l.Hidden = l.frozen || r.number(62, 1) < 0
		l.dashed = p.dashedTypes[strings.ToLower(r.text(6))]
	}
}

// layerNamed returns a layer's index, adding it if need be. Names ignore case.
func (p *parser) layerNamed(raw string) int32 {
	if index, ok := p.layerIndex[raw]; ok || raw == "" {
		return index
	}
	name := decodeName(raw, p.codePage)
	index, ok := p.layerIndex[strings.ToLower(name)]
	if !ok {
		index = int32(len(p.layers))
		p.layers = append(p.layers, layer{Layer: strokes.Layer{Name: name}})
		p.layerIndex[strings.ToLower(name)] = index
	}
	if len(p.layerIndex) < 2*maxNames {
		p.layerIndex[raw] = index
	}
	return index
}
