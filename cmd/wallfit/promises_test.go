package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/wallfit/wallfit/instrument/emulator"
	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/page"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/planner"
)

func released(name string) string { return filepath.Join("testdata", "released", name) }

func TestCommandsAndFlagsStay(t *testing.T) {
	var items []string
	for _, command := range newRootCommand().Commands() {
		items = append(items, command.Use)
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			items = append(items, strings.TrimSuffix(fmt.Sprintf("%s --%s %s -%s", command.Name(), flag.Name, flag.Value.Type(), flag.Shorthand), " -"))
		})
	}
	for _, model := range emulator.Models() {
		items = append(items, "emulate "+model)
	}
	testenv.Snapshot(t, released("commands.txt"), items)
}

func TestRoutesAndTheirKeysStay(t *testing.T) {
	items := page.Routes()
	sources, _ := filepath.Glob(filepath.Join(repository, "internal", "page", "*.go"))
	sources = append(sources, filepath.Join(repository, "planner", "plan.go")) // the page sends a plan whole
	for _, path := range slices.DeleteFunc(sources, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
		source, _ := os.ReadFile(path)
		for _, tag := range regexp.MustCompile("`json:\"(\\w+)").FindAllSubmatch(source, -1) {
			items = append(items, "key "+string(tag[1]))
		}
	}
	testenv.Snapshot(t, released("routes.txt"), items)
}

// copyOfFormat1 returns a folder that holds a copy of the first release's project, as "project".
func copyOfFormat1(t *testing.T) string {
	t.Helper()
	return copyOfKept(t, "format1")
}

func copyOfKept(t *testing.T, name string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "project"), os.DirFS(filepath.Join("testdata", name))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestJSONKeysStay(t *testing.T) {
	dir := copyOfFormat1(t)
	unit, err := emulator.New(emulator.Config{Model: "tinysa-ultra"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unit.Close() })
	port, err := unit.ServeTCP("127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "pairs.csv"), []byte("measured,simulated\n-71,-73.5\n-84,-80.2\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	var items []string
	for _, line := range []string{
		"init other --plan project/walls.csv --frequency 880MHz", "probe --frequency 880MHz --port " + port,
		"fit project --model dualslope", "fit project --model refined", "suggest project --tx T1", "plan project",
		"evaluate project project/antennas.csv --points project/levels.csv", "report project", "compare pairs.csv",
	} {
		words := strings.Fields(line)
		items = append(items, keysOf(t, words[0], []byte(wallfitIn(t, dir, append(words, "--json")...)))...)
	}
	for _, name := range []string{project.ModelFile, project.PlanFile, project.DesignFile} {
		text, _ := os.ReadFile(filepath.Join(dir, "project", name))
		items = append(items, keysOf(t, name, text)...)
	}
	items = append(items, keysOfTheWholeJob(t)...)
	testenv.Snapshot(t, released("json.txt"), items)
}

// keysOf lists the path and kind of every value in a JSON object. Objects keyed by users' names count as one value.
func keysOf(t *testing.T, name string, text []byte) (keys []string) {
	t.Helper()
	var root map[string]any
	if err := json.Unmarshal(text, &root); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	byName := regexp.MustCompile(`\.(inputs|held_out_dbm|eirp_dbm|wall_loss_db|materials|reference_eirp_dbm)$`)
	var visit func(path string, value any)
	visit = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, inner := range value {
				if byName.MatchString(path) {
					key = "*"
				}
				visit(path+"."+key, inner)
			}
		case []any:
			keys = append(keys, path+" list")
			for _, inner := range value {
				if _, isObject := inner.(map[string]any); isObject {
					visit(path+"[]", inner)
				}
			}
		default:
			keys = append(keys, fmt.Sprintf("%s %T", path, value))
		}
	}
	visit(name+" ", root)
	return keys
}

func TestAFormat1ProjectOpensWholeAndPredictsTheSame(t *testing.T) {
	dir := copyOfFormat1(t)
	p, err := project.Open(filepath.Join(dir, "project"))
	if err != nil {
		t.Fatal(err)
	}
	readings, warnings, err := p.Readings()
	if err != nil || len(warnings)+len(p.Site.Warnings) > 0 {
		t.Fatal(err, warnings, p.Site.Warnings)
	}
	fit, err := p.LoadFit()
	if err != nil || len(fit.Stale) > 0 || len(readings) != fit.Readings {
		t.Fatalf("%v: %d readings, and the model is %+v", err, len(readings), fit)
	}
	for _, reading := range readings {
		if _, fitted := fit.HeldOutDBm[reading.ID]; !fitted {
			t.Errorf("reading %s is not one of those that were fitted", reading.ID)
		}
	}
	planning, err := p.Planning()
	if err != nil {
		t.Fatal(err)
	}
	for _, load := range []func() (*project.StoredPlan, error){p.LoadPlan, p.LoadDesign} {
		stored, err := load()
		if err != nil || len(stored.Stale) > 0 {
			t.Fatalf("%v: %+v", err, stored)
		}
		now, err := planning.Evaluate(t.Context(), slices.DeleteFunc(stored.Antennas, func(a planner.Antenna) bool { return a.Installed }))
		if err != nil || math.Abs(now.CoveragePercent-stored.CoveragePercent) > 0.3 {
			t.Errorf("%v: the antennas covered %g%%, and now give %+v", err, stored.CoveragePercent, now)
		}
	}

	then, _ := os.ReadFile(p.Path("levels.csv"))
	want, got := lastColumn(t, string(then)), lastColumn(t, wallfitIn(t, dir, "predict", "project", "project/levels.csv"))
	if len(want) == 0 || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
		t.Errorf("the levels are %v, and were %v", got, want)
	}
	wallfitIn(t, dir, "report", "project")
}

func lastColumn(t *testing.T, table string) (numbers []float64) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		number, err := strconv.ParseFloat(row[len(row)-1], 64)
		if err != nil {
			t.Fatal(err)
		}
		numbers = append(numbers, number)
	}
	return numbers
}
