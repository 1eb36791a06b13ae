package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/wallfit/wallfit/internal/base/spelling"
)

const maxHeadingBytes = 200

// heading is a header cell taken apart: "Pos X [ft]" has the key posx and the unit ft.
type heading struct {
	whole, key, unit string
	words            []string
	claimed          bool
}

type binding struct {
	at   int
	kind Unit
	unit string // of cells that name none

	decimals decimalMarks
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func parseHeading(text string) heading {
	if len(text) > maxHeadingBytes {
		return heading{}
	}
	h := heading{words: wordsOf(text)}
	h.whole = strings.Join(h.words, "")
	key := h.words
	if open := strings.IndexAny(text, "([（"); open > 0 {
		inside := strings.Trim(text[open:], "()[]（）: ")
		key = wordsOf(text[:open])
		for _, word := range append([]string{inside}, wordsOf(inside)...) {
			if _, known := units[unitName(word)]; known {
				h.unit = unitName(word)
				if word == inside {
					h.words = key
					break
				}
			}
		}
	} else if last := len(key) - 1; last > 0 {
		if _, known := units[unitName(key[last])]; known {
			h.unit, key = unitName(key[last]), key[:last]
			if last > 1 && key[last-1] == "in" {
				key = key[:last-1]
			}
			h.words = key
		}
	}
	h.key = strings.Join(key, "")
	return h
}

// Words returns the words of the header at a place, in lower case and without its unit.
func (t *Table) Words(at int) []string { return t.headings[at].words }

// PlaceOf returns the place in Header of a header as a user typed it, with or without its unit, or -1.
func (t *Table) PlaceOf(typed string) int {
	whole := parseHeading(typed).whole
	if whole == "" {
		return -1
	}
	if at := slices.IndexFunc(t.headings, func(h heading) bool { return h.whole == whole }); at >= 0 {
		return at
	}
	return slices.IndexFunc(t.headings, func(h heading) bool { return h.key == whole })
}

// UnitIn returns the unit that a header names or is, or "".
func UnitIn(header string) string {
	name := unitName(strings.Trim(header, "()[] "))
	if _, known := units[name]; known {
		return name
	}
	return parseHeading(header).unit
}

// Names reports whether a word of a header is the column's name or one of its synonyms.
func (c Column) Names(word string) bool {
	return slices.ContainsFunc(append([]string{c.Name}, c.Synonyms...), func(name string) bool { return parseHeading(name).key == word })
}

// How well a header fits a column. A synonym's rank is bySynonym plus its place in the list.
const (
	byUser = iota
	byName
	bySynonym
	unfit = 1 << 20
)

type wantedColumn struct {
	Column
	mapped string // the header that the user named
	whole  string
	keys   map[string]int
}

type search []wantedColumn

func newSearch(columns []Column, mapping map[string]string) (search, error) {
	wanted := make(search, len(columns))
	names := make([]string, len(columns))
	for i, column := range columns {
		name := parseHeading(column.Name)
		names[i], wanted[i] = column.Name, wantedColumn{Column: column, whole: name.whole, keys: map[string]int{}}
		for rank, synonym := range slices.Backward(column.Synonyms) {
			wanted[i].keys[parseHeading(synonym).key] = bySynonym + rank
		}
		// A bare "Level" may be the storey, so it has no more claim to level_dbm than "RSSI" has.
		if wanted[i].keys[name.key] = byName; name.unit != "" {
			wanted[i].keys[name.key] = bySynonym
		}
	}
	for _, name := range slices.Sorted(maps.Keys(mapping)) {
		typed := parseHeading(name)
		at := slices.IndexFunc(wanted, func(w wantedColumn) bool { return w.whole == typed.whole })
		if at < 0 {
			at = slices.IndexFunc(wanted, func(w wantedColumn) bool { return w.keys[typed.key] > 0 })
		}
		if at < 0 {
			return nil, fmt.Errorf("no column %q is read from this table (%s)", name, spelling.Advice(name, names))
		}
		wanted[at].mapped, wanted[at].Required = mapping[name], true
	}
	return wanted, nil
}

func (w *wantedColumn) rank(h heading) int {
	switch {
	case h.whole == "":
		return unfit
	case w.mapped != "":
		if typed := parseHeading(w.mapped); typed.whole == h.whole {
			return byUser
		} else if typed.whole == h.key {
			return byName
		}
		return unfit
	case w.whole == h.whole:
		return byName
	case w.keys[h.key] > 0:
		return w.keys[h.key]
	}
	return unfit
}

// header finds the row that names the most columns. Its score is at least complete() if it has all that are required.
func (s search) header(rows []Row) (at, score int) {
	for i, row := range rows[:min(len(rows), maxTitleRows)] {
		found, points := make([]bool, len(s)), 0
		for _, cell := range row.Cells {
			h := parseHeading(cell)
			for j := range s {
				if !found[j] && s[j].rank(h) != unfit {
					found[j] = true
					if points++; s[j].Required {
						points += len(s)
					}
				}
			}
		}
		if points > score {
			at, score = i, points
		}
	}
	return at, score
}

func (s search) complete() (score int) {
	for i := range s {
		if s[i].Required {
			score += len(s) + 1
		}
	}
	return max(score, 1)
}

// bindAll gives each column its header: first those that the user named, then exact names, then synonyms.
func (t *Table) bindAll(wanted search) error {
	for _, worst := range []int{byUser, byName, unfit - 1} {
		for i := range wanted {
			if err := t.claim(&wanted[i], worst); err != nil {
				return err
			}
		}
	}
	for _, w := range wanted {
		if w.Required && !t.Has(w.Name) {
			return t.Lacks(w.Name)
		}
		if err := t.checkNotStoreys(w); err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) claim(w *wantedColumn, worstRank int) error {
	if t.Has(w.Name) {
		return nil
	}
	best := -1
	for i, h := range t.headings {
		switch rank := w.rank(h); {
		case h.claimed || rank > worstRank:
		case best < 0 || w.Label && rank < w.rank(t.headings[best]):
			best = i
		case !w.Label && !t.sameCells(best, i):
			return t.Fault(fmt.Sprintf("both %q and %q could be the column %s", t.Header[best], t.Header[i], w.Name),
				fmt.Sprintf("rename one, or choose with --column %q", w.Name+"="+t.Header[i]))
		}
	}
	if best < 0 {
		return nil
	}
	return t.bind(w.Name, best, w.Unit)
}

func (t *Table) sameCells(i, j int) bool {
	return !slices.ContainsFunc(t.Rows, func(r Row) bool { return r.cell(i) != r.cell(j) })
}

func (t *Table) bind(name string, at int, kind Unit) error {
	b := binding{at: at, kind: kind, unit: t.headings[at].unit}
	if kind == Metres && (b.unit == "" || t.options.OverruleHeader) {
		b.unit = unitName(t.options.LengthUnit)
	}
	if _, ok := convert(1, b.unit, kind); !ok && kind > Plain {
		return t.Fault(fmt.Sprintf("column %q is in %s, which cannot be turned into %s", t.Header[at], b.unit, kind),
			"convert it, or choose another with --column "+name+"=HEADER")
	}
	if kind != Text {
		for _, row := range t.Rows {
			b.decimals.observe(row.cell(at))
		}
	}
	t.decimals = decimalMarks{t.decimals.point || b.decimals.point, t.decimals.comma || b.decimals.comma}
	t.bound[name], t.headings[at].claimed, t.lastBound = b, true, max(t.lastBound, at)
	return nil
}

// Lacks returns the error for a column that is needed and was not found.
func (t *Table) Lacks(column string) error {
	var shown []string
	for _, header := range t.Header {
		if header != "" && len(shown) < 15 {
			shown = append(shown, fmt.Sprintf("%.40q", header))
		}
	}
	next := fmt.Sprintf("name it so in the header, or say which it is with --column %s=HEADER", column)
	if (column == X.Name || column == Y.Name) && slices.ContainsFunc(t.headings, func(h heading) bool { return degreeWords[h.key] }) {
		next = "wallfit needs metres on the floor plan, so convert its degrees of latitude and longitude"
	}
	if mapped := t.options.Columns[column]; mapped != "" {
		column, next = mapped, "correct --column"
	}
	return t.Fault(fmt.Sprintf("has no column %q among %s", column, strings.Join(shown, ", ")), next)
}
