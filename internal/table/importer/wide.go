package importer

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
)

const maxWideCells = 4_000_000

var tokenPattern = regexp.MustCompile(`\p{L}+|\p{N}+`)

// tokens parts a name into runs of letters and of digits, so that "AP-01" and "ap1" are alike.
func tokens(name string) []string {
	parts := tokenPattern.FindAllString(strings.ToLower(name), -1)
	for i, part := range parts {
		if bare := strings.TrimLeft(part, "0"); bare != "" {
			parts[i] = bare
		}
	}
	return parts
}

func isLevelWord(word string) bool { return table.Level.Names(word) }

// isFiller reports whether a word may stand beside a transmitter's id in a header.
func isFiller(word string) bool {
	return isLevelWord(word) || table.Tx.Names(word) || slices.Contains([]string{"strength", "received", "rx", "from", "of", "mean", "avg"}, word)
}

func allFillers(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !isFiller(word) })
}

// transmittersNamed returns the transmitters that a header may mean: by id, as in "RSSI A1", or else by the number
// that ends the id, as in "rssi_1". holdsLevels is set if it reads like a column of one transmitter's levels.
func (r *reader) transmittersNamed(t *table.Table, at int) (ids []string, holdsLevels bool) {
	if id, known := r.txNames.Find(t.Header[at]); known {
		return []string{id}, true
	}
	words := tokens(strings.Join(t.Words(at), " "))
	own := slices.DeleteFunc(slices.Clone(words), isFiller)
	var byNumber []string
	for _, tx := range r.site.Transmitters {
		id := tokens(tx.ID)
		for i := 0; len(id) > 0 && i+len(id) <= len(words); i++ {
			if slices.Equal(words[i:i+len(id)], id) && allFillers(words[:i]) && allFillers(words[i+len(id):]) {
				ids = append(ids, tx.ID)
				break
			}
		}
		if len(id) > 0 && len(own) == 1 && len(words) > 1 && own[0] == id[len(id)-1] && own[0][0] <= '9' {
			byNumber = append(byNumber, tx.ID)
		}
	}
	if len(ids) == 0 {
		ids = byNumber
	}
	numbered := slices.ContainsFunc(own, func(word string) bool { return word[0] <= '9' })
	return ids, len(ids) > 0 || numbered && len(own) <= 2 && slices.ContainsFunc(words, isLevelWord)
}

func (r *reader) looksWide(t *table.Table) bool {
	return slices.ContainsFunc(t.Others(), func(at int) bool {
		_, holdsLevels := r.transmittersNamed(t, at)
		return holdsLevels
	})
}

// wideColumns returns the transmitter of each column of levels.
func (r *reader) wideColumns(t *table.Table, txHeaders map[string]string) (map[int]string, error) {
	columns, places := map[int]string{}, map[string]int{}
	for _, id := range slices.Sorted(maps.Keys(txHeaders)) {
		at := slices.IndexFunc(t.Header, func(header string) bool { return strings.EqualFold(header, txHeaders[id]) })
		if at < 0 || columns[at] != "" {
			return nil, t.Fault(fmt.Sprintf("has no column %q for %s alone", txHeaders[id], id), "correct --column")
		}
		columns[at], places[id] = id, at
	}
	for _, at := range t.Others() {
		ids, holdsLevels := r.transmittersNamed(t, at)
		if columns[at] != "" || !holdsLevels || len(txHeaders) > 0 && (len(ids) != 1 || txHeaders[ids[0]] != "") {
			continue
		}
		advice := fmt.Sprintf("say whose it is with --column %q", "ID="+t.Header[at])
		if len(ids) == 0 {
			return nil, t.Fault(fmt.Sprintf("column %q names no transmitter in site.yaml", t.Header[at]), "add the transmitter there, or "+advice)
		}
		if len(ids) > 1 {
			return nil, t.Fault(fmt.Sprintf("column %q could be %s", t.Header[at], strings.Join(ids, " or ")), advice)
		}
		if earlier, twice := places[ids[0]]; twice {
			return nil, t.Fault(fmt.Sprintf("both %q and %q could be the levels of %s", t.Header[earlier], t.Header[at], ids[0]), advice)
		}
		columns[at], places[ids[0]] = ids[0], at
	}
	return columns, nil
}

func (r *reader) readWide(t *table.Table, txHeaders map[string]string) error {
	if err := r.use(t); err != nil {
		return err
	}
	columns, err := r.wideColumns(t, txHeaders)
	if err != nil {
		return err
	}
	if len(columns)*len(t.Rows) > maxWideCells {
		return t.Fault(fmt.Sprintf("has more than the limit of %d levels", maxWideCells), "split it")
	}
	var names, ids []string
	for _, at := range slices.Sorted(maps.Keys(columns)) {
		name, err := t.Bind(at, table.DBm)
		if err != nil {
			return err
		}
		names, ids = append(names, name), append(ids, columns[at])
		r.Columns = append(r.Columns, fmt.Sprintf("%s from %q", columns[at], t.Header[at]))
	}
	for _, row := range t.Rows {
		if cause := surveyfile.Unplaced(row); cause != "" {
			r.leave(row, "", cause)
			continue
		}
		r.origins[row.Line] = origin{row: row, named: true}
		var blank []string
		for i, name := range names {
			if row.Blank(name) {
				blank = append(blank, ids[i])
			} else if err := r.takeCell(row, name, ids[i]); err != nil {
				return err
			}
		}
		if len(blank) > 0 {
			r.leave(row, strings.Join(blank, ", "), "it has no level")
		}
	}
	return nil
}
