package plainjson

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestOnlyEmptyListsDifferFromTheStandardLibrary(t *testing.T) {
	type row struct {
		Name   string             `json:"name"`
		Levels []float64          `json:"levels"`
		Hidden []int              `json:"hidden,omitempty"`
		Losses map[string]float64 `json:"losses"`
		Height *float64           `json:"height"`
	}
	losses := map[string]float64{"b": 1e-7, "a": 2.5}
	var got, want strings.Builder
	if err := Write(&got, []row{{Name: "<étage>", Losses: losses}}); err != nil {
		t.Fatal(err)
	}
	standard := json.NewEncoder(&want)
	standard.SetIndent("", "  ")
	standard.SetEscapeHTML(false)
	if err := standard.Encode([]row{{Name: "<étage>", Losses: losses, Levels: []float64{}}}); err != nil {
		t.Fatal(err)
	}
	if got.String() != want.String() {
		t.Errorf("got\n%swant\n%s", &got, &want)
	}
}
