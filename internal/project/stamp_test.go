package project

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// firstRelease returns a copy of the first release's project.
func firstRelease(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("..", "..", "cmd", "wallfit", "testdata", "format1"))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func mustOpen(t *testing.T, dir string) *Project {
	t.Helper()
	p, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func rewrite(t *testing.T, path string, change func(text string) string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, []byte(change(string(text))), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestSortingTheWallsMakesNothingStaleButMovingOneDoes(t *testing.T) {
	dir := firstRelease(t)
	before := mustOpen(t, dir).fitStamp()
	rewrite(t, filepath.Join(dir, "walls.csv"), func(text string) string {
		lines := strings.Split(strings.TrimSpace(text), "\n")
		slices.Reverse(lines[1:])
		return strings.Join(lines, "\n") + "\n"
	})
	if changed := before.changed(mustOpen(t, dir).fitStamp()); len(changed) > 0 {
		t.Errorf("sorting changed %v", changed)
	}
	rewrite(t, filepath.Join(dir, "walls.csv"), func(text string) string { return text + "1.5,1.5,2.5,2.5,brick\n" })
	if changed := before.changed(mustOpen(t, dir).fitStamp()); !slices.Equal(changed, []string{"the walls"}) {
		t.Errorf("a new wall changed %v", changed)
	}
}

func TestNoOutputReplacesAPartOfAProject(t *testing.T) {
	dir := firstRelease(t)
	for name, allowed := range map[string]bool{
		"site.yaml": false, "model.json": false, "Plan.JSON": false, "design.json": false, "walls-first.csv": false, "ground.png": false,
		"surveys/route.csv": false, "surveys/../model.json": false, "practice/site.yaml": false, "levels.csv": false,
		"route.csv": true, "report.xlsx": true, "pictures/model.json": true,
	} {
		if err := CheckOutput(dir+"/"+name, filepath.Join(dir, "levels.csv"), dir); (err == nil) != allowed {
			t.Errorf("%s: %v", name, err)
		}
	}
	link := filepath.Join(t.TempDir(), "route.csv")
	if os.Symlink(filepath.Join(dir, ModelFile), link) == nil && CheckOutput(link) == nil {
		t.Error("a link to model.json may be overwritten")
	}
}
