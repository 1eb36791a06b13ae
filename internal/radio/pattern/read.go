package pattern

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/textfile"
)

const (
	// A file with a hundred frequencies, at a tenth of a degree, is under this.
	maxBytes = 16 << 20

	dipoleDBi = 2.15 // dBi = dBd + this

	// Beyond these, a number is no antenna's.
	leastGainDBi, mostGainDBi = -30, 60
	deepestLossDB             = 400

	// A cut may rise this far over the stated peak by rounding and by measuring error.
	overPeakDB = 0.5

	getAnother = "get the maker's file again, or describe the antenna by gain_dbi and beamwidth_deg"
)

// Read reads an MSI/Planet, NSMA or Radio Mobile file. It goes by the content, and not by the file's ending.
func Read(path string) (*Pattern, error) {
	data, err := textfile.Bytes(path, maxBytes)
	if err != nil {
		return nil, err
	}
	text, _ := textfile.Decode(data, nil) // a wrong code page can spoil only the name
	return parse(path, text)
}

// line is a line that is not blank.
type line struct {
	number int
	text   string
}

// file is a pattern file that is being read.
type file struct {
	path  string
	lines []line
	Pattern
}

func parse(path, text string) (*Pattern, error) {
	f := &file{path: path}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2212", "-", "\x1a", "").Replace(text)
	for i, text := range strings.Split(text, "\n") {
		if text = strings.TrimSpace(text); text != "" {
			f.lines = append(f.lines, line{i + 1, text})
		}
	}
	startsWith := func(key string) bool {
		return slices.ContainsFunc(f.lines, func(l line) bool { return len(l.text) >= len(key) && strings.EqualFold(l.text[:len(key)], key) })
	}
	var err error
	switch {
	case len(f.lines) == 0:
		err = f.faultAt(0, "is empty")
	case startsWith("PATCUT"):
		err = f.readNSMA()
	case startsWith("HORIZONTAL") || startsWith("VERTICAL"):
		err = f.readMSI()
	case isNumber(f.lines[0].text):
		err = f.readRadioMobile()
	default:
		err = fault.At(path, f.lines[0].number, "is no antenna pattern that wallfit reads",
			"use the maker's MSI/Planet (.msi, .pln), NSMA (.adf) or Radio Mobile (.ant) file")
	}
	if err != nil {
		return nil, err
	}
	if f.Name == "" {
		f.Name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	}
	f.warnOfOddShapes()
	return &f.Pattern, nil
}

func (f *file) faultAt(line int, format string, args ...any) error {
	return fault.At(f.path, line, fmt.Sprintf(format, args...), getAnother)
}

func (f *file) warnAt(line int, format string, args ...any) {
	f.Warnings = append(f.Warnings, fault.Where(f.path, line)+": "+fmt.Sprintf(format, args...))
}

func (f *file) setGain(l line, gainDBi float64) error {
	if gainDBi < leastGainDBi || gainDBi > mostGainDBi {
		return f.faultAt(l.number, "a gain of %g dBi is no antenna's", gainDBi)
	}
	gainDBi = math.Round(gainDBi*1e6) / 1e6
	f.GainDBi = &gainDBi
	return nil
}

// cutOf checks the samples of a cut that starts on that line.
func (f *file) cutOf(line int, samples []Sample) (Cut, error) {
	if len(samples) == 0 {
		return Cut{}, f.faultAt(line, "this cut has no rows")
	}
	for _, s := range samples {
		if math.Abs(s.AngleDeg) > 360 || math.Abs(s.LossDB) > deepestLossDB {
			return Cut{}, f.faultAt(line, "this cut has %g dB at %g°, which is impossible", s.LossDB, s.AngleDeg)
		}
	}
	return CutThrough(samples), nil
}

func (f *file) warnOfOddShapes() {
	const (
		// Even a ceiling antenna peaks nearer the horizon than this.
		steepestDeg = 60
		// The two cuts of a beam that is off both their planes miss its peak by less than this.
		shortOfPeakDB = 3
	)
	if tiltDeg := f.DowntiltDeg(); max(tiltDeg, -tiltDeg) > steepestDeg {
		f.warnAt(0, "the vertical cut peaks %d° from the horizon, so its angles may start from straight up or down; check the picture against the data sheet", max(tiltDeg, -tiltDeg))
	}
	if leastDB := min(slices.Min(f.Horizontal[:]), slices.Min(f.Vertical[:])); leastDB > shortOfPeakDB {
		f.warnAt(0, "neither cut comes within %.1f dB of the stated gain; check the picture against the data sheet", leastDB)
	}
}

var decimal = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?$`)

// number reads a decimal with a point or a comma.
func number(text string) (float64, bool) {
	text = strings.TrimSpace(text)
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, err == nil && decimal.MatchString(text)
}

func isNumber(text string) bool {
	_, ok := number(text)
	return ok
}

// pair reads a row of two numbers. Commas part them only if nothing else does.
func pair(text string) (first, second float64, ok bool) {
	cells := strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == '\t' || r == ';' || r == '\u00a0' })
	for i := range cells {
		cells[i] = strings.Trim(cells[i], ",")
	}
	if cells = slices.DeleteFunc(cells, func(cell string) bool { return cell == "" }); len(cells) == 1 {
		cells = strings.Split(cells[0], ",")
	}
	if len(cells) != 2 {
		return 0, 0, false
	}
	first, firstOK := number(cells[0])
	second, secondOK := number(cells[1])
	return first, second, firstOK && secondOK
}

var quantity = regexp.MustCompile(`^([-+]?[\d.,]+)\s*\(?([A-Za-z]*)`)

// withUnit reads a number and the letters after it, in lower case: "2.437 GHz".
func withUnit(text string) (value float64, unit string, ok bool) {
	parts := quantity.FindStringSubmatch(text)
	if parts == nil {
		return 0, "", false
	}
	value, ok = number(parts[1])
	return value, strings.ToLower(parts[2]), ok
}

// readRadioMobile reads 360 gains by azimuth, then 360 from the zenith through the front horizon to the nadir and on round.
func (f *file) readRadioMobile() error {
	f.Format = "Radio Mobile"
	if len(f.lines) != 720 {
		return f.faultAt(f.lines[len(f.lines)-1].number, "has %d lines of numbers, where a Radio Mobile pattern has 720", len(f.lines))
	}
	for i, l := range f.lines {
		gainDB, ok := number(l.text)
		if !ok || gainDB > overPeakDB || gainDB < -deepestLossDB {
			return f.faultAt(l.number, "%.40q is not a number of dB at or below the peak", l.text)
		}
		if i < 360 {
			f.Horizontal[i] = 0 - gainDB
		} else {
			f.Vertical[(i-90)%360] = 0 - gainDB
		}
	}
	return nil
}
