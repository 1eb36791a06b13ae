//go:build unix

package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestFromTheGridThroughAnAnalyserToTheRecord(t *testing.T) {
	t.Parallel()
	dir, port, _ := walkBench(t)
	writeWalkFile(t, dir, "site.yaml", `format: 1
frequency_mhz: 880
bands: [{name: upper, frequency_mhz: 1800}]
floors: [{name: ground, outline: [[0, 0], [30, 0], [30, 10], [0, 10]]}]
target: {level_dbm: -60, coverage_percent: 95}
acceptance: {cells: 3, allowed_failures: 0}
`)
	run := func(input string, args ...string) (output string, status int) {
		cmd := exec.Command("wallfit", args...)
		cmd.Stdin = strings.NewReader(input)
		out, _ := cmd.Output()
		return string(out), cmd.ProcessState.ExitCode()
	}
	points, _ := run("", "grid", dir)
	if points != "point,floor,x,y\nC1,ground,5,5\nC2,ground,15,5\nC3,ground,25,5\n" {
		t.Fatalf("the grid is:\n%s", points)
	}
	walk := []string{"walk", dir, "--port", port, "--acceptance", "final", "--seconds=0", "--samples=4", "--route", writeWalkFile(t, t.TempDir(), "points.csv", points)}
	expect := func(verdict string, status int, more ...string) {
		t.Helper()
		var result struct{ Verdict string }
		output, got := run("", append([]string{"accept", dir, filepath.Join(dir, "acceptance", "final.csv"), "--json"}, more...)...)
		if err := json.Unmarshal([]byte(output), &result); err != nil || result.Verdict != verdict || got != status {
			t.Errorf("accept %q gives status %d and %q (%v), want %s", more, got, result.Verdict, err, verdict)
		}
	}
	run("\n\n", walk...)
	expect("incomplete", 3, "--band=880", "--no-record")
	run("\n", walk...)
	expect("fail", 3, "--no-record") // the analyser hears nothing in the upper band
	expect("pass", 0, "--band=880")
	page, err := os.ReadFile(filepath.Join(dir, "acceptance-final.html"))
	for _, want := range []string{"PASS", "tinySA Ultra", "SIMULATED", "mean power", "data:image/png", "Signature"} {
		if !strings.Contains(string(page), want) {
			t.Errorf("the record lacks %q (%v)", want, err)
		}
	}
	if readings := standingReadings(t, dir); len(readings) > 0 {
		t.Errorf("a fit would get %d readings", len(readings))
	}
}
