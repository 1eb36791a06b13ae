package drawing

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/drawing/picture"
	"github.com/wallfit/wallfit/internal/drawing/raster"
	"github.com/wallfit/wallfit/internal/drawing/walls"
	"github.com/wallfit/wallfit/surveys/site"
)

func (r *reader) readPicture(ctx context.Context) error {
	if r.FindWalls && r.WidthM+r.unitM == 0 {
		return errNoScale
	}
	data, err := r.bytes()
	if err != nil {
		return err
	}
	p, err := picture.Read(data, picture.Options{Crop: r.cropPixels()})
	if err != nil {
		return err
	}
	return r.keepPicture(p, r.unitM, func(floor *Floor) error { return r.findInPicture(ctx, floor) })
}

const errNoScale = OptionError("--find-walls needs the plan's scale; add --width with the metres across the picture or page, or --scale")

// keepPicture makes a floor of a picture, and calls find on it if walls are wanted.
func (r *reader) keepPicture(p *picture.Picture, metresPerSourcePixel float64, find func(*Floor) error) error {
	metresPerPixel := cmp.Or(r.WidthM/float64(p.Width), metresPerSourcePixel*p.Shrunk)
	floor := Floor{Floor: site.Floor{Background: &site.Background{MetresPerPixel: metresPerPixel}}, Picture: p, frame: pictureFrame}
	switch acrossM := metresPerPixel * float64(max(p.Width, p.Height)); {
	case metresPerPixel > 0 && (acrossM < 1 || acrossM > 10_000):
		return badOption("at that scale the picture would be %.4g m across; give --width with the metres across it", acrossM)
	case metresPerPixel == 0 && r.FindWalls:
		return errNoScale
	case metresPerPixel == 0 && r.origin != nil:
		return badOption("--origin needs the picture's scale; add --width or --scale")
	case !r.FindWalls:
		r.notef("To have its walls found for you, import it with --find-walls and a scale.")
	default:
		if err := find(&floor); err != nil {
			return err
		}
	}
	if r.origin != nil {
		r.move(&floor, geom.Point{X: -r.origin.X / p.Shrunk, Y: r.origin.Y/p.Shrunk - float64(p.Height)}.Scale(metresPerPixel))
	}
	r.Floors = []Floor{floor}
	return nil
}

func (r *reader) findInPicture(ctx context.Context, floor *Floor) error {
	if len(r.Options.Layers) > 0 {
		return badOption("--layer does not apply to a page that is read as a picture")
	}
	pixels, err := floor.Picture.Decode()
	if err != nil {
		return err
	}
	traced, err := raster.Find(ctx, pixels, floor.Background.MetresPerPixel, r.Progress)
	if err != nil {
		return err
	}
	found := floorOf(walls.Floor{Walls: traced.Walls})
	floor.Walls, floor.box = found.Walls, found.box
	floor.found = &findings{remedy: "correct the walls with `wallfit serve`"}
	r.Notes, r.Warnings = append(r.Notes, traced.Notes...), append(r.Warnings, traced.Warnings...)
	return nil
}

// Found is the walls of a floor's picture, in the floor's coordinates.
type Found struct {
	Walls    []site.Wall
	Notes    []string
	Warnings []string
}

// FindWalls finds and checks the walls in the background of a floor of the project in dir. It writes nothing.
func FindWalls(ctx context.Context, dir string, floor site.Floor, say progress.Func) (*Found, error) {
	background := floor.Background
	if background == nil || background.MetresPerPixel == 0 {
		return nil, fmt.Errorf("floor %q has no picture with a scale; add a picture and set its scale first", floor.Name)
	}
	path := filepath.Join(dir, background.Image)
	in, err := Read(ctx, path, Options{Name: background.Image, FindWalls: true, Scale: fmt.Sprint(background.MetresPerPixel), Progress: say})
	if err != nil {
		return nil, err
	}
	f := &in.Floors[0]
	in.move(f, geom.Point(background.Origin))
	f.roundWalls()
	region := (&site.Floor{Walls: f.Walls}).Region()
	return &Found{f.Walls, in.Notes, append(in.Warnings, f.found.check(f.Walls, region)...)}, nil
}
