package importer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// Frequencies this close are one carrier, as no two instruments agree exactly.
	sameCarrierMHz = searchHz / 1e6

	mostNamed = 4 // values in a message
)

// frequenciesOfMHz is the one rule for the frequencies at which a transmitter may be read: its own, or else each band's.
func frequenciesOfMHz(s *site.Site, tx site.Transmitter) []float64 {
	if tx.FrequencyMHz != 0 {
		return []float64{tx.FrequencyMHz}
	}
	var frequenciesMHz []float64
	for _, band := range s.AllBands() {
		frequenciesMHz = append(frequenciesMHz, band.FrequencyMHz)
	}
	return frequenciesMHz
}

// bandOfMHz returns the nearest of a transmitter's frequencies whose band holds a reading's, or 0.
func bandOfMHz(allowedMHz []float64, readMHz float64) (bandMHz float64) {
	for _, mhz := range allowedMHz {
		if (site.Band{FrequencyMHz: mhz}).Holds(readMHz) && (bandMHz == 0 || math.Abs(readMHz-mhz) < math.Abs(readMHz-bandMHz)) {
			bandMHz = mhz
		}
	}
	return bandMHz
}

// channel is the readings of one transmitter in one of its bands, or, with 0, in none.
type channel struct {
	tx      string
	bandMHz float64
}

func (r *reader) channels() func(surveys.Reading) channel {
	allowed := map[string][]float64{}
	for _, tx := range r.site.Transmitters {
		allowed[tx.ID] = frequenciesOfMHz(r.site, tx)
	}
	return func(reading surveys.Reading) channel {
		return channel{reading.Tx, bandOfMHz(allowed[reading.Tx], reading.FrequencyMHz)}
	}
}

// keepOwnFrequencies leaves out the rows that their frequency shows to be of another signal than their
// transmitter's. Where a transmitter has no row at its own frequency, they stay: they carry their frequency with them.
func (r *reader) keepOwnFrequencies() {
	channelOf := r.channels()
	onCarrier := func(reading surveys.Reading) bool {
		return math.Abs(reading.FrequencyMHz-channelOf(reading).bandMHz) <= sameCarrierMHz
	}
	heardInBand, heardOnCarrier := map[string]bool{}, map[channel]bool{}
	for _, reading := range r.Readings {
		if c := channelOf(reading); c.bandMHz != 0 {
			heardInBand[c.tx], heardOnCarrier[c] = true, heardOnCarrier[c] || onCarrier(reading)
		}
	}
	var foreign, carried tallies
	r.Readings = slices.DeleteFunc(r.Readings, func(reading surveys.Reading) bool {
		c, origin := channelOf(reading), r.origins[reading.Line]
		frequency := table.FormatNumber(reading.FrequencyMHz) + " MHz"
		switch {
		case reading.FrequencyMHz == 0:
		case c.bandMHz == 0 && (!heardInBand[c.tx] || origin.settles(r.frequencyAt)):
			carried.add(c.tx, frequency)
		case c.bandMHz == 0, !origin.named && !origin.settles(r.frequencyAt) && heardOnCarrier[c] && !onCarrier(reading):
			foreign.add(c.tx, frequency)
			return true
		}
		return false
	})
	// Among several signals, a row that does not say which it is could be any.
	r.Readings = slices.DeleteFunc(r.Readings, func(reading surveys.Reading) bool {
		origin := r.origins[reading.Line]
		unsure := reading.FrequencyMHz == 0 && !origin.settles(r.frequencyAt) &&
			(foreign.byName[reading.Tx] != nil || heardInBand[reading.Tx] && origin.row.Cell(r.frequencyAt) != "")
		if unsure {
			r.leave(origin.row, reading.Tx, fmt.Sprintf("%.40q is not a frequency, so the row could be of another signal", origin.row.Text(table.Frequency.Name)))
		}
		return unsure
	})
	r.noteFrequencies(foreign, carried)
}

func (r *reader) noteFrequencies(foreign, carried tallies) {
	for _, t := range foreign.list {
		r.notef("%s at %s %s left out, as %s is at %s; if another transmitter's, give --source %q", words.Count(t.rows, "row"), t.first(),
			words.Agree(t.rows, "is", "are"), t.name, r.describeFrequencies(t.name), "ID="+r.table.HeaderOf(table.Frequency.Name)+":VALUE")
	}
	for _, t := range carried.list {
		r.notef("%s of %s %s at %s, but site.yaml has it at %s; check both", words.Count(t.rows, "row"), t.name,
			words.Agree(t.rows, "is", "are"), t.first(), r.describeFrequencies(t.name))
	}
}

func (r *reader) describeFrequencies(id string) string {
	tx, _ := r.site.Transmitter(id)
	var texts []string
	for _, mhz := range frequenciesOfMHz(r.site, tx) {
		texts = append(texts, table.FormatNumber(mhz))
	}
	return words.List(texts) + " MHz"
}

func (r *reader) notef(format string, args ...any) {
	r.Notes = append(r.Notes, r.table.File+": "+fmt.Sprintf(format, args...))
}

// A header that ends in one of these tells one source from another, as "Serving PCI" and "DL EARFCN" do.
var (
	sourceWords = strings.Fields(`frequency freq channel chan ch band arfcn earfcn uarfcn nrarfcn pci pcid psc sc scramblingcode bsic pn
		cell cellid cid ci eci nci cgi ecgi enb enodeb gnb sector beam ssb bssid ssid essid mac macaddress uuid major minor
		operator plmn mnc technology tech rat carrier source antenna transmitter tx ap`)
	sourceSuffixes = strings.Fields("id identity no nr num number index idx name addr")
)

// sourceColumns returns the places of the columns that tell sources apart.
func (r *reader) sourceColumns() (places []int) {
	if r.frequencyAt >= 0 {
		places = append(places, r.frequencyAt)
	}
	for _, at := range r.table.Others() {
		header := r.table.Words(at)
		for len(header) > 1 && slices.Contains(sourceSuffixes, header[len(header)-1]) {
			header = header[:len(header)-1]
		}
		if len(header) > 0 && (slices.Contains(sourceWords, header[len(header)-1]) || slices.Contains(sourceWords, strings.Join(header, ""))) {
			places = append(places, at)
		}
	}
	return places
}

// checkUnmerged stops if rows of several sources would become one transmitter's. If the table itself names that
// transmitter, it only warns.
func (r *reader) checkUnmerged() error {
	channelOf := r.channels()
	for _, at := range r.sourceColumns() {
		type group struct {
			channel
			rule *sourceRule
		}
		first, warned := map[group]surveys.Reading{}, false
		for _, reading := range r.Readings {
			origin := r.origins[reading.Line]
			if origin.row.Cell(at) == "" || origin.settles(at) || origin.named && (warned || at == r.frequencyAt) {
				continue
			}
			g := group{channelOf(reading), origin.rule}
			earlier, seen := first[g]
			switch {
			case !seen:
				first[g] = reading
			case r.sameSource(at, earlier, reading):
			case origin.named:
				warned = true
				r.notef("%s has rows with %s %.40q and %.40q, which are all taken as its own; if not, pick with --source %q", reading.Tx, r.table.Header[at],
					r.origins[earlier.Line].row.Cell(at), origin.row.Cell(at), reading.Tx+"="+r.table.Header[at]+":VALUE")
			default:
				return r.mergeFault(at, earlier, reading)
			}
		}
	}
	return nil
}

func (r *reader) sameSource(at int, a, b surveys.Reading) bool {
	if at == r.frequencyAt && a.FrequencyMHz != 0 && b.FrequencyMHz != 0 {
		return math.Abs(a.FrequencyMHz-b.FrequencyMHz) <= 2*sameCarrierMHz
	}
	return plainValue(r.origins[a.Line].row.Cell(at)) == plainValue(r.origins[b.Line].row.Cell(at))
}

func (r *reader) mergeFault(at int, earlier, later surveys.Reading) error {
	header, origin := r.table.Header[at], r.origins[earlier.Line]
	var values tallies
	for _, reading := range r.Readings {
		if other := r.origins[reading.Line]; reading.Tx == later.Tx && other.rule == origin.rule && other.row.Cell(at) != "" {
			values.add(header, fmt.Sprintf("%.40s", other.row.Cell(at)))
		}
	}
	start := later.Tx + "="
	if origin.rule != nil {
		start += origin.rule.text + ","
	}
	return fault.At(r.table.File, later.Line,
		fmt.Sprintf("column %q tells several sources apart (%s), and they would all become %s", header, values.list[0].first(), later.Tx),
		fmt.Sprintf("pick one with --source %q, and repeat the flag to map each to its transmitter; --source %q takes them as one",
			start+header+":"+origin.row.Cell(at), start+header+":"+anyValue))
}

// tallies counts rows under names, in the order met, with the distinct values that they have.
type tallies struct {
	list   []*tally
	byName map[string]*tally
}

type tally struct {
	name   string
	rows   int
	values []string
	seen   map[string]bool
}

func (ts *tallies) add(name, value string) {
	if ts.byName == nil {
		ts.byName = map[string]*tally{}
	}
	if ts.byName[name] == nil {
		ts.byName[name] = &tally{name: name, seen: map[string]bool{}}
		ts.list = append(ts.list, ts.byName[name])
	}
	t := ts.byName[name]
	if t.rows++; !t.seen[value] {
		t.seen[value], t.values = true, append(t.values, cmp.Or(value, "blank"))
	}
}

func (t *tally) first() string { return words.First(mostNamed, t.values) }
