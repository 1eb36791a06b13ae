// Package scratch keeps the project folders that wallfit fills with simulated data and may fill again:
// the demo's and a practice walk's. It never clears a folder that holds anyone's real work.
package scratch

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys"
)

const (
	markerFile = "SIMULATED.txt"
	markerText = "Every reading in this folder is simulated. wallfit made the folder, and may make it afresh:\nkeep no real work here.\n"
)

// Claim makes dir a scratch folder, or confirms that it is one. elsewhere is the advice if it is not.
func Claim(dir, elsewhere string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fault.Reading(dir, err)
	}
	marker := filepath.Join(dir, markerFile)
	if len(entries) == 0 {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return fault.Writing(dir, err)
		}
		return atomicfile.Write(marker, []byte(markerText))
	}
	if _, err := os.Stat(marker); err != nil {
		return fault.At(dir, 0, "holds files that wallfit did not simulate, so it is left alone", elsewhere)
	}
	return nil
}

// Clear removes the site and readings of a scratch folder, and what was worked out from them.
func Clear(dir, elsewhere string) error {
	if err := Claim(dir, elsewhere); err != nil {
		return err
	}
	if folder := folderOfRealReadings(dir); folder != "" {
		return fault.At(filepath.Join(dir, folder), 0, "may hold real readings, so it is left alone", elsewhere)
	}
	for _, name := range []string{
		"surveys", surveyfile.AcceptanceFolder, project.ModelFile, project.PlanFile, project.DesignFile, project.FeedFile,
		project.AcceptanceFile, project.ReportFile, "site.yaml",
	} {
		if err := atomicfile.RemoveAll(filepath.Join(dir, name)); err != nil {
			return fault.Writing(filepath.Join(dir, name), err)
		}
	}
	return nil
}

// folderOfRealReadings names a folder of dir whose readings are not all known to be simulated, or is empty.
func folderOfRealReadings(dir string) string {
	allSimulated := func(store *surveys.Store, err error) bool { return err == nil && store.Admits(true) == nil }
	if _, err := os.Stat(filepath.Join(dir, "surveys")); err == nil && !allSimulated(surveys.Open(dir)) {
		return "surveys"
	}
	tests, _ := os.ReadDir(filepath.Join(dir, surveyfile.AcceptanceFolder))
	for _, test := range tests {
		if strings.HasPrefix(test.Name(), ".") {
			continue // a lock
		}
		if name, isTable := strings.CutSuffix(test.Name(), ".csv"); !isTable || !allSimulated(surveys.OpenAcceptance(dir, name)) {
			return surveyfile.AcceptanceFolder
		}
	}
	return ""
}
