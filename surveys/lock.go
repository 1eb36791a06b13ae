package surveys

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/wallfit/wallfit/internal/base/fault"
)

const (
	lockPatience = time.Minute
	// ownMark follows the date in the name of a file to which only the process that made it may add.
	ownMark = "-at-"
)

// takeSystemLock is replaced by tests, as most disks cannot be made to lack locks.
var takeSystemLock = (*flock.Flock).TryLockContext

// A locklessFolder is one for which the system has no lock, as on some network drives. Each process then writes
// files of its own, so none can spoil another's rows, and a crash leaves no stale lock to hold up a walk.
type locklessFolder struct {
	turn   sync.Mutex // among the Stores of this process
	suffix string
}

// locklessFolders holds a *locklessFolder for each project folder that has been refused a lock.
var locklessFolders sync.Map

// lock shuts out other writers, as far as the system allows.
func (s *Store) lock() (unlock func(), err error) {
	if known, ok := locklessFolders.Load(s.dir); ok {
		turn := &known.(*locklessFolder).turn
		turn.Lock()
		return turn.Unlock, nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	lock := flock.New(s.pathOf(".lock"), flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	unlock = func() { _ = lock.Close() }
	if _, err = takeSystemLock(lock, ctx, 5*time.Millisecond); err == nil {
		return unlock, nil
	}
	unlock()
	var pathErr *fs.PathError
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return nil, fault.At(s.pathOf(""), 0, "another wallfit has been writing to it for a minute", "stop that one and try again")
	case errors.As(err, &pathErr) && pathErr.Op == "open":
		return nil, fault.Writing(s.pathOf(""), err)
	}
	// Systems report a lack of locks by many codes, so any other failure counts as that.
	suffix := ownMark + time.Now().Format("150405-") + strings.ToLower(rand.Text()[:8])
	locklessFolders.LoadOrStore(s.dir, &locklessFolder{suffix: suffix})
	return s.lock()
}

// ownSuffix ends the names of this process's files in a folder with no lock, and is empty elsewhere.
func (s *Store) ownSuffix() string {
	if known, ok := locklessFolders.Load(s.dir); ok {
		return known.(*locklessFolder).suffix
	}
	return ""
}
