package drawing

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/surveys/site"
)

// folder adds files to a project folder, and can take them all back. Their names never come from the user's file.
type folder struct {
	dir      string
	reserved []string
	made     []string // paths of files and folders, oldest first
}

// freeName returns a name that no file has: preview.png for the first floor, preview-2.png for the second, and so on.
func (f *folder) freeName(stem string, floorIndex int, extension string) string {
	for number := floorIndex + 1; ; number++ {
		name := fmt.Sprintf("%s-%d%s", stem, number, extension)
		if number == 1 {
			name = stem + extension
		}
		if _, err := os.Lstat(filepath.Join(f.dir, name)); err != nil && !slices.Contains(f.reserved, name) {
			f.reserved = append(f.reserved, name)
			return name
		}
	}
}

// holding returns the name of a CSV file that lies in the folder already and is no other floor's.
func (f *folder) holding(path string, floors []site.Floor) string {
	name := filepath.Base(path)
	source, err := os.Stat(path)
	inside, insideErr := os.Stat(filepath.Join(f.dir, name))
	if err != nil || insideErr != nil || !os.SameFile(source, inside) || filepath.Ext(name) != ".csv" ||
		slices.ContainsFunc(floors, func(floor site.Floor) bool { return floor.WallsFile == name }) {
		return ""
	}
	return name
}

// create makes the folder, with the one for surveys in it.
func (f *folder) create() error {
	surveys := filepath.Join(f.dir, "surveys")
	for dir := surveys; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		f.made = slices.Insert(f.made, 0, dir)
	}
	if info, err := os.Stat(f.dir); err == nil && !info.IsDir() {
		return fault.At(f.dir, 0, "is a file", "name a folder for the project, and give the floor plan as --plan FILE")
	}
	if err := os.MkdirAll(surveys, 0o777); err != nil {
		return fault.Writing(f.dir, err)
	}
	return nil
}

func (f *folder) write(name string, data []byte) error {
	path := filepath.Join(f.dir, name)
	err := atomicfile.Write(path, data)
	if err == nil {
		f.made = append(f.made, path)
	}
	return err
}

func (f *folder) undo() {
	for _, path := range slices.Backward(f.made) {
		_ = os.Remove(path) // the error that led here is the one to report
	}
}
