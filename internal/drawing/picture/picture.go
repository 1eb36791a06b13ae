// Package picture turns a scan, a photo or a page of a PDF into a background that every viewer shows the same way.
package picture

import (
	"bytes"
	"fmt"
	"image"
	_ "image/gif" // further formats are converted to PNG
	"image/jpeg"
	"image/png"
	"math"

	_ "golang.org/x/image/bmp" // likewise
	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"
	_ "golang.org/x/image/tiff" // likewise
	_ "golang.org/x/image/webp" // likewise

	"github.com/wallfit/wallfit/internal/base/fault"
)

const (
	maxPixels = 150_000_000 // an A0 sheet scanned at 300 dpi has 139 million
	keptSide  = 6000        // pixels; a phone cannot pan a larger picture
)

// Picture is a PNG or JPEG file.
type Picture struct {
	Data          []byte
	Extension     string // .png or .jpg
	Width, Height int
	Shrunk        float64 // pixels of the source to each pixel here, along a side
}

// Options say how to take a picture.
type Options struct {
	Crop     image.Rectangle // in pixels from the top left; empty for all of it
	AsStored bool            // ignore the way up that a camera noted
}

// Recognised reports whether a file that starts with head is in a format that Read knows.
func Recognised(head []byte) bool {
	for _, signature := range []string{"\x89PNG", "\xff\xd8\xff", "GIF87a", "GIF89a", "II*\x00", "MM\x00*"} {
		if bytes.HasPrefix(head, []byte(signature)) {
			return true
		}
	}
	return len(head) > 12 && (string(head[8:12]) == "WEBP" || string(head[:2]) == "BM" && head[9] == 0)
}

// Read checks a picture and returns it upright, cropped and no larger than is useful.
// One that needs none of that keeps its bytes.
func Read(data []byte, options Options) (*Picture, error) {
	config, format, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, damaged(err)
	}
	if pixels := float64(config.Width) * float64(config.Height); pixels > maxPixels || pixels < 1 {
		return nil, fault.At("", 0, fmt.Sprintf("the picture is %d x %d pixels; the limit is %d million", config.Width, config.Height, maxPixels/1_000_000),
			"save it at a lower resolution")
	}
	source, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, damaged(err)
	}
	orientation := jpegOrientation(data)
	extension := map[string]string{"png": ".png", "jpeg": ".jpg"}[format]
	if extension != "" && orientation == upright && options.Crop.Empty() && max(config.Width, config.Height) <= keptSide {
		return &Picture{data, extension, config.Width, config.Height, 1}, nil
	}
	if options.AsStored {
		orientation = upright
	}
	return redraw(source, orientation, options.Crop, format == "jpeg")
}

func damaged(err error) error {
	return fault.At("", 0, "the picture is damaged or cut short ("+err.Error()+")", "save it again as PNG or JPEG")
}

func redraw(source image.Image, orientation int, crop image.Rectangle, asJPEG bool) (*Picture, error) {
	turn, whole := turnUpright(orientation, source.Bounds())
	if crop.Empty() {
		crop = whole
	}
	if crop = crop.Intersect(whole); crop.Empty() {
		return nil, fault.At("", 0, "nothing lies inside the crop",
			fmt.Sprintf("give --crop in pixels from the top left, within 0,0,%d,%d", whole.Dx(), whole.Dy()))
	}
	shrunk := max(1, float64(max(crop.Dx(), crop.Dy()))/keptSide)
	turn[2], turn[5] = turn[2]-float64(crop.Min.X), turn[5]-float64(crop.Min.Y)
	for i := range turn {
		turn[i] /= shrunk
	}
	side := func(pixels int) int { return max(1, int(math.Round(float64(pixels)/shrunk))) }
	canvas := image.NewRGBA(image.Rect(0, 0, side(crop.Dx()), side(crop.Dy())))
	var sampler draw.Transformer = draw.NearestNeighbor
	if shrunk > 1 {
		sampler = draw.BiLinear // averages, so that thin lines survive
	}
	sampler.Transform(canvas, turn, source, source.Bounds(), draw.Src, nil)

	var out bytes.Buffer
	p := &Picture{Extension: ".png", Width: canvas.Rect.Dx(), Height: canvas.Rect.Dy(), Shrunk: shrunk}
	var err error
	if asJPEG {
		p.Extension, err = ".jpg", jpeg.Encode(&out, canvas, &jpeg.Options{Quality: 90})
	} else {
		err = png.Encode(&out, canvas)
	}
	p.Data = out.Bytes()
	return p, err
}

// turnUpright returns the map from stored to upright pixels for an Exif orientation, and the upright bounds.
func turnUpright(orientation int, stored image.Rectangle) (f64.Aff3, image.Rectangle) {
	w, h := float64(stored.Max.X), float64(stored.Max.Y)
	turns := [...]f64.Aff3{
		1: {1, 0, 0, 0, 1, 0}, 2: {-1, 0, w, 0, 1, 0}, 3: {-1, 0, w, 0, -1, h}, 4: {1, 0, 0, 0, -1, h},
		5: {0, 1, 0, 1, 0, 0}, 6: {0, -1, h, 1, 0, 0}, 7: {0, -1, h, -1, 0, w}, 8: {0, 1, 0, -1, 0, w},
	}
	if orientation >= 5 {
		return turns[orientation], image.Rect(0, 0, stored.Max.Y, stored.Max.X)
	}
	return turns[orientation], image.Rectangle{Max: stored.Max}
}
