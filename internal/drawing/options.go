package drawing

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/walls"
)

// OptionError is an option that makes no sense, in itself or for this kind of file.
type OptionError string

func (e OptionError) Error() string { return string(e) }

func badOption(format string, args ...any) error { return OptionError(fmt.Sprintf(format, args...)) }

// settings are Options with their text parsed. A number that was not given is 0.
type settings struct {
	Options
	unitM      float64 // from Units, or from a Scale in metres
	paperScale float64 // the 100 of 1:100
	crop       *geom.Box
	origin     *geom.Point
}

func (o Options) parse() (settings, error) {
	s := settings{Options: o}
	if o.Units != "" {
		unit, ok := walls.UnitNamed(o.Units)
		if !ok {
			return s, badOption("--units %q is not a unit of length; give mm, cm, m, in or ft", o.Units)
		}
		s.unitM = unit.Metres
	}
	if err := s.parseScale(); err != nil {
		return s, err
	}
	if o.Crop != "" && o.Crop != "all" {
		n := numbers(o.Crop, ",")
		if len(n) != 4 || n[0] == n[2] || n[1] == n[3] {
			return s, badOption("--crop %q is not a rectangle; give two opposite corners as X1,Y1,X2,Y2", o.Crop)
		}
		s.crop = new(geom.EmptyBox().Extend(geom.Point{X: n[0], Y: n[1]}).Extend(geom.Point{X: n[2], Y: n[3]}))
	}
	if o.Origin != "" {
		n := numbers(o.Origin, ",")
		if len(n) != 2 {
			return s, badOption("--origin %q is not a point; give X,Y in the drawing's coordinates", o.Origin)
		}
		s.origin = &geom.Point{X: n[0], Y: n[1]}
	}
	switch {
	case o.Page < 0:
		return s, badOption("--page %d does not exist; pages count from 1", o.Page)
	case !(o.WidthM >= 0 && o.WidthM <= 10_000):
		return s, badOption("--width %g is not the width of a floor plan; give it in metres", o.WidthM)
	case o.WidthM > 0 && o.Scale != "":
		return s, badOption("--width and --scale both set the scale; give one of them")
	}
	return s, nil
}

func (s *settings) parseScale() error {
	switch n := numbers(s.Scale, ":"); {
	case s.Scale == "":
	case len(n) == 2 && n[0] > 0 && n[1] >= n[0]:
		s.paperScale = n[1] / n[0]
	case len(n) != 1 || n[0] <= 0:
		return badOption("--scale %q is not a scale; give the metres in one pixel or drawing unit, such as 0.02, or a paper scale, such as 1:100", s.Scale)
	case s.Units != "":
		return badOption("--units and --scale both set the unit; give one of them")
	default:
		s.unitM = n[0]
	}
	return nil
}

// numbers returns nil unless every part of the text is a number.
func numbers(text, separator string) (values []float64) {
	for part := range strings.SplitSeq(strings.ReplaceAll(text, "\u2212", "-"), separator) {
		value, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || !(math.Abs(value) < 1e15) {
			return nil
		}
		values = append(values, value)
	}
	return values
}

// suit refuses an option that would do nothing, as the user expects something of it.
func (s settings) suit(k kind) error {
	given := []struct {
		flag string
		set  bool
	}{
		{"--units", s.Units != ""}, {"--scale", s.Scale != "" && s.paperScale == 0}, {"--scale 1:N", s.paperScale > 0}, {"--width", s.WidthM > 0},
		{"--layer", len(s.Layers) > 0}, {"--crop", s.Crop != ""}, {"--origin", s.Origin != ""}, {"--page", s.Page > 0}, {"--find-walls", s.FindWalls},
		{"--column", len(s.Table.Columns) > 0}, {"--sheet", s.Table.Sheet != ""}, {"--decimal", s.Table.Decimal != ""},
		{"--encoding", s.Table.Encoding != ""}, {"--length-unit", s.Table.LengthUnit != ""},
	}
	for _, option := range given {
		if option.set && !slices.Contains(k.flags, option.flag) {
			return badOption("%s does not apply to %s, which takes %s", option.flag, k.name, strings.Join(k.flags, ", "))
		}
	}
	return nil
}

func (s settings) cropPixels() image.Rectangle {
	if s.crop == nil {
		return image.Rectangle{}
	}
	pixel := func(value float64) int { return int(max(-1e6, min(1e6, value))) }
	return image.Rect(pixel(s.crop.Min.X), pixel(s.crop.Min.Y), pixel(math.Ceil(s.crop.Max.X)), pixel(math.Ceil(s.crop.Max.Y)))
}
