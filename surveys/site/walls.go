package site

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/spelling"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/wallfile"
)

const maxMaterials = 500

// readWalls spells each material as it is listed, even if a spreadsheet saved the table in a local code page.
func readWalls(path string, listed []string) (walls []Wall, notes []string, err error) {
	rows, t, err := wallfile.Read(path, table.Options{})
	if err != nil {
		return nil, nil, err
	}
	materials := table.NewNames(listed)
	walls = make([]Wall, len(rows))
	for i, row := range rows {
		material, _ := materials.Find(row.Material)
		walls[i] = Wall{Point(row.A), Point(row.B), material}
	}
	return walls, t.Notes, nil
}

func (w Wall) segment() geom.Segment { return geom.Segment{A: geom.Point(w.A), B: geom.Point(w.B)} }

func (f *Floor) segments() []geom.Segment {
	segments := make([]geom.Segment, len(f.Walls))
	for i, wall := range f.Walls {
		segments[i] = wall.segment()
	}
	return segments
}

func (s *Site) prepareWalls() error {
	for i := range s.Floors {
		if err := s.Floors[i].checkWalls(); err != nil {
			return err
		}
	}
	if err := s.unifyMaterials(); err != nil {
		return err
	}
	s.warnOfUnusedMaterials()
	for i := range s.Floors {
		s.Warnings = append(s.Warnings, s.Floors[i].cutOverlaps()...)
	}
	return nil
}

func (f *Floor) checkWalls() error {
	for i, wall := range f.Walls {
		if cause, next := (wallfile.Wall{Segment: wall.segment(), Material: wall.Material}).Flaw(); cause != "" {
			return fault.At("", 0, fmt.Sprintf("floor %q, wall %d: %s", f.Name, i+1, cause), next)
		}
	}
	if size := geom.BoxOf(f.segments()).Size(); max(size.X, size.Y) > maxFloorSpanM {
		return fault.At(f.WallsFile, 0, fmt.Sprintf("the walls span %.0f x %.0f m, beyond the limit of %d m", size.X, size.Y, maxFloorSpanM),
			"give them in metres, and remove any stray wall far from the rest")
	}
	return nil
}

func materialKey(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

// unifyMaterials makes Brick and brick one material, spelt as in site.yaml or else as first met.
func (s *Site) unifyMaterials() error {
	byKey, bySpelling := map[string]string{}, map[string]string{}
	for name := range s.Materials {
		byKey[materialKey(name)] = name
	}
	for i := range s.Floors {
		for j := range s.Floors[i].Walls {
			name := &s.Floors[i].Walls[j].Material
			if bySpelling[*name] == "" {
				key := materialKey(*name)
				if byKey[key] == "" {
					byKey[key] = strings.Join(strings.Fields(*name), " ")
				}
				bySpelling[*name] = byKey[key]
			}
			*name = bySpelling[*name]
		}
		if len(byKey) > maxMaterials {
			return fault.At(s.Floors[i].WallsFile, 0, fmt.Sprintf("there are more than %d materials", maxMaterials), "name kinds of wall in the material column, not single walls")
		}
	}
	return nil
}

// warnOfUnusedMaterials catches a misspelt name, whose loss would otherwise be ignored in silence.
func (s *Site) warnOfUnusedMaterials() {
	used := s.WallMaterials()
	unlisted := slices.DeleteFunc(slices.Clone(used), func(name string) bool { _, listed := s.Materials[name]; return listed })
	for _, name := range slices.Sorted(maps.Keys(s.Materials)) {
		if meant, near := spelling.Closest(name, unlisted); near && !slices.Contains(used, name) {
			s.Warnings = append(s.Warnings, fmt.Sprintf("site.yaml lists material %q, which no wall is made of; did you mean %q?", name, meant))
		}
	}
}

func (f *Floor) cutOverlaps() (warnings []string) {
	var clashes [][2]Wall
	pieces := geom.CutOverlaps(f.segments(), func(kept, cut int) {
		a, b := f.Walls[kept], f.Walls[cut]
		// A shorter wall of another material is a door or a window; one of the same length is a contradiction.
		if a.Material != b.Material && a.segment().Length() > b.segment().Length()-0.01 {
			clashes = append(clashes, [2]Wall{a, b})
		}
	})
	if len(clashes) > 0 {
		kept, cut := clashes[0][0], clashes[0][1]
		warnings = append(warnings, fmt.Sprintf("floor %q: %d wall(s) are drawn twice in different materials; the one from (%g, %g) to (%g, %g) counts as %q, not %q; remove the wrong row",
			f.Name, len(clashes), kept.A.X, kept.A.Y, kept.B.X, kept.B.Y, kept.Material, cut.Material))
	}
	walls := make([]Wall, len(pieces))
	for i, piece := range pieces {
		walls[i] = Wall{Point(piece.A), Point(piece.B), f.Walls[piece.Source].Material}
	}
	f.Walls = walls
	return warnings
}
