package calibrate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
)

// fitFreeOfPowers is the multi-wall fit of some rows with an offset for every transmitter, known EIRP or not.
func (q *inquiry) fitFreeOfPowers(ctx context.Context, rows []int) (*linearFit, error) {
	const enough = 2000
	free, s := *q.survey, *q.site
	s.Transmitters = slices.Clone(s.Transmitters)
	for i := range s.Transmitters {
		s.Transmitters[i].EIRPDBm = nil
	}
	free.site = &s
	var train []int
	for _, group := range q.rowsByTransmitter(rows) {
		train = append(train, evenlyThinned(group, max(leastSampled, len(group)*enough/len(rows)))...)
	}
	return free.fitLinear(ctx, MultiWall, train)
}

// wrongEIRPs compares the loss at 1 m that each known EIRP implies with the others', and with free space.
func (q *inquiry) wrongEIRPs(ctx context.Context) ([]string, error) {
	// Antennas and their surroundings differ by a few dB, and real losses at 1 m lie up to 17 dB above free space.
	const mountingSigmaDB, sigmas, mostAboveFreeSpaceDB = 1.5, 3.2, 17
	texts := []string{}
	// Through a floor, a wrong power cannot be told from a wrong floor loss.
	sameFloor := q.those(func(i int) bool { return q.rows[i].floors == 0 })
	heard := q.rowsByTransmitter(q.heardOf(sameFloor))
	known := slices.DeleteFunc(slices.Clone(q.samples), func(s *sample) bool {
		return q.site.Transmitters[s.tx].EIRPDBm == nil || len(heard[s.tx]) < leastSampled
	})
	if len(known) == 0 {
		return texts, nil
	}
	f, err := q.fitFreeOfPowers(ctx, sameFloor)
	if err != nil {
		return nil, err
	}
	// The mean of a walk's correlated errors is about as sure as this many independent ones.
	const independent = 8
	meanSigmaDB := math.Hypot(mountingSigmaDB, f.solution.SigmaDB/math.Sqrt(independent))
	excessDB := make([]float64, len(known))
	for i, s := range known {
		excessDB[i] = f.solution.Values[lossAt1m] - f.solution.Values[f.eirpOf[s.tx]] - pathloss.FreeSpaceAt1mDB(q.site.FrequencyMHz)
	}
	// The oddest is set aside each time, so that it cannot make the others look odd. Of two, that is the one further
	// from a usual loss.
	const usualExcessDB = 4
	for most := len(known) / 2; len(texts) < most; {
		centreDB, oddest := middleOf(excessDB), 0
		if len(known) == 2 {
			centreDB = usualExcessDB
		}
		for i := range excessDB {
			if math.Abs(excessDB[i]-centreDB) > math.Abs(excessDB[oddest]-centreDB) {
				oddest = i
			}
		}
		tx, others := q.site.Transmitters[known[oddest].tx], slices.Delete(slices.Clone(excessDB), oddest, oddest+1)
		weakerDB := excessDB[oddest] - middleOf(others)
		if math.Abs(weakerDB) < sigmas*meanSigmaDB*math.Sqrt(1+1/float64(len(others))) {
			break
		}
		known, excessDB = slices.Delete(known, oddest, oddest+1), others
		against := "the other transmitters"
		if len(others) == 1 {
			against = q.site.Transmitters[known[0].tx].ID + " (which may be the wrong one instead)"
		}
		texts = append(texts, fmt.Sprintf("the EIRP of %s looks wrong: beside %s it reads as %.0f dBm, not the %g dBm in site.yaml; check its power setting, cable and antenna, then correct its eirp_dbm, or remove it to have it fitted",
			tx.ID, against, *tx.EIRPDBm-weakerDB, *tx.EIRPDBm))
	}
	if len(texts) > 0 {
		return texts, nil
	}
	// The loss at 1 m is extrapolated, so the exponent's error is in it too.
	extrapolatedDB := math.Hypot(meanSigmaDB, 4*f.solution.SigmaDB/math.Sqrt(float64(min(len(q.heardOf(sameFloor)), 40*len(known)))))
	const next = "check eirp_dbm in site.yaml, and the analyser's attenuator, preamplifier, antenna gain and cable loss"
	switch allDB, marginDB := middleOf(excessDB), 3*extrapolatedDB; {
	case allDB < -marginDB:
		return []string{fmt.Sprintf("the EIRP looks too low: the levels imply a loss at 1 m that is %.0f dB less than free space's; %s, and that the project's scale is metres, not feet", -allDB, next)}, nil
	case allDB > mostAboveFreeSpaceDB+marginDB/2:
		return []string{fmt.Sprintf("the EIRP looks too high: the levels imply a loss at 1 m that is %.0f dB more than free space's, where real buildings show up to %d; %s", allDB, mostAboveFreeSpaceDB, next)}, nil
	}
	return texts, nil
}
