package meter_test

import (
	"bufio"
	"io"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/walk/meter"
)

var tinySAs = []string{"tinysa", "tinysa-old", "tinysa-ultra", "tinysa-ultra-old"}

// talk is another program: it sends text, reads up to the first line that starts with wanted, and hangs up.
func talk(t *testing.T, unit *emulator.Emulator, text, wanted string) string {
	link, err := unit.Dial()
	if err != nil {
		t.Fatal(err)
	}
	defer link.Close()
	go func() { _, _ = io.WriteString(link, text) }()
	for in := bufio.NewReader(link); ; {
		line, err := in.ReadString('\n')
		if err != nil {
			t.Fatal(err)
		}
		if strings.HasPrefix(line, wanted) {
			return line
		}
	}
}

// usedRig is a unit on a pseudo-terminal that another program has talked to.
func usedRig(t *testing.T, model, text, wanted string) *rig {
	r := unservedRig(t, emulator.Config{Model: model})
	talk(t, r.Emulator, text, wanted)
	r.serve(model)
	return r
}

func TestTinySAConnectsWhateverWasLeftRunning(t *testing.T) {
	t.Parallel()
	together(t, tinySAs, func(t *testing.T, model string) {
		// At 169 MHz no change of mode clears the trigger.
		r := newRig(t, emulator.Config{Model: model}, emulator.TriggerLeftOn)
		r.show(emulator.Carrier{FrequencyHz: 169e6, LevelDBm: carrierDBm})
		r.expectReading(r.connect(), 169e6, carrierDBm)
	})
	leftovers := map[string]func(t *testing.T, model string) *rig{
		"streaming": func(t *testing.T, model string) *rig {
			return newRig(t, emulator.Config{Model: model}, emulator.RunningStream)
		},
		"awaiting-trigger": func(t *testing.T, model string) *rig {
			return usedRig(t, model, "trigger normal\rscanraw 1M 1M 4\r", "ch> scanraw")
		},
		"repeating": func(t *testing.T, model string) *rig {
			return usedRig(t, model, "scanraw 1M 9M 20 2\r", "ch> scanraw")
		},
	}
	var names []string
	for leftover := range leftovers {
		for _, model := range tinySAs {
			names = append(names, leftover+"/"+model+"/", leftover+"/"+model+"/tinysa")
		}
	}
	together(t, names, func(t *testing.T, name string) {
		parts := strings.Split(name, "/")
		r := leftovers[parts[0]](t, parts[1])
		r.config.Driver = parts[2]
		expectProbe(t, r)
	})
}

// This scan outlasts the time allowed for a silent unit.
func TestScanThatOldFirmwareMustFinishIsWaitedFor(t *testing.T) {
	t.Parallel()
	r := newRig(t, emulator.Config{Model: "tinysa-old", SweepTime: 125 * time.Millisecond}, emulator.RunningStream)
	var told string
	r.config.Busy = func(why string) { told = why }
	if _, err := meter.Probe(t.Context(), r.config, 169e6); err != nil || !strings.Contains(told, "touch its screen") {
		t.Errorf("told %q, %v", told, err)
	}
}

func TestRoundedBandwidthIsAcceptedAndRecorded(t *testing.T) {
	t.Parallel()
	cases := []string{
		"tinysa-ultra 12.5 30", "tinysa-ultra 31 100", "tinysa-ultra 125 300", "tinysa-ultra 10.2 30", "tinysa-ultra 100 100",
		"tinysa-ultra-old 12.5 30", "tinysa-ultra-old 125 300", "tinysa 100 112.1", "tinysa 300 335.5",
	}
	together(t, cases, func(t *testing.T, name string) {
		fields := strings.Fields(name)
		askedKHz, _ := strconv.ParseFloat(fields[1], 64)
		r := newRig(t, emulator.Config{Model: fields[0]})
		r.config.BandwidthHz = askedKHz * 1e3
		m := r.connect()
		r.expectReading(m, carrierHz, carrierDBm)
		if settings := m.Settings(carrierHz); !strings.Contains(settings, "RBW "+fields[2]+" kHz") {
			t.Errorf("recorded %q", settings)
		}
	})
}

func TestRFExplorerGetsItsPointsAndSweepBack(t *testing.T) {
	t.Parallel()
	commands := map[string]string{"0512": "#\x05CJ\x1f", "1000": "#\x06Cj\x03\xe8"}
	together(t, []string{"0512", "1000"}, func(t *testing.T, points string) {
		r := usedRig(t, "rfexplorer", commands[points], "#C2-F:")
		expectProbe(t, r)
		time.Sleep(10 * time.Millisecond) // the unit is deaf just after retuning
		after := strings.Split(talk(t, r.Emulator, "#\x04C0", "#C2-F:"), ",")
		if after[0] != "#C2-F:0431000" || after[4] != points {
			t.Errorf("it is left with %q", after)
		}
	})
}
