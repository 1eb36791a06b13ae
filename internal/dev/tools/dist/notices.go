package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The FreeType licence asks for this credit in the documentation of a binary.
const preamble = `wallfit is built with the software below, each under its own licence.

Portions of this software are copyright © The FreeType Project (www.freetype.org). All rights reserved.
Its PDF reader is PDFium (pdfium.googlesource.com/pdfium), as compiled into go-pdfium.
`

var noticeName = regexp.MustCompile(`(?i)(^|[-_.])(licen[cs]es?|copying|notice|patents)([-_.]|$)`)

// noticesFor gathers the licence files of Go itself and of every module linked in for the target.
func noticesFor(t target) ([]byte, error) {
	listing, err := t.goTool("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", command)
	if err != nil {
		return nil, err
	}
	root, err := t.goTool("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	text, err := appendNotice([]byte(preamble), "The Go standard library", root, "LICENSE")
	if err != nil {
		return nil, err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(listing, "\n"))) {
		if module, dir, ok := strings.Cut(line, "\t"); ok {
			if text, err = appendModule(text, module, dir); err != nil {
				return nil, err
			}
		}
	}
	return text, nil
}

func appendModule(text []byte, module, dir string) ([]byte, error) {
	before := len(text)
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case !entry.IsDir() && filepath.Ext(name) != ".go" && slices.ContainsFunc(strings.Split(name, "/"), noticeName.MatchString):
			text, err = appendNotice(text, module, dir, name)
		}
		return err
	})
	if err == nil && len(text) == before {
		err = fmt.Errorf("%s has no licence file; find its terms before shipping it", module)
	}
	return text, err
}

func appendNotice(text []byte, owner, dir, name string) ([]byte, error) {
	notice, err := os.ReadFile(filepath.Join(dir, name))
	return fmt.Appendf(text, "\n\n===== %s: %s =====\n\n%s", owner, name, notice), err
}
