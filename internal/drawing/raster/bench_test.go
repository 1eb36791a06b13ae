package raster

import (
	"image"
	"testing"

	"golang.org/x/image/draw"

	"github.com/wallfit/wallfit/internal/dev/bench"
)

func finding(b *testing.B, e example) func() {
	return func() { must(Find(b.Context(), e.picture, e.pixelM, nil)) }
}

// BenchmarkFindAgainstDecoding reports how many times longer it takes to find a hospital floor's walls than to decode its JPEG.
func BenchmarkFindAgainstDecoding(b *testing.B) {
	file, find := realFile(b, "ward", "plan.jpg"), finding(b, realExample(b, "ward"))
	var decodingS, findingS float64
	for b.Loop() {
		decodingS += bench.Measure(func() { decoded(file) }).Time.Seconds()
		findingS += bench.Measure(find).Time.Seconds()
	}
	b.ReportMetric(findingS/decodingS, "x-decoding")
}

// BenchmarkFindGrowth gives four times the pixels in two ways: four floors on one sheet, and one floor scanned finer.
func BenchmarkFindGrowth(b *testing.B) {
	ward := realExample(b, "ward")
	one := ward.redrawn(0.75, 0)
	size := one.picture.Bounds().Size()
	sheet := image.NewRGBA(image.Rectangle{Max: size.Mul(2)})
	for _, corner := range []image.Point{{}, {X: size.X}, {Y: size.Y}, size} {
		draw.Draw(sheet, one.picture.Bounds().Add(corner), one.picture, image.Point{}, draw.Src)
	}
	b.Run("FourFloors", func(b *testing.B) {
		bench.Growth(b, finding(b, one), finding(b, example{picture: sheet, pixelM: one.pixelM}))
	})
	finer := ward.redrawn(1.5, 0)
	b.Run("FinerScan", func(b *testing.B) { bench.Growth(b, finding(b, one), finding(b, finer)) })
}
