package project

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/textfile"
)

const (
	format         = 1
	maxStoredBytes = 512 << 20
)

// Stamp heads each JSON file of a project.
type Stamp struct {
	Format int `json:"format"`

	// Inputs holds a digest of each thing that the file was worked out from. Digests are of meaning and not of
	// bytes or dates, so a copied folder or an added comment makes nothing stale.
	Inputs map[string]string `json:"inputs"`
}

// newStamp takes each input under the name that the user knows it by, such as "the walls".
func newStamp(inputs map[string]any) Stamp {
	stamp := Stamp{Format: format, Inputs: map[string]string{}}
	for name, value := range inputs {
		hash := sha256.New()
		if err := json.NewEncoder(hash).Encode(value); err != nil {
			panic(fmt.Sprintf("project: digest of %s: %v", name, err)) // inputs were checked when they were read
		}
		stamp.Inputs[name] = hex.EncodeToString(hash.Sum(nil)[:8])
	}
	return stamp
}

// changed names the inputs that differ between the stamp and the present one.
func (s Stamp) changed(now Stamp) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(now.Inputs)), func(name string) bool { return s.Inputs[name] == now.Inputs[name] })
}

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
