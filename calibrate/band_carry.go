package calibrate

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// carriedDBPerOctave is the error that carrying a model adds, as one σ. It is a judgement: twice the 1.5 dB an
	// octave by which ITU-R P.1238's office and corridor cases part from free space.
	carriedDBPerOctave = 3.0
	// carriedSharePerOctave is the same for one wall or floor, as a share of its loss. It too is a judgement.
	carriedSharePerOctave = 0.25

	halfWidthPerSigma = 1.96 // of a 95% interval
)

// Band is what a fit says of one of the site's bands.
type Band struct {
	Name           string  `json:"name,omitempty"`
	FrequencyMHz   float64 `json:"frequency_mhz"`
	Walked         bool    `json:"walked"`
	CarriedFromMHz float64 `json:"carried_from_mhz,omitempty"` // the band that stands in for one that was not walked

	// As in Result.
	Model                string     `json:"model"`
	Exponent             float64    `json:"exponent"`
	FloorLossDB          float64    `json:"floor_loss_db"`
	Materials            []Material `json:"materials"`
	HeldOutRMSEDB        float64    `json:"held_out_rmse_db"`
	NewTransmitterRMSEDB float64    `json:"new_transmitter_rmse_db"`
}

func (r *Result) describeBands(s *site.Site) (bands []Band) {
	for _, band := range s.AllBands() {
		fit := r.InBand(s, band.FrequencyMHz)
		floorLossDB := fit.PathLoss.FloorLossDB
		if at := slices.IndexFunc(fit.Values, func(v Value) bool { return v.Name == "floor_loss_db" }); at >= 0 {
			floorLossDB = fit.Values[at].Value
		}
		bands = append(bands, Band{
			Name: band.Name, FrequencyMHz: band.FrequencyMHz, Walked: fit.CarriedFromMHz == 0, CarriedFromMHz: fit.CarriedFromMHz,
			Model: fit.Model, Exponent: fit.Exponent, FloorLossDB: floorLossDB, Materials: fit.Materials,
			HeldOutRMSEDB: fit.HeldOutRMSEDB, NewTransmitterRMSEDB: fit.NewTransmitterRMSEDB,
		})
	}
	return bands
}

// InBand returns the result for the band of s that a frequency belongs to: that band's own fit if it was walked,
// and else the nearest one, carried. Its Further holds the other fits, so it serves for every band in turn.
func (r *Result) InBand(s *site.Site, frequencyMHz float64) *Result {
	fits := r.walkedFits()
	band := bandAt(s, frequencyMHz)
	var result Result
	if own := slices.IndexFunc(fits, func(fit *Result) bool { return sameBand(s, band, fit.PathLoss.FrequencyMHz) }); own >= 0 {
		result = *fits[own]
		result.Further = slices.Delete(fits, own, own+1)
	} else {
		result = bestToCarry(fits, band.FrequencyMHz).carriedTo(band.FrequencyMHz)
		result.Further = fits
	}
	result.Bands, result.Simulated = r.Bands, r.Simulated
	return &result
}

// walkedFits lists the fit of each band that was walked, each standing alone.
func (r *Result) walkedFits() []*Result {
	if r.CarriedFromMHz != 0 && len(r.Further) > 0 {
		return slices.Clone(r.Further)
	}
	alone := *r
	alone.Further, alone.Bands = nil, nil
	return append([]*Result{&alone}, r.Further...)
}

// bandAt returns the site's band that holds a frequency, or else a band at that very frequency.
func bandAt(s *site.Site, frequencyMHz float64) site.Band {
	if index, holds := s.BandOf(frequencyMHz); holds {
		return s.AllBands()[index]
	}
	return site.Band{FrequencyMHz: frequencyMHz}
}

// sameBand reports whether a fit at that frequency is the band's own.
func sameBand(s *site.Site, band site.Band, fittedMHz float64) bool {
	if _, listed := s.BandOf(band.FrequencyMHz); listed {
		return bandAt(s, fittedMHz).FrequencyMHz == band.FrequencyMHz
	}
	return site.Band{FrequencyMHz: fittedMHz}.Holds(band.FrequencyMHz)
}

// bestToCarry returns the nearest fit, of those whose walks could test them if there are any.
func bestToCarry(fits []*Result, frequencyMHz float64) *Result {
	thin := func(fit *Result) bool { return fit.Evidence != nil && fit.Evidence.Thin != "" }
	best := fits[0]
	for _, fit := range fits[1:] {
		nearer := octaves(fit.PathLoss.FrequencyMHz, frequencyMHz) < octaves(best.PathLoss.FrequencyMHz, frequencyMHz)
		if thin(fit) == thin(best) && nearer || thin(best) && !thin(fit) {
			best = fit
		}
	}
	return best
}

func octaves(aMHz, bMHz float64) float64 { return math.Abs(math.Log2(aMHz / bMHz)) }

func (r *Result) carriedTo(frequencyMHz float64) Result {
	fromMHz := r.PathLoss.FrequencyMHz
	carried := *r
	carried.CarriedFromMHz, carried.PathLoss, carried.OwnValues = fromMHz, r.PathLoss.CarriedTo(frequencyMHz), nil
	if r.NewTransmitterRMSEDB > 0 { // a starting model has no σ to widen
		addedDB := carriedDBPerOctave * octaves(fromMHz, frequencyMHz)
		carried.HeldOutRMSEDB, carried.NewTransmitterRMSEDB = math.Hypot(r.HeldOutRMSEDB, addedDB), math.Hypot(r.NewTransmitterRMSEDB, addedDB)
		carried.NewTransmitterMeasured = false
	}
	c := newCarrier(fromMHz, frequencyMHz, slices.Collect(maps.Keys(r.PathLoss.WallLossDB)))
	carried.Materials, carried.Values = slices.Clone(r.Materials), slices.Clone(r.Values)
	for i, m := range r.Materials {
		v := c.loss(Value{Start: m.StartDB, Value: m.LossDB, Low: m.LowDB, High: m.HighDB}, c.growth.WallLossDB[m.Name])
		carried.Materials[i] = Material{Name: m.Name, StartDB: v.Start, LossDB: v.Value, LowDB: v.Low, HighDB: v.High, Note: v.Note}
	}
	for i, v := range r.Values {
		switch shiftDB := c.growth.LossAt1mDB; v.Name {
		case "floor_loss_db":
			carried.Values[i] = c.loss(v, c.growth.FloorLossDB)
		case "further_floors_db":
			growth := c.growth.FloorLossDB
			carried.Values[i] = Value{v.Name, v.Unit, v.Start * growth, v.Value * growth, v.Low * growth, v.High * growth, 0, c.note}
		case "loss_at_1m_db":
			carried.Values[i] = Value{v.Name, v.Unit, v.Start + shiftDB, v.Value + shiftDB, v.Low + shiftDB, v.High + shiftDB, 0, c.note}
		}
	}
	return carried
}

// carrier takes fitted losses from one band to another.
type carrier struct {
	growth pathloss.Model // each loss of 1 dB, carried; its loss at 1 m is what that gains
	share  float64        // of a loss, that carrying makes uncertain
	note   string
}

func newCarrier(fromMHz, toMHz float64, materials []string) carrier {
	unit := pathloss.Model{FrequencyMHz: fromMHz, FloorLossDB: 1, WallLossDB: map[string]float64{}}
	for _, name := range materials {
		unit.WallLossDB[name] = 1
	}
	return carrier{unit.CarriedTo(toMHz), carriedSharePerOctave * octaves(fromMHz, toMHz), fmt.Sprintf("carried from %g MHz", fromMHz)}
}

// loss scales a loss and widens its interval.
func (c carrier) loss(v Value, growth float64) Value {
	lossDB := v.Value * growth
	addedDB := halfWidthPerSigma * c.share * lossDB
	return Value{
		Name: v.Name, Unit: v.Unit, Start: v.Start * growth, Value: lossDB, Note: c.note,
		Low:  max(0, lossDB-math.Hypot(lossDB-v.Low*growth, addedDB)),
		High: lossDB + math.Hypot(v.High*growth-lossDB, addedDB),
	}
}
