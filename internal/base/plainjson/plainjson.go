// Package plainjson writes JSON as encoding/json does, except that an empty list is [] and never null.
package plainjson

import (
	"io"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

var options = json.JoinOptions(jsonv1.DefaultOptionsV1(), json.FormatNilSliceAsNull(false), json.FormatNilMapAsNull(false))

// Marshal returns a value on one line.
func Marshal(value any) ([]byte, error) { return json.Marshal(value, options) }

// Write writes a value for people to read too: indented, and with a line's end after it.
func Write(w io.Writer, value any) error {
	data, err := json.Marshal(value, options, jsontext.WithIndent("  "), jsontext.EscapeForHTML(false))
	if err == nil {
		_, err = w.Write(append(data, '\n'))
	}
	return err
}
