// Package letterhead says whom a document is for and who made it, from the report: key of site.yaml.
package letterhead

import (
	"bytes"
	"image"
	"image/png"
	"path/filepath"

	"golang.org/x/image/draw"

	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/internal/report/book"
	"github.com/wallfit/wallfit/surveys/site"
)

// Letterhead is what heads a first page. The zero value adds nothing.
type Letterhead struct {
	Client, Engineer string
	logo             []byte // a PNG
}

// Of reads a site's letterhead, with its logo from the project folder. If the logo cannot be read, the error is
// worth a warning, and the rest is still usable.
func Of(s *site.Site, dir string) (Letterhead, error) {
	head := Letterhead{Client: s.Report.Client, Engineer: s.Report.Engineer}
	if s.Report.Logo == "" {
		return head, nil
	}
	logo, err := maps.ReadPicture(filepath.Join(dir, s.Report.Logo), "save the logo as a PNG or a JPEG, or remove logo: from site.yaml")
	if err != nil {
		return head, err
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, shrunk(logo)); err != nil {
		return head, err
	}
	head.logo = encoded.Bytes()
	return head, nil
}

// shrunk keeps a photograph from swelling the document. This many pixels print sharply at a logo's size.
func shrunk(logo image.Image) image.Image {
	const longestPx = 800
	size := logo.Bounds().Size()
	longest := max(size.X, size.Y)
	if longest <= longestPx {
		return logo
	}
	small := image.NewRGBA(image.Rect(0, 0, max(1, size.X*longestPx/longest), max(1, size.Y*longestPx/longest)))
	draw.BiLinear.Scale(small, small.Rect, logo, logo.Bounds(), draw.Src, nil)
	return small
}

// Add puts the logo beside a new sheet's title, and adds a row for each name.
func (h Letterhead) Add(sheet *book.Sheet) {
	if h.logo != nil {
		sheet.Logo(h.logo)
	}
	sheet.Gap()
	if h.Client != "" {
		sheet.Fact("Client", h.Client)
	}
	if h.Engineer != "" {
		sheet.Fact("Engineer", h.Engineer)
	}
}
