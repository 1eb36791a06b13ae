package project

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/textfile"
)

const (
	format         = 1
	maxStoredBytes = 512 << 20
)

// readStored fills value from a JSON file of the project, which the named command writes.
func (p *Project) readStored(name, command string, value any) (found bool, err error) {
	path := p.Path(name)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	text, err := textfile.Read(path, maxStoredBytes)
	if err != nil {
		return false, err
	}
	data, next := []byte(text), fmt.Sprintf("run `wallfit %s` to write it again, or delete it", command)
	var stamp struct{ Format int }
	if err = json.Unmarshal(data, &stamp); err == nil {
		switch {
		case stamp.Format > format:
			return false, fault.At(path, 0, fmt.Sprintf("has format %d, and this wallfit reads up to format %d", stamp.Format, format), "upgrade wallfit")
		case stamp.Format < 1:
			return false, fault.At(path, 0, "has no format number, so wallfit did not write it", next)
		}
		err = json.Unmarshal(data, value)
	}
	if err != nil {
		return false, fault.At(path, lineOf(data, err), "is damaged: "+err.Error(), next)
	}
	return true, nil
}

func lineOf(data []byte, err error) int {
	var offset int64
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = mismatch.Offset
	}
	return 1 + bytes.Count(data[:min(offset, int64(len(data)))], []byte("\n"))
}
