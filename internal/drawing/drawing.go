// Package drawing makes floors out of the files that users already have: a DXF, an Ekahau project, a picture,
// a PDF or a wall table. Read finds what is in a file, and Save puts that in a project folder.
package drawing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/drawing/picture"
	"github.com/wallfit/wallfit/internal/drawing/walls"
	"github.com/wallfit/wallfit/internal/radio/pattern"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

// MaxFileBytes is the size of the largest file that Read takes.
const MaxFileBytes = 1 << 30

// Options overrule what Read would guess. The text fields are as the user types them; each may be empty.
type Options struct {
	FrequencyMHz float64  `json:"-"`          // picks the band of an Ekahau project
	Name         string   `json:"-"`          // the file's name in messages, if it is not the path
	Units        string   `json:"units"`      // mm, cm, m, in or ft
	Scale        string   `json:"scale"`      // metres in a drawing unit or a pixel, or a paper scale such as 1:100
	WidthM       float64  `json:"width"`      // across the whole picture
	Layers       []string `json:"layers"`     // PATTERN or PATTERN=USE
	Crop         string   `json:"crop"`       // X1,Y1,X2,Y2 in the file's own coordinates, or all
	Origin       string   `json:"origin"`     // X,Y: the point of a DXF, or pixel of a picture, that becomes (0, 0)
	Page         int      `json:"page"`       // of a PDF, storey of a DXF or floor plan of an Ekahau project; from 1
	FindWalls    bool     `json:"find_walls"` // in a picture or a PDF

	Table    table.Options `json:"-"`
	Progress progress.Func `json:"-"`
}

// Question is the error, found with errors.As, for what only the user can decide. Its Flag is units, layer,
// crop, scale or origin, and the Value of each choice fits that field of Options.
type Question = walls.Question

// Import is what a file holds, in metres.
type Import struct {
	File         string
	Floors       []Floor // from the bottom up
	Materials    map[string]site.Material
	Patterns     map[string]*pattern.Pattern // of the transmitters' types
	Transmitters []site.Transmitter
	Layers       []walls.Layer // of a DXF, those in use first
	Notes        []string      // what was chosen, and why
	Warnings     []string
}

// Floor is a floor that has no files yet.
type Floor struct {
	site.Floor
	Picture *picture.Picture // nil if it has no background

	box   geom.Box // round the outer faces of the walls, where the file shows them
	frame frame
	found *findings // nil if its walls were given
	// drawOwn draws a background from the file's lines, if the floor has no picture of the user's when it is saved.
	drawOwn func(context.Context) (*picture.Picture, error)
	table   string // the path of a wall table that needed no change
}

// Box returns the extent of the building, or of its picture if it has no walls. It has no size if that is unscaled.
func (f *Floor) Box() geom.Box {
	switch {
	case f.box != geom.Box{}:
		return f.box
	case len(f.Walls) > 0:
		return wallsBox(f.Walls)
	case f.Picture != nil:
		corner := geom.Point(f.Background.Origin)
		size := geom.Point{X: float64(f.Picture.Width), Y: float64(f.Picture.Height)}.Scale(f.Background.MetresPerPixel)
		return geom.Box{Min: corner, Max: corner.Add(size)}
	}
	return geom.Box{}
}

func wallsBox(walls []site.Wall) geom.Box {
	box := geom.EmptyBox()
	for _, wall := range walls {
		box = box.Extend(geom.Point(wall.A)).Extend(geom.Point(wall.B))
	}
	return box
}

// reader is one file being read.
type reader struct {
	Import
	settings
	file *os.File
	size int64
}

// Read reads a file of any kind that it knows, which it tells by the content. It writes nothing.
func Read(ctx context.Context, path string, options Options) (*Import, error) {
	given, err := options.parse()
	if err != nil {
		return nil, err
	}
	r := &reader{Import: Import{File: cmp.Or(options.Name, path)}, settings: given}
	if err := r.read(ctx, path); err != nil {
		return nil, r.named(err, path)
	}
	return &r.Import, nil
}

func (r *reader) read(ctx context.Context, path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return fault.Reading(path, err)
	case !info.Mode().IsRegular():
		return fault.At("", 0, "is not an ordinary file", "give the drawing or the wall table itself")
	case info.Size() == 0:
		return fault.At("", 0, "is empty", "copy or export it again")
	case info.Size() > MaxFileBytes:
		return tooLarge(info.Size(), MaxFileBytes)
	}
	if r.file, err = os.Open(path); err != nil {
		return fault.Reading(path, err)
	}
	defer r.file.Close()
	r.size = info.Size()
	k, err := kindOf(r.file, r.size, r.File)
	if err != nil {
		return err
	}
	if err := r.suit(k); err != nil {
		return err
	}
	r.Progress.Sayf("Reading %s", k.name)
	return k.read(r, ctx)
}

func tooLarge(size, limit int64) error {
	return fault.At("", 0, fmt.Sprintf("is %d MB, beyond the limit of %d MB", size>>20, limit>>20), "export only the floor plan")
}

// bytes returns the whole file, for the kinds that cannot be read as a stream.
func (r *reader) bytes() ([]byte, error) {
	const limit = 256 << 20
	if r.size > limit {
		return nil, tooLarge(r.size, limit)
	}
	data := make([]byte, r.size)
	_, err := io.ReadFull(r.file, data)
	return data, err
}

// named puts the file's name on an error from a reader that did not know it.
func (in *Import) named(err error, path string) error {
	if errors.Is(err, context.Canceled) || errors.As(err, new(OptionError)) {
		return err
	}
	if q, ok := errors.AsType[*Question](err); ok {
		return &fault.Error{File: in.File, Cause: q.Cause, Next: q.Next + choiceList(q), Err: q}
	}
	if f, ok := errors.AsType[*fault.Error](err); ok {
		if f.File == "" || f.File == path {
			f.File = in.File
		}
		return f
	}
	return fault.Reading(in.File, err)
}

// choiceList gives a line for each answer, ready to be pasted.
func choiceList(q *Question) string {
	values, width := make([]string, len(q.Choices)), 0
	for i, choice := range q.Choices {
		if values[i] = choice.Value; q.Flag == "layer" {
			values[i] = "'" + strings.ReplaceAll(choice.Value, "'", "*") + "'"
			if !strings.ContainsAny(choice.Value, "$`!\"\\") {
				values[i] = `"` + choice.Value + `"` // which Windows takes too
			}
		}
		width = max(width, len([]rune(values[i])))
	}
	var list strings.Builder
	for i, choice := range q.Choices {
		fmt.Fprintf(&list, "\n  --%s %-*s  %s", q.Flag, width, values[i], choice.About)
	}
	return list.String()
}

func (in *Import) notef(format string, args ...any) {
	in.Notes = append(in.Notes, fmt.Sprintf(format, args...))
}

func (in *Import) warnf(format string, args ...any) {
	in.Warnings = append(in.Warnings, fmt.Sprintf(format, args...))
}
