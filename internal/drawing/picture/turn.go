package picture

import (
	"bytes"
	"image"
	"image/png"
	"math"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// Decode returns the picture's pixels.
func (p *Picture) Decode() (image.Image, error) {
	pixels, _, err := image.Decode(bytes.NewReader(p.Data))
	if err != nil {
		return nil, damaged(err)
	}
	return pixels, nil
}

// Turned returns the picture turned anticlockwise about its bottom left corner, on white. It also returns where the
// new picture's bottom left corner lies from the old one's, in pixels with y up.
func (p *Picture) Turned(radians float64) (*Picture, geom.Point, error) {
	if radians == 0 {
		return p, geom.Point{}, nil
	}
	source, err := p.Decode()
	if err != nil {
		return nil, geom.Point{}, err
	}
	sin, cos := math.Sincos(radians)
	right, up := geom.Point{X: cos, Y: sin}.Scale(float64(p.Width)), geom.Point{X: -sin, Y: cos}.Scale(float64(p.Height))
	box := geom.Box{}.Extend(right).Extend(up).Extend(right.Add(up))
	canvas := image.NewRGBA(image.Rect(0, 0, int(math.Round(box.Size().X)), int(math.Round(box.Size().Y))))
	draw.Draw(canvas, canvas.Rect, image.White, image.Point{}, draw.Src)
	topLeft := up.Sub(box.Min)
	draw.ApproxBiLinear.Transform(canvas, f64.Aff3{cos, sin, topLeft.X, -sin, cos, float64(canvas.Rect.Dy()) - topLeft.Y}, source, source.Bounds(), draw.Over, nil)
	var file bytes.Buffer
	err = png.Encode(&file, canvas)
	return &Picture{file.Bytes(), ".png", canvas.Rect.Dx(), canvas.Rect.Dy(), p.Shrunk}, box.Min, err
}
