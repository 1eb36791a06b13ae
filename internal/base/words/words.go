// Package words puts counts and lists into plain English.
package words

import (
	"fmt"
	"strings"
)

// Count gives a number with its noun: "1 antenna", "3 antennas", "2 passes".
func Count(count int, noun string) string { return fmt.Sprintf("%d %s", count, Plural(count, noun)) }

// Plural gives the form of a regular noun that goes with a count.
func Plural(count int, noun string) string {
	switch {
	case count == 1:
		return noun
	case endsInAny(noun, "s", "x", "ch", "sh"):
		return noun + "es"
	case endsInAny(noun, "y") && !endsInAny(noun, "ay", "ey", "oy"):
		return strings.TrimSuffix(noun, "y") + "ies"
	}
	return noun + "s"
}

func endsInAny(word string, endings ...string) bool {
	for _, ending := range endings {
		if strings.HasSuffix(word, ending) {
			return true
		}
	}
	return false
}

// Agree picks the word that goes with a count, such as "is" or "are".
func Agree(count int, one, several string) string {
	if count == 1 {
		return one
	}
	return several
}

// List joins items as a sentence does: "T1, T2 and T3".
func List(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	last := len(items) - 1
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

// First is List for the first few items, and counts the rest: "T1, T2 and 5 more".
func First(most int, items []string) string {
	if len(items) <= most {
		return List(items)
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
}
