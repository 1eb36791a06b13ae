package report

import "github.com/wallfit/wallfit/internal/report/book"

// picture is a map, drawn.
type picture struct {
	floor, title string
	caption      string
	png          []byte
	saveAs       string // what its own file is called, if it gets one
}

func (l *layout) mapsSheet() *book.Sheet {
	if l.site == nil && len(l.pictures) == 0 {
		return nil
	}
	// Two of the tallest fit on a page.
	const widestPx, tallestPx = 980, 575
	sheet := l.book.NewSheet("Maps", "Maps", 71, 71) // LibreOffice shrinks no single column to fit a page
	for i, p := range l.pictures {
		if i == 0 || p.floor != l.pictures[i-1].floor {
			sheet.Heading(p.floor)
		}
		sheet.Note(p.caption)
		sheet.Show(book.Picture(p.png, widestPx, tallestPx, p.title))
	}
	return sheet
}
