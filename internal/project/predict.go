package project

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/model/bandname"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/placetable"
	"github.com/wallfit/wallfit/surveys/site"
)

const predictedColumn = "predicted_dbm"

var bandColumn = table.Column{Name: "band", Label: true}

// prediction is a column that is added to a table of points.
type prediction struct {
	name  string
	cells []string
}

// Predict writes the rows of a table of points to out as CSV, with each one's predicted level added. That is in
// the row's band, or else at its transmitter's frequency. If neither is given, each further band of the site gets a
// column too. It writes nothing if a row is at fault.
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
	columns := []table.Column{tx}
	if len(p.Site.Bands) > 0 {
		columns = append(columns, table.Frequency, bandColumn)
	}
	t, err := placetable.Read(path, p.Site, "", options, columns...)
	if err != nil {
		return nil, err
	}
	senders, err := p.sendersOf(t)
	if err != nil {
		return nil, err
	}
	predictions := []prediction{{predictedColumn, make([]string, len(t.Rows))}}
	for _, s := range senders {
		warnings = s.predict(levels, s.tx, predictions[0].cells, warnings)
	}
	anyBand := slices.DeleteFunc(senders, func(s *sender) bool { return s.tx.FrequencyMHz != 0 })
	for i := 0; i < len(p.Site.Bands) && len(anyBand) > 0; i++ {
		frequencyMHz := p.Site.Bands[i].FrequencyMHz
		column := prediction{fmt.Sprintf("predicted_%s_mhz_dbm", table.FormatNumber(frequencyMHz)), make([]string, len(t.Rows))}
		for _, s := range anyBand {
			inBand := s.tx
			inBand.FrequencyMHz = frequencyMHz
			warnings = s.predict(levels, inBand, column.cells, warnings)
		}
		predictions = append(predictions, column)
	}
	return append(warnings, t.Notes...), writePredictions(out, t.Table, predictions)
}

// sender is a transmitter at one frequency, with the rows that ask about it.
type sender struct {
	tx     site.Transmitter
	rows   []int
	places []site.Place
}

// predict fills in the sender's cells for tx, and returns the warnings with any that are new.
func (s *sender) predict(levels *calibrate.Levels, tx site.Transmitter, cells, warnings []string) []string {
	levelsDBm, _ := levels.At(tx, s.places)
	for at, row := range s.rows {
		cells[row] = strconv.FormatFloat(levelsDBm[at], 'f', 3, 64)
	}
	warn := func(format string, args ...any) {
		if warning := fmt.Sprintf(format, args...); !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	if _, known := levels.EIRPDBm(tx); !known {
		warn("%s has no eirp_dbm and no fitted offset, so its levels are for an EIRP of 0 dBm", tx.ID)
	}
	if fit := levels.Fit(tx); fit.CarriedFromMHz != 0 && fit.Model != "" {
		warn("%g MHz was not walked, so its levels are carried from %g MHz, and are unproven", fit.PathLoss.FrequencyMHz, fit.CarriedFromMHz)
	}
	return warnings
}

func (p *Project) sendersOf(t *placetable.Table) (senders []*sender, err error) {
	type key struct {
		id           string
		frequencyMHz float64
	}
	known, senderOf := table.NamesOf(p.Site.Transmitters, func(tx site.Transmitter) string { return tx.ID }), map[key]*sender{}
	for i, row := range t.Rows {
		var k key
		if k.id, _ = known.Find(row.Text("tx")); k.id == "" && len(p.Site.Transmitters) == 1 {
			k.id = p.Site.Transmitters[0].ID
		} else if k.id == "" {
			return nil, row.Fault("tx is empty", "name the transmitter on every row")
		}
		if k.frequencyMHz, err = p.frequencyOfRowMHz(row); err != nil {
			return nil, err
		}
		s := senderOf[k]
		if s == nil {
			tx, err := p.Site.Transmitter(k.id)
			if err != nil {
				return nil, row.Fault(err.Error(), "")
			}
			if k.frequencyMHz != 0 {
				tx.FrequencyMHz = k.frequencyMHz
			}
			s = &sender{tx: tx}
			senderOf[k], senders = s, append(senders, s)
		}
		s.rows, s.places = append(s.rows, i), append(s.places, t.Places[i])
	}
	return senders, nil
}

// frequencyOfRowMHz returns the frequency or the band that a row names, or 0.
func (p *Project) frequencyOfRowMHz(row table.Row) (float64, error) {
	name := row.Text(bandColumn.Name)
	if frequencyMHz := row.FrequencyMHz(); frequencyMHz != 0 || name == "" {
		return frequencyMHz, nil
	}
	band, _, err := bandname.Find(p.Site, name)
	if err != nil {
		return 0, row.Fault(err.Error(), "")
	}
	return band.FrequencyMHz, nil
}

func writePredictions(out io.Writer, t *table.Table, predictions []prediction) error {
	header := slices.Clone(t.Header)
	for _, row := range t.Rows {
		// A cell past the header's end keeps its place.
		for len(header) < len(row.Cells) && strings.TrimSpace(strings.Join(row.Cells[len(header):], "")) != "" {
			header = append(header, "")
		}
	}
	columns := make([]int, len(predictions))
	for n, prediction := range predictions {
		columns[n] = slices.IndexFunc(header, func(name string) bool { return strings.EqualFold(name, prediction.name) })
		if columns[n] < 0 {
			columns[n], header = len(header), append(header, "")
		}
		header[columns[n]] = prediction.name
	}
	writer := table.NewWriter(out)
	writer.Write(header...)
	cells := make([]string, len(header))
	for i, row := range t.Rows {
		clear(cells)
		copy(cells, row.Cells)
		for n, prediction := range predictions {
			cells[columns[n]] = prediction.cells[i]
		}
		writer.Write(cells...)
	}
	return writer.Flush()
}
