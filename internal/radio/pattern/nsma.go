package pattern

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// nsmaCut is one PATCUT of an NSMA WG16.99.050 or TIA-804-B file.
type nsmaCut struct {
	line         int
	plane        string // H or V
	polarisation string // such as V/V
	stated       float64
	angles       []float64
	values       []float64
}

// nsmaFile is the header, and the cuts of the first frequency.
type nsmaFile struct {
	header      map[string]line // each key's first value
	cuts        []*nsmaCut
	frequencies int
}

func (f *file) readNSMA() error {
	f.Format = "NSMA"
	nsma, err := f.scanNSMA()
	if err != nil {
		return err
	}
	f.Name = nsma.header["MODNUM"].text
	f.FrequencyMHz, _ = number(nsma.header["PATFRE"].text)
	if nsma.frequencies > 1 {
		f.warnAt(0, "holds patterns for %d frequencies; the first, %g MHz, is used", nsma.frequencies, f.FrequencyMHz)
	}
	units := nsma.header["GUNITS"]
	gainUnit, dataUnit, _ := strings.Cut(strings.ToUpper(strings.ReplaceAll(units.text, " ", "")), "/")
	if !slices.Contains([]string{"DBI", "DBD"}, gainUnit) || !slices.Contains([]string{"DBR", "DBI", "DBD", "LIN"}, dataUnit) {
		return f.faultAt(units.number, "GUNITS is %.40q, and should be such as DBI/DBR", units.text)
	}
	gain, ok := number(nsma.header["MDGAIN"].text)
	if !ok {
		return f.faultAt(nsma.header["MDGAIN"].number, "MDGAIN does not give the gain")
	}
	overDBi := map[string]float64{"DBD": dipoleDBi}
	if err := f.setGain(nsma.header["MDGAIN"], gain+overDBi[gainUnit]); err != nil {
		return err
	}
	horizontal, vertical := nsma.coPolar("H"), nsma.coPolar("V")
	if horizontal == nil || vertical == nil {
		return f.faultAt(0, "lacks a horizontal or a vertical cut of the antenna's own polarisation")
	}
	if highest := slices.Max(slices.Concat(horizontal.values, vertical.values, []float64{0})); dataUnit == "DBR" && highest > overPeakDB {
		if highest > gain+overPeakDB {
			return f.faultAt(units.number, "the cuts reach %+g dB, which is above both the peak and the gain", highest)
		}
		f.warnAt(units.number, "GUNITS says that the cuts are relative to the peak (DBR), but they reach %+g, so they are taken as absolute gains; check the picture against the data sheet", highest)
		dataUnit = gainUnit
	}
	lossDB := func(value float64) float64 {
		switch dataUnit {
		case "DBR":
			return 0 - value
		case "LIN": // field strength
			return 0 - 20*math.Log10(max(value, 1e-5))
		}
		return *f.GainDBi - value - overDBi[dataUnit]
	}
	if f.Horizontal, err = f.cutOfNSMA(horizontal, 1, lossDB); err != nil {
		return err
	}
	f.Vertical, err = f.cutOfNSMA(vertical, -1, lossDB) // its elevation is positive upward
	return err
}

func (f *file) scanNSMA() (*nsmaFile, error) {
	nsma, cut := &nsmaFile{header: map[string]line{}}, &nsmaCut{}
	for _, l := range f.lines {
		key, value, keyed := strings.Cut(l.text, ":")
		if !keyed {
			angle, level, ok := pair(l.text)
			if !ok && cut.line > 0 {
				return nil, f.faultAt(l.number, "%.40q is not an angle and a value", l.text)
			}
			cut.angles, cut.values = append(cut.angles, angle), append(cut.values, level)
			continue
		}
		key, value = strings.ToUpper(strings.TrimSpace(key)), strings.Trim(value, ", \t")
		switch key {
		case "PATFRE":
			nsma.frequencies++
		case "PATCUT":
			plane := strings.ToUpper(value)
			cut = &nsmaCut{line: l.number, plane: cmp.Or(map[string]string{"AZ": "H", "EL": "V"}[plane], plane)}
			if nsma.frequencies <= 1 {
				nsma.cuts = append(nsma.cuts, cut)
			}
		case "POLARI":
			cut.polarisation = strings.ToUpper(value)
		case "NUPOIN":
			cut.stated, _ = number(value)
		case "ENDFIL":
			return nsma, nil
		}
		if _, seen := nsma.header[key]; !seen {
			nsma.header[key] = line{l.number, value}
		}
	}
	return nsma, nil
}

// coPolar returns the first cut in a plane that was measured in the antenna's own polarisation, or nil.
func (n *nsmaFile) coPolar(plane string) *nsmaCut {
	for _, cut := range n.cuts {
		sent, received, both := strings.Cut(cut.polarisation, "/")
		if cut.plane == plane && (!both || sent == received) {
			return cut
		}
	}
	return nil
}

func (f *file) cutOfNSMA(cut *nsmaCut, sense float64, lossDB func(value float64) float64) (Cut, error) {
	if cut.stated != 0 && cut.stated != float64(len(cut.values)) {
		return Cut{}, f.faultAt(cut.line, "this cut should have %g rows, and has %d", cut.stated, len(cut.values))
	}
	samples := make([]Sample, len(cut.values))
	for i, value := range cut.values {
		samples[i] = Sample{sense * cut.angles[i], lossDB(value)}
		if samples[i].LossDB < -overPeakDB {
			return Cut{}, f.faultAt(cut.line, "this cut has %g at %g°, which is more than the stated gain", value, cut.angles[i])
		}
	}
	return f.cutOf(cut.line, samples)
}
