package maps

import (
	"strconv"
	"strings"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
)

type face struct {
	font.Face
	sizePx float64
}

// fonts belong to one map, as a face is not safe for concurrent use.
type fonts struct{ title, label, text, tiny face }

var (
	regular = sync.OnceValue(func() *opentype.Font { return must(opentype.Parse(goregular.TTF)) })
	bold    = sync.OnceValue(func() *opentype.Font { return must(opentype.Parse(gobold.TTF)) })
)

func must[T any](value T, err error) T {
	if err != nil {
		panic("maps: embedded font: " + err.Error())
	}
	return value
}

func newFonts() fonts {
	sized := func(f *opentype.Font, sizePx float64) face {
		return face{must(opentype.NewFace(f, &opentype.FaceOptions{Size: sizePx, DPI: 72})), sizePx}
	}
	return fonts{title: sized(bold(), 32), label: sized(bold(), 20), text: sized(regular(), 22), tiny: sized(regular(), 17)}
}

func (f face) width(text string) float64 { return float64(font.MeasureString(f, text).Ceil()) }

// fit returns text on one line, cut short with an ellipsis if it is too wide.
func (f face) fit(text string, widthPx float64) string {
	const longest = 300
	letters := []rune(strings.Join(strings.Fields(text), " "))
	text = string(letters)
	for kept := min(len(letters), longest); kept > 0 && (len(text) > 4*longest || f.width(text) > widthPx); kept-- {
		text = string(letters[:kept-1]) + "…"
	}
	return text
}

// write centres text on y. With align 0 it starts at x, and with 1 it ends there.
func (c *canvas) write(f face, colour, text string, x, y, align float64) {
	c.SetFontFace(f)
	c.SetHexColor(colour)
	c.DrawString(text, float64(int(x-align*f.width(text))), float64(int(y+0.36*f.sizePx)))
}

// number writes a round figure without the noise of binary fractions.
func number(value float64) string {
	text := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(value, 'f', 3, 64), "0"), ".")
	if text == "-0" {
		return "0"
	}
	return strings.Replace(text, "-", "−", 1)
}
