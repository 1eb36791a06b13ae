package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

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
	time          time.Time // zero if the file does not say
	uncalibrated  bool
	cautions      []string // each continues a sentence that starts with the file's name
}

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

// traceParser reads one run of lines that start with a frequency.
type traceParser struct {
	trace
	preamble
	moreColumns bool // further traces stand beside the one that is read
	sweepRows   bool // each row is a sweep
	width       int  // the cells after the frequency in the first row
	err         error
}

const exportAgain = "export the trace again, as CSV in dBm"

// parseTrace reads the trace in a file that is nearest to the mean power: an average, or else the first plain one.
func parseTrace(path, text string) (*trace, error) {
	if line := powerLogStart(text); line > 0 {
		return parsePowerLog(path, text, line)
	}
	var best *traceParser
	p, number, traces := &traceParser{}, 0, 0
	endTrace := func() {
		if traces++; best == nil || best.err == nil && p.err == nil && p.kind < best.kind {
			best = p
		}
		p = &traceParser{preamble: p.preamble}
		p.kind = plain
	}
	p.kind = plain
	for line := range strings.Lines(text) {
		number++
		cells := traceCells(line)
		if len(cells) == 0 {
			continue
		}
		if _, isData := table.ParseNumber(cells[0]); !isData && len(p.frequenciesHz) > 0 {
			endTrace()
		}
		if err := p.line(line, cells); err != nil && p.err == nil {
			p.err = fault.At(path, number, err.Error(), exportAgain)
		}
	}
	if len(p.frequenciesHz) > 0 || best == nil {
		endTrace()
	}
	return best.finish(path, traces > 1)
}

func (p *traceParser) line(line string, cells []string) error {
	frequency, isData := table.ParseNumber(cells[0])
	switch {
	case p.err != nil:
	case len(cells) > 4 && cells[0] == "Sweep" && cells[3] == "Milliseconds":
		p.sweepRows = true
		return p.sweepHeader(cells[4:])
	case isData && p.sweepRows:
		return p.sweepRow(cells[min(4, len(cells)):])
	case isData:
		return p.pointRow(frequency, cells[1:])
	default:
		p.read(line)
	}
	return nil
}

func (p *traceParser) finish(path string, moreTraces bool) (*trace, error) {
	switch {
	case p.ratio != "":
		return nil, fault.At(path, 0, fmt.Sprintf("holds %s, a network measurement (S-parameters) in dB and not a received level in dBm", p.ratio),
			"save a trace in spectrum analyser mode")
	case p.err != nil:
		return nil, p.err
	case len(p.sweepsDBm) == 0:
		return nil, fault.At(path, 0, "holds no rows of frequency and level", exportAgain)
	case p.levelUnit == "" && slices.Min(p.sweepsDBm[0]) >= 0:
		return nil, fault.At(path, 0, "names no unit, and its levels are not negative, so they are not dBm", "set the analyser to dBm and export it again")
	case p.kind == minHold:
		return nil, fault.At(path, 0, "holds only a minimum, which is the deepest fade and not the level", "save an average trace")
	case p.kind == maxHold:
		p.cautions = append(p.cautions, "is read from a maximum, which stands several dB above the mean of a fading signal; an average trace is better")
	case p.kind == averaged && (moreTraces || p.moreColumns):
		p.cautions = append(p.cautions, "holds several traces; only the average is read")
	case moreTraces || p.moreColumns:
		p.cautions = append(p.cautions, "holds several traces; only the first that is not a maximum or minimum is read")
	}
	if strings.EqualFold(p.levelUnit, "db") {
		p.cautions = append(p.cautions, "gives its levels in dB, which are taken as dBm; check that they are not relative")
	}
	if p.frequencyUnit == "" && slices.Max(p.frequenciesHz) < smallestHz {
		for i := range p.frequenciesHz {
			p.frequenciesHz[i] *= 1e6
		}
	}
	return &p.trace, nil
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
		p.frequencyUnit, p.levelUnit, p.moreColumns, p.column, cells = cells[0], cells[2], len(cells) > 3, 0, cells[1:2]
	}
	if len(cells) <= p.column {
		return fmt.Errorf("the frequency %g has no level", frequency)
	}
	// An empty cell would put another trace in the place of the one that is read.
	if p.width = cmp.Or(p.width, len(cells)); p.titled && len(cells) != p.width {
		return fmt.Errorf("has %d levels where the rows above have %d", len(cells), p.width)
	}
	if p.titled && len(cells) > 1 {
		p.moreColumns, cells = true, cells[p.column:p.column+1]
	}
	// After a space comes the level's unit or, from a tinySA, its further traces.
	if level, rest, found := strings.Cut(cells[0], " "); found {
		unit := table.UnitIn(rest)
		p.levelUnit, p.moreColumns, cells = cmp.Or(unit, p.levelUnit), p.moreColumns || unit == "", []string{level}
	}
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
