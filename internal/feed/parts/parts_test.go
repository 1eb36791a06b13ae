package parts

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/feed/catalogue"
	"github.com/wallfit/wallfit/internal/feed/route"
	"github.com/wallfit/wallfit/internal/table"
)

// few is small enough for every network of six antennas to be listed.
const few = `part,kind,price,loss_db,through_db,ways,k1,k2
thin,cable,4,,,,0.4,0.0009
plug,connector,3,0.1,,,,
two,splitter,40,3.3,,2,,
three,splitter,52,5.2,,3,,
four,splitter,61,6.5,,4,,
c6,coupler,47,6,1.7,,,
c13,coupler,43,13,0.6,,,
p4,attenuator,21,4,,,,
dial,variable,95,5,0.5,,,
`

func randomTree(random *rand.Rand, first, count int) *route.Node {
	node := &route.Node{Antenna: -1, RouteM: float64(1 + random.IntN(40))}
	if count == 1 {
		node.Antenna = first
		return node
	}
	ways := min(count, []int{2, 2, 2, 3, 4}[random.IntN(5)])
	for way := range ways {
		share := count
		if way < ways-1 {
			share = 1 + random.IntN(count-(ways-1-way))
		}
		node.Children = append(node.Children, randomTree(random, first, share))
		first, count = first+share, count-share
	}
	return node
}

func randomProblem(t *testing.T, random *rand.Rand, antennas int, parts string) Problem {
	t.Helper()
	c, _, err := catalogue.Parse("parts", []byte(parts), table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p := Problem{Tree: &route.Node{Children: []*route.Node{randomTree(random, 0, antennas)}}, FrequencyMHz: 1800, Catalogue: c, Cables: c.Of(catalogue.Cable)}
	p.LengthM, p.JumperM, p.ReachDB = func(n *route.Node) float64 { return n.RouteM }, 0.5, 200
	for range antennas {
		lowDBm := 10 + 8*random.Float64()
		p.Windows = append(p.Windows, Window{lowDBm, lowDBm + 0.2 + 3*random.Float64()})
	}
	return p
}

// whole is one complete choice of parts for a branch, with the levels at its input that it can take.
type whole struct{ lowDBm, highDBm, cost float64 }

// every lists each choice of parts for some branches that leave from one place, and compares none of them.
func every(p Problem, nodes []*route.Node, lengthM float64) (all []whole) {
	var ends []whole
	pads := junctionPaddings(p.Catalogue)
	switch node := nodes[0]; {
	case len(nodes) > 1:
		ends = everyDivision(p, nil, nodes)
	case node.Antenna < 0:
		return every(p, node.Children, node.RouteM)
	default:
		ends, pads, lengthM = []whole{{p.Windows[node.Antenna].LowDBm, p.Windows[node.Antenna].HighDBm, 0}}, AntennaPaddings(p.Catalogue), node.RouteM
	}
	plug := p.Catalogue.Connector()
	for _, cable := range p.Cables {
		runDB := (cable.K1*math.Sqrt(p.FrequencyMHz)+cable.K2*p.FrequencyMHz)*lengthM/100 + 2*plug.LossDB
		for _, pad := range pads {
			for _, end := range ends {
				all = append(all, whole{end.lowDBm + pad.LeastDB + runDB, end.highDBm + pad.MostDB + runDB, end.cost + pad.Price() + cable.Price*lengthM + 2*plug.Price})
			}
		}
	}
	return all
}

func everyDivision(p Problem, groups [][]*route.Node, rest []*route.Node) (all []whole) {
	if len(rest) > 0 {
		all = everyDivision(p, append(slices.Clone(groups), rest[:1:1]), rest[1:])
		for i := range groups {
			joined := slices.Clone(groups)
			joined[i] = append(slices.Clone(groups[i]), rest[0])
			all = append(all, everyDivision(p, joined, rest[1:])...)
		}
		return all
	}
	if len(groups) == 1 {
		return nil
	}
	var choices [][]whole
	for _, group := range groups {
		choices = append(choices, every(p, group, p.JumperM))
	}
	for _, part := range p.Catalogue.Parts {
		if ports := part.Ports(); len(ports) == len(groups) {
			all = append(all, everyPairing(part.Price, ports, choices)...)
			if slices.Reverse(ports); part.Kind == catalogue.Coupler {
				all = append(all, everyPairing(part.Price, ports, choices)...)
			}
		}
	}
	return all
}

func everyPairing(price float64, ports []catalogue.Port, choices [][]whole) []whole {
	sofar := []whole{{math.Inf(-1), math.Inf(1), price}}
	for i, port := range ports {
		var next []whole
		for _, a := range sofar {
			for _, b := range choices[i] {
				if both := (whole{max(a.lowDBm, b.lowDBm+port.LossDB), min(a.highDBm, b.highDBm+port.LossDB), a.cost + b.cost}); both.lowDBm < both.highDBm {
					next = append(next, both)
				}
			}
		}
		sofar = next
	}
	return sofar
}

// audit adds up a built network.
func audit(p Problem, b *Branch) whole {
	w := whole{math.Inf(-1), math.Inf(1), b.Part.Price}
	if a := b.Node.Antenna; a >= 0 {
		w.lowDBm, w.highDBm = p.Windows[a].LowDBm, p.Windows[a].HighDBm
	}
	for _, next := range b.Next {
		under := audit(p, next)
		w = whole{max(w.lowDBm, under.lowDBm), min(w.highDBm, under.highDBm), w.cost + under.cost}
	}
	pads, plug := InRow(b.Pads...), p.Catalogue.Connector()
	lossDB := b.Port.LossDB + b.Cable.LossAtDB(p.FrequencyMHz)*b.LengthM/100 + 2*plug.LossAtDB(p.FrequencyMHz)
	return whole{w.lowDBm + pads.LeastDB + lossDB, w.highDBm + pads.MostDB + lossDB, w.cost + pads.Price() + b.Cable.Price*b.LengthM + 2*plug.Price}
}

func expectBruteForce(t *testing.T, p Problem) (built int) {
	t.Helper()
	all, solution, leastDBm := every(p, p.Tree.Children, 0), Solve(p), math.Inf(1)
	for _, w := range all {
		leastDBm = min(leastDBm, w.lowDBm)
	}
	if got := solution.LeastDBm(); got != leastDBm && math.Abs(got-leastDBm) > 1e-6 {
		t.Fatalf("the least power is %g dBm, and brute force gives %g", got, leastDBm)
	}
	for _, overDB := range []float64{-0.01, 0.01, 1, 3, 50} {
		limitDBm, least := min(leastDBm, 100)+overDB, math.Inf(1)
		for _, w := range all {
			if w.lowDBm < limitDBm {
				least = min(least, w.cost)
			}
		}
		trunk := solution.Cheapest(limitDBm)
		if (trunk == nil) != math.IsInf(least, 1) {
			t.Fatalf("at %g dBm there is a network: %t, and brute force's costs %g", limitDBm, trunk != nil, least)
		}
		if trunk != nil {
			if got := audit(p, trunk); math.Abs(got.cost-least) > 1e-6 || got.lowDBm > min(got.highDBm, limitDBm) {
				t.Fatalf("at %g dBm the network is %+v, and brute force's costs %g", limitDBm, got, least)
			}
			built++
		}
	}
	return built
}

func TestThePartsEqualBruteForce(t *testing.T) { compareTrees(t, 6, 6, 6, 2, 2, 1) }

func TestLongThePartsEqualBruteForce(t *testing.T) {
	testenv.Long(t)
	compareTrees(t, 8, 8, 8, 8, 8, 8)
}

// compareTrees takes the number of random trees to try with one antenna, with two, and so on.
func compareTrees(t *testing.T, trees ...int) {
	random := rand.New(rand.NewPCG(1, 2))
	for i, count := range trees {
		antennas, built := i+1, 0
		for range count {
			parts := few
			if antennas <= 4 {
				parts += "thick,cable,9,,,,0.11,0.0004\n"
			}
			built += expectBruteForce(t, randomProblem(t, random, antennas, parts))
		}
		if built < count {
			t.Errorf("only %d networks of %d antennas could be built, which is too few to compare", built, antennas)
		}
	}
}

func TestALimitOnTheWorkStillGivesSoundNetworks(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 5 {
		p := randomProblem(t, random, 14, catalogue.UsualTable)
		p.Cables, p.ReachDB = p.Cables[:1], 10
		exact := Solve(p)
		p.MostSteps = 10
		rough := Solve(p)
		got, least := audit(p, rough.Cheapest(200)), audit(p, exact.Cheapest(200))
		if got.lowDBm > got.highDBm || got.cost < least.cost || got.cost > 1.15*least.cost || math.Abs(rough.LeastDBm()-exact.LeastDBm()) > 1e-6 {
			t.Errorf("got %+v from %g dBm, against %+v from %g", got, rough.LeastDBm(), least, exact.LeastDBm())
		}
	}
}
