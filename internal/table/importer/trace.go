package importer

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/textfile"
	"github.com/wallfit/wallfit/internal/table"
)

const (
	maxTraceBytes = 64 << 20
	// A frequency with no unit is in MHz under this, and in Hz from it on.
	smallestHz = 1e5
)

// trace is one or more sweeps over the same frequencies.
type trace struct {
	frequenciesHz []float64
	sweepsDBm     [][]float64
	moreTraces    bool // the file holds further traces, such as a max hold, which are not read
}

var (
	levelUnitPattern     = regexp.MustCompile(`(?i)(?:y axis unit|data unit)[\s,;"]+([^\s,;"]+)|(?:level|amplitude|magnitude|power|amp)[^,;\t(\[]*[(\[]([^)\]]+)`)
	frequencyUnitPattern = regexp.MustCompile(`(?i)^\W*freq[^,;\t]*?\b([kmg]?hz)\b`)
)

func readTrace(path string) (*trace, error) {
	text, err := textfile.Read(path, maxTraceBytes)
	if err != nil {
		return nil, err
	}
	return parseTrace(path, text)
}

func traceCells(line string) []string {
	cells := strings.Fields(line)
	for _, separator := range []string{";", "\t", ","} {
		if strings.Contains(strings.TrimSpace(line), separator) {
			cells = strings.Split(line, separator)
			break
		}
	}
	for i := range cells {
		cells[i] = strings.Trim(cells[i], "\" \t\n")
	}
	return slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })
}

// traceParser reads the first run of lines that start with a frequency, and the units named above it.
type traceParser struct {
	trace
	frequencyUnit, levelUnit string
	titled                   bool // a header names the columns, so further ones are not more sweeps
}

func parseTrace(path, text string) (*trace, error) {
	var p traceParser
	number, ended, sweepRows := 0, false, false
	for line := range strings.Lines(text) {
		number++
		cells := traceCells(line)
		if len(cells) == 0 {
			continue
		}
		frequency, isData := table.ParseNumber(cells[0])
		var err error
		switch started := len(p.frequenciesHz) > 0; {
		case !started && len(cells) > 4 && cells[0] == "Sweep" && cells[3] == "Milliseconds":
			sweepRows, err = true, p.sweepHeader(cells[4:])
		case isData && sweepRows:
			err = p.sweepRow(cells[min(4, len(cells)):])
		case isData && ended:
			p.moreTraces = true
		case isData:
			err = p.pointRow(frequency, cells[1:])
		case started:
			ended = true
		default:
			p.preamble(line)
		}
		if err != nil {
			return nil, fault.At(path, number, err.Error(), "export the trace again, as CSV in dBm")
		}
	}
	if len(p.sweepsDBm) == 0 {
		return nil, fault.At(path, 0, "holds no rows of frequency and level", "export the trace again, as CSV in dBm")
	}
	if p.levelUnit == "" && slices.Min(p.sweepsDBm[0]) >= 0 {
		return nil, fault.At(path, 0, "names no unit, and its levels are not negative, so they are not dBm", "set the analyser to dBm and export it again")
	}
	if p.frequencyUnit == "" && slices.Max(p.frequenciesHz) < smallestHz {
		for i := range p.frequenciesHz {
			p.frequenciesHz[i] *= 1e6
		}
	}
	return &p.trace, nil
}

func (p *traceParser) preamble(line string) {
	line = line[:min(len(line), 500)]
	if match := levelUnitPattern.FindStringSubmatch(line); match != nil && !strings.Contains(strings.ToLower(line), "offset") {
		p.levelUnit = match[1] + match[2]
	}
	if match := frequencyUnitPattern.FindStringSubmatch(line); match != nil {
		p.frequencyUnit, p.titled = match[1], true
	}
}

func (p *traceParser) level(cell string) (float64, error) {
	value, ok := table.ParseNumber(cell)
	if !ok {
		return 0, fmt.Errorf("the level %.40q is not a number", cell)
	}
	if value, ok = table.Convert(value, p.levelUnit, table.DBm); !ok {
		return 0, fmt.Errorf("a level of %.40s %.40s cannot be turned into dBm", cell, p.levelUnit)
	}
	return value, nil
}

// pointRow reads the cells after a frequency: a level for each sweep, or Rigol's "Hz, level, dBm".
func (p *traceParser) pointRow(frequency float64, cells []string) error {
	if len(cells) >= 3 && strings.HasSuffix(strings.ToLower(cells[0]), "hz") {
		p.frequencyUnit, p.levelUnit, p.moreTraces, cells = cells[0], cells[2], len(cells) > 3, cells[1:2]
	}
	if len(cells) == 0 {
		return fmt.Errorf("the frequency %g has no level", frequency)
	}
	// A tinySA puts its further traces after spaces.
	if levels := strings.Fields(cells[0]); len(levels) > 1 && !strings.HasPrefix(strings.ToLower(levels[1]), "db") || p.titled && len(cells) > 1 {
		p.moreTraces, cells = true, cells[:1]
	}
	cells[0], _, _ = strings.Cut(cells[0], " ")
	if p.sweepsDBm == nil {
		p.sweepsDBm = make([][]float64, len(cells))
	}
	if len(cells) != len(p.sweepsDBm) {
		return fmt.Errorf("has %d levels where the rows above have %d", len(cells), len(p.sweepsDBm))
	}
	hz, ok := table.Convert(frequency, p.frequencyUnit, table.Hertz)
	if !ok {
		return fmt.Errorf("%.40q is not a unit of frequency", p.frequencyUnit)
	}
	p.frequenciesHz = append(p.frequenciesHz, hz)
	for i, cell := range cells {
		level, err := p.level(cell)
		if err != nil {
			return err
		}
		p.sweepsDBm[i] = append(p.sweepsDBm[i], level)
	}
	return nil
}

// sweepHeader reads the frequencies, in MHz, over RF Explorer's table of one sweep to a row.
func (p *traceParser) sweepHeader(cells []string) error {
	p.frequencyUnit = "MHz"
	for _, cell := range cells {
		mhz, ok := table.ParseNumber(cell)
		if !ok {
			return fmt.Errorf("the frequency %.40q is not a number", cell)
		}
		p.frequenciesHz = append(p.frequenciesHz, mhz*1e6)
	}
	return nil
}

func (p *traceParser) sweepRow(cells []string) (err error) {
	if len(cells) != len(p.frequenciesHz) {
		return fmt.Errorf("has %d levels for %d frequencies", len(cells), len(p.frequenciesHz))
	}
	sweep := make([]float64, len(cells))
	for i, cell := range cells {
		if sweep[i], err = p.level(cell); err != nil {
			return err
		}
	}
	p.sweepsDBm = append(p.sweepsDBm, sweep)
	return nil
}

// isSweep tells a trace from another table that happens to start with a column of numbers.
func (t *trace) isSweep() bool {
	return len(t.frequenciesHz) >= 20 && slices.IsSorted(t.frequenciesHz) && t.frequenciesHz[0] != t.frequenciesHz[1]-1e6 && t.sweepsDBm[0][0] < 0
}
