package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/project"
)

// wholeJob is a kept project with two bands, a pattern file, a named design, a feed and an acceptance test.
const wholeJob = "format1-whole-job"

func keysOfTheWholeJob(t *testing.T) (keys []string) {
	t.Helper()
	dir := copyOfKept(t, wholeJob)
	for _, line := range []string{
		"pattern project/panel.msi", "feed project", "accept project handover",
		"evaluate project project/designs/spare.csv --points project/levels.csv", "fit project --model multiwall", "plan project",
	} {
		words := strings.Fields(line)
		keys = append(keys, keysOf(t, words[0], []byte(wallfitIn(t, dir, append(words, "--json")...)))...)
	}
	for _, name := range []string{project.ModelFile, project.PlanFile, project.FeedFile, project.AcceptanceFile} {
		text, _ := os.ReadFile(filepath.Join(dir, "project", name))
		keys = append(keys, keysOf(t, name, text)...)
	}
	return keys
}

func TestAWholeJobOpensWholeAndGivesTheSameResults(t *testing.T) {
	dir := copyOfKept(t, wholeJob)
	kept := func(name string) string {
		text, err := os.ReadFile(filepath.Join(dir, "project", name))
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	want, got := lastColumn(t, kept("levels.csv")), lastColumn(t, wallfitIn(t, dir, "predict", "project", "project/levels.csv"))
	if len(want) == 0 || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
		t.Errorf("the levels are %v, and were %v", got, want)
	}
	if grid := wallfitIn(t, dir, "grid", "project", "--no-pictures"); grid != kept("grid.csv") {
		t.Errorf("last year's test can no longer be repeated, as the grid is now\n%s", grid)
	}
	if losses := wallfitIn(t, dir, "materials", "project"); losses != kept("losses.csv") {
		t.Errorf("the saved losses are now\n%s", losses)
	}
	type outcome struct {
		Verdict        string  `json:"verdict"`
		CoveredPercent float64 `json:"covered_percent"`
	}
	var now outcome
	if err := json.Unmarshal([]byte(wallfitIn(t, dir, "accept", "project", "handover", "--json", "--no-record")), &now); err != nil || now != (outcome{"pass", 100}) {
		t.Errorf("%v: the test that passed now gives %+v", err, now)
	}
	if report := wallfitIn(t, dir, "report", "project", "--json"); strings.Contains(report, "stale") {
		t.Errorf("something has gone stale:\n%s", report)
	}
	for _, line := range []string{
		"evaluate project project/designs/spare.csv", "feed project --network project/network.csv", "materials project --from project/losses.csv",
	} {
		wallfitIn(t, dir, strings.Fields(line)...)
	}
}
