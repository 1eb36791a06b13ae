package report

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/wallfit/wallfit/internal/dev/testenv"
)

func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func parts(t *testing.T, path string) map[string][]byte {
	t.Helper()
	archive := must(zip.OpenReader(path))(t)
	defer archive.Close()
	all := map[string][]byte{}
	for _, file := range archive.File {
		all[file.Name] = must(io.ReadAll(must(file.Open())(t)))(t)
	}
	return all
}

// grid is a workbook's stored values, by sheet, row and column.
type grid map[string][][]string

func readGrid(t *testing.T, path string) grid {
	t.Helper()
	file := must(excelize.OpenFile(path))(t)
	defer file.Close()
	g := grid{}
	for _, sheet := range file.GetSheetList() {
		g[sheet] = must(file.GetRows(sheet, excelize.Options{RawCellValue: true}))(t)
	}
	return g
}

func (g grid) text(sheet string) string { return strings.Join(slices.Concat(g[sheet]...), "\n") }

// line returns the first row that starts with a label, and its number.
func (g grid) line(t *testing.T, sheet, label string) ([]string, int) {
	t.Helper()
	for i, cells := range g[sheet] {
		if len(cells) > 0 && cells[0] == label {
			return cells, i + 1
		}
	}
	t.Fatalf("%s has no row %q", sheet, label)
	return nil, 0
}

// column returns a column of the Readings sheet.
func (g grid) column(t *testing.T, title string) []string {
	t.Helper()
	titles, header := g.line(t, "Readings", "No.")
	at := slices.Index(titles, title)
	if at < 0 {
		t.Fatalf("no column %q among %q", title, titles)
	}
	var values []string
	for _, cells := range g["Readings"][header:] {
		values = append(values, cells[at])
	}
	return values
}

func numberIn(t *testing.T, text string) float64 {
	t.Helper()
	return must(strconv.ParseFloat(text, 64))(t)
}

// edit types a number into a cell of a sheet.
type edit struct {
	sheet string
	cell  string
	value float64
}

var (
	cachedValue = regexp.MustCompile(`</f><v>[^<]*</v>`)
	formulaTag  = regexp.MustCompile(`<f>`)

	withoutPictures = regexp.MustCompile(`base64,[^"]*`)
)

// withoutValues copies a workbook with no formula's value in it, so that whoever opens it must work them out.
func withoutValues(t *testing.T, path, copyPath string, edits ...edit) {
	t.Helper()
	all, file := parts(t, path), must(excelize.OpenFile(path))(t)
	defer file.Close()
	for _, e := range edits {
		name, cell := "xl/worksheets/sheet"+strconv.Itoa(1+slices.Index(file.GetSheetList(), e.sheet))+".xml", regexp.MustCompile(`(<c r="`+e.cell+`"[^>]*><v>)[^<]*`)
		if !cell.Match(all[name]) {
			t.Fatalf("%s has no number in %s", name, e.cell)
		}
		all[name] = cell.ReplaceAll(all[name], []byte("${1}"+plain(e.value)))
	}
	var copied bytes.Buffer
	archive := zip.NewWriter(&copied)
	for name, data := range all {
		if formulas, values := len(formulaTag.FindAll(data, -1)), len(cachedValue.FindAll(data, -1)); formulas != values {
			t.Errorf("%s has %d formulas, and values for %d", name, formulas, values)
		}
		must(must(archive.Create(name))(t).Write(cachedValue.ReplaceAll(data, []byte("</f>"))))(t)
	}
	must(0, archive.Close())(t)
	must(0, os.WriteFile(copyPath, copied.Bytes(), 0o666))(t)
}

// queue holds the workbooks that wait for LibreOffice, and where each one's values go.
var queue struct {
	sync.Mutex
	waiting map[*grid][]byte
}

// recalculate has LibreOffice open and save workbooks. It is slow to start, so one run serves every test: each
// queues its workbooks and turns parallel, which holds it until the others have queued theirs.
func recalculate(t *testing.T, paths ...string) []grid {
	t.Helper()
	program, grids := testenv.LibreOffice(t), make([]grid, len(paths))
	if queue.waiting == nil {
		queue.waiting = map[*grid][]byte{}
	}
	for i, path := range paths {
		queue.waiting[&grids[i]] = must(os.ReadFile(path))(t)
	}
	t.Parallel()
	queue.Lock()
	defer queue.Unlock()
	if len(queue.waiting) == 0 {
		return grids
	}
	in, out, names := t.TempDir(), t.TempDir(), map[*grid]string{}
	profile := "-env:UserInstallation=file:///" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(out, "profile")), "/")
	args := []string{profile, "--headless", "--convert-to", "xlsx", "--outdir", out}
	for values, data := range queue.waiting {
		names[values] = strconv.Itoa(len(names)) + ".xlsx"
		args = append(args, writeFile(t, filepath.Join(in, names[values]), string(data)))
	}
	if said, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	for values, name := range names {
		*values = readGrid(t, filepath.Join(out, name))
	}
	queue.waiting = nil
	return grids
}

// expectSame compares every cell: numbers to far better than 0.01 dB, and text exactly, so an error cell fails too.
func expectSame(t *testing.T, stored, recalculated grid) {
	t.Helper()
	faults, largest := 0, 0.0
	for sheet, rows := range stored {
		for i, cells := range rows {
			for j, want := range cells {
				got := ""
				if other := recalculated[sheet]; i < len(other) && j < len(other[i]) {
					got = other[i][j]
				}
				a, errA := strconv.ParseFloat(want, 64)
				b, errB := strconv.ParseFloat(got, 64)
				if errA == nil && errB == nil && math.Abs(a-b) < 1e-4 {
					largest = max(largest, math.Abs(a-b))
				} else if got != want {
					if faults++; faults <= 10 {
						t.Errorf("%s!%s is %q in Go and %q recalculated", sheet, local(j, i+1), want, got)
					}
				}
			}
		}
	}
	t.Logf("largest difference: %.1g", largest)
}

// expectExcelRules checks what Excel refuses or draws wrongly although LibreOffice does not mind.
func expectExcelRules(t *testing.T, path string) {
	t.Helper()
	// ECMA-376 part 1, CT_Worksheet.
	order := strings.Fields("sheetPr dimension sheetViews sheetFormatPr cols sheetData autoFilter mergeCells conditionalFormatting " +
		"dataValidations printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks drawing")
	for name, data := range parts(t, path) {
		if filepath.Ext(name) != ".xml" {
			continue
		}
		var part struct {
			Children []struct {
				XMLName xml.Name
				Columns []struct {
					Min int `xml:"min,attr"`
				} `xml:"col"`
				Formulas    []string `xml:"row>c>f"`
				RowOffsetTo int      `xml:"to>rowOff"`
			} `xml:",any"`
		}
		if err := xml.Unmarshal(data, &part); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		last := -1
		for _, child := range part.Children {
			if at := slices.Index(order, child.XMLName.Local); strings.HasPrefix(name, "xl/worksheets/") && at <= last {
				t.Errorf("%s: %s is out of order", name, child.XMLName.Local)
			} else {
				last = at
			}
			for i, column := range child.Columns {
				if column.Min != i+1 {
					t.Errorf("%s: column %d comes in place %d", name, column.Min, i+1)
				}
			}
			if slices.ContainsFunc(child.Formulas, func(f string) bool { return len(f) > 8192 || strings.HasPrefix(f, "=") }) {
				t.Errorf("%s: a formula is too long, or has its own equals sign", name)
			}
			if rowEMU := 20 * 9525; child.RowOffsetTo > rowEMU {
				t.Errorf("%s: a chart ends below the row that it is anchored to, so Excel would flatten it", name)
			}
		}
	}
}
