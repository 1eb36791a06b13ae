package picture

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const mostScales = 4

var (
	// 1:100, or 1/48 beside the word. A sheet size may follow, as in "1:100 @ A1".
	ratioScale = regexp.MustCompile(`(?i)\b1 ?([:/]) ?([1-9]\d{1,3})(?:th)?\b( ?[ap]\.?m\b|[/.:]\d)?(?: ?(?:@|at|on|bei|\() ?A([0-4])\b)?`)
	// 1/4" = 1'-0", 3/32 inch to 1 ft, or 1" = 20'.
	imperialScale = regexp.MustCompile(`(?i)\b(\d{1,2})(?:/(\d{1,2}))? ?(?:"|”|″|''|in(?:ch(?:es)?)?\.?) ?(?:=|to|equals) ?(\d{1,3}) ?(?:'|’|′|ft|f[oe]{2}t)`)
	scaleWord     = regexp.MustCompile(`(?i)scale|scala|escala|[eé]chelle|ma(ß|ss)stab|schaal|skala|масштаб|比例|縮尺|\bM ?1 ?:`)
)

// printedScales returns the scales that a page's text gives, such as 1:100, for a sheet whose longer side is so long.
// Ratios beside a word for scale are preferred, as others may be the slope of a ramp.
func printedScales(text string, sheetM float64) []string {
	const nearBytes, mostMatches, inchesPerFoot = 24, 100, 12
	var called, bare []float64
	for _, match := range imperialScale.FindAllStringSubmatch(text, mostMatches) {
		called = append(called, inchesPerFoot*numberOr(match[3], 1)*numberOr(match[2], 1)/numberOr(match[1], 1))
	}
	for _, at := range ratioScale.FindAllStringSubmatchIndex(text, mostMatches) {
		part := func(i int) string { return text[max(0, at[2*i]):max(0, at[2*i+1])] }
		ratio, isTimeOrDate := numberOr(part(2), 0), part(3) != ""
		usual := math.Mod(ratio, 5) == 0 || math.Mod(ratio, 24) == 0
		if part(4) != "" {
			ratio *= reduction(numberOr(part(4), 0), sheetM)
		}
		switch {
		case isTimeOrDate || !usual:
		case scaleWord.MatchString(text[max(0, at[0]-nearBytes):min(len(text), at[1]+nearBytes)]):
			called = append(called, ratio)
		case part(1) == ":":
			bare = append(bare, ratio)
		}
	}
	if len(called) == 0 {
		called = bare
	}
	var scales []string
	for _, ratio := range called {
		scale := "1:" + strings.TrimSuffix(fmt.Sprintf("%.1f", ratio), ".0")
		if ratio >= 10 && ratio <= 5000 && !slices.Contains(scales, scale) && len(scales) < mostScales {
			scales = append(scales, scale)
		}
	}
	return scales
}

// reduction is how many times smaller the sheet is than the A size that its scale is stated for (ISO 216).
func reduction(size, sheetM float64) float64 {
	const longSideOfA0M, sameSize = 1.189, 0.03
	times := longSideOfA0M / math.Pow(math.Sqrt2, size) / sheetM
	if steps := math.Pow(math.Sqrt2, math.Round(2*math.Log2(times))); math.Abs(times/steps-1) < sameSize {
		return steps
	}
	return times
}

func numberOr(text string, otherwise float64) float64 {
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return number
	}
	return otherwise
}
