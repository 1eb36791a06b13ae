package words

import "testing"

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
