// Package continuous makes readings of a walk that does not stop. The walker marks the start, each turn and the
// end. Samples are placed along each straight leg by their time, and grouped in stretches some wavelengths long,
// so that their mean is the local mean and not one fade (Lee, IEEE Trans. Veh. Technol. 34(1), 1985).
package continuous

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// Under Rayleigh fading a power mean of 10 samples has a σ of 1.4 dB, and one of 4 has 2.3 dB.
	wantedSamples = 10
	fewestSamples = 4

	// Nobody walks steadily outside these paces, so the time of a sample no longer tells its place.
	slowestMPerS = 0.2
	fastestMPerS = 2.5

	shortestLegM = 0.5
	longestLegM  = 1000
)

// Sample is one sweep of one transmitter.
type Sample struct {
	Time     time.Time
	LevelDBm float64
}

// Mark is where the walker was at a moment.
type Mark struct {
	At   site.Point
	Time time.Time
}

// Leg is a straight line, walked at a steady pace.
type Leg struct{ From, To Mark }

// Stretch is the part of a leg that makes one point.
type Stretch struct {
	Index     int         // along the leg, counting those left out
	At        site.Point  // its middle
	LevelsDBm [][]float64 // the samples of each transmitter
}

// WindowM returns the length to average over. With 0 wavelengths it is 20, but from 1.5 to 3.5 m: a longer
// window would blur the rooms, and a shorter one is finer than a tap can place it.
func WindowM(frequencyMHz, wavelengths float64) float64 {
	wavelengthM := 299.792458 / frequencyMHz
	if wavelengths > 0 {
		return wavelengths * wavelengthM
	}
	return min(max(20*wavelengthM, 1.5), 3.5)
}

// TopPaceMPerS returns the fastest pace at which a window still holds enough samples.
func TopPaceMPerS(windowM, samplesPerS float64) float64 {
	return min(windowM*samplesPerS/wantedSamples, fastestMPerS)
}

func (l Leg) segment() geom.Segment {
	return geom.Segment{A: geom.Point(l.From.At), B: geom.Point(l.To.At)}
}

func (l Leg) seconds() float64 { return l.To.Time.Sub(l.From.Time).Seconds() }

func (l Leg) shareAt(moment time.Time) float64 {
	return moment.Sub(l.From.Time).Seconds() / l.seconds()
}

// At returns where the walker was at a moment.
func (l Leg) At(moment time.Time) site.Point { return site.Point(l.segment().At(l.shareAt(moment))) }

// Check refuses a leg that nobody can have walked.
func (l Leg) Check() error {
	if lengthM := l.segment().Length(); !(lengthM >= shortestLegM && lengthM <= longestLegM) {
		return fmt.Errorf("the leg is %.1f m long; mark one of %g to %d m", lengthM, shortestLegM, longestLegM)
	}
	if l.seconds() <= 0 {
		return errors.New("the leg ends before it starts; walk it again")
	}
	return nil
}

// Stretches returns how many windows the leg is cut into.
func (l Leg) Stretches(windowM float64) int {
	return max(1, int(math.Round(l.segment().Length()/windowM)))
}

// Divide cuts a leg that passes Check into equal stretches of about windowM, given each transmitter's samples.
// A stretch that has too few, or has them all at one end, is left out. The warnings say so, and judge the pace.
func (l Leg) Divide(samples [][]Sample, windowM float64) (stretches []Stretch, warnings []string) {
	count := l.Stretches(windowM)
	all := make([]Stretch, count)
	offCentre := make([][]float64, count) // summed over the samples, in stretches
	for i := range all {
		middle := l.segment().At((float64(i) + 0.5) / float64(count))
		all[i] = Stretch{Index: i, At: site.Point(middle), LevelsDBm: make([][]float64, len(samples))}
		offCentre[i] = make([]float64, len(samples))
	}
	for tx := range samples {
		for _, sample := range samples[tx] {
			// The end belongs to the next leg, so no sample counts twice.
			if along := l.shareAt(sample.Time) * float64(count); along >= 0 && along < float64(count) {
				i := int(along)
				all[i].LevelsDBm[tx] = append(all[i].LevelsDBm[tx], sample.LevelDBm)
				offCentre[i][tx] += along - float64(i) - 0.5
			}
		}
	}
	most := 0
	for i, stretch := range all {
		fewest, centred := math.MaxInt, true
		for tx, levels := range stretch.LevelsDBm {
			fewest = min(fewest, len(levels))
			centred = centred && math.Abs(offCentre[i][tx]) <= 0.25*float64(len(levels))
		}
		if most = max(most, fewest); fewest >= fewestSamples && centred {
			stretches = append(stretches, stretch)
		}
	}
	return stretches, l.judge(most, count, len(stretches))
}

// judge takes the samples in the fullest stretch, which shows the analyser's rate whatever gaps the others had.
func (l Leg) judge(samples, count, kept int) (warnings []string) {
	pace := l.segment().Length() / l.seconds()
	switch {
	case samples == 0:
		return []string{"the analyser gave no samples on this leg, so nothing was saved; check the cable, and walk it again"}
	case samples < wantedSamples:
		warnings = append(warnings, fmt.Sprintf("too fast: at %.1f m/s a point averages only %d samples; keep under %.1f m/s, or choose a longer window",
			pace, samples, min(pace*float64(samples)/wantedSamples, fastestMPerS)))
	case pace > fastestMPerS:
		warnings = append(warnings, fmt.Sprintf("too fast: %.1f m/s is not a walk, so a mark was late or in the wrong place; withdraw the leg if so", pace))
	case pace < slowestMPerS:
		warnings = append(warnings, fmt.Sprintf("the leg took %.0f s; if you stopped on the way its points are misplaced, so withdraw it", l.seconds()))
	}
	if kept < count {
		warnings = append(warnings, fmt.Sprintf("%d of the leg's %d points had too few samples and were left out; walk that part again", count-kept, count))
	}
	return warnings
}
