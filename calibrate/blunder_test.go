package calibrate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/internal/dev/testenv"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

type fieldDay struct {
	site     *site.Site
	readings []surveys.Reading
}

func realDay(t testing.TB, name string) fieldDay {
	dir := testenv.Data(t, "surveys", name)
	s, err := site.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	readings, _, err := surveys.Load(dir, s)
	if err != nil {
		t.Fatal(err)
	}
	return fieldDay{s, readings}
}

func simulatedDay(seed uint64, transmitters, points int, shadowing simulate.Shadowing) fieldDay {
	s := simulate.Office(seed, 880, 48, 2, transmitters)
	readings := simulate.NewWorld(s, seed, shadowing).Readings(simulate.Route(s, points, seed), -105, seed)
	for i := range readings {
		readings[i].Time = time.Unix(int64(1e9+i), 0)
	}
	return fieldDay{s, readings}
}

func (d fieldDay) blunders(t testing.TB) []string {
	v, err := newSurvey(d.site, d.readings, nil)
	if err != nil {
		t.Fatal(err)
	}
	texts, err := v.blunders(t.Context())
	if err != nil || texts == nil {
		t.Fatal(texts, err)
	}
	return texts
}

func saysOnly(texts []string, words ...string) bool {
	return len(texts) == 1 && !slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(texts[0], w) })
}

func (d fieldDay) moveReadings(move func(x, y float64) (float64, float64)) {
	for i := range d.readings {
		d.readings[i].X, d.readings[i].Y = move(d.readings[i].X, d.readings[i].Y)
	}
}

func (d fieldDay) scaleAll(factor float64) {
	scale := func(p *site.Point) { p.X, p.Y = p.X*factor, p.Y*factor }
	d.moveReadings(func(x, y float64) (float64, float64) { return x * factor, y * factor })
	for i := range d.site.Transmitters {
		d.site.Transmitters[i].X *= factor
		d.site.Transmitters[i].Y *= factor
	}
	floor := &d.site.Floors[0]
	floor.Outline = nil
	for i := range floor.Walls {
		scale(&floor.Walls[i].A)
		scale(&floor.Walls[i].B)
	}
}

// changeLevels changes the first transmitter's levels, or all, by how far through the walk they are.
func (d fieldDay) changeLevels(all bool, change func(r *surveys.Reading, progress float64)) {
	for i := range d.readings {
		if all || d.readings[i].Tx == d.site.Transmitters[0].ID {
			change(&d.readings[i], float64(i)/float64(len(d.readings)))
		}
	}
}

var plantedBlunders = []struct {
	name, words string
	plant       func(d fieldDay)
}{
	{"transmitter 12 m off", "position", func(d fieldDay) { d.site.Transmitters[0].X += 12 }},
	{"swapped", "swapped", func(d fieldDay) { d.moveReadings(func(x, y float64) (float64, float64) { return y, x }) }},
	{"mirrored", "mirrored in x", func(d fieldDay) { d.moveReadings(func(x, y float64) (float64, float64) { return 48 - x, y }) }},
	{"readings in feet", "feet for", func(d fieldDay) {
		d.moveReadings(func(x, y float64) (float64, float64) { return x / metresPerFoot, y / metresPerFoot })
	}},
	{"readings in cm", "centimetres", func(d fieldDay) { d.moveReadings(func(x, y float64) (float64, float64) { return x * 100, y * 100 }) }},
	{"project in feet", "feet", func(d fieldDay) { d.scaleAll(1 / metresPerFoot) }},
	{"project in cm", "centimetres", func(d fieldDay) { d.scaleAll(100) }},
	{"project in mm", "millimetres", func(d fieldDay) { d.scaleAll(1000) }},
	{"one EIRP 15 dB off", "the EIRP of", func(d fieldDay) { d.site.Transmitters[0].EIRPDBm = new(15.0) }},
	{"all EIRPs 30 dB high", "too high", func(d fieldDay) {
		for i := range d.site.Transmitters {
			d.site.Transmitters[i].EIRPDBm = new(30.0)
		}
	}},
	{"all levels 20 dB high", "too low", func(d fieldDay) { d.changeLevels(true, func(r *surveys.Reading, _ float64) { r.LevelDBm += 20 }) }},
	{"all slide 15 dB", "drift", func(d fieldDay) { d.changeLevels(true, func(r *surveys.Reading, p float64) { r.LevelDBm -= 15 * p }) }},
	{"one steps 15 dB", "drift", func(d fieldDay) {
		d.changeLevels(false, func(r *surveys.Reading, p float64) { r.LevelDBm -= 15 * math.Round(p) })
	}},
	{"one dies", "died", func(d fieldDay) {
		d.changeLevels(false, func(r *surveys.Reading, p float64) {
			if p > 0.4 {
				r.LevelDBm, r.BelowFloor = -105, true
			}
		})
	}},
}

func detectionStudy(t *testing.T, walks uint64, leastShare float64) {
	for _, b := range plantedBlunders {
		named, other := 0.0, []string{}
		for seed := range walks {
			d := simulatedDay(seed, 3, 120, simulate.Shadowing{SigmaDB: 4, CorrelationM: 4})
			b.plant(d)
			if texts := d.blunders(t); saysOnly(texts, b.words) {
				named++
			} else {
				other = append(other, texts...)
			}
		}
		if t.Logf("%s: named alone in %g of %d simulated walks %.70q", b.name, named, walks, other[:min(2, len(other))]); named < leastShare*float64(walks) {
			t.Errorf("%s is missed too often", b.name)
		}
	}
}

func falseAlarmStudy(t *testing.T, walks uint64) {
	alarms, total := 0, 0
	for _, shadowing := range []simulate.Shadowing{{SigmaDB: 4, CorrelationM: 2}, {SigmaDB: 5, CorrelationM: 4}, {SigmaDB: 6, CorrelationM: 8}} {
		for _, size := range [][2]int{{1, 30}, {1, 300}, {2, 60}, {4, 150}} {
			for seed := range walks {
				total++
				if texts := simulatedDay(uint64(total)+seed<<16, size[0], size[1], shadowing).blunders(t); len(texts) > 0 {
					alarms++
					t.Logf("%v %v: %.150q", shadowing, size, texts)
				}
			}
		}
	}
	if t.Logf("false alarms in %d of %d clean simulated walks", alarms, total); alarms > 1+total/50 {
		t.Error("want at most 2%")
	}
}

func TestPlantedBlundersAreNamed(t *testing.T) { detectionStudy(t, 3, 0.6) }
func TestCleanWalksShowNoBlunder(t *testing.T) { falseAlarmStudy(t, 2) }

func TestLongBlunderRates(t *testing.T) {
	testenv.Long(t)
	detectionStudy(t, 20, 0.7)
	falseAlarmStudy(t, 25)
}

func TestRealSurveysShowNoBlunder(t *testing.T) {
	for _, name := range []string{"auckland", "warsaw", "syl-2400", "tower-2001", "flocklab"} {
		if texts := realDay(t, name).blunders(t); len(texts) > 0 {
			t.Errorf("%s: %q", name, texts)
		}
	}
}

func TestDriftNeedsTimes(t *testing.T) {
	for name, when := range map[string]func(progress float64) time.Time{
		"no times":  func(float64) time.Time { return time.Time{} },
		"only days": func(progress float64) time.Time { return time.Date(2026, 3, 4+int(3*progress), 0, 0, 0, 0, time.UTC) },
	} {
		d := simulatedDay(1, 3, 120, simulate.Shadowing{SigmaDB: 3, CorrelationM: 2})
		d.changeLevels(true, func(r *surveys.Reading, progress float64) { r.LevelDBm -= 20 * progress })
		if texts := d.blunders(t); !saysOnly(texts, "drift") {
			t.Fatalf("with times, a slide of 20 dB gives %q", texts)
		}
		d.changeLevels(true, func(r *surveys.Reading, progress float64) { r.Time = when(progress) })
		if texts := d.blunders(t); strings.Contains(strings.Join(texts, "\n"), "drift") {
			t.Errorf("with %s: %q", name, texts)
		}
	}
}

func TestRowsSortedByFloorShowNoDrift(t *testing.T) {
	if texts := realDay(t, "cetc-2400").blunders(t); strings.Contains(strings.Join(texts, "\n"), "drift") {
		t.Errorf("%q", texts)
	}
}

func TestAucklandBlunderOfPlace(t *testing.T) {
	const directions = 24
	for i := range 2 * directions {
		d := realDay(t, "auckland")
		tx := &d.site.Transmitters[i/directions]
		right := tx.Point()
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / directions)
		tx.X, tx.Y = tx.X+12*cos, tx.Y+12*sin
		texts := d.blunders(t)
		if !saysOnly(texts, tx.ID, "position") {
			t.Errorf("%s at %.1f, %.1f: %q", tx.ID, tx.X, tx.Y, texts)
			continue
		}
		var x, y float64
		_, where, _ := strings.Cut(texts[0], "about ")
		if _, err := fmt.Sscanf(where, "(%f, %f)", &x, &y); err != nil || math.Hypot(x-right.X, y-right.Y) > 3 {
			t.Errorf("%s stood at %v: %s", tx.ID, right, texts[0])
		}
	}
}

func TestBlundersLeadTheWarnings(t *testing.T) {
	d := simulatedDay(1, 2, 60, simulate.Shadowing{SigmaDB: 3, CorrelationM: 2})
	d.scaleAll(100)
	result, err := Fit(t.Context(), d.site, d.readings, Options{Model: MultiWall})
	if err != nil || len(result.Blunders) != 1 || result.Warnings[0] != result.Blunders[0] {
		t.Fatal(result, err)
	}
}

func TestBlunderSearchStopsWhenCancelled(t *testing.T) {
	d := simulatedDay(1, 2, 60, simulate.Shadowing{SigmaDB: 3, CorrelationM: 2})
	v, _ := newSurvey(d.site, d.readings, nil)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := v.blunders(ctx); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
