package report

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/model/proof"
)

// soundStudy is a walk of 100 places that hears each of ten transmitters, within 3 dB of their simulated levels.
func soundStudy() *study {
	s := &study{basis: separateWalk}
	for i := range 1000 {
		r := reading{simulatedDBm: -50 - float64(i%31), heldOutDBm: math.NaN(), beforeDBm: math.NaN()}
		r.Tx, r.X, r.Y = fmt.Sprint("A", i%10), float64(i/10%10*2), float64(i/100*2)
		r.LevelDBm = r.simulatedDBm + 0.1 + float64(i%7-3)
		s.readings = append(s.readings, r)
	}
	return s
}

func TestVerdictIsEarned(t *testing.T) {
	silence := func(r *reading, where bool) {
		if where {
			r.LevelDBm, r.BelowFloor = -105, true
		}
	}
	for _, c := range []struct {
		name   string
		change func(i int, r *reading)
		want   proof.Verdict
		says   string
	}{
		{"sound", func(int, *reading) {}, proof.Pass, ""},
		{"a dead antenna", func(_ int, r *reading) { silence(r, r.Tx == "A3") }, proof.Fail, "A3 was not heard at 100 of 100"},
		{"a dead antenna that was expected to be weak", func(_ int, r *reading) {
			if silence(r, r.Tx == "A3"); r.BelowFloor {
				r.simulatedDBm = -92
			}
		}, proof.Fail, "A3 was not heard"},
		{"a silent room", func(_ int, r *reading) { silence(r, r.X > 15 && r.Y > 15) }, proof.Fail, "near x 16 m, y 16 m"},
		{"an antenna that comes and goes", func(i int, r *reading) { silence(r, i%50 == 3) }, proof.Fail, "A3 was not heard at 20 of 100"},
		{"one dropped reading", func(i int, r *reading) { silence(r, i == 500) }, proof.Pass, ""},
		{"silence where the model is near the floor", func(_ int, r *reading) {
			if silence(r, r.X > 15); r.BelowFloor {
				r.simulatedDBm = -99
			}
		}, proof.Pass, ""},
		{"one weak antenna among many", func(_ int, r *reading) {
			if r.Tx == "A3" {
				r.LevelDBm -= 15
			}
		}, proof.Fail, "A3 is 14.9 dB weaker"},
		{"one spot", func(_ int, r *reading) { r.X, r.Y = r.X/100, r.Y/100 }, proof.Unproven, "only 1 place"},
		{"one level", func(_ int, r *reading) { r.simulatedDBm, r.LevelDBm = -60, -61 }, proof.Unproven, "within 6 dB"},
		{"a third left out", func(i int, r *reading) { r.leftOut = i%3 == 0 }, proof.Unproven, "334 of the 1000"},
		{"thin and wrong", func(i int, r *reading) { r.leftOut, r.LevelDBm = i > 5, r.LevelDBm-9 }, proof.Fail, "weaker than simulated"},
	} {
		s := soundStudy()
		for i := range s.readings {
			c.change(i, &s.readings[i])
		}
		j := s.judge()
		if said := fmt.Sprint(j.failures(), j.unproven); j.verdict() != c.want || !strings.Contains(said, c.says) {
			t.Errorf("%s: %s, %s; want %s, %s", c.name, j.verdict(), said, c.want, c.says)
		}
	}
}

func TestOnlyHeldOutErrorsAreJudged(t *testing.T) {
	for _, c := range []struct {
		fittedDB, heldOutDB float64
		want                proof.Verdict
	}{{0, 3, proof.Fail}, {20, 1, proof.Pass}, {0, math.NaN(), proof.Unproven}} {
		s := soundStudy()
		s.basis = fitted
		for i := range s.readings {
			r := &s.readings[i]
			r.simulatedDBm, r.heldOutDBm = r.LevelDBm+c.fittedDB, r.LevelDBm+c.heldOutDB
		}
		if got := s.judge().verdict(); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestCopiedColumnProvesNothing(t *testing.T) {
	s := soundStudy()
	s.basis = foreign
	for i := range s.readings {
		s.readings[i].simulatedDBm = s.readings[i].LevelDBm
	}
	if got := s.judge().verdict(); got != proof.Unproven {
		t.Errorf("got %s", got)
	}
}
