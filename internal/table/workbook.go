package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/spelling"
)

func isArchive(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

func (t *Table) unreadable() error {
	return fault.At(t.File, 0, "is not an xlsx workbook, or is damaged", "open it in a spreadsheet and save it as xlsx or CSV")
}

func (t *Table) readWorkbook(data []byte, wanted search) (rows []Row, err error) {
	defer func() {
		if recover() != nil { // excelize trusts some of a file's indices
			rows, err = nil, t.unreadable()
		}
	}()
	if err := t.checkArchive(data); err != nil {
		return nil, err
	}
	// With both limits equal, nothing is unpacked to disk.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes})
	if err != nil {
		return nil, t.unreadable()
	}
	defer func() { _ = book.Close() }()
	sheet, err := t.chooseSheet(book, wanted)
	if err != nil {
		return nil, err
	}
	return t.readSheet(book, sheet, maxRows+1)
}

func (t *Table) checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return t.unreadable()
	}
	if err := t.checkArchiveKind(archive); err != nil {
		return err
	}
	var total uint64
	for _, file := range archive.File {
		if total += min(file.UncompressedSize64, maxUnpackedBytes+1); total > maxUnpackedBytes {
			return fault.At(t.File, 0, fmt.Sprintf("unpacks to more than the limit of %d MB", maxUnpackedBytes>>20), "save the one sheet as CSV")
		}
	}
	return nil
}

// chooseSheet takes the sheet that the user named, or else the only visible one with the columns.
func (t *Table) chooseSheet(book *excelize.File, wanted search) (string, error) {
	sheets := book.GetSheetList()
	if len(sheets) == 0 {
		return "", t.unreadable()
	}
	if typed := t.options.Sheet; typed != "" {
		if at := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, typed) }); at >= 0 {
			return sheets[at], nil
		}
		if number, _ := strconv.Atoi(typed); number >= 1 && number <= len(sheets) {
			return sheets[number-1], nil
		}
		return "", fault.At(t.File, 0, fmt.Sprintf("has no sheet %q", typed), spelling.Advice(typed, sheets))
	}
	var fitting []string
	best, bestScore := sheets[0], -1
	for _, sheet := range sheets {
		head, err := t.readSheet(book, sheet, maxTitleRows)
		if visible, _ := book.GetSheetVisible(sheet); err != nil || !visible || len(head) == 0 {
			continue
		}
		_, score := wanted.header(head)
		if score > bestScore {
			best, bestScore = sheet, score
		}
		if score >= wanted.complete() {
			fitting = append(fitting, strconv.Quote(sheet))
		}
	}
	if len(fitting) > 1 {
		return "", fault.At(t.File, 0, "has such a table on each of the sheets "+strings.Join(fitting, ", "), "choose one with --sheet "+fitting[0])
	}
	return best, nil
}

func (t *Table) readSheet(book *excelize.File, sheet string, limit int) ([]Row, error) {
	reader, err := book.Rows(sheet)
	if err != nil {
		return nil, t.unreadable()
	}
	defer func() { _ = reader.Close() }()
	var spent budget
	var rows []Row
	for line := 1; len(rows) < limit && reader.Next(); line++ {
		// Raw, so that a number is not rounded as the sheet displays it.
		cells, err := reader.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, t.unreadable()
		}
		if err := spent.spend(t.File, line, len(cells)); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(cells, isFilled) {
			rows = append(rows, Row{Line: line, Cells: cells})
		}
	}
	if reader.Error() != nil {
		return nil, t.unreadable()
	}
	return rows, nil
}
