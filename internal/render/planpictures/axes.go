package planpictures

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// roundTicks are 1, 2 or 5 times a power of ten apart.
type roundTicks struct {
	about     float64 // the fewest that will do; 0 is 6
	leastStep float64
}

func (r roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	if r.about == 0 {
		r.about = 6
	}
	limit := max((high-low)/r.about, r.leastStep)
	step := math.Pow(10, math.Floor(math.Log10(limit)))
	if step*5 <= limit {
		step *= 5
	} else if step*2 <= limit {
		step *= 2
	}
	for n := math.Ceil(low / step); n*step <= high && len(ticks) < 50; n++ {
		ticks = append(ticks, plot.Tick{Value: n * step, Label: number(n * step)})
	}
	return ticks
}

// decades are the ticks of a logarithmic axis.
func decades(low, high float64) (ticks []plot.Tick) {
	for n := int(math.Floor(math.Log10(low))); math.Pow10(n) <= high; n++ {
		if value := math.Pow10(n); value >= low {
			ticks = append(ticks, plot.Tick{Value: value, Label: number(value)})
		}
	}
	return ticks
}

// percent rounds down, so that a target that is just missed does not look met.
func percent(value float64) string {
	return strconv.FormatFloat(math.Floor(10*value+1e-9)/10, 'f', 1, 64)
}

// number writes a round figure without the noise of binary fractions.
func number(value float64) string {
	text := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(value, 'f', 4, 64), "0"), ".")
	if text == "-0" {
		return "0"
	}
	return strings.Replace(text, "-", "−", 1)
}
