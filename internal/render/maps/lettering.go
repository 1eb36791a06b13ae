package maps

import (
	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/opentype"
)

// Lettering is the maps' typeface at one size, for other drawings. It is not safe for concurrent use.
type Lettering struct{ face face }

// NewLettering returns the regular or the bold face.
func NewLettering(sizePx float64, isBold bool) Lettering {
	typeface := regular()
	if isBold {
		typeface = bold()
	}
	return Lettering{face{must(opentype.NewFace(typeface, &opentype.FaceOptions{Size: sizePx, DPI: 72})), sizePx}}
}

// Write starts text at x and centres it on y. It is cut short with an ellipsis if it is wider than its room.
func (l Lettering) Write(on *gg.Context, colour, text string, x, y, roomPx float64) {
	(&canvas{Context: on}).write(l.face, colour, l.face.fit(text, roomPx), x, y, 0)
}
