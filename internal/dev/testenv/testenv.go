// Package testenv finds what some tests need from outside the repository. Without it they skip and say how to
// get it; in CI they fail.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func missing(tb testing.TB, what, advice string) {
	tb.Helper()
	if os.Getenv("CI") != "" {
		tb.Fatalf("needs %s: %s", what, advice)
	}
	tb.Skipf("needs %s: %s", what, advice)
}

// Data returns the path of a file or folder in the reference data.
func Data(tb testing.TB, elements ...string) string {
	tb.Helper()
	root := os.Getenv("WALLFIT_DATA")
	if root == "" {
		missing(tb, "the reference data", "set WALLFIT_DATA to the folder that holds surveys/, drawings/ and tables/")
	}
	path := filepath.Join(root, filepath.Join(elements...))
	if _, err := os.Stat(path); err != nil {
		tb.Fatalf("WALLFIT_DATA lacks a file: %v", err)
	}
	return path
}

// CopyOfData returns a writable copy of a folder of the reference data.
func CopyOfData(tb testing.TB, elements ...string) string {
	tb.Helper()
	source := Data(tb, elements...)
	dir := filepath.Join(tb.TempDir(), filepath.Base(source))
	if err := os.CopyFS(dir, os.DirFS(source)); err != nil {
		tb.Fatal(err)
	}
	return dir
}

// Chromium returns the path of a Chromium or Chrome.
func Chromium(tb testing.TB) string {
	tb.Helper()
	return program(tb, "Chromium", "chromium", "chromium", "chromium-browser", "google-chrome")
}

// LibreOffice returns the path of LibreOffice.
func LibreOffice(tb testing.TB) string {
	tb.Helper()
	return program(tb, "LibreOffice", "libreoffice-calc", "soffice", "libreoffice")
}

func program(tb testing.TB, title, debianPackage string, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	missing(tb, title, "put it on PATH (Debian: apt-get install "+debianPackage+")")
	return ""
}

// Long skips a long simulation unless `make simulations` asked for it.
func Long(tb testing.TB) {
	tb.Helper()
	if os.Getenv("WALLFIT_LONG") == "" {
		tb.Skip("a long simulation: run `make simulations`")
	}
}
