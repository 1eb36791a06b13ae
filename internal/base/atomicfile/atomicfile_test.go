package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "plan.json")
	if err := Write(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := Stream(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<16))
		return errors.New("broke off")
	})
	if err == nil || !strings.Contains(err.Error(), "plan.json: cannot be written: broke off") {
		t.Errorf("got %v", err)
	}
	data, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(data) != "old" || len(entries) != 1 {
		t.Errorf("left %q among %v", data, entries)
	}
}

func TestReadOnlyFileAndFolderAreNotReplaced(t *testing.T) {
	dir := t.TempDir()
	signed := filepath.Join(dir, "report.xlsx")
	if err := os.WriteFile(signed, []byte("signed"), 0o444); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{signed: "read-only", dir: "move that folder"} {
		if err := Write(path, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}
