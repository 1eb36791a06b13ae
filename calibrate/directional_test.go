package calibrate_test

import (
	"math"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

// The model is fitted to the survey's omnidirectional walk, and never sees the directional readings.
func TestARealDirectionalAntennaIsPredictedAheadAndBehind(t *testing.T) {
	const overWalkDB = 12 - 3 // the antenna's gain, less that of the dipole that it replaced
	s, readings := realSurvey(t, "colorado")
	s.AntennaTypes = map[string]site.AntennaType{"can": {GainDBi: new(12.0), BeamwidthDeg: 30}}
	if err := s.Prepare(); err != nil {
		t.Fatal(err)
	}
	result := fitOf(t, s, readings)
	levels, predictor := result.On(s), result.PathLoss.On(s)
	rows, err := table.Read(testenv.Data(t, "surveys", "colorado", "directional.csv"),
		[]table.Column{table.X, table.Y, table.Level, table.BelowFloor, {Name: "azimuth_deg"}, {Name: "monitor"}}, table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var ahead, behind, aimed, asOmni []float64
	for _, row := range rows.Rows {
		number := func(column string) float64 {
			value, err := strconv.ParseFloat(row.Text(column), 64)
			if err != nil {
				t.Fatal(err)
			}
			return value
		}
		if unheard, _ := row.Flag("below_floor"); unheard {
			continue
		}
		monitor, _ := s.Transmitter(row.Text("monitor"))
		laptop := pathloss.Source{Place: site.Place{X: number("x"), Y: number("y")}, Aim: site.Aim{Type: "can", AzimuthDeg: number("azimuth_deg")}}
		dipoleDBm, _ := levels.At(monitor, []site.Place{laptop.Place})
		errorDB := number("level_dbm") - (dipoleDBm[0] + overWalkDB + predictor.GainDB(laptop, monitor.Place))
		aimed, asOmni = append(aimed, errorDB), append(asOmni, number("level_dbm")-dipoleDBm[0])
		bearingDeg := math.Atan2(monitor.X-laptop.X, monitor.Y-laptop.Y) * 180 / math.Pi
		if offDeg := math.Abs(math.Remainder(bearingDeg-laptop.AzimuthDeg, 360)); offDeg <= 30 {
			ahead = append(ahead, errorDB)
		} else if offDeg >= 120 {
			behind = append(behind, errorDB)
		}
	}
	rms := func(errorsDB []float64) float64 { return math.Sqrt(stat.MomentAbout(2, errorsDB, 0, nil)) }
	aheadDB, behindDB := stat.Mean(ahead, nil), stat.Mean(behind, nil)
	t.Logf("mean error %+.1f dB ahead (%d readings) and %+.1f behind (%d); RMSE %.1f dB of %d, and %.1f as a dipole",
		aheadDB, len(ahead), behindDB, len(behind), rms(aimed), len(aimed), rms(asOmni))
	if math.Abs(aheadDB) > 3 || math.Abs(behindDB) > 3 || rms(aimed) >= rms(asOmni) {
		t.Error("the pattern does not explain the readings")
	}
}
