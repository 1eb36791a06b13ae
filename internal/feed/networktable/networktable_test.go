package networktable

import (
	"bytes"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	header = "id,part,from,port,length_m,cable,setting_db\n"

	// Couplers of 10 and 6 dB and then a splitter, worked by hand in two bands.
	workedTree = header + `C1,ten,source,,30
A,antenna,C1,tap,5
C2,six,C1,through,25
B,antenna,C2,tap,5
S1,2-way splitter,C2,,25
C,antenna,S1,,10
D,antenna,S1,,30
`
)

func known(output site.FeedOutput, gainDBi float64) Known {
	s := site.New("", 800)
	s.Bands, s.Feed = []site.Band{{FrequencyMHz: 2700}}, &site.Feed{Source: site.FeedSource{FeedOutput: output}}
	s.AntennaTypes = map[string]site.AntennaType{"omni": {GainDBi: &gainDBi}}
	parts := catalogue.Usual()
	parts.Parts = append(parts.Parts,
		catalogue.Part{Name: "ten", Kind: catalogue.Coupler, LossDB: 10, ThroughDB: 0.7},
		catalogue.Part{Name: "six", Kind: catalogue.Coupler, LossDB: 6, ThroughDB: 1.5},
		catalogue.Part{Name: "four", Kind: catalogue.Splitter, LossDB: 7, Ways: 4},
		catalogue.Part{Name: "flat", Kind: catalogue.Cable, LossDB: 10})
	return Known{Site: s, Catalogue: parts, Cable: "LDF4-50A", Antennas: []string{"A", "B", "C", "D"}}
}

func budget(t testing.TB, text string, k Known) *feed.Result {
	t.Helper()
	own, err := Parse("mine.csv", []byte(text), k, table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var loads []feed.Load
	for _, id := range own.Network.AntennasUnder(own.Network[0].ID) {
		loads = append(loads, feed.Load{ID: id, Aim: site.Aim{Type: "omni"}, PlannedDBm: []float64{0, 0}})
	}
	return feed.Budget(k.Site, k.Catalogue, own.Network, loads, own.TurnedDownDB)
}

func expectDB(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 0.05) {
		t.Errorf("%s is %.2f, want %.2f", what, got, want)
	}
}

func TestTheWorkedTree(t *testing.T) {
	r := budget(t, workedTree, known(site.FeedOutput{PowerDBm: 33, Carriers: 8}, 2))
	for b, eirpsDBm := range [][]float64{{13.53, 15.13, 14.30, 13.01}, {11.22, 11.20, 8.45, 5.92}} {
		for a, want := range eirpsDBm {
			expectDB(t, r.Antennas[a].ID+" at "+r.Bands[b].Name, r.Antennas[a].EIRPsDBm[b], want)
		}
	}
	bill := []feed.Item{
		{Part: "LDF4-50A", Quantity: 130, Unit: feed.Metres, UnitPrice: 6, Cost: 780},
		{Part: "connector", Quantity: 14, Unit: feed.Each, UnitPrice: 12, Cost: 168},
	}
	if !slices.Equal(r.Bill[:2], bill) || r.Cost != 780+168+40+4*35 || !r.PlaceholderPrices {
		t.Errorf("got %+v", r.Bill)
	}
	if got := r.Network.CommonTo([]string{"B", "D"}); got.ID != "C2" || !slices.Equal(r.Network.AntennasUnder("C2"), []string{"B", "C", "D"}) {
		t.Errorf("B and D have %s in common", got.ID)
	}
}

// A design guide's chain: 1.3 dB of trunk, a four-way splitter of 7 dB, and 0.98 dB of branch.
func TestTheWorkedChain(t *testing.T) {
	k := known(site.FeedOutput{PowerDBm: 33}, 2.15)
	k.Catalogue.Parts[slices.IndexFunc(k.Catalogue.Parts, func(p catalogue.Part) bool { return p.Kind == catalogue.Connector })].K1 = 0
	a := budget(t, header+"S,four,source,,13,flat\nA,antenna,S,,9.8,flat\n", k).Antennas[0]
	expectDB(t, "the port", a.PortDBm, 23.72)
	expectDB(t, "the EIRP", a.EIRPDBm, 25.87)
}

func TestThePowersOfASourceAreKeptApart(t *testing.T) {
	const direct = header + "A,antenna,source,,0\n"
	expectDB(t, "one of 40 channels", budget(t, direct, known(site.FeedOutput{PowerDBm: 30, Carriers: 40}, 0)).Bands[0].PerCarrierDBm, 14)
	for boostDB, want := range map[float64]float64{0: 12.2, 3: 15.2} {
		r := budget(t, direct, known(site.FeedOutput{PowerDBm: 43, ResourceBlocks: 100, ReferenceBoostDB: boostDB}, 0))
		expectDB(t, "the reference power", *r.Bands[0].ReferenceDBm, want)
		expectDB(t, "the port", r.Antennas[0].PortDBm, want)
		expectDB(t, "the carrier", r.Bands[0].PerCarrierDBm, 43)
	}
}

func TestRowsMayComeInAnyOrderAndReadBack(t *testing.T) {
	k := known(site.FeedOutput{PowerDBm: 33}, 2)
	want := budget(t, header+"d,antenna,pad,,0\nPAD,Variable Attenuator,BDA,,12.5,lmr-400,2.25\nBDA,source,,,,,4\n", k)
	expectDB(t, "the port", want.Antennas[0].PortDBm, 33-4-1.504-0.089-2.25)
	var written bytes.Buffer
	if err := Write(&written, want); err != nil {
		t.Fatal(err)
	}
	if got := budget(t, written.String(), k); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	for _, c := range []struct {
		old, new string
		line     int
		want     string
	}{
		{"C1,ten,source", "C1,ten,S1", 2, "loop through C1, C2 and S1"},
		{"C2,six,C1", "C2,six,C2", 4, "loop through C2,"},
		{"2-way splitter", "2-way spliter", 6, `did you mean "2-way splitter"`},
		{"2-way splitter", "LMR-400", 6, "no splitter, coupler or attenuator"},
		{"D,antenna,S1", "D,antenna,S2", 8, `"S2", which has no row`},
		{"D,antenna,S1", "C,antenna,S1", 8, "on line 7 too"},
		{"D,antenna,S1", "E,antenna,S1", 8, `no antenna "E"`},
		{"D,antenna,S1", "D,antenna,C", 8, "0 outputs"},
		{"D,antenna,S1", "D,antenna,source", 8, "1 output and none left"},
		{"D,antenna", "D,omni", 8, `not of type "omni"`},
		{"S1,,10\nD,antenna,S1,,", "S1,out 1,10\nD,antenna,S1,1,", 8, "output 1 of S1 is used on line 7 too"},
		{"D,antenna,S1,", "D,antenna,S1,out 3", 8, "S1 has no output 3"},
		{"C1,through", "C1,tap", 4, "tap port of C1 is used twice"},
		{"C2,tap", "C2,", 5, "does not say from which port"},
		{",,30\nA", ",,\nA", 2, "no length_m"},
		{",,30\nA", ",,-30\nA", 2, "length_m of -30"},
		{",,30\nA", ",,30,LDF5\nA", 2, `no cable "LDF5"`},
		{"C1,ten", "C1,variable attenuator", 2, "no setting"},
	} {
		_, err := Parse("mine.csv", []byte(strings.Replace(workedTree, c.old, c.new, 1)), known(site.FeedOutput{}, 0), table.Options{})
		if f, ok := errors.AsType[*fault.Error](err); !ok || f.Line != c.line || f.Next == "" || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s on line %d", c.new, err, c.want, c.line)
		}
	}
}

func TestCableMustReachTheAntennas(t *testing.T) {
	k := known(site.FeedOutput{}, 0)
	k.Site.Floors = []site.Floor{{Name: "ground", HeightM: 30}, {Name: "top"}}
	for want, places := range map[string]map[string]site.Place{
		"": {"A": {X: 35}, "C": {X: 60}, "D": {X: 80, Floor: "top"}},
		"3: A is 40.0 m from source, and only 35.0 m of": {"A": {X: 40}},
		"8: D is 50.0 m from C, and only 40.0 m of":      {"C": {X: 40}, "D": {X: 80, Floor: "top"}},
	} {
		k.Places = places
		if _, err := Parse("mine.csv", []byte(workedTree), k, table.Options{}); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestASplittersPortsKeepTheirNumbers(t *testing.T) {
	network := budget(t, header+"S,four,source,,1\nA,antenna,S,,1\nB,antenna,S,out 4,1\nC,antenna,S,1,1\n", known(site.FeedOutput{}, 0)).Network
	if got := []string{network[2].Port, network[3].Port, network[4].Port}; !slices.Equal(got, []string{"out 2", "out 4", "out 1"}) {
		t.Errorf("got %q", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(workedTree)
	f.Add(header + "d,antenna,pad,,0\nPAD,variable attenuator,BDA,,12.5,lmr-400,2.25\nBDA,source,,,,,4\n")
	k := known(site.FeedOutput{PowerDBm: 30}, 0)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := Parse("mine.csv", []byte(text), k, table.Options{}); err != nil {
			return
		}
		r := budget(t, text, k)
		if !r.Whole() || slices.ContainsFunc(r.Antennas, func(a feed.Delivered) bool { return !(a.PortDBm <= 30) }) {
			t.Errorf("took %+v", r)
		}
	})
}
