package report

import (
	"slices"

	"github.com/wallfit/wallfit/internal/report/book"
)

// picture is a map, drawn.
type picture struct {
	floor, title string
	caption      string
	png          []byte
	saveAs       string // what its own file is called, if it gets one
	further      bool   // for the engineer, and so left out of the print
}

func (l *layout) mapsSheet() *book.Sheet {
	if len(l.pictures) == 0 {
		return nil
	}
	sheet := l.book.NewSheet("Maps", "Maps", 71, 71) // LibreOffice shrinks no single column to fit a page
	l.addPictures(sheet, false, "")
	if slices.ContainsFunc(l.pictures, func(p *picture) bool { return p.further }) {
		sheet.EndPrint()
		l.addPictures(sheet, true, "Further maps: ")
	}
	return sheet
}

func (l *layout) addPictures(sheet *book.Sheet, further bool, prefix string) {
	const pageShare = 0.44 // two on a page, with their captions
	heading := ""
	for _, p := range l.pictures {
		if p.further != further {
			continue
		}
		if heading != prefix+p.floor {
			heading = prefix + p.floor
			sheet.Heading(heading)
		}
		sheet.Note(p.caption)
		sheet.ShowPicture(p.png, pageShare, p.title)
	}
}
