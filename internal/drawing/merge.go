package drawing

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

const maxWalls = 200_000 // on one floor, as a project holds no more

// ownPictureStem starts the name of a background that was drawn from a DXF.
const ownPictureStem = "drawing"

// NameFloor names the import's floor. If it has several, their names get this one in front.
func (in *Import) NameFloor(name string) {
	if name = strings.TrimSpace(name); name == "" {
		return
	}
	renamed := map[string]string{}
	for i := range in.Floors {
		f := &in.Floors[i]
		if renamed[f.Name] = name; len(in.Floors) > 1 {
			renamed[f.Name] = name + " " + f.Name
		}
		f.Name = renamed[f.Name]
	}
	for i := range in.Transmitters {
		in.Transmitters[i].Floor = renamed[in.Transmitters[i].Floor]
	}
}

// merge adds the import to the site in memory, and checks the result. It returns where each of its floors went.
func (in *Import) merge(s *site.Site, out *folder) (floors []int, err error) {
	for i := range in.Floors {
		at, err := in.mergeFloor(s, &in.Floors[i], out)
		if err != nil {
			return nil, err
		}
		floors = append(floors, at)
	}
	in.mergeMaterials(s)
	in.mergeAntennaTypes(s, out)
	in.mergeTransmitters(s)
	warnedBefore := s.Warnings
	if err := s.Prepare(); err != nil {
		return nil, &fault.Error{File: in.File, Cause: err.Error(), Err: err}
	}
	in.Warnings = append(in.Warnings, slices.DeleteFunc(slices.Clone(s.Warnings), func(w string) bool { return slices.Contains(warnedBefore, w) })...)
	in.warnOfUnknownMaterials(s, floors)
	return floors, nil
}

func (in *Import) mergeFloor(s *site.Site, f *Floor, out *folder) (at int, err error) {
	if len(f.Walls) > maxWalls {
		return 0, fault.At(in.File, 0, fmt.Sprintf("has %d walls on one floor, beyond the limit of %d", len(f.Walls), maxWalls), "take a part of it with --crop")
	}
	if f.Name == "" && len(s.Floors) == 0 {
		f.Name = "ground"
	}
	f.Name = cmp.Or(f.Name, fmt.Sprintf("floor %d", len(s.Floors)+1))
	if at = slices.IndexFunc(s.Floors, func(other site.Floor) bool { return other.Name == f.Name }); at < 0 {
		at, s.Floors = len(s.Floors), append(s.Floors, site.Floor{Name: f.Name, HeightM: f.HeightM})
	}
	floor := &s.Floors[at]
	if len(floor.Walls) > 0 && (len(f.Walls) > 0 || floor.Background != nil && !strings.HasPrefix(floor.Background.Image, ownPictureStem)) {
		return 0, fault.At(out.dir, 0, fmt.Sprintf("floor %q is drawn already, and is left as it is", f.Name), "give the new floor another name with --floor")
	}
	if err := in.place(f, s.Floors, at); err != nil {
		return 0, in.named(err, "")
	}
	if f.table == "" {
		f.roundWalls()
	}
	switch {
	case f.drawOwn != nil && floor.Background != nil:
		f.drawOwn = nil
	case f.drawOwn != nil:
		floor.Background = f.Background
		floor.Background.Image = out.freeName(ownPictureStem, at, ".png")
	case f.Picture != nil:
		floor.Background = f.Background
		floor.Background.Image = out.freeName("background", at, f.Picture.Extension)
		if len(floor.Walls) > 0 && f.frame != settled {
			floor.Background.Origin = site.Point(toMillimetres(wallsBox(floor.Walls).Min))
			in.warnf("the picture's bottom left corner was put at that of the walls; if they do not match in the preview, move it with background: origin: in site.yaml")
		}
	}
	if len(f.Walls) > 0 {
		floor.Walls, floor.DrawingOrigin = slices.Clone(f.Walls), f.DrawingOrigin
		floor.WallsFile = cmp.Or(out.holding(f.table, s.Floors), floor.WallsFile)
	}
	return at, nil
}

// roundWalls keeps a wall table readable. No drawing is truer than a millimetre.
func (f *Floor) roundWalls() {
	for i, wall := range f.Walls {
		f.Walls[i].A, f.Walls[i].B = site.Point(toMillimetres(geom.Point(wall.A))), site.Point(toMillimetres(geom.Point(wall.B)))
	}
	f.Walls = slices.DeleteFunc(f.Walls, func(wall site.Wall) bool { return geom.Point(wall.A).Distance(geom.Point(wall.B)) < 0.002 })
}

func sameName(a, b string) bool {
	return strings.EqualFold(strings.Join(strings.Fields(a), " "), strings.Join(strings.Fields(b), " "))
}

// mergeMaterials lists the file's materials, except those that the project has a say on already.
func (in *Import) mergeMaterials(s *site.Site) {
	listed := slices.Collect(maps.Keys(s.Materials))
	for _, name := range slices.Sorted(maps.Keys(in.Materials)) {
		if slices.ContainsFunc(listed, func(other string) bool { return sameName(name, other) }) {
			continue
		}
		if s.Materials == nil {
			s.Materials = map[string]site.Material{}
		}
		s.Materials[name] = in.Materials[name]
	}
}

// mergeAntennaTypes lists each pattern with a file for savePatterns to write. A type that the project has already is left as it is.
func (in *Import) mergeAntennaTypes(s *site.Site, out *folder) {
	for _, name := range slices.Sorted(maps.Keys(in.Patterns)) {
		if _, listed := s.AntennaTypes[name]; listed {
			delete(in.Patterns, name)
			continue
		}
		if s.AntennaTypes == nil {
			s.AntennaTypes = map[string]site.AntennaType{}
		}
		s.AntennaTypes[name] = site.AntennaType{Pattern: out.freeName("antenna", len(s.AntennaTypes), ".msi")}
	}
}

func (in *Import) mergeTransmitters(s *site.Site) {
	taken := map[string]bool{}
	for _, tx := range s.Transmitters {
		taken[tx.ID] = true
	}
	for _, tx := range in.Transmitters {
		for id, n := tx.ID, 2; taken[tx.ID]; n++ {
			tx.ID = fmt.Sprintf("%s (%d)", id, n)
		}
		at := toMillimetres(geom.Point(tx.Point()))
		tx.X, tx.Y, taken[tx.ID] = at.X, at.Y, true
		s.Transmitters = append(s.Transmitters, tx)
	}
}

func (in *Import) warnOfUnknownMaterials(s *site.Site, floors []int) {
	added := site.Site{}
	for _, at := range floors {
		added.Floors = append(added.Floors, s.Floors[at])
	}
	for _, name := range added.WallMaterials() {
		prior, known := pathloss.Catalogue(name, s.FrequencyMHz)
		switch {
		case s.Materials[name].LossDB != nil:
		case name == "wall" && len(in.Layers) > 0:
			in.notef("Walls drawn as one line show no thickness. They are of the material \"wall\", which starts from a generic %g dB.", prior.LossDB)
		case !known:
			in.warnf("material %q is not in the catalogue, and starts from a generic, uncertain %g dB; if you know better, give its loss_db under materials: in site.yaml", name, prior.LossDB)
		}
	}
}
