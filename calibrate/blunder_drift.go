package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// timed reports whether the readings say when they were taken. A few times for them all are only the days of the walk.
func (v *survey) timed() bool {
	const leastTimes = 10
	times := map[int64]bool{}
	for i := range v.readings {
		if v.readings[i].Time.IsZero() {
			return false
		}
		times[v.readings[i].Time.UnixNano()] = true
	}
	return len(times) >= leastTimes
}

// walkOrder returns the rows in the order that they were read, or nil if that is not known. A file's order counts
// if it is the only file and has not been sorted by level.
func (v *survey) walkOrder() []int {
	order := v.all()
	if v.timed() {
		slices.SortStableFunc(order, func(a, b int) int { return v.readings[a].Time.Compare(v.readings[b].Time) })
		return order
	}
	if slices.ContainsFunc(order, func(i int) bool { return v.rows[i].file != v.rows[0].file }) {
		return nil
	}
	for _, group := range v.rowsByTransmitter(order) {
		rising := func(a, b int) int { return cmp.Compare(v.readings[a].LevelDBm, v.readings[b].LevelDBm) }
		if len(group) >= leastSampled && rising(group[0], group[len(group)-1]) != 0 &&
			(slices.IsSortedFunc(group, rising) || slices.IsSortedFunc(group, func(a, b int) int { return rising(b, a) })) {
			return nil
		}
	}
	return order
}

// deadTransmitters finds those whose last readings are all noise where they should have been strong. It also returns
// the rows that are left without those readings.
func (q *inquiry) deadTransmitters(ctx context.Context, order []int) (found []suspicion, live []int, err error) {
	const leastRun, leastMissingDB = 5, 15
	runs, silent := make([][]int, len(q.site.Transmitters)), make([]bool, len(q.rows))
	for tx, group := range q.rowsByTransmitter(order) {
		first := q.startOfFlatEnd(group)
		if first >= leastSampled && len(group)-first >= leastRun && q.atTheBottom(group[first:], group[:first]) {
			runs[tx] = group[first:]
			for _, i := range runs[tx] {
				silent[i] = true
			}
		}
	}
	if !slices.Contains(silent, true) {
		return nil, q.all(), nil
	}
	f, err := q.fitFreeOfPowers(ctx, q.those(func(i int) bool { return !silent[i] }))
	if err != nil {
		return nil, nil, err
	}
	heardOn := map[[2]int]bool{} // by transmitter and floor
	for _, i := range q.heardOf(q.those(func(i int) bool { return !silent[i] })) {
		heardOn[[2]int{q.rows[i].tx, q.rows[i].floor}] = true
	}
	for tx, run := range runs {
		missing := slices.DeleteFunc(slices.Clone(run), func(i int) bool {
			// Silence on a floor where it was never heard may be the slab's doing.
			return !heardOn[[2]int{tx, q.rows[i].floor}] || -f.errorDB(i, f.levelDBm(i)) < max(leastMissingDB, 3*f.solution.SigmaDB)
		})
		if len(missing) >= max(leastRun, len(run)/3) {
			found = append(found, suspicion{tx: tx, text: fmt.Sprintf("%s seems to have died during the walk: from %s on, its %d readings are only noise, also where it should be strong; check its battery and cable, withdraw those readings and walk them again",
				q.site.Transmitters[tx].ID, q.rows[run[0]].where(), len(run))})
			continue
		}
		for _, i := range run {
			silent[i] = false
		}
	}
	return found, q.those(func(i int) bool { return !silent[i] }), nil
}

// startOfFlatEnd returns where the last of some rows begin to be below the floor, or as alike as noise is.
func (q *inquiry) startOfFlatEnd(rows []int) int {
	const noiseBandDB = 5
	lowDBm, highDBm := math.Inf(1), math.Inf(-1)
	for at, i := range slices.Backward(rows) {
		r, last := &q.readings[i], &q.readings[rows[len(rows)-1]]
		if r.BelowFloor {
			continue
		}
		lowDBm, highDBm = min(lowDBm, r.LevelDBm), max(highDBm, r.LevelDBm)
		if highDBm-lowDBm > noiseBandDB || r.LevelDBm > last.LevelDBm+noiseBandDB {
			return at + 1
		}
	}
	return 0
}

// atTheBottom reports whether a run of readings is below the floor, or as weak as nearly any before it.
func (q *inquiry) atTheBottom(run, before []int) bool {
	const slackDB = 3
	middle, weaker := &q.readings[run[len(run)/2]], 0
	for _, i := range before {
		if q.readings[i].LevelDBm < middle.LevelDBm-slackDB {
			weaker++
		}
	}
	return middle.BelowFloor || weaker <= len(before)/50
}

// drifts tries a steady slide and a sudden step in the levels, of each transmitter and of all together.
func (q *inquiry) drifts(order []int) (found []suspicion) {
	const byChance, stepByChance, leastDB, steps = 17, 5, 4, 10
	// Without times a file may be in the order of places or floors, where any fault of the model looks like drift.
	if !q.timed() || len(q.samples) == 0 {
		return nil
	}
	// Each transmitter has a clock of its own, in case they were walked one after another.
	progress := make([]float64, len(q.rows))
	for _, group := range q.rowsByTransmitter(order) {
		for rank, i := range group {
			progress[i] = float64(rank) / float64(len(group))
		}
	}
	for step := range steps {
		at, chance := float64(step)/steps, float64(byChance)
		if step > 0 {
			chance += stepByChance
		}
		say := func(who string, fallDB float64, check string) string {
			how := "between the start and the end of the walk"
			if step > 0 {
				how = fmt.Sprintf("about %.0f%% of the way through the walk", 100*at)
			}
			return fmt.Sprintf("the levels of %s drift by %+.0f dB %s; read the first point again to confirm it, check %s, and walk the affected part again", who, -fallDB, how, check)
		}
		shapes := make([][]float64, len(q.samples))
		var fallsDB, weights []float64
		for n, s := range q.samples {
			shape := make([]float64, len(s.rows))
			for k, i := range s.rows {
				if step == 0 {
					shape[k] = progress[i]
				} else if progress[i] >= at {
					shape[k] = 1
				}
			}
			shapes[n] = s.whiten(shape)
			fallDB := s.fallDB(shapes[n])
			fallsDB, weights = append(fallsDB, fallDB), append(weights, floats.Dot(shapes[n], shapes[n])/s.asGiven.squares)
			gain := s.gain(s.without(shapes[n], fallDB))
			if math.Abs(fallDB) >= leastDB {
				found = append(found, suspicion{s.tx, say(q.site.Transmitters[s.tx].ID, fallDB, "its battery and cable"), gain - q.chanceOfAny(chance)})
			}
		}
		if fallDB := floats.Dot(fallsDB, weights) / floats.Sum(weights); len(q.samples) > 1 && math.Abs(fallDB) >= leastDB {
			gain := 0.0
			for n, s := range q.samples {
				gain += s.gain(s.without(shapes[n], fallDB))
			}
			// Part of the shadowing belongs to the place, and so is counted once for each transmitter.
			found = append(found, suspicion{-1, say("every transmitter", fallDB, "the analyser's battery, cable and settings"), gain - chance - 2*float64(len(q.samples))})
		}
	}
	return found
}

// without explains the sample again with a fall of some whitened shape taken out.
func (s *sample) without(shape []float64, fallDB float64) explanation {
	e := s.asGiven
	e.fit(floats.AddScaledTo(make([]float64, len(shape)), s.losses, -fallDB, shape))
	return e
}

// fallDB fits the size of a shape, by the parabola through three trials.
func (s *sample) fallDB(shape []float64) float64 {
	const trialDB = 10
	below, above := s.without(shape, -trialDB).squares, s.without(shape, trialDB).squares
	if bend := below + above - 2*s.asGiven.squares; bend > 1e-6 {
		return trialDB * (below - above) / (2 * bend)
	}
	return 0
}
