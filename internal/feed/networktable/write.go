package networktable

import (
	"io"
	"strconv"

	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/table"
)

// Write writes a network as a table that Parse gives back, for an engineer to change.
func Write(out io.Writer, r *feed.Result) error {
	w := table.NewWriter(out)
	var header []string
	for _, column := range columns {
		header = append(header, column.Name)
	}
	w.Write(header...)
	for _, band := range r.Bands {
		w.Write(r.Network[0].ID, source, "", "", "", "", strconv.FormatFloat(max(0, band.RatedDBm-band.CompositeDBm), 'f', 3, 64), band.Name)
	}
	for _, node := range r.Network[1:] {
		setting := ""
		if node.SettingDB != nil {
			setting = table.FormatNumber(*node.SettingDB)
		}
		w.Write(node.ID, node.Part, node.From, node.Port, table.FormatNumber(node.LengthM), node.Cable, setting, "")
	}
	return w.Flush()
}
