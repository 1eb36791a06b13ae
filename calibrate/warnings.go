package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// With fewer readings than this, the values lean on the catalogue.
const thinWalk = 20

// outliers marks the rows that are more likely wrong than right.
func (f *linearFit) outliers() []bool {
	outlier := make([]bool, len(f.rows))
	for i := range f.rows {
		outlier[i] = f.evidence(&f.rows[i]).Trust < 0.5
	}
	return outlier
}

func (f *linearFit) outlierWarning(outlier []bool) []string {
	rows := f.those(func(i int) bool { return outlier[i] })
	if len(rows) == 0 {
		return nil
	}
	errorDB := func(i int) float64 { return f.errorDB(i, f.levelDBm(i)) }
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(math.Abs(errorDB(b)), math.Abs(errorDB(a))) })
	var listed []string
	for _, i := range rows {
		listed = append(listed, fmt.Sprintf("%s (%+.0f dB)", f.rows[i].where(), errorDB(i)))
	}
	return []string{fmt.Sprintf("outliers, far from the multi-wall model, are down-weighted but kept (%d of %d): %s", len(rows), len(f.rows), strings.Join(listed, ", "))}
}

// pileUpWarning finds a noise floor that nobody declared. Real levels thin out towards their lowest; a floor is
// either one value repeated, or a band of noise that holds far more readings than the band above it.
func (v *survey) pileUpWarning() []string {
	var levelsDBm []float64
	for _, i := range v.heard() {
		levelsDBm = append(levelsDBm, v.errorDB(i, 0))
	}
	slices.Sort(levelsDBm)
	between := func(lowDBm, highDBm float64) int {
		first, _ := slices.BinarySearch(levelsDBm, lowDBm-1e-6)
		last, _ := slices.BinarySearch(levelsDBm, highDBm+1e-6)
		return last - first
	}
	lowDBm := levelsDBm[len(levelsDBm)/100]
	topDBm, piled := lowDBm, between(lowDBm, lowDBm)
	if piled < max(5, len(levelsDBm)/50) || piled < between(lowDBm+0.01, lowDBm+3) {
		const bandDB = 3
		topDBm, piled = lowDBm+bandDB, between(levelsDBm[0], lowDBm+bandDB)
		if piled < max(15, len(levelsDBm)/10) || piled < 2*between(topDBm+0.01, topDBm+bandDB) {
			return nil
		}
	}
	return []string{fmt.Sprintf("%d levels pile up at about %.4g dBm, which looks like the analyser's noise floor and makes every loss come out low; if it is, fit again with --noise-floor=%.4g",
		piled, lowDBm, topDBm)}
}

func (r *Result) valueWarnings() (warnings []string) {
	if heard := r.Readings - r.BelowFloor; heard < thinWalk {
		warnings = append(warnings, fmt.Sprintf("only %d readings are above the noise floor, so the values lean on the catalogue and the held-out error is rough; walk more", heard))
	}
	for _, m := range r.Materials {
		if m.Note != "" && m.Note != notePinned {
			warnings = append(warnings, m.Name+": "+m.Note)
		}
	}
	for _, v := range r.Values {
		if (v.Name == "exponent" || v.Name == "floor_loss_db") && v.Note != "" && v.Note != notePinned {
			warnings = append(warnings, v.Name+": "+v.Note)
		}
	}
	if r.HeldOutRMSEDB >= r.StartRMSEDB {
		warnings = append(warnings, fmt.Sprintf("the refit does not beat the starting model: its error at held-out places is %.2f dB, against %.2f before the fit; check the walls and positions, and walk more places",
			r.HeldOutRMSEDB, r.StartRMSEDB))
	}
	return warnings
}

// modelWarnings are those that a plan repeats.
func (r *Result) modelWarnings() (warnings []string) {
	if (r.Model == OneSlope || r.Model == DualSlope) && len(r.Materials) > 0 {
		warnings = append(warnings, fmt.Sprintf("the %s model is blind to walls, so a plan from it ignores where they stand; check the walls against the building, or fit with --model %s", r.Model, MultiWall))
	}
	if !r.LossAt1mKnown {
		warnings = append(warnings, r.unknownLevelWarning())
	}
	return warnings
}
