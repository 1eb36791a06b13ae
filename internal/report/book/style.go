package book

import "github.com/xuri/excelize/v2"

const (
	navy = "1F3864"
	grey = "595959"
)

var numberFormats = map[Format]string{Text: "@", Whole: "0", Tenths: "0.0", Hundredths: "0.00", Percent: `0.0"%"`}

type styleKey struct {
	kind   rowKind
	format Format
	look   Look
	inList bool
}

func fontOf(kind rowKind, look Look) excelize.Font {
	font := excelize.Font{Family: "Arial", Size: 10, Color: "000000"}
	switch {
	case kind == titleRow:
		font.Size, font.Bold, font.Color = 16, true, navy
	case kind == headingRow:
		font.Size, font.Bold, font.Color = 12, true, navy
	case kind == headerRow:
		font.Bold, font.Color = true, "FFFFFF"
	case kind == bannerRow:
		font.Bold, font.Color = true, "9C3400"
	case kind == noteRow, kind == hintRow:
		font.Color = grey
	case look == Muted:
		font.Italic, font.Color = true, grey
	case look == Editable:
		font.Color = "0000C0"
	case look == Strong, look == Verdict:
		font.Bold = true
	}
	return font
}

func fill(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

func (k styleKey) style() *excelize.Style {
	font := fontOf(k.kind, k.look)
	style := &excelize.Style{Font: &font, Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "center", WrapText: !k.inList}}
	if code, found := numberFormats[k.format]; found && k.kind != headerRow {
		style.CustomNumFmt = &code
	}
	switch k.kind {
	case headerRow:
		style.Fill, style.Alignment.Indent = fill(navy), 1
		style.Border = []excelize.Border{{Type: "left", Color: "FFFFFF", Style: 1}}
		if k.inList {
			style.Alignment.Vertical, style.Alignment.WrapText = "top", true
		}
	case bannerRow:
		style.Fill, style.Alignment.Indent = fill("FCE4D6"), 1
	case tableRow:
		style.Border, style.Alignment.Indent = []excelize.Border{{Type: "bottom", Color: "D9D9D9", Style: 1}}, 1
	}
	if k.format.numeric() {
		style.Alignment.Horizontal, style.Alignment.Indent = "right", 0
	}
	switch k.look {
	case Editable:
		style.Fill = fill("FFF9DB")
	case Verdict:
		style.Alignment.Horizontal = "center"
	case Muted:
		style.Fill = fill("F2F2F2")
	case Signature:
		style.Border[0].Color, style.Alignment.Vertical = grey, "bottom"
	}
	return style
}
