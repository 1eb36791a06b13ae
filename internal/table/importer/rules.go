package importer

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/spelling"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/table"
)

const (
	anyValue   = "*"
	ruleAdvice = "write --source ID=HEADER:VALUE, such as T1=PCI:101 or T1=PCI:101,EARFCN:6300"
)

// sourceRule is one of Options.Sources: the rows that meet all its conditions are the transmitter's.
type sourceRule struct {
	tx, text   string
	conditions []condition
	matched    bool
}

type condition struct {
	at    int
	value string
}

// origin is how a row came to be a transmitter's.
type origin struct {
	row   table.Row
	named bool // by the table itself
	rule  *sourceRule
}

// settles reports whether the user has said which values of a column are the transmitter's.
func (o origin) settles(at int) bool {
	return o.rule != nil && slices.ContainsFunc(o.rule.conditions, func(c condition) bool { return c.at == at })
}

var hardwareAddress = regexp.MustCompile(`^(?:[0-9a-f]{2}[:-]){5}[0-9a-f]{2}$|^(?:[0-9a-f]{4}\.){2}[0-9a-f]{4}$`)

// plainValue writes alike the spellings of one value: 101 and 101.0, AA-BB-CC-00-11-22 and aa:bb:cc:00:11:22.
func plainValue(cell string) string {
	cell = strings.ToLower(strings.TrimSpace(cell))
	if hardwareAddress.MatchString(cell) {
		cell = strings.NewReplacer(":", "", "-", "", ".", "").Replace(cell)
	}
	// Hexadecimal such as 12e4 is no number, and a long id would lose digits.
	const longestExact = 15
	if number, ok := table.ParseNumber(cell); ok && len(cell) <= longestExact && !strings.Contains(cell, "e") {
		return table.FormatNumber(number)
	}
	return cell
}

func (r *reader) parseRules() error {
	for _, typed := range r.options.Sources {
		id, text, found := strings.Cut(typed, "=")
		if !found {
			id, text = r.options.Tx, typed
		}
		tx, known := r.txNames.Find(strings.TrimSpace(id))
		if !known {
			_, err := r.site.Transmitter(tx)
			return fmt.Errorf("--source %q: %w; %s", typed, err, ruleAdvice)
		}
		rule := &sourceRule{tx: tx, text: text}
		for part := range strings.SplitSeq(text, ",") {
			header, value, hasValue := strings.Cut(part, ":")
			switch at, last := r.table.PlaceOf(header), len(rule.conditions)-1; {
			case hasValue && at >= 0:
				rule.conditions = append(rule.conditions, condition{at, value})
			case hasValue:
				return r.table.Fault(fmt.Sprintf("has no column %q for --source (%s)", header, spelling.Advice(header, r.table.Header)), ruleAdvice)
			case last >= 0:
				rule.conditions[last].value += "," + part // a comma in a value
			default:
				return fmt.Errorf("--source %q names no column; %s", typed, ruleAdvice)
			}
		}
		for i, c := range rule.conditions {
			rule.conditions[i].value = plainValue(c.value)
		}
		r.rules = append(r.rules, rule)
		r.Columns = append(r.Columns, fmt.Sprintf("%s where %s", tx, text))
	}
	return nil
}

// ruleFor returns the rule that a row meets, or nil.
func (r *reader) ruleFor(row table.Row) (met *sourceRule, err error) {
	values := map[int]string{}
	fails := func(c condition) bool {
		if _, known := values[c.at]; !known {
			values[c.at] = plainValue(row.Cell(c.at))
		}
		if c.at == r.frequencyAt {
			if mhz, ok := table.ParseNumber(c.value); ok && math.Abs(row.FrequencyMHz()-mhz) < sameCarrierMHz/2 {
				return false
			}
		}
		return c.value != anyValue && c.value != values[c.at]
	}
	named, isNamed := r.txNames.Find(row.Text(table.Tx.Name))
	for _, rule := range r.rules {
		if isNamed && named != rule.tx || slices.ContainsFunc(rule.conditions, fails) {
			continue
		}
		if met != nil && met.tx != rule.tx {
			return nil, row.Fault(fmt.Sprintf("is both %s's (%s) and %s's (%s)", met.tx, met.text, rule.tx, rule.text), "add a second column to --source, as in T1=PCI:101,EARFCN:6300")
		}
		met, rule.matched = cmp.Or(met, rule), true
	}
	return met, nil
}

// assign says whose a row of a table with a row per reading is. tx is empty where the row's own cell or --tx holds.
// With rules, a row that meets none is not wanted, unless it names a transmitter that has no rule.
func (r *reader) assign(row table.Row) (tx string, wanted bool, err error) {
	if len(r.rules) == 0 {
		r.origins[row.Line] = origin{row: row, named: row.Text(table.Tx.Name) != ""}
		return "", true, nil
	}
	rule, err := r.ruleFor(row)
	if err != nil {
		return "", false, err
	}
	if rule != nil {
		r.origins[row.Line] = origin{row: row, rule: rule}
		return rule.tx, true, nil
	}
	if named, known := r.txNames.Find(row.Text(table.Tx.Name)); known && !slices.ContainsFunc(r.rules, func(rule *sourceRule) bool { return rule.tx == named }) {
		r.origins[row.Line] = origin{row: row, named: true}
		return "", true, nil
	}
	at := r.rules[0].conditions[0].at
	r.unmapped.add(r.table.Header[at], fmt.Sprintf("%.40s", row.Cell(at)))
	return "", false, nil
}

// describeRules names the rows that no rule took, and the rules that took no row.
func (r *reader) describeRules() error {
	var idle []string
	for _, rule := range r.rules {
		if !rule.matched {
			idle = append(idle, rule.tx+"="+rule.text)
		}
	}
	for _, t := range r.unmapped.list {
		if t.rows == len(r.table.Rows) {
			return r.table.Fault(fmt.Sprintf("no row meets --source %s: its %s is %s", words.First(mostNamed, idle), t.name, t.first()), "correct --source")
		}
		r.notef("%s that no --source names %s left out, with %s %s", words.Count(t.rows, "row"), words.Agree(t.rows, "is", "are"), t.name, t.first())
	}
	if len(idle) > 0 {
		r.notef("no row meets --source %s", words.First(mostNamed, idle))
	}
	return nil
}
