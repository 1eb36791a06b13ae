package words

import (
	"slices"
	"strings"
)

// Floor names a floor inside a sentence: "floor ground", but "floor 2" or "top floor" for one that is named so.
func Floor(name string) string {
	if slices.Contains(strings.Fields(strings.ToLower(name)), "floor") {
		return name
	}
	return "floor " + name
}

// FloorTitle is Floor for a heading, or the start of a sentence.
func FloorTitle(name string) string {
	letters := []rune(Floor(name))
	return strings.ToUpper(string(letters[0])) + string(letters[1:])
}
