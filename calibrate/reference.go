package calibrate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// ReferencePoint is the Point of a reading that was taken from 1 to 5 m from its transmitter, in plain sight of it.
// The loss there is that of free space, so the reading fixes the transmitter's EIRP as the receiver sees it.
// Its case does not matter, and a number may follow it.
const ReferencePoint = "reference"

const (
	nearestReferenceM, furthestReferenceM = 0.95, 5.05

	// referenceSigmaDB is how far one place in plain sight is from free space: ITU-R P.1238's 3.76 dB for offices.
	referenceSigmaDB = 3.8

	// With no EIRP and no reference, a plan takes this much more loss at 1 m than free space's, give or take
	// unknownLevelSigmaDB. docs/method/bands.md has the evidence.
	// The refined model charges more for a first wall, and so has part of that excess already.
	plainExcessDB, refinedExcessDB, unknownLevelSigmaDB = 6, 3, 6
)

func isReference(reading surveys.Reading) bool {
	return strings.EqualFold(strings.TrimRight(reading.Point, " -0123456789"), ReferencePoint)
}

// references is what a band's reference readings say.
type references struct {
	eirpDBm  map[string]float64 // by transmitter, where it takes the place of the site's
	places   int                // the fewest that any of those rests on
	warnings []string
}

// applyReferences gives each transmitter in s that has reference readings the EIRP that they show, unless it has
// one already that agrees with them.
func applyReferences(s *site.Site, readings []surveys.Reading) (refs references) {
	if !slices.ContainsFunc(readings, isReference) {
		return refs
	}
	refs.eirpDBm = map[string]float64{}
	seenDBm := refs.measure(s, readings)
	for i := range s.Transmitters {
		tx := &s.Transmitters[i]
		places := len(seenDBm[tx.ID])
		if places == 0 {
			continue
		}
		eirpDBm := 0.0
		for _, oneDBm := range seenDBm[tx.ID] {
			eirpDBm += oneDBm / float64(places)
		}
		if tx.EIRPDBm != nil {
			if math.Abs(eirpDBm-*tx.EIRPDBm) <= 2*referenceSigmaDB/math.Sqrt(float64(places)) {
				continue
			}
			refs.warnings = append(refs.warnings, fmt.Sprintf("the reference readings put %s at %.1f dBm, where site.yaml has %g, so the fit goes by them; check the receiver's calibration, its antenna gain and the transmitter",
				tx.ID, eirpDBm, *tx.EIRPDBm))
		}
		tx.EIRPDBm, refs.eirpDBm[tx.ID] = &eirpDBm, eirpDBm
		if refs.places == 0 || places < refs.places {
			refs.places = places
		}
	}
	return refs
}

// measure returns the EIRP that each sound reference reading shows, by transmitter. It warns of a reference point
// that is sound for no transmitter.
func (refs *references) measure(s *site.Site, readings []surveys.Reading) map[string][]float64 {
	start, _ := pathloss.Starting(s)
	predictor := start.On(s)
	seenDBm, sound := map[string][]float64{}, map[site.Point]bool{}
	var unsound []surveys.Reading
	for _, reading := range readings {
		tx, err := s.Transmitter(reading.Tx)
		if _, floorErr := s.FloorIndex(reading.Floor); err != nil || floorErr != nil || !isReference(reading) {
			continue
		}
		path := predictor.Path(tx.Place, reading.Place)
		if reading.BelowFloor || path.Floors > 0 || len(path.Walls) > 0 || !(path.DistanceM >= nearestReferenceM && path.DistanceM <= furthestReferenceM) {
			unsound = append(unsound, reading)
			continue
		}
		source := pathloss.Source{Place: tx.Place, Aim: tx.Aim}
		freeSpaceDB := pathloss.FreeSpaceAt1mDB(takenAtMHz(s, reading)) + 20*math.Log10(path.DistanceM)
		seenDBm[tx.ID] = append(seenDBm[tx.ID], reading.LevelDBm-reading.ReceiverGainDB()+freeSpaceDB-predictor.GainDB(source, reading.Place))
		sound[reading.Place.Point()] = true
	}
	for _, reading := range unsound {
		if at := reading.Place.Point(); !sound[at] {
			sound[at] = true // one warning for each point
			refs.warnings = append(refs.warnings, fmt.Sprintf("%s: this reference is not from 1 to 5 m from a transmitter that it hears with no wall between, so it is an ordinary reading",
				fault.Where(reading.File, reading.Line)))
		}
	}
	return seenDBm
}

// doubtOfReferences says so if the rest of the walk disagrees with a reference reading, as it does with one that
// was taken in a fade or behind a body. It is empty otherwise.
func (v *survey) doubtOfReferences(result *Result) string {
	for i := range v.rows {
		r := &v.rows[i]
		if _, used := result.ReferenceEIRPDBm[v.readings[i].Tx]; !used || !isReference(v.readings[i]) || len(r.crossings) > 0 || r.distanceM > furthestReferenceM {
			continue
		}
		fitted := result.Rows[r.input]
		if offDB := v.errorDB(i, fitted.HeldOutDBm); math.Abs(offDB) > 2*referenceSigmaDB {
			return fmt.Sprintf("%s: this reference is %+.0f dB from what the rest of the walk expects there, so every level may be that far off; take references on other sides of the transmitter, and withdraw any that was blocked",
				r.where(), offDB)
		}
	}
	return ""
}

// cautious returns the model to plan with: no better than the walk has shown the absolute level to be.
func (r *Result) cautious(model pathloss.Model) pathloss.Model {
	if model.Errors == nil {
		return model // of the first release, which must predict as it did
	}
	doubtDB := 0.0
	switch {
	case !r.LossAt1mKnown:
		model.LossAt1mDB += r.unknownLevelExcessDB()
		doubtDB = unknownLevelSigmaDB
	case r.Evidence != nil && r.Evidence.ReferencePlaces > 0:
		doubtDB = referenceSigmaDB / math.Sqrt(float64(r.Evidence.ReferencePlaces))
	}
	errors := *model.Errors
	errors.WholeDB = math.Hypot(errors.WholeDB, doubtDB)
	model.Errors = &errors
	return model
}

func (r *Result) unknownLevelExcessDB() float64 {
	if r.Model == Refined {
		return refinedExcessDB
	}
	return plainExcessDB
}

func (r *Result) unknownLevelWarning() string {
	assumed := "free space's"
	if r.PathLoss.Errors != nil {
		assumed = fmt.Sprintf("%g ± %d dB more than free space's", r.unknownLevelExcessDB(), unknownLevelSigmaDB)
	}
	return "no transmitter's EIRP is known, so the loss at 1 m cannot be fitted, and a plan takes " + assumed +
		"; give an eirp_dbm in site.yaml, or take a reference reading"
}
