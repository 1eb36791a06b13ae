package project

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys/site"
)

// What a project keeps under fixed names. Its site names further files.
var (
	ownFiles   = []string{"site.yaml", ModelFile, PlanFile, DesignFile, FeedFile}
	ownFolders = []string{"surveys", surveyfile.AcceptanceFolder, DesignsFolder}
)

// CheckOutput refuses a path that a user chose for a result, if it is one of the inputs or a part of any project.
func CheckOutput(path string, inputs ...string) error {
	const next = "choose another name"
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && !info.IsDir() && sameFile(path, input) {
			return fault.At(path, 0, "is an input of this command, and would be overwritten", next)
		}
	}
	target := resolved(path)
	for dir := filepath.Dir(target); ; dir = filepath.Dir(dir) {
		if isPartOfProject(dir, target) {
			return fault.At(path, 0, "is where the project keeps its site, its readings or its results", next)
		}
		if dir == filepath.Dir(dir) {
			return nil
		}
	}
}

func isPartOfProject(dir, path string) bool {
	if _, err := os.Stat(filepath.Join(dir, "site.yaml")); err != nil {
		return false
	}
	// Names are matched in any case, as the folder may be taken to Windows.
	is := func(path string) func(name string) bool {
		return func(name string) bool {
			own := filepath.Join(dir, name)
			return strings.EqualFold(path, own) || sameFile(path, own)
		}
	}
	names := ownFiles
	if s, err := site.Load(dir); err == nil {
		names = slices.Concat(names, s.Files())
	}
	return slices.ContainsFunc(names, is(path)) || slices.ContainsFunc(ownFolders, is(filepath.Dir(path)))
}

// resolved follows links as a write would, even to a file that is not there yet.
func resolved(path string) string {
	path, _ = filepath.Abs(path)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		return filepath.Join(dir, filepath.Base(path))
	}
	return path
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
