package surveys

import (
	"math"
	"strings"

	"github.com/wallfit/wallfit/internal/table"
)

// identity is the one definition of "the same reading": what it says, to a precision that a spreadsheet keeps.
// Compare two with same, as a frequency that is not known agrees with any.
type identity struct {
	tx, floor      string
	xMM, yMM, zMM  int64
	levelMilliDB   int64
	frequencyKHz   int64 // 0 if not known
	hasZ, censored bool
}

func thousandths(value float64) int64 { return int64(math.Round(value * 1000)) }

func (r Reading) identity() identity {
	id := identity{tx: r.Tx, floor: plainFloor(r.Floor), xMM: thousandths(r.X), yMM: thousandths(r.Y),
		levelMilliDB: thousandths(r.LevelDBm), frequencyKHz: thousandths(r.FrequencyMHz), censored: r.BelowFloor}
	if r.Z != nil {
		id.hasZ, id.zMM = true, thousandths(*r.Z)
	}
	return id
}

// plainFloor undoes what a spreadsheet does to a floor's name, such as writing 01 as 1.
func plainFloor(name string) string {
	if number, ok := table.ParseNumber(name); ok {
		return table.FormatNumber(number)
	}
	return strings.ToLower(name)
}

func (id identity) at(frequencyKHz int64) identity {
	id.frequencyKHz = frequencyKHz
	return id
}

func (id identity) same(other identity) bool {
	return id == other || id.at(0) == other || id == other.at(0)
}

// tally counts readings by their identity.
type tally struct {
	counts         map[identity]int
	frequenciesKHz map[identity][]int64 // the known ones, under the identity with none
}

func newTally(ids []identity) tally {
	t := tally{make(map[identity]int, len(ids)), map[identity][]int64{}}
	for _, id := range ids {
		if t.counts[id]++; t.counts[id] == 1 && id.frequencyKHz != 0 {
			t.frequenciesKHz[id.at(0)] = append(t.frequenciesKHz[id.at(0)], id.frequencyKHz)
		}
	}
	return t
}

// pair gives each of others a partner in the tally that is the same reading, while they last. It returns how many
// of each identity in the tally were taken, and their sum.
func (t tally) pair(others []identity) (taken map[identity]int, pairs int) {
	taken = map[identity]int{}
	take := func(id identity) bool {
		if taken[id] >= t.counts[id] {
			return false
		}
		taken[id]++
		pairs++
		return true
	}
	// Exact partners first, so that a reading of unknown frequency takes none that another needs.
	var single []identity
	for _, id := range others {
		if !take(id) {
			single = append(single, id)
		}
	}
	for _, id := range single {
		if id.frequencyKHz != 0 {
			take(id.at(0))
			continue
		}
		for _, frequencyKHz := range t.frequenciesKHz[id] {
			if take(id.at(frequencyKHz)) {
				break
			}
		}
	}
	return taken, pairs
}
