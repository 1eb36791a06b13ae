package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// RemoveAll is os.RemoveAll, also where Windows's newer call to delete a file is missing, as under Wine.
func RemoveAll(path string) error {
	if os.RemoveAll(path) == nil {
		return nil
	}
	return removeOneByOne(path)
}

// removeOneByOne does not follow links.
func removeOneByOne(root string) error {
	var paths []string
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		paths = append(paths, path)
		return err
	})
	if err != nil {
		return err
	}
	for _, path := range slices.Backward(paths) {
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	return nil
}
