package importer

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/radio/power"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
)

const (
	// The carrier is sought this far from its frequency, as no two instruments agree exactly, and in at least the
	// nearest bins.
	searchHz   = 200e3
	searchBins = 1.5
	// Noise alone lifts the highest of a few bins about this far over the median.
	noisePeakDB = 6
	// With fewer bins outside the search, a trace does not show its floor.
	fewestNoiseBins = 10
)

var traceColumn = table.Column{Name: "file", Required: true, Synonyms: []string{"trace", "trace file", "file name", "path", "csv"}}

// readTraces reads a list of positions that names a trace file for each.
func (r *reader) readTraces(t *table.Table) error {
	if err := r.use(t); err != nil {
		return err
	}
	noted := map[string]bool{}
	for _, row := range t.Rows {
		leftOut := surveyfile.Unplaced(row)
		if row.Blank(traceColumn.Name) {
			leftOut = "it names no trace"
		}
		if leftOut != "" {
			r.leave(row, "", leftOut)
			continue
		}
		record, err := surveyfile.ParseContext(t, row)
		if err != nil {
			return err
		}
		path := tracePath(t.File, row.Text(traceColumn.Name))
		trace, err := readTrace(path)
		if err != nil {
			return row.Fault(err.Error(), "")
		}
		for _, caution := range trace.cautions {
			if !noted[caution] {
				r.Notes, noted[caution] = append(r.Notes, path+" "+caution), true
			}
		}
		r.origins[row.Line] = origin{row: row, named: true}
		if record.Time.IsZero() {
			record.Time = trace.time
		}
		record.Settings = cmp.Or(record.Settings, "trace "+filepath.Base(path))
		if trace.uncalibrated {
			record.Settings += ", not calibrated"
		}
		if err := r.takeTrace(row, record, trace); err != nil {
			return err
		}
	}
	return nil
}

// tracePath finds a trace beside its list, which may leave out the extension.
func tracePath(list, name string) string {
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(list), path)
	}
	for _, extension := range []string{"", ".csv", ".CSV"} {
		if _, err := os.Stat(path + extension); err == nil {
			return path + extension
		}
	}
	return path
}

// takeTrace takes the level of the row's transmitter or, if it names none, of each one that the trace spans.
func (r *reader) takeTrace(row table.Row, record surveyfile.Record, trace *trace) error {
	var only string
	if named := cmp.Or(record.Tx, r.options.Tx); named != "" {
		var err error
		if only, err = r.transmitter(row, named); err != nil {
			return err
		}
	}
	takenHz := map[float64]string{}
	for _, tx := range r.site.Transmitters {
		for _, mhz := range frequenciesOfMHz(r.site, tx) {
			if only != "" && tx.ID != only || !trace.spans(mhz*1e6) {
				continue
			}
			for otherHz, other := range takenHz {
				if math.Abs(mhz*1e6-otherHz) <= 2*trace.reachHz() {
					return row.Fault(fmt.Sprintf("the trace cannot tell %s from %s, as both are at about %g MHz", other, tx.ID, mhz), "add a tx column, or give --tx ID")
				}
			}
			takenHz[mhz*1e6], record.Tx, record.FrequencyMHz = tx.ID, tx.ID, mhz
			if err := r.takeCarrier(row, record, trace); err != nil {
				return err
			}
		}
	}
	if len(takenHz) == 0 {
		return row.Fault(fmt.Sprintf("the trace runs from %g to %g MHz, which misses the frequency of %s", slices.Min(trace.frequenciesHz)/1e6,
			slices.Max(trace.frequenciesHz)/1e6, cmp.Or(only, "every transmitter")), "check the file, and frequency_mhz in site.yaml")
	}
	return nil
}

// takeCarrier takes the trace's level at the record's frequency.
func (r *reader) takeCarrier(row table.Row, record surveyfile.Record, trace *trace) error {
	levels, floorDBm := trace.carrier(record.FrequencyMHz * 1e6)
	record.Samples = len(levels)
	record.LevelDBm, record.SpreadDB = math.Round(power.MeanDBm(levels)*1000)/1000, math.Round(power.SpreadDB(levels)*100)/100
	if record.BelowFloor = record.LevelDBm < floorDBm+noisePeakDB; record.BelowFloor {
		r.Notes = append(r.Notes, fmt.Sprintf("%s: the trace shows no carrier above its noise at %g MHz, so %s counts as below %.1f dBm",
			fault.Where(r.table.File, row.Line), record.FrequencyMHz, record.Tx, record.LevelDBm))
	}
	return r.take(row, record)
}

func (t *trace) widthHz() float64 { return slices.Max(t.frequenciesHz) - slices.Min(t.frequenciesHz) }

func (t *trace) reachHz() float64 {
	return max(searchHz, searchBins*t.widthHz()/float64(max(len(t.frequenciesHz)-1, 1)))
}

func (t *trace) spans(hz float64) bool {
	const roundingHz = 1e3
	return hz >= slices.Min(t.frequenciesHz)-roundingHz && hz <= slices.Max(t.frequenciesHz)+roundingHz
}

// carrier returns the level at a frequency in each sweep, and the floor around it, which is -Inf if not known.
func (t *trace) carrier(hz float64) (levelsDBm []float64, floorDBm float64) {
	if t.widthHz() == 0 { // zero span: every point is a sample
		return slices.Concat(t.sweepsDBm...), math.Inf(-1)
	}
	var noise []float64
	reach := t.reachHz()
	for _, sweep := range t.sweepsDBm {
		peak := math.Inf(-1)
		for i, level := range sweep {
			if math.Abs(t.frequenciesHz[i]-hz) <= reach {
				peak = max(peak, level)
			} else {
				noise = append(noise, level)
			}
		}
		levelsDBm = append(levelsDBm, peak)
	}
	if len(noise) < fewestNoiseBins*len(t.sweepsDBm) {
		if len(t.frequenciesHz) < 5*fewestNoiseBins {
			return levelsDBm, math.Inf(-1)
		}
		noise = slices.Concat(t.sweepsDBm...) // a narrow span, of which a carrier still fills the lesser part
	}
	slices.Sort(noise)
	return levelsDBm, noise[len(noise)/2]
}
