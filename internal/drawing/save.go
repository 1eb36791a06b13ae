package drawing

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/sitefile"
	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/surveys/site"
)

// Saved is the project after an import.
type Saved struct {
	Site   *site.Site
	Floors []SavedFloor // those that the import made or changed
}

// SavedFloor sums up one floor.
type SavedFloor struct {
	Name      string         `json:"name"`
	WidthM    float64        `json:"width_m"` // of the building, or else of its picture; 0 if that has no scale
	DepthM    float64        `json:"depth_m"`
	AreaM2    float64        `json:"area_m2"` // inside the outline
	Parts     int            `json:"parts"`
	Walls     int            `json:"walls"`
	Materials map[string]int `json:"materials"` // walls of each
	Preview   string         `json:"preview"`   // a PNG inside the project folder
}

// IsProject reports whether a folder holds a project.
func IsProject(dir string) bool {
	_, err := os.Lstat(filepath.Join(dir, "site.yaml"))
	return err == nil
}

// Create makes a project, named after its folder if name is empty. No file is replaced, and a failure leaves nothing.
// An Import is saved once, by Create or by AddTo, which may add to its Notes and Warnings.
func (in *Import) Create(ctx context.Context, dir, name string, frequencyMHz float64) (*Saved, error) {
	if IsProject(dir) {
		return nil, Exists(dir)
	}
	if absolute, err := filepath.Abs(dir); err == nil {
		name = cmp.Or(name, filepath.Base(absolute))
	}
	return in.save(ctx, dir, site.New(name, frequencyMHz))
}

// Exists is the error for making a project where there is one.
func Exists(dir string) error {
	return fault.At(dir, 0, "holds a project already, which is left as it is", "choose another folder, or add this plan to it with --floor NAME")
}

// AddTo adds the floors on top of a project's. If the project has a floor of that name, the import gives it
// what it lacks: walls and a picture if it has no walls, or else a picture to lie under them.
// The name may be empty.
func (in *Import) AddTo(ctx context.Context, dir, floorName string) (*Saved, error) {
	s, err := site.Load(dir)
	if err != nil {
		return nil, err
	}
	in.NameFloor(floorName)
	return in.save(ctx, dir, s)
}

func (in *Import) save(ctx context.Context, dir string, s *site.Site) (_ *Saved, err error) {
	out := &folder{dir: dir}
	floors, err := in.merge(s, out)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			out.undo()
		}
	}()
	if err := out.create(); err != nil {
		return nil, err
	}
	if err := in.savePatterns(out, s); err != nil {
		return nil, err
	}
	saved := &Saved{Site: s}
	for i, at := range floors {
		summary, err := in.saveFloor(ctx, out, &in.Floors[i], s, at)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		saved.Floors = append(saved.Floors, summary)
	}
	// The table gets the walls as they came, and not as Prepare cut them where they overlap.
	prepared := slices.Clone(s.Floors)
	for i, at := range floors {
		if walls := in.Floors[i].Walls; len(walls) > 0 {
			s.Floors[at].Walls = walls
		}
	}
	// Last, as it is what makes the other files part of a project.
	if err := sitefile.Save(dir, s); err != nil {
		return nil, err
	}
	for i := range s.Floors {
		s.Floors[i].Walls = prepared[i].Walls
	}
	return saved, nil
}

func (in *Import) savePatterns(out *folder, s *site.Site) error {
	for name, p := range in.Patterns {
		var file bytes.Buffer
		if err := p.WriteMSI(&file); err != nil {
			return err
		}
		if err := out.write(s.AntennaTypes[name].Pattern, file.Bytes()); err != nil {
			return err
		}
	}
	return nil
}

func (in *Import) saveFloor(ctx context.Context, out *folder, f *Floor, s *site.Site, at int) (_ SavedFloor, err error) {
	floor := &s.Floors[at]
	if f.drawOwn != nil {
		if f.Picture, err = f.drawOwn(ctx); err != nil {
			return SavedFloor{}, err
		}
	}
	if f.Picture != nil {
		if err := out.write(floor.Background.Image, f.Picture.Data); err != nil {
			return SavedFloor{}, err
		}
	}
	region := floor.Region()
	size := f.buildingSize(region)
	if f.found != nil {
		for _, warning := range f.found.check(floor.Walls, region) {
			if len(in.Floors) > 1 {
				warning = fmt.Sprintf("floor %q: %s", floor.Name, warning)
			}
			in.Warnings = append(in.Warnings, warning)
		}
	}
	summary := SavedFloor{Name: floor.Name, WidthM: toMillimetres(size).X, DepthM: toMillimetres(size).Y, AreaM2: areaM2(region.Outline),
		Parts: len(region.Outline), Walls: len(f.Walls), Materials: map[string]int{}, Preview: out.freeName("preview", at, ".png")}
	for _, wall := range f.Walls {
		summary.Materials[wall.Material]++
	}
	if len(f.Walls) > 0 && summary.Parts == 0 {
		in.warnf("the walls of floor %q enclose no area, so there is nothing to cover; draw its outline with `wallfit serve`, or give it as outline: in site.yaml", floor.Name)
	}
	drawn, err := preview(out.dir, s, at, region, summary).PNG()
	if err != nil {
		return summary, err
	}
	return summary, out.write(summary.Preview, drawn)
}

func preview(dir string, s *site.Site, at int, region site.Region, summary SavedFloor) maps.Map {
	m := maps.Map{Site: s, Floor: at, Dir: dir, Area: &region, Title: s.Name + ", " + summary.Name}
	switch {
	case summary.Walls > 0:
		m.Subtitle = fmt.Sprintf("%.1f x %.1f m, %d walls", summary.WidthM, summary.DepthM, summary.Walls)
	case len(s.Floors[at].Walls) == 0:
		m.Subtitle = "No walls yet"
	}
	for _, tx := range s.Transmitters {
		if floor, _ := s.FloorIndex(tx.Floor); floor == at {
			m.Transmitters = append(m.Transmitters, maps.Marker{At: tx.Point(), Label: tx.ID})
		}
	}
	const mostLabels = 12 // more would hide the walls
	if len(m.Transmitters) > mostLabels {
		for i := range m.Transmitters {
			m.Transmitters[i].Label = ""
		}
	}
	// The outline mostly lies under the walls, so a tint shows what it holds.
	if len(region.Outline) > 0 {
		m.Field, _ = maps.Grid(region, 1)
		clear(m.Field.Values)
		m.Scale = maps.Scale{Colours: []string{"#fdf6dd"}, Names: []string{"area to cover"}}
	}
	return m
}

func areaM2(polygons []site.Polygon) (sum float64) {
	for _, polygon := range polygons {
		corners := make([]geom.Point, len(polygon))
		for i, p := range polygon {
			corners[i] = geom.Point(p)
		}
		sum += geom.AreaM2(corners)
	}
	return math.Round(sum)
}
