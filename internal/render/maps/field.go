package maps

import (
	"image/color"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/surveys/site"
)

// Field is a value for each cell of a square grid, in rows from the bottom left. NaN leaves a cell blank.
type Field struct {
	Low           site.Point // the grid's bottom left corner
	CellM         float64
	Columns, Rows int
	Values        []float64

	// Hatched, unless it is nil, picks out cells, such as those that miss the target. HatchLabel says why.
	Hatched    []bool
	HatchLabel string
}

// Grid returns a blank field of about that many cells over a region, and the indexes of the cells that need a
// value for the region to be filled to its edge.
func Grid(region site.Region, cells int) (field *Field, inside []int) {
	low, high := region.Bounds()
	widthM, heightM := high.X-low.X, high.Y-low.Y
	if widthM <= 0 || heightM <= 0 {
		return &Field{CellM: 1}, nil
	}
	// The second term keeps a thin strip from having more columns than the picture has pixels.
	cellM := max(math.Sqrt(widthM*heightM/float64(cells)), max(widthM, heightM)/widthPx)
	field = &Field{Low: low, CellM: cellM, Columns: int(math.Ceil(widthM / cellM)), Rows: int(math.Ceil(heightM / cellM))}
	field.Values = slices.Repeat([]float64{math.NaN()}, field.Columns*field.Rows)
	for i := range field.Values {
		if region.Contains(field.Centre(i)) {
			inside = append(inside, i)
		}
	}
	return field, inside
}

// Centre returns the middle of the cell with that index.
func (f *Field) Centre(cell int) site.Point {
	return site.Point{X: f.Low.X + (float64(cell%f.Columns)+0.5)*f.CellM, Y: f.Low.Y + (float64(cell/f.Columns)+0.5)*f.CellM}
}

// cellAt returns the cell under a point, or its nearest neighbour if that one is blank, or else -1.
// The neighbours fill the steps that cells leave along a slanting outline.
func (f *Field) cellAt(p site.Point) int {
	x, y := (p.X-f.Low.X)/f.CellM, (p.Y-f.Low.Y)/f.CellM
	column, row := int(math.Floor(x)), int(math.Floor(y))
	filled := func(column, row int) bool {
		return column >= 0 && column < f.Columns && row >= 0 && row < f.Rows && !math.IsNaN(f.Values[row*f.Columns+column])
	}
	if filled(column, row) {
		return row*f.Columns + column
	}
	nearest, least := -1, math.Inf(1)
	for j := row - 1; j <= row+1; j++ {
		for i := column - 1; i <= column+1; i++ {
			if dx, dy := float64(i)+0.5-x, float64(j)+0.5-y; filled(i, j) && dx*dx+dy*dy < least {
				nearest, least = j*f.Columns+i, dx*dx+dy*dy
			}
		}
	}
	return nearest
}

func (c *canvas) drawField() {
	if c.Field == nil || len(c.scale.Colours) == 0 {
		return
	}
	palette := c.scale.palette()
	parallel.For(c.frame.Dy(), func(row int) {
		var inside [widthPx]bool
		c.maskRow(c.frame.Min.Y+row, inside[:c.frame.Max.X])
		c.drawFieldRow(c.frame.Min.Y+row, inside[:], palette)
	})
}

func (c *canvas) drawFieldRow(y int, inside []bool, palette []color.RGBA) {
	f, row := c.Field, c.pixels.Pix[y*c.pixels.Stride:]
	left, stepM := c.toPlan(0.5, float64(y)+0.5), 1/c.pxPerM
	cell, sameUntilM := -1, math.Inf(-1)
	var plain color.RGBA
	for x := c.frame.Min.X; x < c.frame.Max.X; x++ {
		if !inside[x] {
			continue
		}
		if at := (site.Point{X: left.X + float64(x)*stepM, Y: left.Y}); at.X >= sameUntilM {
			if cell = f.cellAt(at); cell < 0 {
				continue
			}
			plain, sameUntilM = palette[c.scale.Band(f.Values[cell])], f.Centre(cell).X+f.CellM/2
		}
		paint, under := plain, row[4*x:][:3]
		if f.Hatched != nil && f.Hatched[cell] && onHatch(x, y) {
			paint = hatchOver(paint)
		}
		under[0], under[1], under[2] = paint.R, paint.G, paint.B
	}
}

// hatchOver is white, or grey over a colour too pale for white to show on.
func hatchOver(paint color.RGBA) color.RGBA {
	if brightness(paint) > 190 {
		return color.RGBA{130, 130, 130, 255}
	}
	return color.RGBA{255, 255, 255, 255}
}

func onHatch(x, y int) bool { return (x+y)%14 < 3 }
