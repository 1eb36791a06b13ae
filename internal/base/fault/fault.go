// Package fault words an error about a user's file: where, what is wrong, and what to do next.
package fault

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"
)

// Error is a fault in something the user gave.
type Error struct {
	File  string // empty when the input did not come from a file
	Line  int    // from 1; 0 when no single line is at fault
	Cause string
	Next  string
	Err   error // the underlying error, if any
}

// At returns the fault found on a line of a file.
func At(file string, line int, cause, next string) error {
	return &Error{File: file, Line: line, Cause: cause, Next: next}
}

// Where names a line of a file, as every error and warning does.
func Where(file string, line int) string {
	if line <= 0 {
		return file
	}
	return fmt.Sprintf("%s line %d", file, line)
}

func (e *Error) Error() string {
	text := e.Cause
	if e.File != "" {
		text = Where(e.File, e.Line) + ": " + text
	}
	if e.Next != "" {
		text += "; " + e.Next
	}
	return text
}

func (e *Error) Unwrap() error { return e.Err }

// Reading explains why a file could not be read.
func Reading(file string, err error) error {
	next := "check the file and try again"
	switch {
	case errors.Is(err, fs.ErrNotExist):
		next = "check the name and the folder"
	case errors.Is(err, fs.ErrPermission):
		next = "check that you may read it, and close any program that holds it"
	case errors.Is(err, syscall.EISDIR):
		next = "give a file, not a folder"
	}
	return &Error{File: file, Cause: "cannot be read: " + rootCause(err), Next: next, Err: err}
}

// Writing explains why a file could not be written.
func Writing(file string, err error) error {
	next := "close it if another program (such as Excel) has it open, check that its folder is writable, and try again"
	switch {
	case errors.Is(err, syscall.ENOSPC):
		next = "free some disk space and try again"
	case errors.Is(err, fs.ErrNotExist):
		next = "create its folder first, or choose another place"
	case errors.Is(err, syscall.EISDIR):
		next = "move that folder away, or choose another name"
	}
	return &Error{File: file, Cause: "cannot be written: " + rootCause(err), Next: next, Err: err}
}

// rootCause drops the operation and path that the os package puts before the reason.
func rootCause(err error) string {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err.Error()
}
