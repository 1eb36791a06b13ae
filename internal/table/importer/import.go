package importer

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/wallfit/wallfit/internal/table/surveyfile"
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
		result.assumeFrequency(s, path)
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

// assumeFrequency records the site's frequency with each reading that has no other, so that a later change of
// that frequency cannot pass the walk off as one of another band.
func (r *Result) assumeFrequency(s *site.Site, path string) {
	hasOwn := map[string]bool{}
	for _, tx := range s.Transmitters {
		hasOwn[tx.ID] = tx.FrequencyMHz != 0
	}
	assumed := false
	for i := range r.Readings {
		if reading := &r.Readings[i]; reading.FrequencyMHz == 0 && !hasOwn[reading.Tx] && surveyfile.AssumedMHz(reading.Settings) == 0 {
			reading.Settings, assumed = surveyfile.Assuming(s.FrequencyMHz, reading.Settings), true
		}
	}
	if assumed && len(s.Bands) > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("%s gives no frequency, so its readings are taken as %g MHz; if they are of another band, give their transmitter that frequency_mhz in site.yaml",
			path, s.FrequencyMHz))
	}
}
