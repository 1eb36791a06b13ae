package scpi

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/instrument"
	"github.com/wallfit/wallfit/internal/dev/testenv"
)

func block(payload string) string { return fmt.Sprintf("#9%09d%s\n", len(payload), payload) }

func packed(order binary.ByteOrder, values any) string {
	data, _ := binary.Append(nil, order, values)
	return string(data)
}

func TestTraces(t *testing.T) {
	withLineFeed := math.Float32frombits(0xc2700a0a)
	for name, c := range map[string]struct {
		reply string
		want  []float64
	}{
		"in a block":         {block(" -1.390530e+01, -7.108871e+01, -7e1"), []float64{-13.9053, -71.08871}},
		"trailing comma":     {">>\r\nSCPI> :TRAC? 1\r\n-60.5,-61,\n", []float64{-60.5, -61}},
		"cut short":          {"-6.05e+01,-6.1e+01,-6.\n", []float64{-60.5, -61}},
		"one missing":        {"-60,9.91E37,-61,-62\n", []float64{-60, -61}},
		"all missing":        {"9.91E37,-9.9E37,9.91E37\n", nil},
		"invalid":            {"#0\n", nil},
		"dBµV":               {"47.0,47.1,47.0\n", nil},
		"REAL,32":            {block(packed(binary.LittleEndian, []float32{-60, withLineFeed})), []float64{-60, float64(withLineFeed)}},
		"REAL,32 big-endian": {block(packed(binary.BigEndian, []float32{-60, -61.5})), []float64{-60, -61.5}},
		"INT,32":             {block(packed(binary.LittleEndian, []int32{-60250, -61000})), []float64{-60.25, -61}},
	} {
		reply, used, complete := nextReply([]byte(c.reply))
		if got := parseTrace(reply); !complete || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
		for length := range used {
			if early, _, complete := nextReply([]byte(c.reply[:length])); complete {
				t.Errorf("%s: the first %d bytes gave %q", name, length, early)
			}
		}
	}
}

// The capture is a file that the unit saved, so its levels are put in the form in which it sends them.
func TestLevelsOfARealSiglent(t *testing.T) {
	export, err := os.ReadFile(testenv.Data(t, "captures", "siglent-ssa3021x.csv"))
	if err != nil {
		t.Fatal(err)
	}
	var reply []byte
	for _, row := range regexp.MustCompile(`(?m)^\d+,(\S+)`).FindAllSubmatch(export, -1) {
		reply = append(append(reply, row[1]...), ',')
	}
	if levels := parseTrace(reply); len(levels) != 751 || !slices.Equal(levels[:3], []float64{-56.95, -54.89, -54.85}) {
		t.Errorf("got %d levels: %.60v", len(levels), fmt.Sprint(levels))
	}
}

func TestIdentitiesFindTheirTraceQuery(t *testing.T) {
	for identity, want := range map[string]string{
		"Rigol Technologies,DSA875,DSA8A134400008,00.00.00.00.03": ":TRAC:DATA? TRACE1",
		"Siglent,SVA1015X,1,1":                           ":TRAC? 1",
		"Rohde&Schwarz,FPC1000,1328.6660K02/xxxxxx,1.00": ":TRAC:DATA? TRACE1",
		"Agilent Technologies, N9912A, 1, A.1":           ":TRAC1:DATA?",
		"Hewlett-Packard, E4402B, US1, A.14.01":          ":TRAC:DATA? TRACE1",
		"GWINSTEK,GSP9300B,XXXXXXXX,T.X.X.X.X":           ":TRAC? TRAC1",
		"GWINSTEK, GSP-818, GSPXXXXXX, VX.X.X":           ":TRAC? TRACE1",
		`"Anritsu,MS2712E/10/2,62011032,1.23"`:           ":TRAC:DATA? 1",
	} {
		if m := parseIdentity(identity); !m.known() || m.trace != want {
			t.Errorf("%s gets %q", identity, m.trace)
		}
	}
	if parseIdentity("RIGOL TECHNOLOGIES,DS1054Z,1,1").known() {
		t.Error("an oscilloscope was taken for an analyser")
	}
}

// sparse is a unit that gives fixed replies, and passes over everything else in silence.
func sparse(t *testing.T, replies map[string]string) instrument.Analyser {
	t.Parallel()
	near, far := net.Pipe()
	go func() {
		for lines := bufio.NewScanner(far); lines.Scan(); {
			if reply, ok := replies[lines.Text()]; ok {
				_, _ = io.WriteString(far, reply+"\n")
			}
		}
	}()
	a, err := Open(t.Context(), near)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = a.Close() })
	return a
}

func TestUnknownModelWithOnlyAMarker(t *testing.T) {
	a := sparse(t, map[string]string{
		"*IDN?": "ACME,SA1,1,1", ":FREQ:CENT?": "880 MHz", ":FREQ:SPAN?": "0Hz", ":BAND?": "100000", "*OPC?": "1", ":CALC:MARK1:Y?": "-61.5dBm",
	})
	setup, err := a.Tune(t.Context(), instrument.Settings{FrequencyHz: 880e6})
	if err != nil || len(setup.Warnings) != 4 {
		t.Fatalf("got %+v, %v; want warnings of the model, units, trace mode and offset", setup, err)
	}
	if level, err := a.Level(t.Context()); level != -61.5 {
		t.Errorf("got %g dBm, %v", level, err)
	}
}

func TestSettingThatDoesNotTakeIsAnError(t *testing.T) {
	a := sparse(t, map[string]string{
		"*IDN?": "Siglent Technologies,SSA3021X,1,1", ":SYST:ERR?": `0,"No error"`, ":FREQ:CENT?": "8.8e8", ":FREQ:SPAN?": "0",
		":UNIT:POW?": "DBM", ":TRAC1:MODE?": "MAXH",
	})
	if _, err := a.Tune(t.Context(), instrument.Settings{FrequencyHz: 880e6}); err == nil || !strings.Contains(err.Error(), "MAXH") {
		t.Errorf("got %v", err)
	}
}

func FuzzReplies(f *testing.F) {
	for _, seed := range []string{block("-60, -61"), "#14\x00\x00\x70\xc2", ">>-60,-61,\n", "#0\n", "9.8dBm\n", "Rigol,DSA815,1,1\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		reply, used, _ := nextReply(data)
		if used > len(data) || slices.ContainsFunc(parseTrace(reply), func(level float64) bool { return !isLevel(level) }) {
			t.Errorf("used %d bytes for %v", used, parseTrace(reply))
		}
		if value, ok := parseNumber(string(reply)); ok && (math.IsNaN(value) || math.IsInf(value, 0)) {
			t.Errorf("%q gave %g", reply, value)
		}
		if name := parseIdentity(string(reply)).name; strings.ContainsAny(name, "\x1b\r\n") {
			t.Errorf("the name %q is not safe to print", name)
		}
	})
}
