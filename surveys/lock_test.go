package surveys

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

func withoutSystemLocks(t *testing.T) (restore func()) {
	usual := takeSystemLock
	takeSystemLock = func(*flock.Flock, context.Context, time.Duration) (bool, error) {
		return false, errors.New("incorrect function")
	}
	restore = func() { takeSystemLock = usual }
	t.Cleanup(restore)
	return restore
}

func TestProcessesWithAndWithoutLocksLoseNothing(t *testing.T) {
	const points, folder, locks = 20, "WALLFIT_TEST_WALK_DIR", "WALLFIT_TEST_LOCKS"
	if dir := os.Getenv(folder); dir != "" {
		if os.Getenv(locks) == "no" {
			withoutSystemLocks(t)
		}
		for i := range points {
			must(must(Open(dir)).Append(sample(fmt.Sprint("shared", i), -50), sample("", -60)))
		}
		return
	}
	dir := t.TempDir()
	var walks []*exec.Cmd
	for _, has := range []string{"no", "no", "yes"} {
		walk := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		walk.Env = append(os.Environ(), folder+"="+dir, locks+"="+has)
		walks = append(walks, must(walk, walk.Start()))
	}
	for _, walk := range walks {
		must(0, walk.Wait())
	}
	readings, _, err := Load(dir, building)
	own := map[string]int{}
	for _, r := range readings {
		if r.LevelDBm == -60 {
			own[r.File]++
		}
	}
	if err != nil || len(readings) != 4*points || len(own) != len(walks) {
		t.Errorf("%d readings, by file %v, %v", len(readings), own, err)
	}
}

func TestAReadingTakenWithoutALockIsRetakenWithOne(t *testing.T) {
	dir := t.TempDir()
	restore := withoutSystemLocks(t)
	must(must(Open(dir)).Append(sample("first", -50)))
	name := expect(t, dir, 0, -50)[0].File
	before := contentOf(dir, name)
	restore()
	locklessFolders.Delete(dir)
	must(must(Open(dir)).Replace([]string{"first"}, sample("second", -55)))
	expect(t, dir, 0, -55)
	if contentOf(dir, name) != before {
		t.Errorf("%s was added to by another writer", name)
	}
}

func TestALockFileThatCannotBeOpenedIsAnError(t *testing.T) {
	dir := t.TempDir()
	must(0, os.MkdirAll(filepath.Join(dir, folderName, ".lock"), 0o700))
	if _, err := Open(dir); err == nil {
		t.Error("the folder was taken to be writable")
	}
}
