package dxf

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// pen adds one entity's strokes to the block being read.
type pen struct {
	parser *parser
	like   strokes.Stroke // layer, style and width
	place  geom.Affine
}

func (pen pen) stroke(a, b geom.Point, bulge float64) {
	p, s := pen.parser, pen.like
	if a == b || p.stored > maxStrokes {
		return
	}
	if math.Abs(bulge) > 1e-6 {
		s.Bulge = bulge
	}
	s.A, s.B = a, b
	before := len(p.current.strokes)
	p.current.strokes = appendStroke(pen.place, p.current.strokes, s)
	p.stored += len(p.current.strokes) - before
}

func (pen pen) styled(style strokes.Style) pen {
	pen.like.Style |= style
	return pen
}

// flat is for entities whose points are in world coordinates whatever their extrusion.
func (pen pen) flat() pen {
	pen.place = identity
	return pen
}

type vertex struct {
	at           geom.Point
	bulge, width float64
}

func (pen pen) path(vertices []vertex, closed bool) {
	width := pen.like.Width
	for i, v := range vertices {
		if i+1 < len(vertices) || closed {
			pen.like.Width = max(width, v.width)
			pen.stroke(v.at, vertices[(i+1)%len(vertices)].at, v.bulge)
		}
	}
}

// shapes draws each kind of entity that has line work.
var shapes = map[string]func(pen, *record){
	"LINE": func(pen pen, r *record) { pen.flat().stroke(r.point(10), r.point(11), 0) },
	"ARC": func(pen pen, r *record) {
		pen.arc(r.point(10), r.number(40, 0), radians(r.number(50, 0)), radians(r.number(51, 360)))
	},
	"CIRCLE": func(pen pen, r *record) { pen.arc(r.point(10), r.number(40, 0), 0, 2*math.Pi) },
	"LWPOLYLINE": func(pen pen, r *record) {
		pen.like.Width = r.number(43, 0)
		pen.path(vertices(r.tags, 10), r.flag(70, 1))
	},
	"POLYLINE": startPolyline,
	"VERTEX":   addVertex,
	"ELLIPSE":  drawEllipse,
	"SPLINE":   func(pen pen, r *record) { pen.flat().spline(r, int(r.number(71, 3))) },
	"MLINE":    drawMultiline,
	"HATCH":    drawHatch,
	"SOLID":    drawSolid,
	"TRACE":    drawSolid,
	"INSERT":   addInsert,
	"TEXT":     addText,
	"ATTRIB":   addText,
	"MTEXT":    addParagraph,
}

// mayBeWall reports the kinds of entity in which building programs keep walls that only they can read.
func mayBeWall(kind string) bool {
	return strings.HasSuffix(kind, "_WALL") || kind == "ACAD_PROXY_ENTITY" || kind == "3DSOLID" ||
		kind == "3DFACE" || kind == "REGION" || kind == "MESH"
}

func (p *parser) entity(r *record) error {
	const invisible, paperSpace = 60, 67
	if r.flag(invisible, 1) || (p.current == &p.model && r.flag(paperSpace, 1)) {
		return nil
	}
	draw, ok := shapes[r.kind]
	if !ok {
		if mayBeWall(r.kind) {
			p.skip(r.kind)
		}
		return nil
	}
	for _, t := range r.tags {
		if t.code < 240 && !(math.Abs(t.number) < maxNumber) {
			if slices.Contains([]string{"HATCH", "TEXT", "ATTRIB", "MTEXT"}, r.kind) {
				return nil // real files hold wild pattern offsets; a hatch only repeats its wall, and text is none
			}
			cause := fmt.Sprintf("a %s has a value (group %d) that is not a usable number", r.kind, t.code)
			return fault.At("", r.line, cause, "run AUDIT in the CAD program and export the DXF again")
		}
	}
	like := strokes.Stroke{Layer: p.layerNamed(r.text(8)), Elevation: elevationOf(r)}
	if lineType := strings.ToLower(r.text(6)); lineType == "" || lineType == "bylayer" {
		like.Style = byLayer
	} else if p.dashedTypes[lineType] {
		like.Style = strokes.Dashed
	}
	draw(pen{p, like, objectPlane(r)}, r)
	return nil
}

// elevationOf returns the height of an entity's first point, which is measured downwards in a mirrored plane.
func elevationOf(r *record) float32 {
	elevation := r.number(38, r.number(30, 0))
	if r.kind != "LINE" && r.number(230, 1) < 0 {
		elevation = -elevation
	}
	return float32(elevation)
}

func (p *parser) skip(kind string) {
	const mostKinds = 16
	if p.current.unread == nil {
		p.current.unread = map[string]int{}
	}
	kind = decodeName(kind, "")
	if _, ok := p.current.unread[kind]; ok || len(p.current.unread) < mostKinds {
		p.current.unread[kind]++
	}
}

// vertices gathers the points that start with xCode, each with the bulge and width after it.
func vertices(tags []tag, xCode int) []vertex {
	var found []vertex
	var startWidth float64
	for _, t := range tags {
		if t.code == xCode {
			found, startWidth = append(found, vertex{at: geom.Point{X: t.number}}), 0
		}
		if len(found) == 0 {
			continue
		}
		switch last := &found[len(found)-1]; t.code {
		case xCode + 10:
			last.at.Y = t.number
		case 40:
			startWidth = t.number
		case 41:
			last.width = min(startWidth, t.number) // a taper is an arrowhead
		case 42:
			last.bulge = t.number
		}
	}
	return found
}

type polyline struct {
	pen      pen
	closed   bool
	vertices []vertex
}

func startPolyline(pen pen, r *record) {
	const spatial, mesh = 8, 16 | 64
	if r.flag(70, mesh) {
		pen.parser.skip("MESH")
		return
	}
	if r.flag(70, spatial) {
		pen = pen.flat()
	}
	pen.like.Width = min(r.number(40, 0), r.number(41, 0))
	pen.parser.polyline = &polyline{pen: pen, closed: r.flag(70, 1)}
}

func addVertex(pen pen, r *record) {
	const splineFrame = 16
	if line := pen.parser.polyline; line != nil && !r.flag(70, splineFrame) {
		line.vertices = append(line.vertices, vertex{r.point(10), r.number(42, 0), min(r.number(40, 0), r.number(41, 0))})
		pen.parser.stored++
	}
}

func (p *parser) endPolyline() {
	if line := p.polyline; line != nil {
		p.polyline = nil
		p.stored -= len(line.vertices)
		line.pen.path(line.vertices, line.closed)
	}
}

func drawSolid(pen pen, r *record) {
	// The third and fourth corners are stored crosswise.
	corners := []vertex{{at: r.point(10)}, {at: r.point(11)}, {at: r.point(13)}, {at: r.point(12)}}
	if math.IsNaN(r.number(13, math.NaN())) {
		corners[2] = corners[3]
	}
	pen.styled(strokes.Fill).path(corners, true)
}

// drawMultiline draws each parallel line of an MLINE, which lies along every vertex's mitre
// at the distance of its first parameter.
func drawMultiline(pen pen, r *record) {
	var (
		lines      [][]vertex
		at, mitre  geom.Point
		line       int
		wantOffset bool
	)
	for _, t := range r.tags {
		switch t.code {
		case 11:
			at.X, line = t.number, 0
		case 21:
			at.Y = t.number
		case 13:
			mitre.X = t.number
		case 23:
			mitre.Y = t.number
		case 74:
			wantOffset = true
		case 41:
			if wantOffset {
				if line == len(lines) {
					lines = append(lines, nil)
				}
				lines[line] = append(lines[line], vertex{at: at.Add(mitre.Scale(t.number))})
				line, wantOffset = line+1, false
			}
		}
	}
	for _, points := range lines {
		pen.flat().path(points, r.flag(71, 2))
	}
}

// drawHatch draws a hatch's boundary and not its pattern: some plans show walls by their fill alone.
func drawHatch(pen pen, r *record) {
	pen = pen.styled(strokes.Fill)
	for _, loop := range splitAt(upTo(r.tags, 75), 92) {
		const isPolyline = 2
		if loop.flag(92, isPolyline) {
			pen.path(vertices(loop.tags, 10), true)
			continue
		}
		for _, edge := range splitAt(loop.tags, 72) {
			drawHatchEdge(pen, &edge)
		}
	}
}

func drawHatchEdge(pen pen, edge *record) {
	const line, arc, spline = 1, 2, 4
	switch edge.number(72, 0) {
	case line:
		pen.stroke(edge.point(10), edge.point(11), 0)
	case arc:
		start, end := radians(edge.number(50, 0)), radians(edge.number(51, 360))
		if !edge.flag(73, 1) { // clockwise edges store their angles mirrored
			start, end = -end, -start
		}
		pen.arc(edge.point(10), edge.number(40, 0), start, end)
	case spline:
		pen.spline(edge, int(edge.number(94, 3)))
	}
}

func upTo(tags []tag, code int) []tag {
	for i, t := range tags {
		if t.code == code {
			return tags[:i]
		}
	}
	return tags
}

// splitAt cuts tags into runs that each start with code.
func splitAt(tags []tag, code int) []record {
	var runs []record
	for tags = tags[len(upTo(tags, code)):]; len(tags) > 0; {
		length := 1 + len(upTo(tags[1:], code))
		runs, tags = append(runs, record{tags: tags[:length]}), tags[length:]
	}
	return runs
}
