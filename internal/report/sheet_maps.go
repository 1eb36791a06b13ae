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
	leads        bool   // it is the one to build from, and may take room from the next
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
	// Two go on a page, with their captions.
	const halfPage, leadingShare, leastShare = 0.44, 0.52, 0.3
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
		share := halfPage
		if left := sheet.PageShareLeft(); p.leads {
			share = leadingShare
		} else if !further && left >= leastShare {
			share = min(share, left)
		}
		sheet.ShowPicture(p.png, share, p.title)
	}
}
