package words

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// Three lines of 80 columns, less the word that starts a warning.
	mostLetters = 3*80 - len("warning: ")
	mostAlike   = 3
)

// particulars are what differs between warnings of one kind: numbers, quoted names, and a name that leads.
var particulars = regexp.MustCompile(`[-+]?\d+(\.\d+)?|"[^"]*"|^[^:,;]{1,60}: `)

func kindOf(text string) string { return particulars.ReplaceAllString(text, "") }

// Brief keeps warnings from flooding a screen. Of many that are alike it keeps the first few, and it cuts a long
// list inside a warning short, so put the worst cases first. rest says where the others are: "--all lists them".
func Brief(warnings []string, rest string) (brief []string) {
	counts, shown := map[string]int{}, map[string]int{}
	for _, warning := range warnings {
		counts[kindOf(warning)]++
	}
	for _, warning := range warnings {
		kind := kindOf(warning)
		shown[kind]++
		switch {
		case counts[kind] <= mostAlike || shown[kind] < mostAlike-1:
			brief = append(brief, shortened(warning, rest))
		case shown[kind] == mostAlike-1:
			brief = append(brief, fmt.Sprintf("%d more are like %s; %s", counts[kind]-1, opening(warning), rest))
		}
	}
	return brief
}

// opening quotes enough of a warning to tell its kind.
func opening(warning string) string {
	const mostWords = 14
	if all := strings.Fields(warning); len(all) > mostWords {
		warning = strings.Join(all[:mostWords], " ") + " ..."
	}
	return "this: " + warning
}

// shortened drops items from the end of a warning's longest list until it fits. It leaves other text whole.
func shortened(warning, rest string) string {
	parts := strings.Split(warning, ", ")
	first, count := longestRun(parts)
	if count < mostAlike {
		return warning
	}
	// The list's first item ends the part before the run, and the part after the run stays.
	short := warning
	for kept := min(count, mostLetters) - 1; kept >= 0 && utf8.RuneCountInString(short) > mostLetters; kept-- {
		more := fmt.Sprintf("and %d more (%s)", count-kept, rest)
		short = strings.Join(slices.Concat(parts[:first+kept], []string{more}, parts[first+count:]), ", ")
	}
	return short
}

// longestRun finds the most parts in a row that are of one kind. It never starts at the first, which holds the lead-in.
func longestRun(parts []string) (first, count int) {
	for start, end := 1, 1; start < len(parts); start = end {
		kind := kindOf(parts[start])
		for end < len(parts) && kindOf(parts[end]) == kind {
			end++
		}
		if end-start > count {
			first, count = start, end-start
		}
	}
	return first, count
}
