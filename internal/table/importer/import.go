package importer

import (
	"path/filepath"
	"strings"

	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// Outcome is what an import did with one table.
type Outcome struct {
	Path string
	*Result
	surveys.Imported
}

// Import adds the readings of tables to a project folder: those of all of them or, on an error, of none.
func Import(dir string, s *site.Site, paths []string, options Options) ([]Outcome, error) {
	outcomes, batches := make([]Outcome, len(paths)), make([]surveys.Batch, len(paths))
	for i, path := range paths {
		result, err := Read(path, s, options)
		if err != nil {
			return nil, err
		}
		outcomes[i] = Outcome{Path: path, Result: result}
		batches[i] = surveys.Batch{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), Readings: result.Readings}
	}
	store, err := surveys.Open(dir)
	if err != nil {
		return nil, err
	}
	imported, err := store.Import(batches...)
	if err != nil {
		return nil, err
	}
	for i := range outcomes {
		outcomes[i].Imported = imported[i]
	}
	return outcomes, nil
}
