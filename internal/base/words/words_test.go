package words

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestWords(t *testing.T) {
	for want, got := range map[string]string{
		"1 antenna": Count(1, "antenna"), "0 antennas": Count(0, "antenna"), "2 passes": Count(2, "pass"),
		"2 storeys": Count(2, "storey"), "2 frequencies": Count(2, "frequency"), "are": Agree(2, "is", "are"),
		"": List(nil), "a": List([]string{"a"}), "a, b and c": List([]string{"a", "b", "c"}),
		"a and b": First(2, []string{"a", "b"}), "a and 2 more": First(1, []string{"a", "b", "c"}),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestBriefCutsFloodsAndLongListsAndNothingElse(t *testing.T) {
	var flood, lines []string
	for line := range 60 {
		flood = append(flood, fmt.Sprintf("a.csv line %d: %d dBm is no level", line, line))
		lines = append(lines, fmt.Sprintf("surveys/a.csv line %d (+%d dB)", 100+line, 90-line))
	}
	prose := strings.Repeat("a long, plain sentence of words ", 3) + strings.Repeat("that runs on ", 20)
	got := Brief(append(flood, "60 outliers: "+strings.Join(lines, ", "), prose, "brick: uncrossed", "glass: uncrossed"), "see the JSON")
	want := []string{
		"a.csv line 0: 0 dBm is no level", "59 more are like this: a.csv line 1: 1 dBm is no level; see the JSON",
		"60 outliers: " + strings.Join(lines[:5], ", ") + ", and 55 more (see the JSON)", prose, "brick: uncrossed", "glass: uncrossed",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}
