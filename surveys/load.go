package surveys

import (
	"path/filepath"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

// Load returns the readings that stand in a project folder. The warnings name each row that was left out.
func Load(dir string, s *site.Site) (readings []Reading, warnings []string, err error) {
	files, warnings, err := listFiles(dir)
	if err != nil {
		return nil, nil, err
	}
	for _, f := range files {
		if f.read(dir); f.err != nil {
			return nil, nil, f.err
		}
		warnings = append(warnings, f.warnings...)
	}
	l := newLedger(files)
	if measured, simulated := l.firstOfKind(false), l.firstOfKind(true); measured != nil && simulated != nil {
		return nil, nil, fault.At(filepath.Join(dir, simulated.File), simulated.Line,
			"is a simulated reading, and "+fault.Where(measured.File, measured.Line)+" is a real one", "move one of the two kinds out of the project")
	}
	var ids, floors []string
	for _, tx := range s.Transmitters {
		ids = append(ids, tx.ID)
	}
	for i := range s.Floors {
		floors = append(floors, s.Floors[i].Name)
	}
	txNames, floorNames := table.NewNames(ids), table.NewNames(floors)
	readings = l.readings[:0]
	for _, r := range l.readings {
		if l.withdrawn[r.ID] {
			continue
		}
		var known bool
		if r.Tx, known = txNames.Find(r.Tx); !known {
			_, err = s.Transmitter(r.Tx)
		} else if r.Floor, known = floorNames.Find(r.Floor); !known && r.Floor != "" {
			_, err = s.FloorIndex(r.Floor)
		}
		if err != nil {
			return nil, nil, fault.At(filepath.Join(dir, r.File), r.Line, err.Error(), "")
		}
		readings = append(readings, r)
	}
	return readings, warnings, nil
}
