package refined

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math"
)

// Rows is a table that JSON holds as one base64 string of little-endian numbers. It has a row for each
// reading, and would otherwise bury the rest of model.json.
type Rows[Row [4]float32 | [5]float32] []Row

// MarshalText implements encoding.TextMarshaler.
func (r Rows[Row]) MarshalText() ([]byte, error) {
	var data []byte
	for _, row := range r {
		for i := range len(row) {
			data = binary.LittleEndian.AppendUint32(data, math.Float32bits(row[i]))
		}
	}
	return base64.StdEncoding.AppendEncode(nil, data), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (r *Rows[Row]) UnmarshalText(text []byte) error {
	var row Row
	data, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil || len(data)%(4*len(row)) != 0 {
		return errors.New("a table of the refinement is cut short or garbled")
	}
	*r = nil
	for len(data) > 0 {
		for i := range len(row) {
			row[i], data = math.Float32frombits(binary.LittleEndian.Uint32(data)), data[4:]
			if !(math.Abs(float64(row[i])) < impossible) {
				return errors.New("a table of the refinement holds an impossible number")
			}
		}
		*r = append(*r, row)
	}
	return nil
}
