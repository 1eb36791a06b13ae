//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/wallfit/wallfit/instrument/emulator"
)

// startUntil runs wallfit in the background, and gives the first line of its output that holds text.
func startUntil(t *testing.T, text string, args ...string) (*exec.Cmd, string) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "wallfit", args...)
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) }
	stdout, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = command.Wait() })
	defer stdout.Close()
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if strings.Contains(lines.Text(), text) {
			return command, lines.Text()
		}
	}
	t.Fatalf("wallfit %v never printed %q", args, text)
	return nil, ""
}

func TestProbeReadsEmulateAndItsOwnRecording(t *testing.T) {
	t.Parallel()
	for model, want := range map[string]string{"tinysa-ultra": "tinySA Ultra", "rfexplorer": "RF Explorer", "rigol": "DSA815"} {
		_, port := startUntil(t, "/", "emulate", model, "--frequency", "868MHz", "--level", "-72", "--sweep-time", "1ms")
		recording := filepath.Join(t.TempDir(), "probe.txt")
		for _, link := range [][]string{{"--port", port, "--record", recording}, {"--port", "replay://" + recording}} {
			output, err := exec.Command("wallfit", append([]string{"probe", "--frequency", "868MHz", "--json"}, link...)...).Output()
			var got probeResult
			if err == nil {
				err = json.Unmarshal(output, &got)
			}
			if err != nil || !strings.Contains(got.Instrument, want) || got.FrequencyHz != 868e6 || math.Abs(got.LevelDBm+72) > 0.5 {
				t.Errorf("%s %v: %s, %v", model, link, output, err)
			}
		}
	}
}

// Its output pipe is closed too, which would end a careless program at its next line.
func TestTransmitSwitchesOffOnEverySignal(t *testing.T) {
	t.Parallel()
	unit, _ := emulator.New(emulator.Config{Model: "tinysa-ultra"})
	defer unit.Close()
	port, err := unit.ServePTY()
	if err != nil {
		t.Fatal(err)
	}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT} {
		command, _ := startUntil(t, "EIRP -23.35 dBm", "transmit", "--port", port, "--frequency", "868MHz", "--level", "-25", "--antenna-gain", "2.15", "--cable-loss", "0.5")
		if carrier, _ := unit.Output(); carrier != (emulator.Carrier{FrequencyHz: 868e6, LevelDBm: -25}) {
			t.Errorf("it sends %+v", carrier)
		}
		_ = command.Process.Signal(signal)
		err := command.Wait()
		if _, on := unit.Output(); on || err != nil {
			t.Errorf("after %v, on: %v, %v", signal, on, err)
		}
	}
}

func TestTransmitPrintsTheLevelThatIsSent(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		model, frequency string
		wantDBm          float64
	}{{"tinysa", "868MHz", -5}, {"tinysa", "169MHz", -20}, {"tinysa-ultra", "5180MHz", -26}} {
		unit, _ := emulator.New(emulator.Config{Model: c.model})
		t.Cleanup(func() { _ = unit.Close() })
		port, err := unit.ServePTY()
		if err != nil {
			t.Fatal(err)
		}
		args := []string{"transmit", "--port", port, "--frequency", c.frequency}
		output, err := exec.Command("wallfit", append(args, "--level", "-20", "--for", "1ms")...).CombinedOutput()
		if refused := err != nil && strings.Contains(string(output), fmt.Sprint("--level ", c.wantDBm)); refused != (c.wantDBm != -20) {
			t.Errorf("%s at %s, asked for -20 dBm: %s, %v", c.model, c.frequency, output, err)
		}
		command, _ := startUntil(t, fmt.Sprintf("EIRP %g dBm", c.wantDBm), args...)
		if carrier, _ := unit.Output(); math.Abs(carrier.LevelDBm-c.wantDBm) > 0.3 {
			t.Errorf("%s at %s sends %+v", c.model, c.frequency, carrier)
		}
		_ = command.Cancel()
		_ = command.Wait()
	}
}
