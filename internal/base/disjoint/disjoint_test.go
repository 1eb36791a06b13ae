package disjoint

import (
	"reflect"
	"testing"
)

func TestUnitingIsTransitive(t *testing.T) {
	s := New(6)
	for _, pair := range [][2]int{{4, 0}, {2, 5}, {3, 4}, {0, 3}} {
		s.Unite(pair[0], pair[1])
	}
	if got := s.Members(); !reflect.DeepEqual(got, [][]int{{0, 3, 4}, {1}, {2, 5}}) {
		t.Error(got)
	}
}
