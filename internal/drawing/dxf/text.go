package dxf

import (
	"math"
	"regexp"
	"strings"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

const longestLabel = 400 // bytes with formatting; anything longer is a note and no room's name

// addText adds a TEXT, or the value of a block's attribute.
func addText(pen pen, r *record) {
	const centred, right, middle = 1, 2, 4
	across, up := r.number(72, 0), r.number(73, 0)
	if r.kind == "ATTRIB" {
		if up = r.number(74, 0); r.flag(70, 1) { // invisible
			return
		}
	}
	at, anchor := r.point(11), geom.Point{X: across / 2, Y: max(0, up-1) / 2}
	switch {
	case across == middle:
		anchor = geom.Point{X: 0.5, Y: 0.5}
	case across != centred && across != right && up == 0, across > right:
		at, anchor = r.point(10), geom.Point{}
	}
	pen.label(r.text(1), at, anchor, r.number(40, 0), radians(r.number(50, 0)))
}

// addParagraph adds an MTEXT, whose attachment counts from 1 at the top left to 9 at the bottom right.
func addParagraph(pen pen, r *record) {
	if r.text(3) != "" { // the first part of a long text
		return
	}
	attachment, turn := max(0, min(8, int(r.number(71, 1))-1)), radians(r.number(50, 0))
	if along := r.point(11); along != (geom.Point{}) {
		turn = math.Atan2(along.Y, along.X)
	}
	anchor := geom.Point{X: float64(attachment%3) / 2, Y: 1 - float64(attachment/3)/2}
	pen.flat().label(r.text(1), r.point(10), anchor, r.number(40, 0), turn)
}

func (pen pen) label(raw string, at, anchor geom.Point, height, turn float64) {
	p := pen.parser
	if len(raw) > longestLabel || height <= 0 || len(p.current.labels) >= maxLabels {
		return
	}
	if text := plainText(decodeName(raw, p.codePage)); text != "" {
		up := pen.place.Turn(strokes.OnCircle(geom.Point{}, height, turn+math.Pi/2))
		p.current.labels = append(p.current.labels,
			strokes.Label{Text: text, At: pen.place.Apply(at), Up: up, Anchor: anchor, Layer: pen.like.Layer, Elevation: pen.like.Elevation})
		p.stored++
	}
}

var (
	formatting = regexp.MustCompile(`\\[ACcFfHQTWp][^;]*;|\\[LlOoKk]|%%[uUoO]|[{}]`)
	stacked    = regexp.MustCompile(`\\S([^;^#/]*)[\^#/]?([^;]*);`)
	symbols    = strings.NewReplacer(`\P`, "\n", `\~`, " ", `\\`, `\`, "%%d", "°", "%%D", "°", "%%p", "±", "%%P", "±", "%%c", "Ø", "%%C", "Ø")
)

// plainText takes the codes for fonts, colours and the like out of a text.
func plainText(text string) string {
	if strings.ContainsAny(text, `\%{`) {
		text = symbols.Replace(stacked.ReplaceAllString(formatting.ReplaceAllString(text, ""), "$1 $2"))
	}
	return strings.TrimSpace(text)
}
