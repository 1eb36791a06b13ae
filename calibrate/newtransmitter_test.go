package calibrate_test

import (
	"fmt"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// withCarriers gives each tripod of a walk several transmitters, which read just alike.
func (w simulatedWalk) withCarriers(count int) (*site.Site, []surveys.Reading) {
	s := *w.site
	s.Transmitters = nil
	var readings []surveys.Reading
	for _, tx := range w.site.Transmitters {
		for carrier := range count {
			twin := tx
			twin.ID = fmt.Sprintf("%s-%d", tx.ID, carrier)
			s.Transmitters = append(s.Transmitters, twin)
			for _, r := range w.readings {
				if r.Tx == tx.ID {
					r.Tx = twin.ID
					readings = append(readings, r)
				}
			}
		}
	}
	return &s, readings
}

func TestCarriersOnOneTripodAreOnePosition(t *testing.T) {
	shadowing := simulate.Shadowing{SigmaDB: 6, CorrelationM: 8}
	s, readings := walkOffice(1, 1, 60, shadowing).withCarriers(3)
	if mustFit(t, s, readings, multiWall).NewTransmitterMeasured {
		t.Error("three carriers on one tripod are taken for three tests of a new position")
	}

	w := walkOffice(2, 3, 60, shadowing)
	s, readings = w.withCarriers(3)
	for _, model := range []string{calibrate.MultiWall, calibrate.Refined} {
		single := mustFit(t, w.site, w.readings, calibrate.Options{Model: model})
		triple := mustFit(t, s, readings, calibrate.Options{Model: model})
		if !triple.NewTransmitterMeasured || triple.NewTransmitterRMSEDB < single.NewTransmitterRMSEDB-0.2 {
			t.Errorf("%s: copies of each transmitter take the error for a new one from %.2f to %.2f dB", model, single.NewTransmitterRMSEDB, triple.NewTransmitterRMSEDB)
		}
	}
}
