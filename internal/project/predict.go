package project

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/placetable"
	"github.com/wallfit/wallfit/surveys/site"
)

const predictedColumn = "predicted_dbm"

// Predict writes the rows of a table of points to out as CSV, with each one's predicted level added.
// It writes nothing if a row is at fault.
func (p *Project) Predict(out io.Writer, path string, options table.Options) (warnings []string, err error) {
	fit, err := p.LoadFit()
	if err != nil {
		return nil, err
	}
	levels, warnings := p.Levels(fit)
	if fit != nil && fit.Simulated {
		warnings = append(warnings, "the model was fitted to simulated readings")
	}
	tx := table.Tx
	tx.Required = len(p.Site.Transmitters) != 1
	t, err := placetable.Read(path, p.Site, "", options, tx)
	if err != nil {
		return nil, err
	}
	rowsOf, placesOf, err := p.placesByTransmitter(t)
	if err != nil {
		return nil, err
	}
	predictedDBm := make([]float64, len(t.Rows))
	for _, id := range slices.Sorted(maps.Keys(rowsOf)) {
		tx, _ := p.Site.Transmitter(id)
		if _, known := levels.EIRPDBm(tx); !known {
			warnings = append(warnings, fmt.Sprintf("%s has no eirp_dbm and no fitted offset, so its levels are for an EIRP of 0 dBm", id))
		}
		levelsDBm, _ := levels.At(tx, placesOf[id])
		for at, row := range rowsOf[id] {
			predictedDBm[row] = levelsDBm[at]
		}
	}
	return append(warnings, t.Notes...), writePredictions(out, t.Table, predictedDBm)
}

func (p *Project) placesByTransmitter(t *placetable.Table) (rowsOf map[string][]int, placesOf map[string][]site.Place, err error) {
	var ids []string
	for _, tx := range p.Site.Transmitters {
		ids = append(ids, tx.ID)
	}
	known := table.NewNames(ids)
	rowsOf, placesOf = map[string][]int{}, map[string][]site.Place{}
	for i, row := range t.Rows {
		id, found := known.Find(row.Text("tx"))
		if id == "" && len(ids) == 1 {
			id = ids[0]
		} else if id == "" {
			return nil, nil, row.Fault("tx is empty", "name the transmitter on every row")
		} else if !found {
			_, err := p.Site.Transmitter(id)
			return nil, nil, row.Fault(err.Error(), "")
		}
		rowsOf[id], placesOf[id] = append(rowsOf[id], i), append(placesOf[id], t.Places[i])
	}
	return rowsOf, placesOf, nil
}

func writePredictions(out io.Writer, t *table.Table, predictedDBm []float64) error {
	header := slices.Clone(t.Header)
	for _, row := range t.Rows {
		// A cell past the header's end keeps its place.
		for len(header) < len(row.Cells) && strings.TrimSpace(strings.Join(row.Cells[len(header):], "")) != "" {
			header = append(header, "")
		}
	}
	column := slices.IndexFunc(header, func(name string) bool { return strings.EqualFold(name, predictedColumn) })
	if column < 0 {
		column, header = len(header), append(header, "")
	}
	header[column] = predictedColumn
	writer := table.NewWriter(out)
	writer.Write(header...)
	cells := make([]string, len(header))
	for i, row := range t.Rows {
		clear(cells)
		copy(cells, row.Cells)
		cells[column] = strconv.FormatFloat(predictedDBm[i], 'f', 3, 64)
		writer.Write(cells...)
	}
	return writer.Flush()
}
