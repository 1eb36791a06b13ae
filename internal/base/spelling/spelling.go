// Package spelling finds the name that a user probably meant.
package spelling

import (
	"fmt"
	"strings"
)

const maxListed = 20

// Advice says which known name to use in place of an unknown one.
func Advice(typed string, known []string) string {
	if meant, ok := Closest(typed, known); ok {
		return fmt.Sprintf("did you mean %q?", meant)
	}
	if len(known) > maxListed {
		return fmt.Sprintf("use one of %s, ... (%d in all)", strings.Join(known[:maxListed], ", "), len(known))
	}
	return "use one of " + strings.Join(known, ", ")
}

// Closest returns the known name that is a slip of the fingers from typed, or that typed is the start of.
func Closest(typed string, known []string) (string, bool) {
	word := []rune(strings.ToLower(typed))
	if len(word) > 200 {
		return "", false
	}
	best, fewest := "", min(len(word)/3, 3)+1
	for _, name := range known {
		lower := strings.ToLower(name)
		edits := editDistance(word, []rune(lower))
		if strings.HasPrefix(lower, string(word)+"_") {
			edits = 1 // the unit was left off
		}
		if edits < fewest {
			best, fewest = name, edits
		}
	}
	return best, best != ""
}

// editDistance is Levenshtein's.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			replace := diagonal
			if a[i] != b[j] {
				replace++
			}
			diagonal = row[j+1]
			row[j+1] = min(replace, row[j]+1, diagonal+1)
		}
	}
	return row[len(b)]
}
