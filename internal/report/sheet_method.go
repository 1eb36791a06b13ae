package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/base/version"
	"github.com/wallfit/wallfit/internal/report/book"
)

func (l *layout) methodSheet() *book.Sheet {
	sheet := l.book.NewSheet("Method", "Method", 32, 82)
	if len(l.models) > 0 {
		l.addEquations(sheet)
	}
	sheet.Heading("Errors")
	sheet.Fact("Sign", "Error = measured − simulated. A negative error is a place where the model promises too much.")
	sheet.Fact("RMSE", "√(Σ error² / n). It holds both the mean and the scatter.")
	sheet.Fact("σ", "√(Σ (error − mean)² / (n − 1)): the scatter about the mean.")
	sheet.Fact("95th percentile", "Of the absolute errors, interpolated as Excel's PERCENTILE does.")
	sheet.Fact("Below the noise floor", "The signal was at or under the level that was read. Such a reading has no error and is in no statistic. "+
		"A transmitter or an area that is silent where the model expects a clear signal fails the validation.")
	if l.basis == fitted {
		sheet.Fact("Held out", "Each reading is predicted by a model that was fitted without its part of the survey ("+l.models[0].fit.HeldOutBy+"). "+
			"These predictions come from other fits, so editing the Model sheet does not move them.")
		sheet.Fact("Outliers", "They weigh less in the fit, and count in full in every statistic.")
	}
	if l.site != nil {
		l.addAnalysers(sheet)
	}

	sheet.Heading("Program")
	sheet.Fact("Version", "wallfit "+version.String())
	if l.plan != nil {
		sheet.Fact("Plan", fmt.Sprintf("method %s, seed %d", l.plan.Method, l.plan.Seed))
	}
	return sheet
}

func (l *layout) addEquations(sheet *book.Sheet) {
	sheet.Heading("Equations")
	sheet.Fact("Simulated level", "EIRP + the antenna's gain toward the place, relative to its peak + receive antenna gain − cable loss − path loss + what the model adds beyond multi-wall")
	sheet.Fact("Path loss", "L0 + 10 n log10(max(d, 1 m)) + Σ (walls crossed × loss per wall) + floors + 20 log10(f / f0). "+
		"L0 is the loss at 1 m, n the exponent, f the transmitter's frequency and f0 the model's. This is the multi-wall model of COST 231.")
	floors := "Through k floors: loss per floor × c, where c = k^((k + 2) / (k + 1) − 0.46), as in COST 231."
	if l.anyModel(func(m *model) bool { return m.now.FurtherFloorsDB != 0 }) {
		floors += " To that comes the loss added for further floors × (c − 1)."
	}
	if l.anyModel(func(m *model) bool { return m.now.EqualFloors }) {
		floors += " In the Motley-Keenan model it is the loss per floor × k."
	}
	sheet.Fact("Floors", floors)
	sheet.Fact("Distance and walls", "Along the straight line from transmitter to receiver. d is in the plane unless the transmitter's height is known. "+
		"A path through the joint of two walls crosses one; a path along a wall does not cross it.")
	if len(l.patterns) > 0 {
		sheet.Fact("Antenna pattern", "The maker's pattern as scattering fills it in indoors, looked up in the hidden sheet Patterns by each reading's direction from the antenna's aim.")
	}
	if l.isFitted() {
		sheet.Fact("Beyond multi-wall", l.beyondLine())
		sheet.Fact("Before the refit", "The same equation with the starting values, and nothing beyond multi-wall. "+
			"A transmitter of unknown EIRP is given the offset that suits it best, so its mean error is zero.")
	}
	if l.plan != nil || l.design != nil {
		sheet.Fact("Coverage", l.coverageLine())
	}
}

func (s *study) coverageLine() string {
	chance := "With a shadowing σ, that chance is Φ((strongest level − target) / σ)."
	if cmp.Or(s.plan, s.design).EveryAntennaCounts {
		chance = "Any antenna may serve a place. Part of the model's error is shared by all of them, and antennas that stand close together count as one."
	}
	return "The mean chance of reaching the target, over the area inside the outline, less the holes. " + chance +
		" Plain coverage is the share where the predicted level reaches it."
}

func (s *study) anyModel(has func(*model) bool) bool { return slices.ContainsFunc(s.models, has) }

func (s *study) beyondLine() string {
	switch {
	case s.anyModel(func(m *model) bool { return m.now.Refinement != nil }):
		return "Further walls cost less, signals bend round corners, paths between floors have a law of their own, single walls and places differ, and a test transmitter's own readings " +
			"correct the level near them. The sum is a fixed column of the Readings sheet. A planned antenna gets no transmitter's correction."
	case s.anyModel(func(m *model) bool { return m.now.BreakM > 0 }):
		return "Past the break point the level falls with a second exponent. The difference is a fixed column of the Readings sheet."
	case s.any(func(r *reading) bool { return r.beyondDB != 0 }):
		return "No path is given less loss than free space. The difference is a fixed column of the Readings sheet."
	}
	return "Nothing, for this model."
}

func (l *layout) addAnalysers(sheet *book.Sheet) {
	const mostSetUps = 4
	sheet.Heading("Analyser settings")
	setUps := l.distinct(func(r *reading) string {
		if r.Instrument == "" && r.Settings == "" {
			return ""
		}
		return fmt.Sprintf("%s; %s; antenna gain %g dBi, cable loss %g dB", r.Instrument, r.Settings, r.AntennaGainDBi, r.CableLossDB)
	})
	if len(setUps) == 0 {
		sheet.Note("The readings do not record an instrument or its settings.")
	}
	for i, setUp := range setUps[:min(len(setUps), mostSetUps)] {
		sheet.Fact(fmt.Sprintf("Set-up %d", i+1), setUp)
	}
	if more := len(setUps) - mostSetUps; more > 0 {
		sheet.Note(fmt.Sprintf("The readings have %d more set-ups.", more))
	}
	var samples []int
	for i := range l.readings {
		if count := l.readings[i].Samples; count > 0 {
			samples = append(samples, count)
		}
	}
	if len(samples) > 0 {
		counts := fmt.Sprint(slices.Min(samples))
		if slices.Max(samples) > slices.Min(samples) {
			counts += fmt.Sprint(" to ", slices.Max(samples))
		}
		sheet.Fact("Samples in a reading", counts)
	}
	if l.noiseFloorDBm != nil {
		sheet.Fact("Declared noise floor", plain(*l.noiseFloorDBm)+" dBm")
	}
}
