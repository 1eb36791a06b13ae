package calibrate_test

import (
	"math"
	"testing"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys/site"
)

// autoCostDB returns how much higher the RMS error of auto is than that of multiwall, in simulated buildings that
// truly are multi-wall: for the test transmitters at new places, and for antennas elsewhere.
func autoCostDB(t *testing.T, firstSeed, buildings uint64, places, transmitters int, shadowing simulate.Shadowing) (placesDB, antennasDB float64) {
	var squares [2][2]float64 // by model, then kind
	count := 0.0
	for building := range buildings {
		seed := firstSeed + building
		s := simulate.Office(seed, 2400, 40, 2, transmitters)
		world := simulate.NewWorld(s, seed, shadowing)
		readings := world.Readings(simulate.Route(s, places, seed), -110, seed)
		fresh, antennas := simulate.Route(s, 100, seed+1000), simulate.Route(s, transmitters, seed+2000)
		count += float64(len(fresh) * transmitters)
		for m, name := range []string{calibrate.Auto, calibrate.MultiWall} {
			result, err := calibrate.Fit(t.Context(), s, readings, calibrate.Options{Model: name})
			if err != nil {
				t.Fatal(err)
			}
			p := result.PathLoss.On(s)
			for i, tested := range s.Transmitters {
				for kind, tx := range []site.Transmitter{tested, {ID: "planned", Place: antennas[i]}} {
					for n, lossDB := range p.LossesDB(tx.Place, fresh) {
						gainDB, _ := p.Correction(tx, fresh[n])
						squares[m][kind] += math.Pow(lossDB-gainDB-world.LossDB(tx.Place, fresh[n]), 2)
					}
				}
			}
		}
	}
	costDB := func(kind int) float64 { return math.Sqrt(squares[0][kind]/count) - math.Sqrt(squares[1][kind]/count) }
	return costDB(0), costDB(1)
}

func TestAutoLosesNothingWhereMultiWallIsTrue(t *testing.T) {
	if placesDB, antennasDB := autoCostDB(t, 0, 3, 60, 3, simulate.Shadowing{SigmaDB: 4, CorrelationM: 4}); max(placesDB, antennasDB) > 0.1 {
		t.Errorf("auto is worse by %.2f dB at new places and %.2f for new antennas", placesDB, antennasDB)
	}
}

func TestLongAutoWhereMultiWallIsTrue(t *testing.T) {
	const freshSeed = 7000 // no threshold was chosen with these buildings in view
	testenv.Long(t)
	for _, size := range [][2]int{{50, 1}, {60, 1}, {30, 2}, {60, 3}} {
		for _, shadowing := range []simulate.Shadowing{{SigmaDB: 4, CorrelationM: 0.01}, {SigmaDB: 4, CorrelationM: 4}, {SigmaDB: 7, CorrelationM: 4}} {
			placesDB, antennasDB := autoCostDB(t, freshSeed, 20, size[0], size[1], shadowing)
			t.Logf("%d places, %d transmitters, %+v: %+.2f dB at new places, %+.2f for new antennas", size[0], size[1], shadowing, placesDB, antennasDB)
			if max(placesDB, antennasDB) > 0.25 {
				t.Error("want at most +0.25 dB")
			}
		}
	}
}
