package pattern

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
)

// readMSI reads header lines of a key and its value, and the two cuts.
func (f *file) readMSI() error {
	f.Format = "MSI/Planet"
	cuts := map[string]*Cut{"HORIZONTAL": &f.Horizontal, "VERTICAL": &f.Vertical}
	read := map[string]bool{}
	for at := 0; at < len(f.lines); at++ {
		l := f.lines[at]
		key, value := keyOf(l.text)
		if cuts[key] == nil {
			if err := f.readMSIHeader(l, key, value, at == 0); err != nil {
				return err
			}
			continue
		}
		if read[key] {
			return f.faultAt(l.number, "a second %s cut starts here", key)
		}
		samples, err := f.readMSIRows(at, value)
		if err == nil {
			*cuts[key], err = f.cutOf(l.number, samples)
		}
		if err != nil {
			return err
		}
		read[key], at = true, at+len(samples)
	}
	for _, key := range []string{"HORIZONTAL", "VERTICAL"} {
		if !read[key] {
			return f.faultAt(f.lines[len(f.lines)-1].number, "ends with no %s cut", key)
		}
	}
	return f.settleMSISign()
}

func keyOf(text string) (key, value string) {
	end := strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == ':' || r == '=' })
	if end < 0 {
		return strings.ToUpper(text), ""
	}
	return strings.ToUpper(text[:end]), strings.TrimSpace(strings.TrimLeft(text[end:], " \t:="))
}

func (f *file) readMSIHeader(l line, key, value string, first bool) error {
	switch key {
	case "NAME":
		f.Name = value
	case "FREQUENCY":
		frequency, unit, _ := withUnit(value)
		f.FrequencyMHz = frequency * map[string]float64{"": 1, "mhz": 1, "ghz": 1e3, "khz": 1e-3, "hz": 1e-6}[unit]
	case "GAIN":
		gain, unit, ok := withUnit(value)
		if !ok || !slices.Contains([]string{"", "db", "dbd", "dbi", "dbic"}, unit) {
			return f.faultAt(l.number, "the gain %.40q is not a number of dBd or dBi", value)
		}
		if !strings.HasPrefix(unit, "dbi") {
			gain += dipoleDBi // the format's own unit is dBd
		}
		return f.setGain(l, gain)
	default:
		if first {
			f.Name = l.text // the key may be left off
		}
	}
	return nil
}

// readMSIRows reads the rows that follow the heading with that index, and holds them to the count that it states.
func (f *file) readMSIRows(heading int, count string) (samples []Sample, err error) {
	stated, counted := number(count)
	for _, l := range f.lines[heading+1:] {
		angleDeg, lossDB, ok := pair(l.text)
		if ok {
			samples = append(samples, Sample{angleDeg, lossDB})
			continue
		}
		if key, _ := keyOf(l.text); key != "HORIZONTAL" && key != "VERTICAL" && (!counted || float64(len(samples)) < stated) {
			return nil, f.faultAt(l.number, "%.40q is not an angle and a loss", l.text)
		}
		break
	}
	// Some makers repeat 0° as 360°, and do not count it.
	if rows := float64(len(samples)); counted && rows != stated && (rows != stated+1 || samples[len(samples)-1].AngleDeg != samples[0].AngleDeg+360) {
		return nil, f.faultAt(f.lines[heading].number, "this cut should have %g rows, and has %d", stated, len(samples))
	}
	return samples, nil
}

// settleMSISign takes cuts that are nowhere positive as gains below the peak, which some converters write.
func (f *file) settleMSISign() error {
	both := slices.Concat(f.Horizontal[:], f.Vertical[:])
	leastDB := slices.Min(both)
	if leastDB >= -overPeakDB {
		return nil
	}
	if slices.Max(both) > overPeakDB {
		return f.faultAt(0, "its cuts run from %g to %g dB, so they are not losses below the peak, as the format has them", leastDB, slices.Max(both))
	}
	f.warnAt(0, "its cuts are negative, so they are taken as gains relative to the peak, and not as losses")
	for degree := range 360 {
		f.Horizontal[degree], f.Vertical[degree] = 0-f.Horizontal[degree], 0-f.Vertical[degree]
	}
	return nil
}

// WriteMSI writes the pattern as an MSI/Planet file.
func (p *Pattern) WriteMSI(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "NAME %s\n", strings.Join(strings.Fields(p.Name), " "))
	if p.FrequencyMHz > 0 {
		fmt.Fprintf(out, "FREQUENCY %g\n", p.FrequencyMHz)
	}
	if p.GainDBi != nil {
		fmt.Fprintf(out, "GAIN %.2f dBi\n", *p.GainDBi)
	}
	writeCut := func(key string, cut *Cut) {
		fmt.Fprintf(out, "%s %d\n", key, len(cut))
		for degree, lossDB := range cut {
			fmt.Fprintf(out, "%d %.2f\n", degree, lossDB)
		}
	}
	writeCut("HORIZONTAL", &p.Horizontal)
	writeCut("VERTICAL", &p.Vertical)
	return out.Flush()
}
