package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
)

// No standard sets these, so they are only a start: the reader can change them in the workbook.
const (
	meanLimitDB       = 2
	rmseLimitDB       = 8
	within10dBAtLeast = 75
	// One transmitter or floor that is far off hardly moves the figures of a large walk.
	partMeanLimitDB     = 10
	partReadingsAtLeast = 5
)

// measure is what a check holds against its limit.
type measure int

const (
	meanSize measure = iota
	rmse
	shareWithin10dB
	largestPartMean
	silences
)

// check is one limit that the validation must keep.
type check struct {
	measure       measure
	band          string // that it is over; empty for all the readings
	label         string
	result, limit float64
	atLeast       bool
	failures      []string // what it means that the limit is broken, in plain words
}

func (c check) met() bool {
	if c.atLeast {
		return c.result >= c.limit
	}
	return c.result <= c.limit
}

// judgement says whether the simulated levels can be relied on, and why.
type judgement struct {
	checks   []check
	unproven []proof.Reason
}

func (j judgement) verdict() proof.Verdict { return proof.Judge(len(j.failures()) == 0, j.unproven) }

// failures is never nil.
func (j judgement) failures() []string {
	failures := []string{}
	for _, c := range j.checks {
		if !c.met() {
			failures = append(failures, c.failures...)
		}
	}
	return failures
}

// judgedError is the error that the verdict rests on. It is never that of readings which the model was fitted to.
func (s *study) judgedError() errorKind {
	if s.basis == fitted {
		return errorHeldOut
	}
	return s.presentError()
}

func (s *study) judge() judgement {
	j := judgement{unproven: slices.Concat(s.unproven, s.weakEvidence())}
	if s.any(func(r *reading) bool { return r.BelowFloor }) {
		found := s.silences()
		j.checks = append(j.checks, check{measure: silences, label: "Transmitters or areas silent where a clear signal is expected, at most", result: float64(len(found)), failures: found})
	}
	// A good band must not make up for a bad one.
	bands := s.distinct(bandOf)
	if len(bands) == 0 {
		bands = []string{""}
	}
	for _, band := range bands {
		j.checks = append(j.checks, s.accuracyChecks(band)...)
	}
	if parts := s.partsCheck(); known(parts.result) {
		j.checks = append(j.checks, parts)
	}
	return j
}

func (s *study) accuracyChecks(band string) []check {
	e := summarise(s.errorsOf(s.judgedError(), func(r *reading) bool { return r.band == band }))
	if e.Points == 0 {
		return nil
	}
	in, within := "", e.WithinPercent[slices.Index(toleranceDB[:], 10)]
	if band != "" {
		in = " in " + band
	}
	return []check{
		{meanSize, band, "Size of the mean error" + in + ", at most (dB)", math.Abs(e.MeanDB), meanLimitDB, false,
			[]string{fmt.Sprintf("the signal%s is %s on average, and the limit is %d dB", in, againstSimulated(e.MeanDB), meanLimitDB)}},
		{rmse, band, "RMSE" + in + ", at most (dB)", e.RMSEDB, rmseLimitDB, false,
			[]string{fmt.Sprintf("the model's typical error (RMSE)%s is %.2f dB, and the limit is %d dB", in, e.RMSEDB, rmseLimitDB)}},
		{shareWithin10dB, band, "Share within 10 dB" + in + ", at least", within, within10dBAtLeast, true,
			[]string{fmt.Sprintf("only %.1f%% of the errors%s are within 10 dB, and %d%% are needed", roundedDown(within), in, within10dBAtLeast)}},
	}
}

func againstSimulated(errorDB float64) string {
	if errorDB < 0 {
		return fmt.Sprintf("%.1f dB weaker than simulated", -errorDB)
	}
	return fmt.Sprintf("%.1f dB stronger than simulated", errorDB)
}

func transmitterOf(r *reading) string { return r.Tx }
func bandOf(r *reading) string        { return r.band }
func floorOf(r *reading) string       { return r.Floor }

// partsCheck holds the mean error of each transmitter and each floor. Its result is NaN if there are none to hold.
func (s *study) partsCheck() check {
	c := check{measure: largestPartMean, label: "Largest mean error of one transmitter or floor, at most (dB)", result: -1, limit: partMeanLimitDB}
	var far []string
	for _, nameOf := range []func(*reading) string{transmitterOf, floorOf} {
		for _, name := range s.parts(nameOf) {
			e := summarise(s.errorsOf(s.judgedError(), func(r *reading) bool { return nameOf(r) == name }))
			if e.Points < partReadingsAtLeast {
				continue
			}
			c.result = max(c.result, math.Abs(e.MeanDB))
			if math.Abs(e.MeanDB) > c.limit {
				far = append(far, name+" is "+againstSimulated(e.MeanDB))
			}
		}
	}
	if c.result < 0 {
		c.result = math.NaN()
	}
	c.failures = []string{"on average, " + words.First(namedAtMost, far)}
	return c
}

// namedAtMost keeps a sentence short.
const namedAtMost = 3

// parts lists the names that the statistics are broken down by. Each costs a pass over all the readings, in Go and
// in Excel, so a table with a name for each of its rows is not broken down.
func (s *study) parts(nameOf func(*reading) string) []string {
	const mostParts = 1000
	if names := s.distinct(nameOf); len(names) <= mostParts {
		return names
	}
	return nil
}
