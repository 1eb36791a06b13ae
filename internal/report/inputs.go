package report

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"

	"github.com/wallfit/wallfit/internal/base/fault"
)

// input is a file that the report was made from.
type input struct {
	name   string // as the reader is told it: without the author's own folders
	path   string
	sha256 string
}

func (s *study) addInput(name, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return fault.Reading(path, err)
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return fault.Reading(path, err)
	}
	s.inputs = append(s.inputs, input{name, path, hex.EncodeToString(hash.Sum(nil))})
	return nil
}

// refuseInput keeps a file that is to be written from replacing one that was read, under any of its names.
func (s *study) refuseInput(output string) error {
	target, err := os.Stat(output)
	if err != nil {
		return nil
	}
	for _, in := range s.inputs {
		if source, err := os.Stat(in.path); err == nil && os.SameFile(source, target) {
			return fault.At(output, 0, "is one of the report's inputs, and would be overwritten", "choose another name with -o")
		}
	}
	return nil
}
