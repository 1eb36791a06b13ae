package surveyfile

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
)

// The readings of an acceptance test are a survey file with two more columns, in a folder that no fit reads.

const (
	// AcceptanceFolder is that folder, inside a project.
	AcceptanceFolder = "acceptance"
	// SequelMark follows the test's name in each file that carries on where NAME.csv could not be added to.
	SequelMark = "~"

	// UnheardDBm stands for a level that was below a floor which is not known.
	UnheardDBm = -160
)

// The further columns.
var (
	Uplink = table.Column{Name: "uplink_dbm", Unit: table.DBm,
		Synonyms: []string{"uplink level", "uplink rssi", "uplink signal", "up link", "ul", "ul level", "ul rssi", "talk back"}}
	VoiceQuality = table.Column{Name: "voice_quality", Unit: table.Plain,
		Synonyms: []string{"daq", "daq score", "voice", "audio quality", "delivered audio quality"}}

	// AcceptanceHeader and AcceptanceColumns are Header and Columns with them.
	AcceptanceHeader  = slices.Insert(slices.Clone(Header), afterLevel, Uplink.Name, VoiceQuality.Name)
	AcceptanceColumns = append(slices.Clone(Columns), Uplink, VoiceQuality)

	afterLevel = slices.Index(Header, table.BelowFloor.Name) + 1
)

// AcceptanceCells returns the record as a row under AcceptanceHeader.
func (r Record) AcceptanceCells() []string {
	cell := func(value *float64) string {
		if value == nil {
			return ""
		}
		return table.FormatNumber(*value)
	}
	return slices.Insert(r.Cells(), afterLevel, cell(r.UplinkDBm), cell(r.VoiceQuality))
}

// ParseScores reads a row's uplink level and voice quality. Each is nil if it is not filled in.
func ParseScores(row table.Row) (uplinkDBm, voiceQuality *float64, err error) {
	switch {
	case row.Unheard(Uplink.Name):
		uplinkDBm = new(float64(UnheardDBm))
	case !row.Blank(Uplink.Name):
		levelDBm, mark, err := row.Level(Uplink.Name)
		if err != nil {
			return nil, nil, err
		}
		if uplinkDBm = &levelDBm; mark == table.Below {
			levelDBm = UnheardDBm
		}
	}
	if voiceQuality, err = row.OptionalNumber(VoiceQuality.Name); err != nil {
		return nil, nil, err
	}
	if cause := ImpossibleScores(uplinkDBm, voiceQuality); cause != "" {
		return nil, nil, row.Fault(cause, "correct the cell, or empty it")
	}
	return uplinkDBm, voiceQuality, nil
}

// ImpossibleScores says why an uplink level or a voice quality cannot be one, or returns "".
func ImpossibleScores(uplinkDBm, voiceQuality *float64) string {
	const strongestUplinkDBm, worstVoice, bestVoice = -2, 1, 5 // 0 and -1 are what loggers write for "no value"
	switch {
	case uplinkDBm != nil && !(*uplinkDBm >= lowestDBm && *uplinkDBm <= strongestUplinkDBm):
		return fmt.Sprintf("an uplink of %g dBm is not a level that was received", *uplinkDBm)
	case voiceQuality != nil && !(*voiceQuality >= worstVoice && *voiceQuality <= bestVoice):
		return fmt.Sprintf("a voice quality of %g is not on the scale from 1 to 5", *voiceQuality)
	}
	return ""
}

var testName = regexp.MustCompile(`^[\pL\pN]([\pL\pN\pM ._-]{0,58}[\pL\pN\pM])?$`)

// CheckTestName refuses a name that cannot be that of a test's file.
func CheckTestName(name string) error {
	if !testName.MatchString(name) || !filepath.IsLocal(name) {
		return fault.At("", 0, fmt.Sprintf("%q cannot name a test", name), "use up to 60 letters, digits, hyphens and spaces, such as handover-2026")
	}
	return nil
}

// TestOf returns the name of the test that a file of the folder belongs to, or "" if it is no test's.
func TestOf(file string) string {
	extension := filepath.Ext(file)
	name, _, _ := strings.Cut(strings.TrimSuffix(file, extension), SequelMark)
	if !strings.EqualFold(extension, ".csv") || CheckTestName(name) != nil {
		return ""
	}
	return name
}
