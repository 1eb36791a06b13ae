package pattern

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/dev/testenv"
)

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance }

func TestMakersFilesGiveTheirPublishedValues(t *testing.T) {
	for name, want := range map[string]struct {
		gainDBi              float64
		horizontal, vertical [5]float64
		warning              string
	}{
		"kathrein-80010465.msi": {5.25, [5]float64{0, 1.39, 10.15, 41.8, 11.99}, [5]float64{0.03, 0.68, 10.51, 41.83, 1.22}, ""},
		"amphenol-tilt4.pln":    {15.75, [5]float64{0.2, 2.6, 15.5, 33.2, 14.8}, [5]float64{0.9, 4.1, 37.5, 34.4, 24}, ""},
		"huawei-twin-beam.msi":  {19.02, [5]float64{7.08, 0.03, 33.71, 40.17, 31.63}, [5]float64{3.96, 8.69, 33.57, 39.89, 28.42}, ""},
		"anonymous-2450.msi":    {9.84, [5]float64{0.27, 0.14, 0.33, 0.45, 0.31}, [5]float64{0.17, 0.8, 20, 0.3, 2.31}, ""},
		"tongyu-converted.adf":  {10, [5]float64{1.53, 2.29, 2.21, 1.73, 2.18}, [5]float64{0.12, 25.49, 46.18, 2.1, 16.82}, "line 11: GUNITS says"},
		"crc-generic.ant":       {math.NaN(), [5]float64{0, 3, 17.3, 28, 17.3}, [5]float64{0, 3, 25, 25, 3}, ""},
	} {
		p, err := Read(testenv.Data(t, "patterns", name))
		if err != nil {
			t.Fatal(err)
		}
		if (p.GainDBi == nil) != math.IsNaN(want.gainDBi) || p.GainDBi != nil && !near(*p.GainDBi, want.gainDBi, 0.005) {
			t.Errorf("%s: the gain is %v", name, p.GainDBi)
		}
		for i := range 5 {
			h, v := p.Horizontal[[]int{0, 30, 90, 180, 270}[i]], p.Vertical[[]int{0, 10, 90, 180, 350}[i]]
			if !near(h, want.horizontal[i], 0.006) || !near(v, want.vertical[i], 0.006) {
				t.Errorf("%s: point %d is %g and %g, want %g and %g", name, i, h, v, want.horizontal[i], want.vertical[i])
			}
		}
		if got := strings.Join(p.Warnings, "\n"); !strings.Contains(got, want.warning) || want.warning == "" && got != "" {
			t.Errorf("%s: warnings %q", name, got)
		}
	}
}

const smallMSI = "NAME Panel\nFREQUENCY 2.437 GHz\nGAIN 5\nHORIZONTAL 4\n0 0\n90 10.5\n180 20\n270 12\nVERTICAL 3\n0 0\n90 18\n270 9\n"

const smallNSMA = "GUNITS:,DBD/DBR\nMDGAIN:,5\nPATFRE:,2437\nPATCUT:,AZ\nPOLARI:,V/H\n0,-30\nPATCUT:,AZ\nPOLARI:,V/V\nNUPOIN:,4\n-90,-12\n0,0\n90,-10.5\n180,-20\n" +
	"PATCUT:,EL\nPOLARI:,V/V\n-90,-18\n0,0\n90,-9\nENDFIL:,EOF\n"

func TestDialectsGiveOnePattern(t *testing.T) {
	for name, text := range map[string]string{
		"plain":             smallMSI,
		"lower case":        strings.ToLower(smallMSI),
		"tabs and CR":       strings.NewReplacer(" ", "\t", "\n", "\r").Replace(smallMSI),
		"decimal commas":    strings.ReplaceAll(smallMSI, ".", ","),
		"no key for a name": strings.TrimPrefix(smallMSI, "NAME "),
		"dBi":               strings.Replace(smallMSI, "GAIN 5", "GAIN 7.15dBi", 1),
		"0° again as 360°":  strings.Replace(smallMSI, "270 12\n", "270 12\n360 0\n", 1),
		"negative":          strings.NewReplacer("0 1", "0 -1", "0 2", "0 -2", "0 9", "0 -9").Replace(smallMSI),
		"NSMA":              smallNSMA,
	} {
		p, err := parse("a.msi", text)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		got := []float64{*p.GainDBi, p.FrequencyMHz, p.Horizontal[45], p.Horizontal[315], p.Vertical[10], p.Vertical[350]}
		if !slices.EqualFunc(got, []float64{7.15, 2437, 5.25, 6, 2, 1}, func(a, b float64) bool { return near(a, b, 1e-9) }) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestABadFileGetsItsLine(t *testing.T) {
	for want, text := range map[string]string{
		"a.msi: is empty":                            "\n",
		"line 1: is no antenna pattern":              "x1,y1,x2,y2\n",
		"line 3: the gain":                           strings.Replace(smallMSI, "GAIN 5", "GAIN high", 1),
		"line 3: a gain of":                          strings.Replace(smallMSI, "GAIN 5", "GAIN 500", 1),
		`line 6: "90 NaN" is not an angle`:           strings.Replace(smallMSI, "10.5", "NaN", 1),
		"line 9: this cut should have 3 rows, and h": strings.TrimSuffix(smallMSI, "270 9\n"),
		"line 8: ends with no VERTICAL":              smallMSI[:strings.Index(smallMSI, "VERT")],
		"so they are not losses":                     strings.Replace(smallMSI, "180 20", "180 -20", 1),
		"line 7: this cut should have 5 rows":        strings.Replace(smallNSMA, "NUPOIN:,4", "NUPOIN:,5", 1),
		"line 1: GUNITS":                             strings.Replace(smallNSMA, "DBR", "V", 1),
		"line 719: has 719 lines":                    strings.Repeat("0\n", 719),
	} {
		if _, err := parse("a.msi", text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	beam := OfBeam(8, 65, 65)
	var text strings.Builder
	if err := beam.WriteMSI(&text); err != nil {
		t.Fatal(err)
	}
	p, err := parse("a.msi", text.String())
	// TR 38.901's element is 23.0 dB down at 90°.
	if err != nil || *p.GainDBi != 8 || !near(p.Horizontal[90], 23, 0.02) || p.Horizontal.BeamwidthDeg() != 65 {
		t.Errorf("%v: %+v", err, p)
	}
}

func TestScatteringKeepsThePowerAndLeavesNoNull(t *testing.T) {
	beam := OfBeam(12, 30, 1e6) // with no vertical shape, the power round the horizon must be kept
	indoor := beam.Indoors()
	var before, after float64
	for degree := range 360 {
		before += math.Pow(10, -beam.Horizontal[degree]/10)
		after += math.Pow(10, indoor.At(float64(degree), 0)/10)
	}
	if !near(after/before, 1, 0.01) {
		t.Errorf("%.3f of the power is left", after/before)
	}
	if ahead, behind := beam.IndoorsAheadAndBehindDB(); ahead > -3 || behind < -16 {
		t.Errorf("ahead %.1f dB, behind %.1f dB", ahead, behind)
	}
}

func TestAzimuthRunsClockwiseFromUpAndTiltRunsDown(t *testing.T) {
	indoor := OfBeam(9, 60, 40).Indoors()
	peakDB := indoor.At(0, 0)
	for _, c := range []struct{ azimuthDeg, tiltDeg, x, y, below float64 }{
		{0, 0, 0, 5, 0}, {90, 0, 5, 0, 0}, {225, 0, -3, -3, 0}, {-90, 45, -2, 0, 2}, {0, 90, 0, 0, 3},
	} {
		toward, away := indoor.GainDB(c.azimuthDeg, c.tiltDeg, c.x, c.y, c.below), indoor.GainDB(c.azimuthDeg, c.tiltDeg, -c.x, -c.y, -c.below)
		if !near(toward, peakDB, 1e-6) || away > peakDB-6 {
			t.Errorf("%+v: %.2f dB toward it and %.2f away, with a peak of %.2f", c, toward, away, peakDB)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{smallMSI, smallNSMA, strings.Repeat("-1\n", 720)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := parse("a.msi", text)
		if err != nil {
			return
		}
		for _, lossDB := range slices.Concat(p.Horizontal[:], p.Vertical[:]) {
			if !(lossDB >= -overPeakDB-1e-9 && lossDB <= deepestLossDB+1e-9) {
				t.Fatalf("a loss of %g dB was let in", lossDB)
			}
		}
	})
}
