package project

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/surveys/site"
)

// Stamp heads each JSON file of a project.
type Stamp struct {
	Format int `json:"format"`

	// Inputs holds a digest of each thing that the file was worked out from. Digests are of meaning and not of
	// bytes or dates, so a copied folder, a sorted table or an added comment makes nothing stale.
	Inputs map[string]string `json:"inputs"`

	// asListed holds the digests that the first release gave, for the inputs whose order it took as meaning.
	asListed map[string]string
}

// unordered is an input whose order means nothing.
type unordered struct{ sorted, asListed any }

// newStamp takes each input under the name that the user knows it by, such as "the walls". A field that is added
// to an input must be left out of its JSON when it is not set, or an upgrade would make every file stale.
func newStamp(inputs map[string]any) Stamp {
	stamp := Stamp{Format: format, Inputs: map[string]string{}, asListed: map[string]string{}}
	for name, value := range inputs {
		if value == nil {
			continue // what a site does not use is no input, so files from before it existed are not stale
		}
		if both, ok := value.(unordered); ok {
			value, stamp.asListed[name] = both.sorted, digest(both.asListed)
		}
		stamp.Inputs[name] = digest(value)
	}
	return stamp
}

func digest(value any) string {
	hash := sha256.New()
	if err := json.NewEncoder(hash).Encode(value); err != nil {
		panic(fmt.Sprintf("project: digest: %v", err)) // inputs were checked when they were read
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

// changed names the inputs that differ between the stamp and the present one, or that only one of them has.
func (s Stamp) changed(now Stamp) []string {
	names := slices.Concat(slices.Collect(maps.Keys(s.Inputs)), slices.Collect(maps.Keys(now.Inputs)))
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool {
		then, stamped := s.Inputs[name]
		return stamped && (then == now.Inputs[name] || then == now.asListed[name])
	})
}

// staleWarning says what has changed since a file was written, or is empty if nothing has.
func staleWarning(file string, changed []string) string {
	if len(changed) == 0 {
		return ""
	}
	return fmt.Sprintf("%s is stale: %s changed after it was written", file, words.List(changed))
}

// sortedWalls is the same however the walls are listed, and from whichever end each was drawn.
func sortedWalls(walls []site.Wall) []site.Wall {
	byPlace := func(a, b site.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }
	sorted := slices.Clone(walls)
	for i, wall := range sorted {
		if byPlace(wall.A, wall.B) > 0 {
			sorted[i].A, sorted[i].B = wall.B, wall.A
		}
	}
	slices.SortFunc(sorted, func(a, b site.Wall) int {
		return cmp.Or(byPlace(a.A, b.A), byPlace(a.B, b.B), cmp.Compare(a.Material, b.Material))
	})
	return sorted
}

// bandsInput is the further bands, or nil if there are none. A fit depends only on their frequencies.
func bandsInput[T any](s *site.Site, meaning func(site.Band) T) any {
	if len(s.Bands) == 0 {
		return nil
	}
	meanings := make([]T, len(s.Bands))
	for i, band := range s.Bands {
		meanings[i] = meaning(band)
	}
	return meanings
}

// typesInput is what the antenna types with those names send, or nil if the site has none of them.
func typesInput(s *site.Site, names []string) any {
	meanings := map[string]any{}
	for _, name := range names {
		if antenna, listed := s.AntennaTypes[name]; listed {
			horizontal, vertical := antenna.CutsDB()
			meanings[name] = []any{antenna.PeakGainDBi(), horizontal, vertical}
		}
	}
	if len(meanings) == 0 {
		return nil
	}
	return meanings
}
