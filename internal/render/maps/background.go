package maps

import (
	"cmp"
	"image"
	"image/color"
	_ "image/jpeg" // a background is a PNG or a JPEG
	"io"
	"os"
	"path/filepath"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

const maxBackgroundPixels = 150_000_000

func (c *canvas) loadBackground() error {
	background := c.floor.Background
	if background == nil || c.Dir == "" {
		return nil
	}
	// A picture with no scale cannot be lined up with anything.
	if background.MetresPerPixel == 0 && len(c.floor.Walls)+len(c.region.Outline)+len(c.Points) > 0 {
		return nil
	}
	var err error
	c.background, err = ReadPicture(filepath.Join(c.Dir, background.Image), "import the drawing again, or remove background: from site.yaml")
	return err
}

// ReadPicture reads a user's PNG or JPEG. next says what to do about one that cannot be used.
func ReadPicture(path, next string) (image.Image, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Reading(path, err)
	}
	defer func() { _ = file.Close() }()
	config, _, err := image.DecodeConfig(file)
	if err == nil && config.Width*config.Height > maxBackgroundPixels {
		return nil, fault.At(path, 0, "has more than 150 million pixels", next)
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, fault.Reading(path, err)
	}
	picture, _, err := image.Decode(file)
	if err != nil {
		return nil, fault.At(path, 0, "is not a whole PNG or JPEG picture", next)
	}
	return picture, nil
}

// unscaled reports whether the map shows only a picture whose size is not known, and so is in pixels.
func (c *canvas) unscaled() bool {
	return c.background != nil && c.floor.Background.MetresPerPixel == 0
}

func (c *canvas) backgroundBox() geom.Box {
	size, low := c.background.Bounds().Size(), geom.Point(c.floor.Background.Origin)
	return geom.Box{Min: low, Max: low.Add(geom.Point{X: float64(size.X), Y: float64(size.Y)}.Scale(cmp.Or(c.floor.Background.MetresPerPixel, 1)))}
}

func (c *canvas) drawBackground() {
	if c.background == nil {
		return
	}
	box, source := c.backgroundBox(), c.background.Bounds()
	left, top := c.toPixel(site.Point{X: box.Min.X, Y: box.Max.Y})
	zoom := box.Size().X * c.pxPerM / float64(source.Dx())
	frame := c.pixels.SubImage(c.frame).(*image.RGBA)
	draw.BiLinear.Transform(frame, f64.Aff3{zoom, 0, left, 0, zoom, top}, c.background, source, draw.Over, nil)
	if len(c.floor.Walls) == 0 && c.Field == nil && len(c.Points) == 0 {
		return
	}
	// Pale and grey, so that the drawing's own colours are not read as levels or materials.
	for y := c.frame.Min.Y; y < c.frame.Max.Y; y++ {
		for x := c.frame.Min.X; x < c.frame.Max.X; x++ {
			p := frame.RGBAAt(x, y)
			pale := uint8(255 - (255-(299*int(p.R)+587*int(p.G)+114*int(p.B))/1000)*2/5)
			frame.SetRGBA(x, y, color.RGBA{pale, pale, pale, 255})
		}
	}
}
