package drawing_test

import (
	"fmt"
	"testing"

	"github.com/wallfit/wallfit/internal/dev/bench"
	"github.com/wallfit/wallfit/internal/drawing"
)

// BenchmarkDrawingGrowth compares about 23,000 walls with 2,300. Reading alone leaves out the outline and
// the preview, whose cost hardly depends on the building.
func BenchmarkDrawingGrowth(b *testing.B) {
	small, large := office(28, 9), office(90, 28)
	asDXF := func(pieces []piece) string {
		return write(b, "plan.dxf", draughting{walls: "boxes", unitM: 0.001, degrees: 20}.draw(pieces).Text())
	}
	asTable := func(pieces []piece) string {
		text := []byte("x1,y1,x2,y2,material\n")
		for _, p := range pieces {
			text = fmt.Appendf(text, "%g,%g,%g,%g,%s\n", p.A.X, p.A.Y, p.B.X, p.B.Y, p.material)
		}
		return write(b, "walls.csv", text)
	}
	compare := func(name string, file func([]piece) string, job func(b *testing.B, path string)) {
		smallPath, largePath := file(small), file(large)
		b.Run(name, func(b *testing.B) { bench.Growth(b, func() { job(b, smallPath) }, func() { job(b, largePath) }) })
	}
	whole := func(b *testing.B, path string) { create(b, path, drawing.Options{}) }
	compare("ReadDXF", asDXF, func(b *testing.B, path string) { read(b, path, drawing.Options{}) })
	compare("InitDXF", asDXF, whole)
	compare("InitTable", asTable, whole)
}
