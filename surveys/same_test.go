package surveys

import (
	"slices"
	"strings"
	"testing"
)

const twoFloors = "frequency_mhz: 880\nfloors: [{name: ground}, {name: '01'}]\ntransmitters: [{id: T1, x: 1, y: 1, floor: ground}]\n"

func TestWhatMakesAReadingTheSame(t *testing.T) {
	for name, c := range map[string]struct {
		held, offered func(*Reading)
		added         int
	}{
		"another floor":                   {func(*Reading) {}, func(r *Reading) { r.Floor = "01" }, 1},
		"the first floor by its name":     {func(*Reading) {}, func(r *Reading) { r.Floor = "ground" }, 0},
		"a floor as Excel writes it":      {func(r *Reading) { r.Floor = "1" }, func(r *Reading) { r.Floor = "01" }, 0},
		"a transmitter in lower case":     {func(r *Reading) { r.Tx = "t1" }, func(*Reading) {}, 0},
		"another height":                  {func(r *Reading) { r.Z = new(1.0) }, func(r *Reading) { r.Z = new(1.5) }, 1},
		"the same height":                 {func(r *Reading) { r.Z = new(1.5) }, func(r *Reading) { r.Z = new(1.50001) }, 0},
		"another frequency":               {func(r *Reading) { r.FrequencyMHz = 880 }, func(r *Reading) { r.FrequencyMHz = 1842 }, 1},
		"another frequency, in settings":  {func(r *Reading) { r.FrequencyMHz = 880 }, func(r *Reading) { r.Settings = "1842 MHz, RBW 100 kHz" }, 1},
		"a frequency that was not stored": {func(*Reading) {}, func(r *Reading) { r.FrequencyMHz = 880 }, 0},
		"a frequency that is not offered": {func(r *Reading) { r.FrequencyMHz = 880 }, func(*Reading) {}, 0},
	} {
		for _, id := range []string{"", "shared"} {
			dir, held, offered := t.TempDir(), sample(id, -50), sample(id, -50)
			put(t, dir, "site.yaml", twoFloors)
			c.held(&held)
			c.offered(&offered)
			store := must(Open(dir))
			must(store.Append(held))
			if got := must(store.Import(Batch{"a", []Reading{offered}}))[0]; got.Added != c.added {
				t.Errorf("%s, with id %q: added %d", name, id, got.Added)
			}
		}
	}
}

func TestAReadingOfUnknownFrequencyStandsForOnlyOne(t *testing.T) {
	store, low, high := must(Open(t.TempDir())), sample("", -50), sample("", -50)
	must(store.Append(low))
	low.FrequencyMHz, high.FrequencyMHz = 880, 1842
	for _, added := range []int{1, 0} {
		if got := must(store.Import(Batch{"a", []Reading{low, high}}))[0]; got.Added != added {
			t.Errorf("added %d, want %d", got.Added, added)
		}
	}
}

func TestFrequenciesAreReadAndKept(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "surveys/a.csv", "tx,x,y,level_dbm,freq\nT1,1,1,-40,2.44\nT1,1,1,-41,880000000\nT1,1,1,-42,low\n")
	walked, told, both := sample("", -50), sample("", -51), sample("", -52)
	walked.Settings, told.FrequencyMHz = "882.5 MHz, RBW 100 kHz", 1842.2
	both.Settings, both.FrequencyMHz = "10 MHz span", 880
	stored := must(must(Open(dir)).Append(walked, told, both))
	loaded := expect(t, dir, 0, -40, -41, -42, -50, -51, -52)
	var got []float64
	for _, r := range loaded {
		got = append(got, r.FrequencyMHz)
	}
	if !slices.Equal(got, []float64{2440, 880, 0, 882.5, 1842.2, 880}) || !slices.Equal(stored, loaded[3:]) {
		t.Errorf("%v; stored %+v", got, stored)
	}
	if loaded[3].Settings != walked.Settings || loaded[5].Settings != "880 MHz, 10 MHz span" {
		t.Errorf("%+v", loaded[3:])
	}
}

func TestMarksForNoValueThatWereStoredAreLeftOut(t *testing.T) {
	dir := t.TempDir()
	store, walked := must(Open(dir)), sample("", -1)
	walked.SpreadDB = 0.4
	must(store.Append(sample("", -50), sample("", 0), sample("", -1), sample("", 0), sample("gone", -200), walked))
	must(0, store.Withdraw("gone"))
	expect(t, dir, 2, -50, -1)
	if _, warnings, _ := Load(dir, building); !strings.Contains(warnings[0], "lines 3 and 5: a level of exactly 0 dBm") || !strings.Contains(warnings[1], "line 4") {
		t.Error(warnings)
	}
}

// The id is the one that the first release gave such a row.
func TestRowsWithoutAnIdKeepTheirIdsAndWithdrawals(t *testing.T) {
	const header, ground, upper = "tx,x,y,floor,level_dbm\n", "T1,1,1,ground,-40\n", "T1,1,1,01,-40\n"
	dir := t.TempDir()
	put(t, dir, "surveys/hand.csv", header+ground+upper)
	id := expect(t, dir, 0, -40, -40)[1].ID
	if id != "row-39965d0a5524ad72-2" {
		t.Fatal(id)
	}
	must(0, must(Open(dir)).Withdraw(id))
	for _, rows := range []string{ground + upper, upper + ground} {
		put(t, dir, "surveys/hand.csv", header+rows)
		if r := expect(t, dir, 0, -40)[0]; r.Floor != "ground" {
			t.Errorf("%q: %+v stands", rows, r)
		}
	}
}

func TestARowCopiedToAnotherFloorIsANewReading(t *testing.T) {
	dir, r := t.TempDir(), sample("a", -50)
	r.Floor = "ground"
	name := must(must(Open(dir)).Append(r))[0].File
	put(t, dir, "surveys/z.csv", "tx,x,y,level_dbm\nT1,1.5,13.522,-50\n")
	typedID, text := expect(t, dir, 0, -50, -50)[1].ID, contentOf(dir, name)
	row := strings.SplitAfter(text, "\n")[1]
	put(t, dir, name, text+row+strings.Replace(row, "ground", "01", 1))
	if got := expect(t, dir, 0, -50, -50, -50); got[1].Floor != "01" || got[2].ID != typedID {
		t.Errorf("%+v", got)
	}
}
