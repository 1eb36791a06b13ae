package surveys

import (
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/surveys/site"
)

// Load returns the readings that stand in a project folder. The warnings name each row that was left out.
func Load(dir string, s *site.Site) (readings []Reading, warnings []string, err error) {
	files, warnings, err := shelf{}.listFiles(dir)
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
	txNames, floorNames := namesOf(s)
	hasOwnFrequency := map[string]bool{}
	for _, tx := range s.Transmitters {
		hasOwnFrequency[tx.ID] = tx.FrequencyMHz != 0
	}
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
		if r.FrequencyMHz == 0 && !hasOwnFrequency[r.Tx] {
			r.FrequencyMHz = surveyfile.AssumedMHz(r.Settings)
		}
		readings = append(readings, r)
	}
	readings, marked := withoutMarks(readings)
	return readings, append(warnings, marked...), nil
}

func namesOf(s *site.Site) (transmitters, floors *table.Names) {
	return table.NamesOf(s.Transmitters, func(tx site.Transmitter) string { return tx.ID }),
		table.NamesOf(s.Floors, func(floor site.Floor) string { return floor.Name })
}

// withoutMarks leaves out the readings whose level stands for "no value", with a warning for each file and mark.
func withoutMarks(readings []Reading) (kept []Reading, warnings []string) {
	const mostNamed = 5
	var marks table.NoValues
	for _, r := range readings {
		marks.Observe(r.LevelDBm)
	}
	type group struct{ file, cause string }
	var groups []group
	lines := map[group][]string{}
	kept = readings[:0]
	for _, r := range readings {
		g := group{r.File, marks.Cause(r.LevelDBm)}
		if g.cause == "" || r.record().Averaged() {
			kept = append(kept, r)
			continue
		}
		if lines[g] == nil {
			groups = append(groups, g)
		}
		lines[g] = append(lines[g], strconv.Itoa(r.Line))
	}
	for _, g := range groups {
		count := len(lines[g])
		warnings = append(warnings, fmt.Sprintf("%s %s %s: %s; the %s left out", g.file, words.Plural(count, "line"),
			words.First(mostNamed, lines[g]), g.cause, words.Agree(count, "row is", "rows are")))
	}
	return kept, warnings
}
