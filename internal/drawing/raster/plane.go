package raster

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"github.com/wallfit/wallfit/internal/base/parallel"
)

// plane is one byte for each pixel, row by row from the top.
type plane struct {
	width, height int
	pix           []uint8
}

func newPlane(width, height int) plane { return plane{width, height, make([]uint8, width*height)} }

func (p plane) row(y int) []uint8 { return p.pix[y*p.width : (y+1)*p.width] }

// at interpolates between pixels, whose centres are at halves. It is 0 off the plane.
func (p plane) at(x, y float64) float64 {
	x, y = x-0.5, y-0.5
	if !(x >= 0 && y >= 0 && x < float64(p.width-1) && y < float64(p.height-1)) {
		return 0
	}
	column, row := int(x), int(y)
	right, down, i := x-float64(column), y-float64(row), row*p.width+column
	upper := float64(p.pix[i])*(1-right) + float64(p.pix[i+1])*right
	lower := float64(p.pix[i+p.width])*(1-right) + float64(p.pix[i+p.width+1])*right
	return upper*(1-down) + lower*down
}

// inBands shares the numbers from 0 to count-1 among the cores.
func inBands(count int, work func(from, to int)) {
	const band = 128
	parallel.For((count+band-1)/band, func(i int) { work(i*band, min(count, (i+1)*band)) })
}

// lightness returns the picture in grey, as if printed on white. Strong colours count as darker than they look,
// so that a yellow wall is ink.
func lightness(picture image.Image) plane {
	box := picture.Bounds()
	grey := newPlane(box.Dx(), box.Dy())
	inBands(grey.height, func(from, to int) {
		line := image.NewRGBA(image.Rect(0, 0, grey.width, 1))
		for y := from; y < to; y++ {
			draw.Draw(line, line.Rect, picture, box.Min.Add(image.Pt(0, y)), draw.Src)
			row := grey.row(y)
			for x := range row {
				c := line.Pix[4*x : 4*x+4]
				luma := (77*int(c[0]) + 150*int(c[1]) + 29*int(c[2])) >> 8
				row[x] = uint8(min(255, (3*luma+int(min(c[0], c[1], c[2])))/4+255-int(c[3])))
			}
		}
	})
	return grey
}

// tint is how far a colour is from grey, towards blue and towards red, each from -0.5 to 0.5.
type tint struct{ blue, red float64 }

func tintOf(c color.Color) tint {
	r, g, b, _ := c.RGBA()
	_, blue, red := color.RGBToYCbCr(uint8(r>>8), uint8(g>>8), uint8(b>>8))
	return tint{(float64(blue) - 128) / 255, (float64(red) - 128) / 255}
}

func (t tint) distance(u tint) float64 { return math.Hypot(t.blue-u.blue, t.red-u.red) }

// quantile returns the value that a share of the pixels do not exceed.
func (p plane) quantile(share float64) int {
	const stride = 7
	var counts [256]int
	for i := 0; i < len(p.pix); i += stride {
		counts[p.pix[i]]++
	}
	left := int(share * float64(len(p.pix)) / stride)
	for value, count := range counts {
		if left -= count; left < 0 {
			return value
		}
	}
	return 255
}

func (p plane) invert() {
	for i, v := range p.pix {
		p.pix[i] = 255 - v
	}
}

// tap is the source pixels that make one resized pixel, with weights that sum to tapScale.
type tap struct {
	first   int
	weights []int32
}

const tapScale = 1 << 10

// taps averages by area to shrink, and interpolates in straight lines to enlarge.
func taps(count, sourceCount int, step float64) []tap {
	all, half := make([]tap, count), max(step, 1)/2
	for i := range all {
		centre := (float64(i) + 0.5) * step
		from := max(0, min(centre-half, float64(sourceCount)-2*half))
		to := min(from+2*half, float64(sourceCount))
		all[i].first = int(from)
		given := int32(0)
		for k := math.Floor(from); k < to; k++ {
			upTo := int32(math.Round(tapScale * (min(k+1, to) - from) / (to - from)))
			all[i].weights, given = append(all[i].weights, upTo-given), upTo
		}
	}
	return all
}

// resized returns the plane with pixels step times as wide. It keeps the amount of ink in a line, however thin.
func (p plane) resized(step float64) plane {
	if step == 1 {
		return p
	}
	out := newPlane(int(math.Ceil(float64(p.width)/step)), int(math.Ceil(float64(p.height)/step)))
	across, down := taps(out.width, p.width, step), taps(out.height, p.height, step)
	inBands(out.height, func(from, to int) {
		sums := make([]int32, p.width)
		for y := from; y < to; y++ {
			clear(sums)
			for k, weight := range down[y].weights {
				for x, v := range p.row(down[y].first + k) {
					sums[x] += weight * int32(v)
				}
			}
			row := out.row(y)
			for x, t := range across {
				sum := int32(tapScale * tapScale / 2)
				for k, weight := range t.weights {
					sum += weight * sums[t.first+k]
				}
				row[x] = uint8(sum / (tapScale * tapScale))
			}
		}
	})
	return out
}

// framed returns the plane with a margin of one value all round.
func (p plane) framed(margin int, value uint8) plane {
	out := newPlane(p.width+2*margin, p.height+2*margin)
	for i := range out.pix {
		out.pix[i] = value
	}
	for y := range p.height {
		copy(out.row(y + margin)[margin:], p.row(y))
	}
	return out
}

// dilated returns the greatest value within radius of each pixel, along both axes.
// Each pass doubles the reach, so the time grows only with the logarithm of the radius.
func (p plane) dilated(radius int) plane {
	from, to := newPlane(p.width, p.height), newPlane(p.width, p.height)
	copy(from.pix, p.pix)
	for reach := 0; reach < radius; {
		step := min(2*reach+1, radius-reach, p.width-1)
		inBands(p.height, func(first, last int) {
			for y := first; y < last; y++ {
				row, out := from.row(y), to.row(y)
				greatest(out, row, from.row(max(y-step, 0)), from.row(min(y+step, p.height-1)))
			}
		})
		inBands(p.height, func(first, last int) {
			padded := make([]uint8, p.width+2*step)
			for y := first; y < last; y++ {
				copy(padded[step:], to.row(y))
				greatest(from.row(y), padded, padded[step:], padded[2*step:])
			}
		})
		reach += max(step, 1)
	}
	return from
}

func greatest(out, a, b, c []uint8) {
	a, b, c = a[:len(out)], b[:len(out)], c[:len(out)]
	for i := range out {
		out[i] = uint8(max(uint32(a[i]), uint32(b[i]), uint32(c[i])))
	}
}
