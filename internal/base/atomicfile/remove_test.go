package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestRemovingOneByOneTakesTheTreeAndNotWhatItLinksTo(t *testing.T) {
	tree, outside := filepath.Join(t.TempDir(), "tree"), t.TempDir()
	kept := filepath.Join(outside, "walk.csv")
	if err := errors.Join(os.MkdirAll(filepath.Join(tree, "inner"), 0o700), Write(filepath.Join(tree, "inner", ".lock"), nil), Write(kept, nil)); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(outside, filepath.Join(tree, "link")); err != nil {
		t.Skip("links cannot be made here:", err)
	}
	err := removeOneByOne(tree)
	_, treeErr := os.Lstat(tree)
	if _, keptErr := os.Stat(kept); err != nil || keptErr != nil || !errors.Is(treeErr, fs.ErrNotExist) {
		t.Errorf("got %v; the tree: %v; the file outside: %v", err, treeErr, keptErr)
	}
}
