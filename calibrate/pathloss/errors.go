package pathloss

import (
	"encoding/json"
	"errors"
	"math"
)

// Errors says how a model's errors for several antennas go together, which decides how much a second antenna helps
// where the first is shadowed. With a plan's σ, the error of antenna a at a place is
//
//	WholeDB W + σ (√SharedVariance Z + √(1 - SharedVariance) Ua)
//
// where W is one standard normal number for the whole building, Z is one for the place, and Ua one for the antenna
// at that place.
type Errors struct {
	// SharedVariance is the part of σ² that belongs to the place, and so to every antenna. It is from 0 to 1.
	SharedVariance float64 `json:"shared_variance"`
	// LikenessM is how far apart two antennas stand when the correlation of their U has fallen to 1/e.
	LikenessM float64 `json:"likeness_m"`
	// WholeDB is how far the model may be off as a whole, as one σ. It comes on top of the plan's σ.
	WholeDB float64 `json:"whole_db"`
}

// UsualErrors returns what to assume where a walk does not show otherwise. docs/method/errors.md has the evidence.
func UsualErrors() Errors { return Errors{SharedVariance: 0.15, LikenessM: 2} }

// CommonDB returns the σ of the error that all antennas have in common at a place.
func (e *Errors) CommonDB(sigmaDB float64) float64 {
	return math.Hypot(e.WholeDB, sigmaDB*math.Sqrt(e.SharedVariance))
}

// OwnDB returns the σ of the rest of an antenna's error.
func (e *Errors) OwnDB(sigmaDB float64) float64 { return sigmaDB * math.Sqrt(1-e.SharedVariance) }

// Likeness returns the correlation of that rest for two antennas (Gudmundson, Electronics Letters 27(23), 1991).
func (e *Errors) Likeness(apartM float64) float64 { return math.Exp(-apartM / e.LikenessM) }

// UnmarshalJSON implements json.Unmarshaler. It refuses values that are out of range.
func (e *Errors) UnmarshalJSON(data []byte) error {
	type plain Errors
	var read plain
	if err := json.Unmarshal(data, &read); err != nil {
		return err
	}
	const mostWholeDB = 100
	if read.SharedVariance < 0 || read.SharedVariance > 1 || read.LikenessM <= 0 || read.WholeDB < 0 || read.WholeDB > mostWholeDB {
		return errors.New("a constant of the model's errors is out of range")
	}
	*e = Errors(read)
	return nil
}
