package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/base/textfile"
	"github.com/wallfit/wallfit/internal/table"
)

// tableFlags are the flags of every command that reads a table.
type tableFlags struct{ options table.Options }

func (f *tableFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Func("column", "read a column from another header, as `NAME=HEADER`; may be repeated", f.mapColumn)
	flags.StringVar(&f.options.Sheet, "sheet", "", "the `sheet` of a workbook, by name or number")
	flags.Func("decimal", "the table's decimal `mark`, point or comma, where 1,234 could be either", func(mark string) error {
		f.options.Decimal = map[string]string{"point": "point", ".": "point", "comma": "comma", ",": "comma"}[mark]
		if f.options.Decimal == "" {
			return errors.New("write point or comma")
		}
		return nil
	})
	flags.Func("encoding", "the code `page` of a table that is not Unicode, such as windows-1251", func(name string) error {
		f.options.Encoding = name
		_, err := textfile.Encoding(name)
		return err
	})
	flags.Func("length-unit", "the `unit` of a table's lengths where it names none: m, cm, mm, ft or in", func(unit string) error {
		if f.options.LengthUnit = unit; !table.IsLengthUnit(unit) {
			return errors.New("write m, cm, mm, ft or in")
		}
		return nil
	})
}

func (f *tableFlags) mapColumn(text string) error {
	name, header, _ := strings.Cut(text, "=")
	if name, header = strings.TrimSpace(name), strings.TrimSpace(header); name == "" || header == "" {
		return errors.New(`write NAME=HEADER, such as level_dbm="Ch 1"`)
	}
	if f.options.Columns == nil {
		f.options.Columns = map[string]string{}
	}
	f.options.Columns[name] = header
	return nil
}
