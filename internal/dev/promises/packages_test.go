// Package promises tests the module as a whole: which package may import which, and that the exported API stays.
package promises

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/wallfit/wallfit/"

type goPackage struct {
	ImportPath, Name, Doc, Export string
	Imports, Deps                 []string
}

// listPackages returns the packages that go list finds, by import path.
func listPackages(t *testing.T, env []string, args ...string) map[string]goPackage {
	t.Helper()
	cmd := exec.Command("go", append(append([]string{"list", "-json=ImportPath,Name,Doc,Export,Imports,Deps"}, args...), module+"...")...)
	cmd.Env = append(cmd.Environ(), env...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("go list: %v\n%s", err, &stderr)
	}
	packages := map[string]goPackage{}
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var p goPackage
		if err := decoder.Decode(&p); err != nil {
			t.Fatal(err)
		}
		packages[p.ImportPath] = p
	}
	return packages
}

func isOurs(path string) bool { return strings.HasPrefix(path, module) }

func (p goPackage) isPublic() bool {
	return isOurs(p.ImportPath) && p.Name != "main" && !slices.Contains(strings.Split(p.ImportPath, "/"), "internal")
}
