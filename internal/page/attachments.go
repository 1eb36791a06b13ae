package page

import (
	"bytes"
	"errors"
	"image"
	"image/png"
	"math"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/drawing/picture"
	"github.com/wallfit/wallfit/internal/radio/pattern"
)

var errPractising = refuse(http.StatusConflict, "leave practice before changing the building")

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// attach saves a file that the site may then name. The name ends in a digest, so no other file is ever replaced.
func (w *workspace) attach(stem, extension string, data []byte) (name string, err error) {
	const longestStem = 40
	stem = strings.Trim(unsafeInName.ReplaceAllString(stem, "-"), "-")
	name = strings.TrimPrefix(stem[:min(len(stem), longestStem)]+"-", "-") + digest(data)[:8] + extension
	if err := atomicfile.Write(filepath.Join(w.dir, name), data); err != nil {
		return "", err
	}
	w.attachments.Store(name, true)
	return name, nil
}

// postPattern keeps a maker's pattern file in the project, if it can be read.
func (s *Server) postPattern(r *http.Request) (any, error) {
	w, given := s.workspace(), path.Base(r.URL.Query().Get("file"))
	if w.practice {
		return nil, errPractising
	}
	if _, err := w.snapshot(); err != nil {
		return nil, err
	}
	received, err := receive(r)
	if err != nil {
		return nil, err
	}
	defer os.Remove(received)
	if _, err := pattern.Read(received); err != nil {
		if bad, ok := errors.AsType[*fault.Error](err); ok {
			bad.File = given
		}
		return nil, err
	}
	data, err := os.ReadFile(received)
	if err != nil {
		return nil, fault.Reading(given, err)
	}
	name, err := w.attach(strings.TrimSuffix(given, path.Ext(given)), ".txt", data)
	return map[string]string{"pattern": name}, err
}

type turnedPicture struct {
	Image    string  `json:"image"`
	WidthPx  int     `json:"width_px"`
	HeightPx int     `json:"height_px"`
	Shrunk   float64 `json:"shrunk"` // pixels of the old picture to each of this one, along a side
}

// postTurnedPicture saves a copy of a floor's picture, turned about its middle. A background has no angle of its own.
func (s *Server) postTurnedPicture(r *http.Request) (any, error) {
	var asked struct {
		Floor            string  `json:"floor"`
		AnticlockwiseDeg float64 `json:"anticlockwise_deg"`
	}
	if err := readJSON(r, &asked); err != nil {
		return nil, err
	}
	w := s.workspace()
	if w.practice {
		return nil, errPractising
	}
	data, err := w.picture(asked.Floor)
	if err != nil {
		return nil, err
	}
	checked, err := picture.Read(data, picture.Options{AsStored: true})
	if err != nil {
		return nil, err
	}
	source, _, err := image.Decode(bytes.NewReader(checked.Data))
	if err != nil {
		return nil, err
	}
	turned, shrunk := turn(source, math.Mod(asked.AnticlockwiseDeg, 360))
	var out bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&out, turned); err != nil {
		return nil, err
	}
	name, err := w.attach("turned", ".png", out.Bytes())
	return turnedPicture{name, turned.Rect.Dx(), turned.Rect.Dy(), shrunk * checked.Shrunk}, err
}

// turn puts a picture on white paper, just large enough to hold it once turned.
func turn(source image.Image, anticlockwiseDeg float64) (turned *image.RGBA, shrunk float64) {
	const longestSidePx = 6000 // as for an imported picture
	sin, cos := math.Sincos(anticlockwiseDeg * math.Pi / 180)
	width, height := float64(source.Bounds().Dx()), float64(source.Bounds().Dy())
	across, down := width*math.Abs(cos)+height*math.Abs(sin), width*math.Abs(sin)+height*math.Abs(cos)
	shrunk = max(1, max(across, down)/longestSidePx)
	turned = image.NewRGBA(image.Rect(0, 0, max(1, int(math.Round(across/shrunk))), max(1, int(math.Round(down/shrunk)))))
	draw.Draw(turned, turned.Rect, image.White, image.Point{}, draw.Src)
	// Rows run down, so this is the usual rotation with the sine's sign changed.
	sin, cos = sin/shrunk, cos/shrunk
	toTurned := f64.Aff3{
		cos, sin, (float64(turned.Rect.Dx()) - cos*width - sin*height) / 2,
		-sin, cos, (float64(turned.Rect.Dy()) + sin*width - cos*height) / 2,
	}
	draw.ApproxBiLinear.Transform(turned, toTurned, source, source.Bounds(), draw.Over, nil)
	return turned, shrunk
}
