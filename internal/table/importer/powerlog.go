package importer

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
)

// A row of rtl_power or hackrf_sweep is: date, time, low Hz, high Hz, step Hz, samples, then levels. A wide sweep
// is several rows, in any order.
const powerLogLeadingCells = 6

const maxPowerLogTitleLines = 20

var (
	clockPattern = regexp.MustCompile(`^\d?\d:\d\d:\d\d`)
	// Both programs write decimals, so a level without them was cut short.
	wholeLevelPattern = regexp.MustCompile(`[.,]\d+$`)
)

// powerLogStart returns the line at which the rows of a log start, or 0 if the text is not one.
func powerLogStart(text string) int {
	number := 0
	for line := range strings.Lines(text) {
		if number++; number > maxPowerLogTitleLines {
			break
		}
		if cells := traceCells(line); len(cells) > powerLogLeadingCells && clockPattern.MatchString(cells[1]) {
			lowHz, _ := table.ParseNumber(cells[2])
			highHz, _ := table.ParseNumber(cells[3])
			if lowHz >= 0 && highHz > max(lowHz, smallestHz) {
				return number
			}
		}
	}
	return 0
}

// hop is the part of a sweep that one row holds, in each sweep of the log.
type hop struct {
	stepHz    float64
	sweepsDBm [][]float64
}

func parsePowerLog(path, text string, firstLine int) (*trace, error) {
	t := &trace{uncalibrated: true, cautions: []string{
		"is an rtl_power or hackrf_sweep log, whose levels are not calibrated in dBm; they can fit walls, but leave the transmitter's eirp_dbm out"}}
	hops, number := map[float64]*hop{}, 0
	for line := range strings.Lines(text) {
		number++
		cells := traceCells(line)
		if len(cells) == 0 || number < firstLine {
			continue
		}
		lowHz, row, err := parseHop(cells)
		if err == nil && hops[lowHz] != nil && len(hops[lowHz].sweepsDBm[0]) != len(row.sweepsDBm[0]) {
			err = fmt.Errorf("has %d levels where an earlier row from the same frequency has %d", len(row.sweepsDBm[0]), len(hops[lowHz].sweepsDBm[0]))
		}
		switch {
		case len(hops) > 0 && !strings.HasSuffix(line, "\n") && (err != nil || !wholeLevelPattern.MatchString(cells[len(cells)-1])):
			// The program was stopped, perhaps within a number.
		case err != nil:
			return nil, fault.At(path, number, err.Error(), "remove the row, or record the log again")
		case hops[lowHz] != nil:
			hops[lowHz].sweepsDBm = append(hops[lowHz].sweepsDBm, row.sweepsDBm[0])
		default:
			if hops[lowHz] = row; t.time.IsZero() {
				t.time = table.ParseTime(cells[0] + " " + cells[1])
			}
		}
	}
	t.join(hops)
	return t, nil
}

// join puts the hops side by side, for as many sweeps as all of them have.
func (t *trace) join(hops map[float64]*hop) {
	sweeps := math.MaxInt
	for _, h := range hops {
		sweeps = min(sweeps, len(h.sweepsDBm))
	}
	t.sweepsDBm = make([][]float64, sweeps)
	for _, lowHz := range slices.Sorted(maps.Keys(hops)) {
		h := hops[lowHz]
		for bin := range h.sweepsDBm[0] {
			t.frequenciesHz = append(t.frequenciesHz, lowHz+float64(bin)*h.stepHz)
		}
		for i := range t.sweepsDBm {
			t.sweepsDBm[i] = append(t.sweepsDBm[i], h.sweepsDBm[i]...)
		}
	}
}

func parseHop(cells []string) (lowHz float64, h *hop, err error) {
	if len(cells) <= powerLogLeadingCells {
		return 0, nil, fmt.Errorf("has %d cells, too few for a row of an rtl_power log", len(cells))
	}
	numbers := make([]float64, len(cells)-2)
	for i, cell := range cells[2:] {
		var ok bool
		if numbers[i], ok = table.ParseNumber(cell); ok {
			continue
		}
		// C writes these for a bin with no power.
		if !slices.Contains([]string{"nan", "-nan", "-inf", "-1.#J", "-nan(ind)"}, cell) || i < powerLogLeadingCells-2 {
			return 0, nil, fmt.Errorf("%.40q is not a number", cell)
		}
		numbers[i] = math.Inf(-1)
	}
	lowHz, highHz, stepHz, levels := numbers[0], numbers[1], numbers[2], numbers[4:]
	// rtl_power writes its last level twice, and may crop a bin.
	if bins := (highHz - lowHz) / stepHz; !(stepHz > 0 && math.Abs(bins-float64(len(levels))) <= 3) {
		return 0, nil, fmt.Errorf("has %d levels, which do not fill %.10g to %.10g Hz in steps of %.10g", len(levels), lowHz, highHz, stepHz)
	}
	return lowHz, &hop{stepHz, [][]float64{levels}}, nil
}
