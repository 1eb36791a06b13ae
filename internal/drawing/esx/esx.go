// Package esx reads an Ekahau project: a zip of JSON lists that refer to each other by id, and the floors' pictures.
// The format has no published specification; the fields here are those seen in real projects.
package esx

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/drawing/picture"
	"github.com/wallfit/wallfit/internal/radio/pattern"
	"github.com/wallfit/wallfit/surveys/site"
)

// Options say what to take from a project.
type Options struct {
	FrequencyMHz  float64 // picks the band of the wall losses and of the radios
	FloorPlan     int     // from 1, in the order of Project.Floors; 0 for all
	MetresPerUnit float64 // in place of each floor plan's own scale
}

// Project is an Ekahau project in metres, with y up and the origin at each picture's bottom left, unless the floor is aligned.
type Project struct {
	Floors       []site.Floor       // from the bottom up
	Pictures     []*picture.Picture // one for each floor, or nil
	Aligned      []bool             // for each floor: it lies over an earlier one by the project's alignment points
	Materials    map[string]site.Material
	Patterns     map[string]*pattern.Pattern // by the name of each antenna type in use
	Transmitters []site.Transmitter
	Notes        []string
	Warnings     []string
}

type floorPlan struct {
	record
	Name, ImageID, BitmapImageID string
	Width, Height, MetersPerUnit float64

	placement
	storey buildingFloor
	index  int // in Project.Floors
}

type buildingFloor struct {
	record
	FloorPlanID, BuildingID string
	FloorNumber             float64
	Height, Thickness       float64
}

type location struct {
	FloorPlanID string
	Coord       struct{ X, Y float64 }
}

func (plan *floorPlan) point(l location) site.Point {
	return site.Point(plan.apply(geom.Point{X: l.Coord.X, Y: plan.Height - l.Coord.Y}.Scale(plan.MetersPerUnit)))
}

type reader struct {
	*archive
	Project
	options Options
	plans   map[string]*floorPlan // those being imported
}

// Read reads a project. A fault in it is a *fault.Error, which lacks only the file's name.
func Read(ctx context.Context, r io.ReaderAt, size int64, options Options) (*Project, error) {
	a, err := openArchive(r, size)
	if err != nil {
		return nil, err
	}
	in := &reader{archive: a, options: options, plans: map[string]*floorPlan{}}
	plans, err := in.floorPlans()
	if err != nil {
		return nil, err
	}
	names := uniqueNames{}
	for _, plan := range plans {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		in.addFloor(plan, names.take(plan.Name, "floor"))
	}
	in.alignFloors(plans)
	if err := in.readWalls(); err != nil {
		return nil, err
	}
	in.readAccessPoints()
	for _, kind := range []string{"attenuation", "exclusion"} {
		if areas := list[record](a, kind+"Areas"); len(areas) > 0 {
			in.notef("The project's %d %s areas are not imported.", len(areas), kind)
		}
	}
	if a.err != nil {
		return nil, a.err
	}
	return &in.Project, nil
}

// floorPlans returns the plans to import: by building, from the bottom up, and then those in no building.
func (in *reader) floorPlans() ([]floorPlan, error) {
	plans := list[floorPlan](in.archive, "floorPlans")
	storeys := map[string]buildingFloor{}
	for _, storey := range list[buildingFloor](in.archive, "buildingFloors") {
		storeys[storey.FloorPlanID] = storey
	}
	switch chosen := in.options.FloorPlan; {
	case in.err != nil:
		return nil, in.err
	case len(plans) == 0:
		return nil, fault.At("", 0, "the archive holds no Ekahau floor plan", "if it is a zip of drawings, unpack it and give one of them")
	case chosen > len(plans):
		return nil, fault.At("", 0, fmt.Sprintf("there is no floor plan %d", chosen), fmt.Sprintf("give --page from 1 to %d", len(plans)))
	case chosen == 0 && len(plans) > maxFloorPlans:
		return nil, fault.At("", 0, fmt.Sprintf("the project has more than %d floor plans", maxFloorPlans), "choose one with --page")
	}
	for i := range plans {
		plans[i].storey = storeys[plans[i].ID]
	}
	slices.SortStableFunc(plans, func(a, b floorPlan) int {
		return cmp.Or(cmp.Compare(b.storey.BuildingID, a.storey.BuildingID), cmp.Compare(a.storey.FloorNumber, b.storey.FloorNumber))
	})
	if chosen := in.options.FloorPlan; chosen > 0 {
		return plans[chosen-1 : chosen], nil
	}
	if first, last := plans[0].storey.BuildingID, plans[len(plans)-1].storey.BuildingID; len(plans) > 1 && (first != last || first == "") {
		in.warnf("the %d floor plans are not all of one building, yet are stacked in the order listed; to take one alone, give its number as --page", len(plans))
	}
	return plans, nil
}

func (in *reader) addFloor(plan floorPlan, name string) {
	plan.index, plan.MetersPerUnit = len(in.Floors), cmp.Or(in.options.MetresPerUnit, max(0, plan.MetersPerUnit))
	floor := site.Floor{Name: name}
	if heightM := plan.storey.Height + plan.storey.Thickness; heightM >= 1 && heightM <= 100 {
		floor.HeightM = heightM
	}
	var shown *picture.Picture
	// A vector plan has a raster twin, whose size in pixels may differ from the plan's.
	in.read("image-"+cmp.Or(plan.BitmapImageID, plan.ImageID), func(r io.Reader) error {
		data, err := io.ReadAll(r)
		if err == nil {
			shown, _ = picture.Read(data, picture.Options{AsStored: true}) // the walls are worth having without it
		}
		return err
	})
	if shown == nil {
		in.warnf("floor %q has no picture that can be shown, such as a PNG or JPEG", name)
	} else {
		widthUnits := cmp.Or(max(0, plan.Width), float64(shown.Width)*shown.Shrunk)
		plan.Height = cmp.Or(plan.Height, widthUnits*float64(shown.Height)/float64(shown.Width))
		floor.Background = &site.Background{MetresPerPixel: plan.MetersPerUnit * widthUnits / float64(shown.Width)}
	}
	in.plans[plan.ID], in.Floors, in.Pictures = &plan, append(in.Floors, floor), append(in.Pictures, shown)
}

func (in *reader) notef(format string, args ...any) {
	in.Notes = append(in.Notes, fmt.Sprintf(format, args...))
}

func (in *reader) warnf(format string, args ...any) {
	in.Warnings = append(in.Warnings, fmt.Sprintf(format, args...))
}

// uniqueNames counts the uses of each name, whatever its case. Ekahau lets names repeat.
type uniqueNames map[string]int

// take returns the name on one line, with a number after it if it is taken.
func (used uniqueNames) take(name, ifEmpty string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	base := strings.TrimSpace(fmt.Sprintf("%.100s", cmp.Or(strings.Join(words, " "), ifEmpty)))
	for name = base; used[strings.ToLower(name)] > 0; {
		used[strings.ToLower(base)]++
		name = fmt.Sprintf("%s (%d)", base, used[strings.ToLower(base)])
	}
	used[strings.ToLower(name)] = 1
	return name
}
