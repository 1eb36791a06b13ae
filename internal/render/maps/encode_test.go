package maps

import (
	"bytes"
	"image"
	"image/png"
	"math/rand/v2"
	"testing"
)

func TestEncodedPictureDecodesToItself(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []image.Point{{1, 1}, {7, 2}, {301, 255}} {
		picture := image.NewRGBA(image.Rectangle{Max: size})
		for i := range picture.Pix {
			if picture.Pix[i] = 255; i%4 < 3 && random.IntN(3) == 0 {
				picture.Pix[i] = byte(random.Uint32())
			}
		}
		decoded, err := png.Decode(bytes.NewReader(encodePNG(picture)))
		if err != nil || !bytes.Equal(decoded.(*image.RGBA).Pix, picture.Pix) {
			t.Errorf("a picture of %v changed; error %v", size, err)
		}
	}
}
