package book

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	_ "image/png" // excelize reads a picture's size through the image package
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/wallfit/wallfit/internal/base/progress"
)

// MaxListRows is the longest List that a sheet has room for.
const MaxListRows = 1_000_000

// workbook remembers its errors, so that the many small calls to excelize need no check each.
type workbook struct {
	*excelize.File
	styles map[styleKey]int
	charts int
	err    error
}

func (w *workbook) check(err error) {
	if w.err == nil {
		w.err = err
	}
}

// WriteXLSX writes the book as an Excel workbook. Each formula carries its value.
func (b *Book) WriteXLSX(ctx context.Context, out io.Writer, say progress.Func) (err error) {
	w := &workbook{File: excelize.NewFile(), styles: map[styleKey]int{}}
	defer func() { err = errors.Join(err, w.Close()) }()
	stamp := b.Written.UTC().Format(time.RFC3339)
	w.check(w.SetDocProps(&excelize.DocProperties{Title: b.Title, Creator: "wallfit", Created: stamp, Modified: stamp}))
	w.check(w.SetDefaultFont("Arial"))
	w.check(w.SetSheetName("Sheet1", b.Sheets[0].Name))
	for _, s := range b.Sheets[1:] {
		_, err := w.NewSheet(s.Name)
		w.check(err)
	}
	for _, name := range b.Names {
		w.check(w.SetDefinedName(&excelize.DefinedName{Name: name.Name, RefersTo: name.Range}))
	}
	for _, s := range b.Sheets {
		// A stream keeps what was set on its sheet before it began, and nothing that is set later.
		w.check(w.SetSheetVisible(s.Name, !s.Workings))
		w.setUp(s)
		if s.Unprinted {
			// A workbook cannot leave a sheet out of its print, but an empty cell beyond the sheet is nothing to print.
			w.setPrintArea(s, s.At(len(s.widths)+1, 1))
		} else if !s.Workings {
			w.setUpPrinting(s, len(b.Banners))
		}
		w.addRules(s)
		w.addFigures(s)
		w.stream(ctx, s, say)
		if w.err != nil {
			return w.err
		}
	}
	say.Sayf("packing the workbook")
	return w.Write(out)
}

func (s *Sheet) lastRow() int {
	if s.list == nil {
		return len(s.rows)
	}
	return len(s.rows) + s.list.count
}

func address(column, row int) string { return Column(column) + strconv.Itoa(row) }

func (w *workbook) setUp(s *Sheet) {
	w.check(w.SetSheetProps(s.Name, &excelize.SheetPropsOptions{FitToPage: new(true), DefaultRowHeight: new(figureRowPx * 0.75), CustomHeight: new(true)}))
	w.check(w.SetSheetView(s.Name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	w.check(w.SetSheetDimension(s.Name, "A1:"+address(len(s.widths)-1, s.lastRow())))
	// Excelize writes columns in the reverse of the order they were set in, and Excel needs them to rise.
	for i, width := range slices.Backward(s.widths) {
		w.check(w.SetColWidth(s.Name, Column(i), Column(i), width*digitPx/defaultDigitPx))
	}
	if s.list == nil {
		return
	}
	header, frozen := len(s.rows), s.list.frozenColumns
	pane, corner := "bottomLeft", address(frozen, header+1)
	if frozen > 0 {
		pane = "bottomRight"
	}
	w.check(w.SetPanes(s.Name, &excelize.Panes{Freeze: true, XSplit: frozen, YSplit: header, TopLeftCell: corner, ActivePane: pane,
		Selection: []excelize.Selection{{SQRef: corner, ActiveCell: corner, Pane: pane}}}))
	w.check(w.AutoFilter(s.Name, address(0, header)+":"+address(len(s.widths)-1, s.lastRow()), nil))
	// AutoFilter replaces the sheet's properties.
	w.check(w.SetSheetProps(s.Name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
}

func (w *workbook) setUpPrinting(s *Sheet, banners int) {
	const a4, widestPagePx = 9, 2400
	layout := excelize.PageLayoutOptions{Size: new(a4), Orientation: new("portrait"), FitToHeight: new(0),
		FitToWidth: new(1 + int(s.widthPx(0, len(s.widths)))/widestPagePx)}
	if s.Landscape {
		layout.Orientation = new("landscape")
	}
	if s.OnePage {
		layout.FitToHeight = new(1)
	}
	w.check(w.SetPageLayout(s.Name, &layout))
	w.check(w.SetPageMargins(s.Name, &excelize.PageLayoutMarginsOptions{
		Left: new(0.5), Right: new(0.5), Top: new(0.75), Bottom: new(0.75), Header: new(0.35), Footer: new(0.35)}))
	margins := excelize.HeaderFooterOptions{OddFooter: "&L&8&A&R&8Page &P of &N", ScaleWithDoc: new(false)}
	if banners > 0 {
		// Every printed page repeats the first words of each banner.
		var heads []string
		for _, r := range s.rows[1 : 1+banners] {
			head, _, _ := strings.Cut(r.cells[0].Value.(string), ":")
			heads = append(heads, strings.ReplaceAll(head, "&", "&&"))
		}
		margins.OddHeader = "&R&8&B" + strings.Join(heads, ", ")
	}
	w.check(w.SetHeaderFooter(s.Name, &margins))
	w.setPrintArea(s, s.At(0, 1)+":"+absolute(len(s.widths)-1, cmp.Or(s.printEnd, s.lastRow())))
	if s.list != nil {
		w.check(w.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", Scope: s.Name, RefersTo: fmt.Sprintf("%s$%d:$%[2]d", s.prefix(), len(s.rows))}))
	}
	starts, _ := s.pageStarts()
	for _, start := range starts {
		w.check(w.InsertPageBreak(s.Name, address(0, start)))
	}
}

func (w *workbook) setPrintArea(s *Sheet, cells string) {
	w.check(w.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Area", Scope: s.Name, RefersTo: cells}))
}

// addRules colours the verdicts, and lets only numbers into the editable cells.
func (w *workbook) addRules(s *Sheet) {
	var verdicts []string
	numbers := excelize.NewDataValidation(false)
	for i, r := range s.rows {
		column := 0
		for _, c := range r.cells {
			if c.Look == Verdict {
				verdicts = append(verdicts, address(column, i+1))
			} else if c.Look == Editable && c.Format.numeric() {
				numbers.SetSqref(address(column, i+1))
			}
			column += s.span(c, column)
		}
	}
	if numbers.Sqref != "" {
		w.check(numbers.SetRange(-1000, 1000, excelize.DataValidationTypeDecimal, excelize.DataValidationOperatorBetween))
		numbers.SetError(excelize.DataValidationErrorStyleStop, "Not a number", "Type a plain number, without its unit.")
		w.check(w.AddDataValidation(s.Name, numbers))
	}
	if len(verdicts) == 0 {
		return
	}
	var rules []excelize.ConditionalFormatOptions
	for _, colours := range verdictColours {
		style, err := w.NewConditionalStyle(&excelize.Style{Font: &excelize.Font{Color: colours.text}, Fill: fill(colours.fill)})
		w.check(err)
		for _, verdict := range colours.verdicts {
			rules = append(rules, excelize.ConditionalFormatOptions{Type: "cell", Criteria: "==", Value: `"` + verdict + `"`, Format: &style})
		}
	}
	w.check(w.SetConditionalFormat(s.Name, strings.Join(verdicts, " "), rules))
}

func (w *workbook) addFigures(s *Sheet) {
	for i, r := range s.rows {
		for _, figure := range r.figures {
			at, placing := address(figure.Column, i+1), excelize.GraphicOptions{AltText: figure.Description, OffsetY: 4}
			if r.kind == titleRow {
				placing.OffsetX = max(0, int(s.widthPx(figure.Column, len(s.widths)-figure.Column))-figure.WidthPx-6)
			}
			if figure.Chart != nil {
				w.addChart(s.Name, at, figure, placing)
				continue
			}
			size, _, err := image.DecodeConfig(bytes.NewReader(figure.PNG))
			w.check(err)
			placing.ScaleX, placing.ScaleY = float64(figure.WidthPx)/float64(size.Width), float64(figure.HeightPx)/float64(size.Height)
			placing.LockAspectRatio, placing.Positioning = true, "oneCell"
			w.check(w.AddPictureFromBytes(s.Name, at, &excelize.Picture{Extension: ".png", File: figure.PNG, Format: &placing}))
		}
	}
}

func (w *workbook) stream(ctx context.Context, s *Sheet, say progress.Func) {
	stream, err := w.NewStreamWriter(s.Name)
	if err != nil {
		w.check(err)
		return
	}
	for i, r := range s.rows {
		values := w.values(s, r, s.list != nil && r.kind == headerRow, func(first, last int) {
			w.check(stream.MergeCell(address(first, i+1), address(last, i+1)))
		})
		w.check(stream.SetRow(address(0, i+1), values, excelize.RowOpts{Height: s.heightPx(r) * 0.75}))
	}
	for i := 0; s.list != nil && i < s.list.count && w.err == nil; i++ {
		if i%1000 == 0 {
			say.Sayf("writing %s: row %d of %d", s.Name, i+1, s.list.count)
			w.check(ctx.Err())
		}
		w.check(stream.SetRow(address(0, len(s.rows)+i+1), w.values(s, row{cells: s.list.cells(i)}, true, nil)))
	}
	w.check(stream.Flush())
	w.check(ctx.Err())
}

func (w *workbook) values(s *Sheet, r row, inList bool, merge func(first, last int)) []any {
	values := make([]any, 0, len(s.widths))
	for _, c := range r.cells {
		key := styleKey{r.kind, c.Format, c.Look, inList}
		text, isText := c.Value.(string)
		// Excel shows a formula in a Text cell as it is typed, and a long text there as ###.
		if c.Format == Text && (c.Formula != "" || len(text) > 255) {
			key.format = General
		}
		if isText && text == "" && c.Formula == "" {
			c.Value = nil
		}
		first, span, style := len(values), s.span(c, len(values)), w.styleOf(key)
		values = append(values, excelize.Cell{StyleID: style, Formula: c.Formula, Value: c.Value})
		for range span - 1 {
			values = append(values, excelize.Cell{StyleID: style})
		}
		if span > 1 {
			merge(first, first+span-1)
		}
	}
	return values
}

func (w *workbook) styleOf(key styleKey) int {
	id, known := w.styles[key]
	if !known {
		var err error
		id, err = w.NewStyle(key.style())
		w.check(err)
		w.styles[key] = id
	}
	return id
}
