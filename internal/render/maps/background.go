package maps

import (
	"cmp"
	"image"
	_ "image/jpeg" // a background is a PNG or a JPEG
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

const maxBackgroundPixels = 150_000_000

// backdrop is a floor's drawing as its file stands now.
type backdrop struct {
	site.Background
	path     string
	modified time.Time
	sizePx   image.Point
}

const reimport = "import the drawing again, or remove background: from site.yaml"

func (c *canvas) loadBackground() error {
	background := c.floor.Background
	if background == nil || c.Dir == "" {
		return nil
	}
	// A picture with no scale cannot be lined up with anything.
	if background.MetresPerPixel == 0 && len(c.floor.Walls)+len(c.region.Outline)+len(c.Points) > 0 {
		return nil
	}
	b := &backdrop{Background: *background, path: filepath.Join(c.Dir, background.Image)}
	info, err := os.Stat(b.path)
	if err != nil {
		return fault.Reading(b.path, err)
	}
	b.modified, c.background = info.ModTime(), b
	b.sizePx, err = pictureSize(b.path, reimport)
	return err
}

func decodeFile[T any](path, next string, decode func(io.Reader) (T, string, error)) (decoded T, err error) {
	file, err := os.Open(path)
	if err != nil {
		return decoded, fault.Reading(path, err)
	}
	defer func() { _ = file.Close() }()
	if decoded, _, err = decode(file); err != nil {
		return decoded, fault.At(path, 0, "is not a whole PNG or JPEG picture", next)
	}
	return decoded, nil
}

func pictureSize(path, next string) (image.Point, error) {
	config, err := decodeFile(path, next, image.DecodeConfig)
	if err == nil && config.Width*config.Height > maxBackgroundPixels {
		err = fault.At(path, 0, "has more than 150 million pixels", next)
	}
	return image.Pt(config.Width, config.Height), err
}

// ReadPicture reads a user's PNG or JPEG. next says what to do about one that cannot be used.
func ReadPicture(path, next string) (image.Image, error) {
	if _, err := pictureSize(path, next); err != nil {
		return nil, err
	}
	return decodeFile(path, next, image.Decode)
}

// unscaled reports whether the map shows only a picture whose size is not known, and so is in pixels.
func (c *canvas) unscaled() bool {
	return c.background != nil && c.floor.Background.MetresPerPixel == 0
}

func (c *canvas) backgroundBox() geom.Box {
	size, low := c.background.sizePx, geom.Point(c.floor.Background.Origin)
	return geom.Box{Min: low, Max: low.Add(geom.Point{X: float64(size.X), Y: float64(size.Y)}.Scale(cmp.Or(c.floor.Background.MetresPerPixel, 1)))}
}

// lastDrawing keeps the drawing of the last map, as a floor's maps are drawn one after another, and reading and
// scaling a large picture takes longer than all the rest of a map.
var lastDrawing struct {
	sync.Mutex
	backdrop
	view
	scaled *scaledDrawing
}

// scaledDrawing is a drawing in a map's frame. Its users must not change it.
type scaledDrawing struct {
	onWhite *image.RGBA
	ink     func() []uint8
}

func (c *canvas) scaleDrawing() (*scaledDrawing, error) {
	last := &lastDrawing
	last.Lock()
	defer last.Unlock()
	if last.scaled != nil && last.backdrop == *c.background && last.view == c.view {
		return last.scaled, nil
	}
	picture, err := ReadPicture(c.background.path, reimport)
	if err != nil {
		return nil, err
	}
	box, scaled := c.backgroundBox(), image.NewRGBA(c.frame)
	left, top := c.toPixel(site.Point{X: box.Min.X, Y: box.Max.Y})
	zoom := box.Size().X * c.pxPerM / float64(c.background.sizePx.X)
	draw.Draw(scaled, c.frame, image.White, image.Point{}, draw.Src)
	draw.BiLinear.Transform(scaled, f64.Aff3{zoom, 0, left, 0, zoom, top}, picture, picture.Bounds(), draw.Over, nil)
	last.backdrop, last.view, last.scaled = *c.background, c.view, &scaledDrawing{scaled, sync.OnceValue(func() []uint8 { return inkOf(scaled) })}
	return last.scaled, nil
}

// drawBackground shows the drawing as it is if there is nothing else to show, and else as ink over the colours.
func (c *canvas) drawBackground() error {
	if c.background == nil {
		return nil
	}
	drawing, err := c.scaleDrawing()
	if err != nil {
		return err
	}
	if len(c.floor.Walls)+len(c.Points)+len(c.Shapes) == 0 && c.Field == nil {
		draw.Draw(c.pixels, c.frame, drawing.onWhite, c.frame.Min, draw.Src)
	} else {
		c.drawInk(drawing.ink())
	}
	return nil
}
