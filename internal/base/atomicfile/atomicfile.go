// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"github.com/natefinch/atomic"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/plainjson"
)

// Stream replaces path with whatever write produces. On any failure the old file stays as it was.
func Stream(path string, write func(io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	if err := replace(target, write); err != nil {
		return fault.Writing(path, err)
	}
	return nil
}

// Write replaces path with data.
func Write(path string, data []byte) error {
	return Stream(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// WriteJSON replaces path with value as indented JSON.
func WriteJSON(path string, value any) error {
	return Stream(path, func(w io.Writer) error { return plainjson.Write(w, value) })
}

func replace(path string, write func(io.Writer) error) (err error) {
	old, statErr := os.Stat(path)
	if statErr == nil {
		if err := checkReplaceable(old); err != nil {
			return err
		}
	}
	// Not os.CreateTemp, whose mode 0600 would hide the result from colleagues.
	draft, err := os.OpenFile(filepath.Join(filepath.Dir(path), ".wallfit-"+rand.Text()+".tmp"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = draft.Close()
			_ = os.Remove(draft.Name())
		}
	}()
	if statErr == nil {
		_ = draft.Chmod(old.Mode().Perm()) // memory sticks and shares may have no modes
	}
	buffered := bufio.NewWriter(draft)
	if err := write(buffered); err != nil {
		return err
	}
	for _, step := range []func() error{buffered.Flush, draft.Sync, draft.Close} {
		if err := step(); err != nil {
			return err
		}
	}
	return atomic.ReplaceFile(draft.Name(), path)
}

// checkReplaceable refuses what a rename would overwrite although a plain write would not.
func checkReplaceable(old os.FileInfo) error {
	switch {
	case old.IsDir():
		return syscall.EISDIR
	case !old.Mode().IsRegular():
		return errors.New("it is not an ordinary file")
	case old.Mode().Perm()&0o222 == 0:
		return errors.New("it is read-only")
	}
	return nil
}
