package table

import (
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/textfile"
)

// separators are tried in this order; a space stands for any run of spaces and tabs.
const separators = ",;\t| "

func (t *Table) readText(data []byte, wanted search) ([]Row, error) {
	codePage, err := textfile.Encoding(t.options.Encoding)
	if err != nil {
		return nil, fault.At(t.File, 0, "the encoding "+t.options.Encoding+" is unknown", err.Error())
	}
	text, guessedLine := textfile.Decode(data, codePage)
	if head := text[:min(len(text), 1024)]; strings.Contains(head, "\x00") || strings.HasPrefix(head, "%PDF") {
		return nil, fault.At(t.File, 0, "is not a table of text, nor an xlsx workbook that opens without a password", "save it as CSV or xlsx")
	}
	if err := t.checkTextKind(text[:min(len(text), 1024)]); err != nil {
		return nil, err
	}
	if guessedLine > 0 {
		t.Notes = append(t.Notes, textfile.GuessWarning(t.File, guessedLine))
	}
	best := -1
	for _, separator := range []byte(separators) {
		head, err := split(t.File, text, separator, maxTitleRows)
		if err != nil && separator != ' ' {
			return nil, err
		}
		if len(head) == 0 {
			continue
		}
		// Spaces also part the words of a title, so they count only if they give every column.
		at, score := wanted.header(head)
		if separator == ' ' && (score < wanted.complete() || best/maxColumns >= wanted.complete()) {
			continue
		}
		if score = score*maxColumns + len(head[at].Cells) - 1; score > best {
			best, t.separator = score, separator
		}
	}
	if best < 0 {
		t.separator = ','
	}
	t.OpenEnded = isFilled(text[strings.LastIndexByte(text, '\n')+1:])
	return split(t.File, text, t.separator, maxRows+1)
}

// split returns the first rows of text that are not empty.
//
// It is not encoding/csv, which either refuses a stray quote or lets it swallow the rows that follow.
func split(file, text string, separator byte, limit int) ([]Row, error) {
	var spent budget
	var cells []string
	var rows []Row
	for line := 1; text != "" && len(rows) < limit; {
		var rest string
		cells, rest = splitRecord(cells[:0], text, separator)
		if len(cells) == 1 && text[0] == '"' {
			// An Excel that expects another separator puts the whole line in one cell, and quotes it.
			cells, _ = splitRecord(cells[:0], cells[0], separator)
		}
		if len(cells) > maxColumns || slices.ContainsFunc(cells, isFilled) {
			if err := spent.spend(file, line, len(cells)); err != nil {
				return nil, err
			}
			rows = append(rows, Row{Line: line, Cells: slices.Clone(cells)})
		}
		line += strings.Count(text[:len(text)-len(rest)], "\n")
		text = rest
	}
	return rows, nil
}

func splitRecord(cells []string, text string, separator byte) (record []string, rest string) {
	for len(cells) <= maxColumns {
		for text != "" && (text[0] == ' ' || text[0] == '\t' && separator == ' ') {
			text = text[1:]
		}
		cell, end, quoted := quotedCell(text, separator)
		if !quoted {
			for end < len(text) && !endsCell(text[end], separator) {
				end++
			}
			cell = text[:end]
		}
		cells = append(cells, cell)
		if end == len(text) {
			return cells, ""
		}
		if text[end] == '\n' {
			return cells, text[end+1:]
		}
		text = text[end+1:]
	}
	return cells, text
}

func endsCell(c, separator byte) bool {
	return c == separator || c == '\n' || c == '\t' && separator == ' '
}

// quotedCell reads a cell in quotes. A quote that is not closed at the end of a cell is ordinary text.
func quotedCell(text string, separator byte) (cell string, end int, ok bool) {
	if text == "" || text[0] != '"' {
		return "", 0, false
	}
	for end = 1; ; end++ {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", 0, false
		}
		if end += next + 1; end == len(text) || text[end] != '"' {
			break
		}
	}
	cell = text[1 : end-1]
	for separator != ' ' && end < len(text) && text[end] == ' ' {
		end++
	}
	if end < len(text) && !endsCell(text[end], separator) || holdsRows(cell, separator) {
		return "", 0, false
	}
	return strings.ReplaceAll(cell, `""`, `"`), end, true
}

// holdsRows tells the rows between two stray quotes, such as ditto marks, from a remark of several lines.
func holdsRows(cell string, separator byte) bool {
	_, below, found := strings.Cut(cell, "\n")
	if !found {
		return false
	}
	numbers := 0
	for part := range strings.SplitSeq(below, string(separator)) {
		if isNumber(part) {
			numbers++
		}
	}
	return numbers >= 2
}
