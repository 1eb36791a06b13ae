package testenv

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// Snapshot holds a promise. The file at path lists what has been released, one item to a line, and each must still
// be among the present items. A new item must be listed too: WALLFIT_RECORD=1 adds it, and never removes one.
func Snapshot(t testing.TB, path string, present []string) {
	t.Helper()
	record := os.Getenv("WALLFIT_RECORD") != ""
	text, err := os.ReadFile(path)
	if err != nil && !record {
		t.Fatal(err)
	}
	released := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, item := range released {
		if !slices.Contains(present, item) {
			t.Errorf("released, and now removed or changed: %s", item)
		}
	}
	for _, item := range present {
		if slices.Contains(released, item) {
			continue
		}
		if released = append(released, item); !record {
			t.Errorf("new, and not in %s: %s\nIf it is to be kept for good, run this test with WALLFIT_RECORD=1.", path, item)
		}
	}
	if record {
		slices.Sort(released)
		if err := os.WriteFile(path, []byte(strings.Join(released, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
