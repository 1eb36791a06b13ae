package promises

import (
	"slices"
	"strings"
	"testing"
)

// layers lists, longest name first, what each part of the tree may import beside itself.
var layers = []struct {
	folder    string
	mayImport []string
}{
	{"surveys/site", nil},
	{"calibrate/pathloss", []string{"surveys/site"}},
	{"instrument", nil},
	{"surveys", []string{"surveys/site"}},
	{"calibrate", []string{"surveys", "surveys/site", "calibrate/pathloss"}},
	{"planner", []string{"surveys/site", "calibrate/pathloss"}},
}

func layerOf(path string) (folder string, mayImport []string) {
	for _, layer := range layers {
		if strings.HasPrefix(path+"/", module+layer.folder+"/") {
			return layer.folder, layer.mayImport
		}
	}
	return "", nil
}

func TestImportsRunOneWay(t *testing.T) {
	for _, system := range []string{"linux", "windows", "darwin"} {
		packages := listPackages(t, []string{"GOOS=" + system, "CGO_ENABLED=0"})
		// Any layer may use an internal package that depends on no layer, such as table reading or geometry.
		inLayer := func(path string) bool { return isOurs(path) && !strings.HasPrefix(path, module+"internal/") }
		isHelper := func(path string) bool { return !inLayer(path) && !slices.ContainsFunc(packages[path].Deps, inLayer) }
		for path, p := range packages {
			if strings.HasPrefix(path, module+"cmd/") || strings.HasPrefix(path, module+"internal/") {
				continue
			}
			folder, mayImport := layerOf(path)
			if folder == "" {
				t.Errorf("%s is outside every layer", path)
			}
			for _, imported := range p.Imports {
				other, _ := layerOf(imported)
				if isOurs(imported) && other != folder && !slices.Contains(mayImport, other) && !isHelper(imported) {
					t.Errorf("on %s, %s may not import %s", system, path, imported)
				}
			}
		}
	}
}

func TestCommandsHoldNoMathsAndNoProtocol(t *testing.T) {
	for _, imported := range listPackages(t, nil)[module+"cmd/wallfit"].Imports {
		for _, barred := range []string{"gonum.org/", "github.com/tarm/", "go.bug.st/", "github.com/xuri/"} {
			if strings.HasPrefix(imported, barred) {
				t.Errorf("cmd/wallfit imports %s", imported)
			}
		}
	}
}
