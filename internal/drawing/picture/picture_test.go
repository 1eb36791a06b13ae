package picture

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
	"golang.org/x/image/draw"

	"github.com/wallfit/wallfit/internal/base/geom"
)

// marked is white, with its top left quarter black.
func marked(width, height int) image.Image {
	m := image.NewGray(image.Rect(0, 0, width, height))
	draw.Draw(m, image.Rect(0, 0, width, height), image.White, image.Point{}, draw.Src)
	draw.Draw(m, image.Rect(0, 0, width/2, height/2), image.Black, image.Point{}, draw.Src)
	return m
}

func asPNG(m image.Image) []byte {
	var file bytes.Buffer
	_ = png.Encode(&file, m)
	return file.Bytes()
}

func photo(orientation byte) []byte {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, marked(64, 32), nil)
	exif := []byte("\xff\xe1\x00\x22Exif\x00\x00MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00" + string(orientation) + "\x00\x00\x00\x00\x00\x00")
	return slices.Insert(file.Bytes(), 2, exif...)
}

// look gives the size, and which quarters are black, in reading order.
func look(t *testing.T, p *Picture, err error) string {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	m, _, err := image.Decode(bytes.NewReader(p.Data))
	if err != nil || m.Bounds().Dx() != p.Width || m.Bounds().Dy() != p.Height {
		t.Fatalf("the file is not %d x %d: %v", p.Width, p.Height, err)
	}
	text := fmt.Sprintf("%dx%d%s ", p.Width, p.Height, p.Extension)
	for _, at := range [][2]int{{1, 1}, {3, 1}, {1, 3}, {3, 3}} {
		text += string("#."[color.GrayModel.Convert(m.At(p.Width*at[0]/4, p.Height*at[1]/4)).(color.Gray).Y/128])
	}
	return text
}

func TestPhotosAreTurnedUpright(t *testing.T) {
	for i, want := range []string{"64x32.jpg #...", "64x32.jpg .#..", "64x32.jpg ...#", "64x32.jpg ..#.",
		"32x64.jpg #...", "32x64.jpg .#..", "32x64.jpg ...#", "32x64.jpg ..#."} {
		p, err := Read(photo(byte(i+1)), Options{})
		if got := look(t, p, err); got != want {
			t.Errorf("orientation %d gives %s, want %s", i+1, got, want)
		}
	}
}

func TestCropShrinkAndConvert(t *testing.T) {
	var bitmap bytes.Buffer
	_ = bmp.Encode(&bitmap, marked(40, 20))
	for want, c := range map[string]struct {
		data []byte
		crop image.Rectangle
	}{
		"20x10.png #.#.":  {asPNG(marked(40, 20)), image.Rect(10, 0, 30, 10)},
		"6000x8.png #...": {data: asPNG(marked(12000, 16))},
		"40x20.png #...":  {data: bitmap.Bytes()},
	} {
		p, err := Read(c.data, Options{Crop: c.crop})
		if got := look(t, p, err); got != want || !Recognised(c.data) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAPictureBeyondTheLimitIsRefusedByItsHeader(t *testing.T) {
	data := asPNG(marked(2, 2))
	binary.BigEndian.PutUint32(data[16:], 60_000)
	binary.BigEndian.PutUint32(data[20:], 60_000)
	binary.BigEndian.PutUint32(data[29:], crc32.ChecksumIEEE(data[12:29]))
	if _, err := Read(data, Options{}); err == nil || !strings.Contains(err.Error(), "60000 x 60000") {
		t.Errorf("got %v", err)
	}
}

// sheet is 10 x 5 inches, and marked like the pictures. It has no index, which PDF readers rebuild.
const sheet = `%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 720 360]/Contents 4 0 R/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>> endobj
4 0 obj <</Length 63>> stream
0 180 360 180 re f BT /F 10 Tf 600 10 Td (Scale 1:200) Tj ET   
endstream endobj
trailer <</Root 1 0 R>>
%%EOF
`

func TestAPDFPageIsDrawnWithItsPaperSize(t *testing.T) {
	if slowCompiler {
		t.Skip("compiling the renderer takes minutes under the race detector")
	}
	page, err := ReadPDF(t.Context(), []byte(sheet), PDFOptions{Page: 1})
	if err != nil {
		t.Fatal(err)
	}
	if got := look(t, page.Picture, nil); got != "4800x2400.png #..." {
		t.Errorf("got %s", got)
	}
	if widthM := page.PaperMPerPixel * float64(page.Width); math.Abs(widthM-0.254) > 1e-6 || !slices.Equal(page.PrintedScales, []string{"1:200"}) {
		t.Errorf("the sheet is %g m wide, with scales %v", widthM, page.PrintedScales)
	}
	if _, err := ReadPDF(t.Context(), []byte("%PDF-1.4 and no more"), PDFOptions{Page: 1}); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("a damaged file gave %v", err)
	}
}

func FuzzOrientation(f *testing.F) {
	f.Add(photo(6)[:60])
	f.Fuzz(func(t *testing.T, data []byte) {
		if got := jpegOrientation(data); got < 1 || got > 8 {
			t.Errorf("orientation %d", got)
		}
	})
}

func TestPrintedScales(t *testing.T) {
	const a3M = 0.42
	for text, want := range map[string]string{
		"SCALE 1:100": "1:100", "Maßstab 1 : 50": "1:50", "1:200": "1:200", `SCALE: 1/8" = 1'-0"`: "1:96", `3/32"=1'`: "1:128", `1" = 20'`: "1:240",
		"1/4 inch to 1 ft scale 1/48th scale": "1:48", "1:100 @ A1": "1:200", "1:100 @ A3": "1:100", "Scale 1:100, and a detail at scale 1:20": "1:100 1:20",
		"Scale 1:100. Lobby, stair and a long way off a ramp at 1:20": "1:100", "printed 1:30 PM on 1/10/2020": "", "sheet 1/15": "", `0" = 1'`: "",
	} {
		if got := strings.Join(printedScales(text, a3M), " "); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func FuzzPrintedScales(f *testing.F) {
	f.Add(`Scale 1:100 @ A1, 1/4" = 1'-0"`)
	f.Fuzz(func(t *testing.T, text string) {
		for _, scale := range printedScales(text, 0.42) {
			if ratio, err := strconv.ParseFloat(strings.TrimPrefix(scale, "1:"), 64); err != nil || !(ratio >= 10 && ratio <= 5000) {
				t.Errorf("got %q", scale)
			}
		}
	})
}

func TestATurnedPictureKeepsItsCorner(t *testing.T) {
	p, _ := Read(asPNG(marked(40, 20)), Options{})
	turned, corner, err := p.Turned(math.Pi / 2)
	if got := look(t, turned, err); got != "20x40.png ..#." || corner.Distance(geom.Point{X: -20}) > 1e-9 {
		t.Errorf("got %s at %v", got, corner)
	}
}
