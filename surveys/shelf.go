package surveys

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
)

// shelf says which files hold a set of readings, and how they are laid out. Its zero value is a project's surveys.
type shelf struct {
	test string // the name of an acceptance test
}

// OpenAcceptance is Open for the readings of one acceptance test. They are kept in acceptance/NAME.csv, which Load
// and so every fit leave alone. If that file is torn or open in a spreadsheet, they carry on in NAME~02.csv.
func OpenAcceptance(dir, name string) (*Store, error) {
	if err := surveyfile.CheckTestName(name); err != nil {
		return nil, err
	}
	return open(dir, shelf{test: name})
}

func (h shelf) folder() string {
	if h.test == "" {
		return folderName
	}
	return surveyfile.AcceptanceFolder
}

// holds ignores case, as the folder may be taken to Windows.
func (h shelf) holds(file string) bool {
	return h.test == "" || strings.EqualFold(surveyfile.TestOf(file), h.test)
}

// stem starts the names of the files that new readings go to. own is the Store's ownSuffix.
func (h shelf) stem(own string) string {
	switch {
	case h.test == "":
		return "walk-" + time.Now().Format(time.DateOnly) + own
	case own != "":
		return h.test + surveyfile.SequelMark + own
	}
	return h.test
}

// sequel names the nth file with a stem.
func (h shelf) sequel(stem string, n int) string {
	if h.test == "" {
		return fmt.Sprintf("%s-%02d.csv", stem, n)
	}
	return fmt.Sprintf("%s%s%02d.csv", stem, surveyfile.SequelMark, n)
}

func (h shelf) headerLine() string {
	if h.test == "" {
		return headerLine
	}
	return strings.Join(surveyfile.AcceptanceHeader, ",") + "\n"
}

func (h shelf) columns() []table.Column {
	if h.test == "" {
		return surveyfile.Columns
	}
	return surveyfile.AcceptanceColumns
}

func (h shelf) cells(record surveyfile.Record) []string {
	if h.test == "" {
		return record.Cells()
	}
	return record.AcceptanceCells()
}

// Score replaces readings of an acceptance test with the same ones that have an uplink level, a voice quality or
// both, and returns those. A nil value is left as it was. Each new ID starts with the old.
func (s *Store) Score(ids []string, uplinkDBm, voiceQuality *float64) ([]Reading, error) {
	if s.shelf.test == "" {
		return nil, errors.New("a survey has no column for an uplink level or a voice quality")
	}
	return s.amend(ids, func(r *Reading) (change string) {
		r.UplinkDBm, r.VoiceQuality = cmp.Or(uplinkDBm, r.UplinkDBm), cmp.Or(voiceQuality, r.VoiceQuality)
		return strings.Join(s.shelf.cells(Reading{UplinkDBm: r.UplinkDBm, VoiceQuality: r.VoiceQuality}.record()), ",")
	})
}
