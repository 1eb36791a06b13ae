// Package refined is the arithmetic of the refined path loss model, which its fit and its predictor share:
// the routes from a source to a receiver, and the constants that turn them into a loss.
// docs/method/models.md gives the equations.
package refined

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/model/kriging"
)

// Constants is what a fit learns beyond the multi-wall model. Floors go by name and walls by position, so it
// still applies after walls are added, removed or reordered.
type Constants struct {
	Shape Shape `json:"shape"`

	// MaterialsDB is what a wall adds to a route's sum. A material that is missing here is firm: it costs its
	// multi-wall loss in full on the direct path, and no curve or detour lessens it.
	MaterialsDB map[string]float64 `json:"materials_db"`

	// Through is by rising number of floors. A path through fewer than the first has no law of its own.
	Through []Through `json:"through,omitempty"`

	Floors []Floor        `json:"floors"`
	Kernel kriging.Kernel `json:"kernel"`
}

// Floor is what was learnt about one storey.
type Floor struct {
	Name         string           `json:"name"`
	Frame        Frame            `json:"frame"`
	Walls        Rows[[5]float32] `json:"walls,omitempty"`  // WallKey, then the factor on its material's loss
	Places       Rows[[4]float32] `json:"places,omitempty"` // PlaceNode, then its loss in dB
	Transmitters []Residuals      `json:"transmitters,omitempty"`
}

// Residuals is what the model got wrong about one test transmitter, on the floor that holds it.
type Residuals struct {
	ID      string           `json:"id"`
	Floor   string           `json:"floor"` // the transmitter's own
	At      geom.Point       `json:"at"`
	Samples Rows[[4]float32] `json:"samples"` // x and y from At, dB and noise
}

// Field returns the residuals ready to interpolate.
func (r *Residuals) Field(kernel kriging.Kernel) *kriging.Field {
	samples := make([]kriging.Sample, len(r.Samples))
	for i, s := range r.Samples {
		samples[i] = kriging.Sample{Offset: geom.Point{X: float64(s[0]), Y: float64(s[1])}, Value: float64(s[2]), Noise: float64(s[3])}
	}
	return kriging.NewField(kernel, samples)
}

// WallKey names a wall by its ends, to the centimetre and whichever way it was drawn.
func (f Frame) WallKey(wall geom.Segment) [4]float32 {
	// The odd offset keeps ends on round numbers away from a rounding boundary.
	round := func(m float64) float32 { return float32(math.Floor(m*100+0.387) / 100) }
	a, b := wall.A.Sub(f.Centre), wall.B.Sub(f.Centre)
	key := [4]float32{round(a.X), round(a.Y), round(b.X), round(b.Y)}
	if key[2] < key[0] || key[2] == key[0] && key[3] < key[1] {
		return [4]float32{key[2], key[3], key[0], key[1]}
	}
	return key
}

// Curve is a loss that diminishes: Slope × sum + DepthDB × (1 - exp(-sum / knee)).
type Curve struct {
	Slope   float64 `json:"slope"`
	DepthDB float64 `json:"depth_db"`
}

// Shape turns the summed wall loss of each kind of route into its part of the path loss.
type Shape struct {
	Soft         Curve   `json:"soft"`
	Bent         Curve   `json:"bent"`
	KneeDB       float64 `json:"knee_db"`
	DetourDBPerM float64 `json:"detour_db_per_m"`

	// A wall met at θ from head on costs (1 / cos θ) ^ Obliquity times as much.
	Obliquity float64 `json:"obliquity"`

	// LimitDB is the largest sum that the walk heard through. Beyond it, TailSlope gives each further wall its
	// whole multi-wall loss again.
	LimitDB   float64 `json:"limit_db"`
	TailSlope float64 `json:"tail_slope"`

	// HeightM is added to every distance at right angles. It stands for heights that were not recorded, and for
	// how little a dipole sends straight down.
	HeightM float64 `json:"height_m"`

	// Beyond ReachM, the furthest that the walk heard, the exponent grows by FarExtra.
	ReachM   float64 `json:"reach_m"`
	FarExtra float64 `json:"far_extra"`

	// How the sums of soft and of bent routes compare with the direct path's, on average.
	SoftRatio float64 `json:"soft_ratio"`
	BentRatio float64 `json:"bent_ratio"`
}

// Decades returns the logarithm of a distance, as the exponent multiplies it.
func (s *Shape) Decades(distanceM float64) float64 {
	return math.Log10(max(distanceM*distanceM+s.HeightM*s.HeightM, 1)) / 2
}

// FarDB returns what a distance loses for being longer than any that was measured.
func (s *Shape) FarDB(distanceM float64) float64 {
	if reachM := max(s.ReachM, 1); distanceM > reachM {
		return 10 * s.FarExtra * math.Log10(distanceM/reachM)
	}
	return 0
}

// Saturation returns how much of a curve's depth a sum reaches.
func (s *Shape) Saturation(sumDB float64) float64 {
	if sumDB <= 0 {
		return 0
	}
	return 1 - math.Exp(-sumDB/s.KneeDB)
}

// SoftDB returns the part of the loss that a straight route gives.
func (s *Shape) SoftDB(sumDB float64) float64 {
	return s.Soft.Slope*sumDB + s.Soft.DepthDB*s.Saturation(sumDB) + s.TailSlope*max(0, sumDB-s.LimitDB)
}

// BentDB returns the part of the loss that a bent route gives. Its sum includes the detour.
func (s *Shape) BentDB(sumDB float64) float64 {
	return s.Bent.Slope*sumDB + s.Bent.DepthDB*s.Saturation(sumDB)
}

// MaxObliquity is twice what the length of a path through a slab would give.
const MaxObliquity = 2

// impossible is larger than any constant, and small enough that no product of them overflows.
const impossible = 1e9

// Check refuses constants that no fit could have written.
func (c *Constants) Check() error {
	s := c.Shape
	sizes := slices.AppendSeq([]float64{
		s.Soft.Slope, s.Soft.DepthDB, s.Bent.Slope, s.Bent.DepthDB, s.DetourDBPerM, s.LimitDB, s.TailSlope, s.Obliquity, s.SoftRatio, s.HeightM, s.ReachM, s.FarExtra, s.BentRatio,
	}, maps.Values(c.MaterialsDB))
	valid := slices.Min(sizes) >= 0 && slices.Max(sizes) < impossible && s.KneeDB > 0 && s.Obliquity <= MaxObliquity && c.Kernel.Valid()
	for i := range c.Through {
		valid = valid && c.Through[i].valid()
	}
	for _, floor := range c.Floors {
		valid = valid && math.Abs(floor.Frame.Along.Length()-1) < 1e-6 && floor.Frame.Centre.Length() < impossible
		for _, wall := range floor.Walls {
			valid = valid && wall[4] >= 0
		}
		for _, place := range floor.Places {
			valid = valid && place[0] >= 0 && int(place[0]) < len(PlaceCellsM)
		}
		for _, tx := range floor.Transmitters {
			for _, sample := range tx.Samples {
				valid = valid && sample[3] >= 1e-4
			}
		}
	}
	if !valid {
		return errors.New("a constant of the refinement is out of range")
	}
	return nil
}
