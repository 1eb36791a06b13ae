// Package sitefile saves a site to its project folder, and keeps what people wrote in the files.
package sitefile

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/textfile"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

const yamlName = "site.yaml"

// draft is the new content of a file of the project.
type draft struct {
	name string
	data []byte
}

// Save writes what differs between s and the folder: site.yaml, and the wall table of each floor whose walls changed.
// A new site.yaml explains itself in comments; an existing one keeps its comments, order and styles. Nothing is
// written unless the result loads. A floor that needs a wall table of its own has its WallsFile set.
func Save(dir string, s *site.Site) error {
	wanted := clone(s)
	if err := wanted.Prepare(); err != nil {
		return err
	}
	old, oldText, err := loadOld(dir)
	if err != nil {
		return err
	}
	drafts := draftWalls(dir, old, s, wanted)
	candidates := []func() (string, error){func() (string, error) { return newText(wanted) }}
	if old != nil {
		candidates = editedTexts(oldText, old, wanted)
	}
	text, err := firstThatLoads(dir, candidates, drafts, wanted)
	if err != nil {
		return err
	}
	if text != oldText {
		drafts = append(drafts, draft{yamlName, withOldLineEnds(filepath.Join(dir, yamlName), text)})
	}
	if err := commit(dir, drafts); err != nil {
		return err
	}
	for i := range s.Floors {
		s.Floors[i].WallsFile = wanted.Floors[i].WallsFile
	}
	return nil
}

// clone copies all that Prepare changes.
func clone(s *site.Site) *site.Site {
	copied := *s
	copied.Floors = slices.Clone(s.Floors)
	for i := range copied.Floors {
		floor := &copied.Floors[i]
		floor.Walls, floor.Zones = slices.Clone(floor.Walls), slices.Clone(floor.Zones)
		if floor.Background != nil {
			floor.Background = new(*floor.Background)
		}
	}
	return &copied
}

// loadOld returns the site that the folder holds, or nil.
func loadOld(dir string) (*site.Site, string, error) {
	text, err := textfile.Read(filepath.Join(dir, yamlName), table.MaxBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, "", nil
	} else if err != nil {
		return nil, "", err
	}
	old, err := site.Load(dir)
	return old, text, err
}

// firstThatLoads tries each text for site.yaml in a scratch folder, and returns the first that loads as the site wanted.
func firstThatLoads(dir string, candidates []func() (string, error), walls []draft, wanted *site.Site) (string, error) {
	scratch, err := os.MkdirTemp("", "wallfit-site-")
	if err != nil {
		return "", fault.Writing(os.TempDir(), err)
	}
	defer func() { _ = atomicfile.RemoveAll(scratch) }()
	files, err := namedFiles(dir, walls, wanted)
	if err != nil {
		return "", err
	}
	cause := "the change does not fit the way that the file is written"
	for _, candidate := range candidates {
		text, err := candidate()
		if err != nil {
			continue
		}
		for _, file := range append(files, draft{yamlName, []byte(text)}) {
			path := filepath.Join(scratch, file.name)
			if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, file.data, 0o600)); err != nil {
				return "", fault.Writing(path, err)
			}
		}
		loaded, err := site.Load(scratch)
		if err == nil && sameValue(nodeOf(loaded), nodeOf(wanted)) {
			return text, nil
		}
		if bad, ok := errors.AsType[*fault.Error](err); ok {
			cause = "it would not load again: " + bad.Cause
		}
	}
	return "", fault.At(filepath.Join(dir, yamlName), 0, "was left as it is, because "+cause, "make the change in an editor")
}

// namedFiles returns what must lie beside site.yaml for it to load.
func namedFiles(dir string, walls []draft, wanted *site.Site) ([]draft, error) {
	var files []draft
	for i := range wanted.Floors {
		if name := wanted.Floors[i].WallsFile; name != "" {
			files = append(files, draft{name, []byte(wallsHeader)}) // stands in for a table that is known to load
		}
	}
	files = append(files, walls...)
	for _, kind := range wanted.AntennaTypes {
		if kind.Pattern == "" {
			continue
		}
		data, err := textfile.Bytes(filepath.Join(dir, kind.Pattern), table.MaxBytes)
		if err != nil {
			return nil, err
		}
		files = append(files, draft{kind.Pattern, data})
	}
	return files, nil
}

func withOldLineEnds(path, text string) []byte {
	if old, _ := os.ReadFile(path); bytes.Contains(old, []byte("\r\n")) {
		return bytes.ReplaceAll([]byte(text), []byte("\n"), []byte("\r\n"))
	}
	return []byte(text)
}

// commit replaces each file in turn, and puts the earlier ones back if one fails.
func commit(dir string, drafts []draft) (err error) {
	for _, file := range drafts {
		path := filepath.Join(dir, file.name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return fault.Writing(filepath.Dir(path), err)
		}
		before, readErr := os.ReadFile(path)
		if err := atomicfile.Write(path, file.data); err != nil {
			return err
		}
		defer func() {
			if err != nil && readErr == nil {
				_ = atomicfile.Write(path, before)
			} else if err != nil && errors.Is(readErr, fs.ErrNotExist) {
				_ = os.Remove(path)
			}
		}()
	}
	return nil
}
