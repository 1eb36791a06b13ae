package site

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/strictyaml"
	"github.com/wallfit/wallfit/internal/base/textfile"
)

const (
	format       = 1
	maxYAMLBytes = 8 << 20
)

// Load reads site.yaml, its wall tables and its antenna patterns from a project folder.
func Load(dir string) (*Site, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, fault.At(dir, 0, "is a file, not a project folder", "name the folder that holds site.yaml")
	}
	path := filepath.Join(dir, "site.yaml")
	data, err := textfile.Bytes(path, maxYAMLBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, &fault.Error{File: path, Cause: "not found, so this is not a project folder", Err: err,
			Next: "check the folder's name, or make a project with `wallfit init DIR --plan FILE --frequency 880MHz`"}
	}
	if err != nil {
		return nil, err
	}
	text, guessedLine := textfile.Decode(data, nil)
	s, err := parse(path, text)
	if err != nil {
		return nil, err
	}
	if guessedLine > 0 {
		s.Warnings = append(s.Warnings, textfile.GuessWarning(path, guessedLine))
	}
	for i := range s.Floors {
		if floor := &s.Floors[i]; floor.WallsFile != "" {
			var notes []string
			if floor.Walls, notes, err = readWalls(filepath.Join(dir, floor.WallsFile), slices.Collect(maps.Keys(s.Materials))); err != nil {
				return nil, err
			}
			s.Warnings = append(s.Warnings, notes...)
		}
	}
	if err := s.readPatterns(dir); err != nil {
		return nil, err
	}
	return s, s.prepareWalls()
}

func parse(path, text string) (*Site, error) {
	document, err := strictyaml.Parse(path, text)
	if err != nil {
		return nil, err
	}
	// First, as a newer format may have keys that this release would call misspelt.
	if version, _ := strconv.ParseFloat(document.Scalar("format"), 64); version > format {
		return nil, fault.At(path, document.Line("format"),
			fmt.Sprintf("has format %g, and this wallfit reads up to format %d", version, format), "upgrade wallfit")
	}
	s := New("", 0)
	if err := document.Decode(s); err != nil {
		return nil, err
	}
	if s.Acceptance == nil && document.Has("acceptance") {
		s.Acceptance = &Acceptance{} // the key alone asks for the usual rules
	}
	if bad := s.prepareSettings(); bad != nil {
		return nil, fault.At(path, document.Line(bad.path...), bad.cause, bad.next)
	}
	return s, nil
}

// Prepare checks a site that was built or changed in code, names its unnamed floors and zones, and makes
// walls that are drawn twice count once. Load does the same.
func (s *Site) Prepare() error {
	if bad := s.prepareSettings(); bad != nil {
		return bad.asError()
	}
	return s.prepareWalls()
}

func (s *Site) prepareSettings() *problem {
	s.Warnings = nil
	for i := range s.Floors {
		floor := &s.Floors[i]
		if floor.Name == "" {
			floor.Name = fmt.Sprintf("floor %d", i+1)
		}
		floor.WallsFile = portable(floor.WallsFile)
		if floor.Background != nil {
			floor.Background.Image = portable(floor.Background.Image)
		}
		for j := range floor.Zones {
			if floor.Zones[j].Name == "" {
				floor.Zones[j].Name = fmt.Sprintf("zone %d", j+1)
			}
		}
	}
	s.Report.Logo = portable(s.Report.Logo)
	if bad := s.check(); bad != nil {
		return bad
	}
	s.shapeBeams()
	return nil
}

// Files lists those that the site names, as paths inside its project folder: wall tables, backgrounds, antenna
// patterns, the catalogue of parts and the logo.
func (s *Site) Files() []string {
	names := []string{s.Report.Logo}
	for i := range s.Floors {
		floor := &s.Floors[i]
		names = append(names, floor.WallsFile)
		if floor.Background != nil {
			names = append(names, floor.Background.Image)
		}
	}
	if s.Feed != nil {
		names = append(names, s.Feed.Catalogue)
	}
	for _, antenna := range s.AntennaTypes {
		names = append(names, antenna.Pattern)
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" })
}

// portable lets a project written on Windows open elsewhere.
func portable(path string) string { return strings.ReplaceAll(path, `\`, "/") }
