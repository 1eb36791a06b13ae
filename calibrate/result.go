package calibrate

import "github.com/wallfit/wallfit/calibrate/pathloss"

// Result is a fitted model with the evidence for it. The json tags are the keys of model.json.
type Result struct {
	Model    string  `json:"model"`
	Exponent float64 `json:"exponent"` // of the chosen model; for Refined, of the multi-wall fit under it

	Readings   int `json:"readings"`    // that were fitted
	BelowFloor int `json:"below_floor"` // of those

	// Errors are measured minus simulated, over the readings above the noise floor.
	StartRMSEDB   float64 `json:"start_rmse_db"`    // of the unfitted model, with the best offset for each unknown EIRP
	RMSEDB        float64 `json:"rmse_db"`          // on the readings that were fitted
	HeldOutRMSEDB float64 `json:"held_out_rmse_db"` // at places that the fit had not seen
	HeldOutBy     string  `json:"held_out_by"`      // in words

	// NewTransmitterRMSEDB is the error to expect of an antenna where no transmitter stood: a plan's σ.
	// It is measured if transmitters stood in three positions or more, and else is widened from the held-out places.
	NewTransmitterRMSEDB   float64 `json:"new_transmitter_rmse_db"`
	NewTransmitterMeasured bool    `json:"new_transmitter_measured"`

	// Materials and Values are the multi-wall fit, whichever model was chosen. Values are named loss_at_1m_db,
	// exponent, floor_loss_db, and "eirp_dbm ID" for each transmitter whose EIRP was fitted.
	Materials []Material `json:"materials"`
	Values    []Value    `json:"values"`
	// OwnValues are those of a chosen one-slope, dual-slope or Motley-Keenan model. They add far_exponent,
	// break_m and wall_loss_db.
	OwnValues []Value `json:"own_values,omitempty"`

	Compared  []Comparison `json:"compared"`
	Warnings  []string     `json:"warnings"`
	Simulated bool         `json:"simulated"` // some of the readings were

	// Blunders are the likely mistakes in the field, each with its next step. Warnings starts with them too.
	Blunders []string `json:"blunders"`

	// A transmitter's level is its EIRPDBm less the loss of PathLoss; On works it out.
	PathLoss pathloss.Model     `json:"path_loss"`
	EIRPDBm  map[string]float64 `json:"eirp_dbm"`
	// ReferenceEIRPDBm holds the EIRPs that reference readings showed. They take the place of the site's.
	ReferenceEIRPDBm map[string]float64 `json:"reference_eirp_dbm,omitempty"`
	// LossAt1mKnown is false if the loss at 1 m is free space's for want of any known EIRP.
	LossAt1mKnown bool `json:"loss_at_1m_known"`

	// Evidence is nil for a table of paths, and in a model.json of the first release until Weigh is called.
	Evidence *Evidence `json:"evidence,omitempty"`

	// Bands has an entry for each of the site's bands, the first included. The rest of a Result describes one band.
	Bands []Band `json:"bands,omitempty"`
	// CarriedFromMHz is not 0 if this band was not walked, and names the one whose fit was carried to it.
	CarriedFromMHz float64 `json:"carried_from_mhz,omitempty"`
	// Further holds the fit of each other band that was walked. InBand finds the right one.
	Further []*Result `json:"further_fits,omitempty"`

	// Rows has one entry for each reading given, in order.
	Rows []Row `json:"-"`
}

// Row is what a fit made of one reading.
type Row struct {
	SimulatedDBm float64
	HeldOutDBm   float64 // as predicted by a fit that had not seen its part of the floor
	BelowFloor   bool
	Outlier      bool // it was down-weighted
	LeftOut      bool // it is impossible, and has no levels here
}

// Material is one wall loss with its 95% interval.
type Material struct {
	Name    string  `json:"name"`
	StartDB float64 `json:"start_db"`
	LossDB  float64 `json:"loss_db"`
	LowDB   float64 `json:"low_db"`
	HighDB  float64 `json:"high_db"`
	Paths   int     `json:"paths"`          // that cross it, above the noise floor
	Note    string  `json:"note,omitempty"` // why not to rely on it, if there is a reason
}

// Value is any other fitted constant with its 95% interval.
type Value struct {
	Name  string  `json:"name"`
	Unit  string  `json:"unit,omitempty"`
	Start float64 `json:"start"`
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
	Paths int     `json:"paths"`
	Note  string  `json:"note,omitempty"`
}

// Comparison is one model that was tried.
type Comparison struct {
	Model         string  `json:"model"`
	HeldOutRMSEDB float64 `json:"held_out_rmse_db"`
	// NewTransmitterRMSEDB is its error for held-out positions, or 0 if there were fewer than three.
	NewTransmitterRMSEDB float64 `json:"new_transmitter_rmse_db,omitempty"`
}
