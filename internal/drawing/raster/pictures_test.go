package raster

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"image"
	"image/jpeg"
	_ "image/png"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/dev/testenv"
)

// example is a picture with its true walls.
type example struct {
	picture image.Image
	pixelM  float64
	truth   []geom.Segment
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var realPictures = []string{"clinic", "hotel", "house-hatched", "house-hollow", "mall", "ward"}

func realFile(tb testing.TB, name, pattern string) []byte {
	return must(os.ReadFile(must(filepath.Glob(filepath.Join(testenv.Data(tb, "pictures", name), pattern)))[0]))
}

func decoded(data []byte) image.Image {
	picture, _, err := image.Decode(bytes.NewReader(data))
	return must(picture, err)
}

func realExample(tb testing.TB, name string) example {
	var about struct {
		PixelM float64 `json:"metres_per_pixel"`
	}
	if err := json.Unmarshal(realFile(tb, name, "about.json"), &about); err != nil {
		tb.Fatal(err)
	}
	e := example{picture: decoded(realFile(tb, name, "plan.*")), pixelM: about.PixelM}
	for _, row := range must(csv.NewReader(bytes.NewReader(realFile(tb, name, "walls.csv"))).ReadAll())[1:] {
		number := func(i int) float64 { return must(strconv.ParseFloat(row[i], 64)) }
		e.truth = append(e.truth, geom.Segment{A: geom.Point{X: number(0), Y: number(1)}, B: geom.Point{X: number(2), Y: number(3)}})
	}
	return e
}

// redrawn returns the example scaled and turned about its middle, on white.
func (e example) redrawn(scale, degrees float64) example {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	sin, cos = sin*scale, cos*scale
	w, h := float64(e.picture.Bounds().Dx()), float64(e.picture.Bounds().Dy())
	newW, newH := math.Ceil(w*cos+h*math.Abs(sin)), math.Ceil(h*cos+w*math.Abs(sin))
	m := f64.Aff3{cos, -sin, (newW - w*cos + h*sin) / 2, sin, cos, (newH - w*sin - h*cos) / 2}
	canvas := image.NewRGBA(image.Rect(0, 0, int(newW), int(newH)))
	draw.Draw(canvas, canvas.Rect, image.White, image.Point{}, draw.Src)
	draw.BiLinear.Transform(canvas, m, e.picture, e.picture.Bounds(), draw.Over, nil)
	out := example{picture: canvas, pixelM: e.pixelM / scale}
	move := func(p geom.Point) geom.Point {
		x, y := p.X/e.pixelM, h-p.Y/e.pixelM
		return geom.Point{X: m[0]*x + m[1]*y + m[2], Y: newH - (m[3]*x + m[4]*y + m[5])}.Scale(out.pixelM)
	}
	for _, wall := range e.truth {
		out.truth = append(out.truth, geom.Segment{A: move(wall.A), B: move(wall.B)})
	}
	return out
}

func (e example) asJPEG(quality int) example {
	canvas := image.NewRGBA(e.picture.Bounds())
	draw.Draw(canvas, canvas.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(canvas, canvas.Rect, e.picture, image.Point{}, draw.Over)
	var file bytes.Buffer
	e.picture = decoded(must(&file, jpeg.Encode(&file, canvas, &jpeg.Options{Quality: quality})).Bytes())
	return e
}

// copies are the ways in which a picture reaches an engineer.
var copies = []struct {
	name string
	of   func(example) example
}{
	{"original", func(e example) example { return e }},
	{"half", func(e example) example { return e.redrawn(0.5, 0) }},
	{"turned", func(e example) example { return e.redrawn(1, 3.5) }},
	{"jpeg", func(e example) example { return e.asJPEG(25) }},
}

func (e example) find(tb testing.TB) (*Floor, score) {
	floor, err := Find(tb.Context(), e.picture, e.pixelM, nil)
	if err != nil {
		tb.Fatal(err)
	}
	var found []geom.Segment
	for _, w := range floor.Walls {
		found = append(found, w.Segment)
	}
	return floor, scoreOf(e.truth, found)
}
