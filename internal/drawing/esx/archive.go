package esx

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"

	"github.com/wallfit/wallfit/internal/base/fault"
)

const (
	maxMemberBytes   = 128 << 20 // unpacked
	maxUnpackedBytes = 1 << 30   // of all the members that are read
	maxRecords       = 500_000   // in one member
	maxFloorPlans    = 200
	saveAgain        = "save the project again in Ekahau"
)

// archive reads members by name, into memory only. The first fault sticks, and later reads give nothing.
type archive struct {
	members  map[string]*zip.File
	unpacked uint64
	err      error
}

func openArchive(r io.ReaderAt, size int64) (*archive, error) {
	z, err := zip.NewReader(r, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // names never become paths here
		return nil, fault.At("", 0, "the archive is damaged or cut short", "copy it again, or "+saveAgain)
	}
	a := &archive{members: map[string]*zip.File{}}
	for _, member := range z.File {
		// A project that was unpacked and zipped again has gained a folder.
		if name := path.Base(member.Name); a.members[name] == nil || name == member.Name {
			a.members[name] = member
		}
	}
	return a, nil
}

// read passes a member to use, if there is one. The zip package refuses a member that outgrows its stated size.
func (a *archive) read(name string, use func(io.Reader) error) {
	member := a.members[name]
	if member == nil || a.err != nil {
		return
	}
	if a.unpacked += member.UncompressedSize64; member.UncompressedSize64 > maxMemberBytes || a.unpacked > maxUnpackedBytes {
		a.err = fault.At("", 0, fmt.Sprintf("%.60q unpacks to %d MB; the limits are %d MB a member and %d MB in all",
			name, member.UncompressedSize64>>20, maxMemberBytes>>20, maxUnpackedBytes>>20), "split the project in Ekahau, or give it smaller pictures")
		return
	}
	content, err := member.Open()
	if err == nil {
		defer content.Close()
		err = use(content)
	}
	if err != nil {
		a.err = fault.At("", 0, fmt.Sprintf("%.60q cannot be read: %v", name, err), saveAgain)
	}
}

// record is what every record has.
type record struct{ ID, Status string }

func (r record) header() record { return r }

type anyRecord interface{ header() record }

// list returns the live records of NAME.json, which holds one array under the key NAME.
func list[T anyRecord](a *archive, name string) (records []T) {
	a.read(name+".json", func(r io.Reader) error {
		decoder := json.NewDecoder(r)
		if found, err := enterArray(decoder, name); !found {
			return err
		}
		for count := 0; decoder.More(); count++ {
			var next T
			if count == maxRecords {
				return fmt.Errorf("it has more than %d records", maxRecords)
			}
			if err := decoder.Decode(&next); err != nil {
				return err
			}
			if next.header().Status != "DELETED" {
				records = append(records, next)
			}
		}
		if _, err := decoder.Token(); err != nil {
			return err
		}
		_, err := io.Copy(io.Discard, r) // the checksum is tested at the end
		return err
	})
	return records
}

func enterArray(decoder *json.Decoder, key string) (found bool, err error) {
	if opening, err := decoder.Token(); err != nil || opening != json.Delim('{') {
		return false, errors.New("it is not a JSON object")
	}
	for decoder.More() {
		name, err := decoder.Token()
		if err != nil {
			return false, err
		}
		if name == key {
			opening, err := decoder.Token()
			if err == nil && opening != nil && opening != json.Delim('[') {
				err = fmt.Errorf("%s is not a list", key)
			}
			return opening == json.Delim('['), err
		}
		if err := decoder.Decode(new(json.RawMessage)); err != nil {
			return false, err
		}
	}
	_, err = decoder.Token()
	return false, err
}

func byID[T anyRecord](records []T) map[string]T {
	index := make(map[string]T, len(records))
	for _, r := range records {
		index[r.header().ID] = r
	}
	return index
}
