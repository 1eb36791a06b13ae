package refine_test

import (
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"testing"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys/site"
)

func wall(x1, y1, x2, y2 float64, material string) site.Wall {
	return site.Wall{A: site.Point{X: x1, Y: y1}, B: site.Point{X: x2, Y: y2}, Material: material}
}

// terrace is a row of rooms 4 m wide with a brick wall between each two, of which only the first four are walked.
func terrace() (*site.Site, []site.Place) {
	s := site.New("Terrace", 2400)
	s.Floors = []site.Floor{{Name: "ground"}}
	for i := range 12 {
		s.Floors[0].Walls = append(s.Floors[0].Walls, wall(4*float64(i+1), -10, 4*float64(i+1), 20, "brick"))
	}
	s.Transmitters = []site.Transmitter{{ID: "T1", Place: site.Place{X: 1, Y: 5}, EIRPDBm: new(0.0)}}
	var places []site.Place
	for x := 0.7; x < 15; x++ {
		for y := 0.5; y < 10; y++ {
			places = append(places, site.Place{X: x, Y: y})
		}
	}
	return s, places
}

func TestWallsBeyondThoseWalkedCostInFull(t *testing.T) {
	s, places := terrace()
	model := refined(t, s, walk(s, places, 1))
	p, from := model.On(s), s.Transmitters[0].Place
	wallsDB := func(walls float64) float64 {
		return p.LossDB(from, site.Place{X: 4*walls + 2, Y: 5}) - p.DistanceLossDB(4*walls+1)
	}
	brickDB := model.WallLossDB["brick"]
	if thirdDB := wallsDB(3) - wallsDB(2); thirdDB > 0.7*brickDB {
		t.Fatalf("the third wall costs %.1f dB: the curve is not concave, so this shows nothing", thirdDB)
	}
	if furtherDB := wallsDB(10) - wallsDB(3); furtherDB < 7*brickDB-0.1 {
		t.Errorf("seven more walls cost %.1f dB, and one costs %.1f", furtherDB, brickDB)
	}
	if searchedDB := p.WallsLossDB(10 * p.LossOfWallDB(site.WallRef{Wall: 8})); math.Abs(searchedDB-wallsDB(10)) > 3 {
		t.Errorf("a search takes ten walls for %.1f dB, and the model for %.1f", searchedDB, wallsDB(10))
	}
}

func TestLowExponentEndsWithTheWalk(t *testing.T) {
	s, places := terrace()
	s.Floors[0].Walls, s.Model.Exponent = nil, new(1.0)
	readings := walk(s, places, 1)
	s.Model.Exponent = nil
	model := refined(t, s, readings)
	if decadeDB := model.DistanceLossDB(200) - model.DistanceLossDB(20); model.Exponent > 1.7 || decadeDB < 19.5 {
		t.Errorf("an exponent of %.2f, and %.1f dB a decade beyond the walk", model.Exponent, decadeDB)
	}
}

func TestLiftShaftKeepsItsWholeLoss(t *testing.T) {
	s, places := terrace()
	// Readings behind the shaft take no notice of it, as if the signal went round.
	places = slices.DeleteFunc(places, func(p site.Place) bool { return p.X > 5 && p.X < 7 && p.Y > 4 && p.Y < 6 })
	readings := walk(s, places, 1)
	s.Floors[0].Walls = append(s.Floors[0].Walls, wall(5, 4, 7, 4, "lift"), wall(7, 4, 7, 6, "lift"), wall(7, 6, 5, 6, "lift"), wall(5, 6, 5, 4, "lift"))
	model := refined(t, s, readings)
	p, from := model.On(s), s.Transmitters[0].Place
	if extraDB := p.LossDB(from, site.Place{X: 6, Y: 5}) - p.LossDB(from, site.Place{X: 6, Y: 8}); extraDB < 26 {
		t.Errorf("inside a shaft of 30 dB is %.1f dB worse than beside it", extraDB)
	}
}

func TestCorrectionStaysWithItsTransmitter(t *testing.T) {
	s, readings := office(200)
	clean, tx := refined(t, s, readings), s.Transmitters[1]
	spot := site.Place{X: tx.X + 9, Y: 7}
	for i := range readings {
		if r := &readings[i]; r.Tx == tx.ID {
			r.LevelDBm += 8 * math.Exp(-math.Pow(math.Hypot(r.X-spot.X, r.Y-spot.Y)/4, 2))
		}
	}
	model := refined(t, s, readings)
	p := model.On(s)
	if gainDB, share := p.Correction(tx, spot); gainDB < 2.5 || share >= 1 {
		t.Errorf("a lobe of 8 dB is corrected by %.1f, leaving %.2f of σ", gainDB, share)
	}
	if leakDB := clean.On(s).LossDB(tx.Place, spot) - p.LossDB(tx.Place, spot); leakDB > 2.5 {
		t.Errorf("an antenna planned in the transmitter's place inherits %.1f dB of its lobe", leakDB)
	}
	moved := tx
	moved.X++
	for _, other := range []site.Transmitter{{ID: "planned", Place: tx.Place}, moved} {
		if gainDB, share := p.Correction(other, spot); gainDB != 0 || share != 1 {
			t.Errorf("%+v is corrected by %g dB, leaving %g of σ", other, gainDB, share)
		}
	}
}

func checkFinite(t *testing.T, what string, model *pathloss.Model, s *site.Site) {
	t.Helper()
	p, tx := model.On(s), s.Transmitters[0]
	places := []site.Place{tx.Place, {X: 20, Y: 3}, {X: -500, Y: 900}}
	for i, lossDB := range p.LossesDB(tx.Place, places) {
		gainDB, share := p.Correction(tx, places[i])
		if sum := lossDB + gainDB + share + p.WallsLossDB(10); math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Errorf("%s: a loss of %g dB, corrected by %g with a share of %g", what, lossDB, gainDB, share)
		}
	}
}

func TestModelOutlivesEditsToTheSite(t *testing.T) {
	s, readings := office(60)
	model := refined(t, s, readings)
	from, to := site.Place{X: 3, Y: 7}, site.Place{X: 17, Y: 7}
	beforeDB := model.On(s).LossDB(from, to)
	slices.Reverse(s.Floors[0].Walls)
	if afterDB := model.On(s).LossDB(from, to); math.Abs(afterDB-beforeDB) > 1e-3 {
		t.Errorf("reordering the walls turned %.2f dB into %.2f", beforeDB, afterDB)
	}
	s.Floors[0].Walls = append(s.Floors[0].Walls, wall(10, 6, 10, 8, "steel door"))
	if addedDB := model.On(s).LossDB(from, to) - beforeDB; addedDB < 12.9 {
		t.Errorf("a new door of 13 dB adds %.1f", addedDB)
	}
	for name, edit := range map[string]func(*site.Site){
		"no walls":         func(s *site.Site) { s.Floors[0].Walls = nil },
		"one wall":         func(s *site.Site) { s.Floors[0].Walls = s.Floors[0].Walls[:1] },
		"a floor renamed":  func(s *site.Site) { s.Floors[0].Name = "basement" },
		"a floor added":    func(s *site.Site) { s.Floors = append([]site.Floor{{Name: "basement"}}, s.Floors...) },
		"another building": func(s *site.Site) { s.Floors = simulate.Office(9, 900, 90, 3, 1).Floors },
	} {
		edited, _ := office(0)
		edit(edited)
		checkFinite(t, name, &model, edited)
	}
}

func TestDamagedRefinementIsRefusedOrHarmless(t *testing.T) {
	s, readings := office(30)
	data, _ := json.Marshal(refined(t, s, readings).Refinement)
	for _, span := range regexp.MustCompile(`:(-?[0-9][0-9.e-]*|"[^"]*")`).FindAllSubmatchIndex(data, -1) {
		for _, value := range []string{"0", "-1", "1e308", "1e-320", "null", `""`, `"AAAA"`} {
			model, _ := pathloss.Starting(s)
			if json.Unmarshal(slices.Concat(data[:span[2]], []byte(value), data[span[3]:]), &model.Refinement) == nil {
				checkFinite(t, string(data[max(0, span[2]-20):span[2]])+value, &model, s)
			}
		}
	}
}

func FuzzRefinement(f *testing.F) {
	s, readings := office(3)
	data, _ := json.Marshal(refined(f, s, readings).Refinement)
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		if model, _ := pathloss.Starting(s); json.Unmarshal(data, &model.Refinement) == nil {
			checkFinite(t, "fuzzed", &model, s)
		}
	})
}
