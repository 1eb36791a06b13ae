package walls

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/stats"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

// Unit is a unit of length that a drawing may be in.
type Unit struct {
	Name    string
	Metres  float64
	rarity  float64 // how much more evidence it needs, as a log-likelihood
	aliases string
}

var units = []Unit{
	{"mm", 0.001, 0, "millimetre millimetres millimeter millimeters"},
	{"cm", 0.01, 0, "centimetre centimetres centimeter centimeters"},
	{"dm", 0.1, 4, "decimetre decimetres decimeter decimeters"},
	{"m", 1, 0, "metre metres meter meters"},
	{"in", 0.0254, 0, "inch inches"},
	{"ft", 0.3048, 2.5, "foot feet"},
}

// UnitNamed finds a unit by its symbol or its name.
func UnitNamed(name string) (Unit, bool) {
	name = strings.ToLower(strings.TrimSpace(name))
	for _, u := range units {
		if name == u.Name || slices.Contains(strings.Fields(u.aliases), name) {
			return u, true
		}
	}
	return Unit{}, false
}

// DeclaredUnit returns the unit that a file claims to be in. It is zero if that is none of the usual ones.
func DeclaredUnit(d *strokes.Sheet) Unit {
	if at := slices.IndexFunc(units, func(u Unit) bool { return u.Metres == d.DeclaredUnitM }); at >= 0 {
		return units[at]
	}
	return Unit{}
}

// proportions are measurements of a drawing in its own unit, from which that unit can be told.
type proportions struct {
	size     geom.Point // without far strays
	lengths  []float64  // of a sample of strokes, drawn by length
	spacings []float64  // from each of those to the nearest parallel stroke
	doors    []float64  // radii of swings that have a leaf
	strokes  int
}

// measure compares a fixed number of strokes with all the others, so its time grows in step with the drawing.
func measure(wallStrokes, all []strokes.Stroke) proportions {
	const sampled = 150
	var p proportions
	total := 0.0
	for _, s := range wallStrokes {
		total += s.Length()
	}
	var ends []geom.Point
	// A frame round the sheet must not take the whole sample.
	most := 10 * total / float64(len(wallStrokes))
	weight := func(s strokes.Stroke) float64 { return min(s.Length(), most) }
	total = 0
	for _, s := range wallStrokes {
		total += weight(s)
	}
	passed := 0.0
	for i, s := range wallStrokes {
		passed += weight(s)
		spacing, measured := 0.0, false
		for (float64(len(p.lengths))+0.5)*total < passed*sampled {
			if !measured {
				spacing, measured = nearestParallel(wallStrokes, i), true
			}
			p.lengths, ends = append(p.lengths, s.Length()), append(ends, s.A, s.B)
			if !math.IsInf(spacing, 1) {
				p.spacings = append(p.spacings, spacing)
			}
		}
	}
	p.size, p.doors, p.strokes = sizeWithoutStrays(ends), doorWidths(all), len(wallStrokes)
	return p
}

func sizeWithoutStrays(points []geom.Point) geom.Point {
	at := func(share float64) geom.Point {
		var xs, ys []float64
		for _, p := range points {
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
		return geom.Point{X: stats.Quantile(xs, share), Y: stats.Quantile(ys, share)}
	}
	middle, bulk := at(0.5), at(0.8).Distance(at(0.2))
	points = slices.DeleteFunc(points, func(p geom.Point) bool { return bulk > 0 && p.Distance(middle) > 20*bulk })
	return at(0.995).Sub(at(0.005))
}

func nearestParallel(drawn []strokes.Stroke, self int) float64 {
	s := drawn[self]
	f, length := line{Segment: s.Segment}.frame(), s.Length()
	nearest := math.Inf(1)
	for _, other := range drawn {
		a, b := f.Local(other.A), f.Local(other.B)
		if a.X > b.X {
			a, b = b, a
		}
		apart := math.Abs(a.Y+b.Y) / 2
		if apart < nearest && apart > 1e-3*length && math.Abs(a.Y-b.Y) < 0.02*(b.X-a.X) &&
			min(b.X, length)-max(a.X, 0) > 0.25*length && (s.Bulge == 0) == (other.Bulge == 0) {
			nearest = apart
		}
	}
	return nearest
}

func doorWidths(drawn []strokes.Stroke) []float64 {
	const sampled = 150
	var swings []swing
	for _, stroke := range drawn {
		if s, ok := swingOf(stroke, quarterTurnDegrees); ok {
			swings = append(swings, s)
		}
	}
	var widths []float64
	for i := 0; i < len(swings); i += 1 + len(swings)/sampled {
		s, nearSquared := swings[i], math.Pow(0.13*swings[i].radius(), 2)
		atHinge := func(p geom.Point) bool { p = p.Sub(s.hinge); return p.Dot(p) < nearSquared }
		if slices.ContainsFunc(drawn, func(stroke strokes.Stroke) bool {
			if stroke.Bulge != 0 || !atHinge(stroke.A) && !atHinge(stroke.B) {
				return false
			}
			_, isLeaf := s.leafSide(stroke.Segment)
			return isLeaf
		}) {
			widths = append(widths, s.radius())
		}
	}
	return widths
}

// usually is the density of ln(value) where values scatter about a usual one by a factor of e^spread.
func usually(value, usual, spread float64) float64 {
	z := math.Log(value/usual) / spread
	return math.Exp(-z*z/2) / spread
}

func meanLog(values []float64, unitM float64, density func(metres float64) float64) float64 {
	const surprise = 0.005 // any value may be something else altogether
	sum := 0.0
	for _, value := range values {
		sum += math.Log(density(value*unitM) + surprise)
	}
	return sum / max(1, float64(len(values)))
}

// likelihood is the log-likelihood that a building has these proportions in a unit. The strokes of one
// drawing are far from independent, so each kind of measurement counts as only a few.
func (p proportions) likelihood(unitM float64) float64 {
	room := func(m float64) float64 { return 0.7*usually(m, 3, 0.6) + 0.3*usually(m, 9, 0.9) } // or a hall
	spacing := room
	if p.twoFaced() {
		spacing = func(m float64) float64 { return 0.75*usually(m, 0.18, 0.55) + 0.1*usually(m, 0.03, 0.7) + 0.15*room(m) }
	}
	sizeZ := math.Log(max(p.size.X, p.size.Y)*unitM/30) / 1.1
	if sizeZ < -0.5 {
		sizeZ = -0.5 + 2*(sizeZ+0.5) // a large building is likelier than a shed
	}
	weight := min(1, 0.1+float64(p.strokes)/30) // a sketch of a few lines may be of anything
	return weight*3*meanLog(p.spacings, unitM, spacing) - sizeZ*sizeZ/2 +
		weight*1.5*meanLog(p.lengths, unitM, func(m float64) float64 { return usually(m, 5, 1.1) }) +
		min(float64(len(p.doors)), 3)*meanLog(p.doors, unitM, func(m float64) float64 { return usually(m, 0.85, 0.22) })
}

// twoFaced reports that the nearest parallel stroke is mostly the other face of a wall, not the far side of a room.
func (p proportions) twoFaced() bool {
	return len(p.spacings) > 0 && stats.Quantile(p.spacings, 0.5) < 0.2*stats.Quantile(p.lengths, 0.5)
}

// bySizeAlone reports that the drawing shows nothing of a known size, such as a door or a wall's thickness.
func (p proportions) bySizeAlone() bool { return !p.twoFaced() && len(p.doors) == 0 }

// plausible reports whether a unit gives a building at all.
func (p proportions) plausible(unitM float64) bool {
	sizeM, doorM, wallM := max(p.size.X, p.size.Y)*unitM, stats.Quantile(p.doors, 0.5)*unitM, stats.Quantile(p.spacings, 0.75)*unitM
	doorsFit := doorM > 0.55 && doorM < 1.3
	return sizeM > 2 && sizeM < 3000 && (len(p.doors) < 3 || doorsFit || p.twoFaced() && wallM > 0.08 && wallM < 0.45) &&
		(!p.twoFaced() || wallM > 0.04)
}

// describe says what the drawing would show in a unit.
func (p proportions) describe(unitM float64) string {
	var facts []string
	if p.twoFaced() {
		facts = append(facts, fmt.Sprintf("walls %s thick", length(stats.Quantile(p.spacings, 0.5)*unitM)))
	}
	if len(p.doors) > 0 {
		facts = append(facts, fmt.Sprintf("doors %s wide", length(stats.Quantile(p.doors, 0.5)*unitM)))
	}
	return strings.Join(append(facts, "about "+length(max(p.size.X, p.size.Y)*unitM)+" across"), ", ")
}

func length(metres float64) string {
	switch {
	case metres >= 10:
		return fmt.Sprintf("%.0f m", metres)
	case metres >= 0.05:
		return fmt.Sprintf("%.2g m", metres)
	}
	return fmt.Sprintf("%.2g mm", metres*1000)
}

// credible reports that nothing is odd in a unit, however much likelier another may be.
func (p proportions) credible(unitM float64) bool {
	sizeM, doorM, wallM := max(p.size.X, p.size.Y)*unitM, stats.Median(p.doors)*unitM, stats.Median(p.spacings)*unitM
	return sizeM > 2.5 && sizeM < 500 && (len(p.doors) == 0 || doorM > 0.55 && doorM < 1.3) && (!p.twoFaced() || wallM > 0.06 && wallM < 0.9)
}

type scoredUnit struct {
	Unit
	score float64
}

// rankUnits weighs the proportions against the unit that the file declares. The likeliest unit comes first.
func rankUnits(p proportions, declaredM float64) (ranked []scoredUnit) {
	const fewStrokes = 20
	trust := 2.0
	if p.bySizeAlone() && p.strokes < fewStrokes {
		trust = 4
	}
	for _, u := range units {
		prior := -u.rarity
		if u.Metres == declaredM {
			prior = trust
		}
		ranked = append(ranked, scoredUnit{u, p.likelihood(u.Metres) + prior})
	}
	slices.SortStableFunc(ranked, func(a, b scoredUnit) int { return cmp.Compare(b.score, a.score) })
	return ranked
}

// chooseUnit says why it chose. It overrules a declared unit only if that gives something odd.
func chooseUnit(p proportions, declared Unit) (Unit, string, error) {
	const clearLead, overwhelmingLead = 1.5, 5
	ranked := rankUnits(p, declared.Metres)
	best, second := ranked[0].Unit, ranked[1].Unit
	credible := declared.Metres > 0 && (p.credible(declared.Metres) ||
		p.bySizeAlone() && p.plausible(declared.Metres) && max(p.size.X, p.size.Y)*declared.Metres < 500)
	// Templates come in millimetres or inches, so any other unit was somebody's choice.
	chosen := declared.Name != "mm" && declared.Name != "in"
	switch {
	case !p.plausible(best.Metres):
		return best, "", unitQuestion("no usual unit gives a likely building, so it may be drawn to a paper scale", p, []Unit{best, second})
	case best == declared, credible && chosen && !p.bySizeAlone() && p.likelihood(best.Metres) < p.likelihood(declared.Metres)+overwhelmingLead:
		return declared, "as the file declares; that gives " + p.describe(declared.Metres), nil
	case credible:
		return best, "", unitQuestion("its unit cannot be told safely", p, []Unit{best, declared})
	case ranked[0].score-ranked[1].score < clearLead && p.plausible(second.Metres):
		return best, "", unitQuestion("its unit cannot be told safely", p, []Unit{best, second})
	case declared.Metres == 0:
		return best, "the file declares none, and " + best.Name + " gives " + p.describe(best.Metres), nil
	}
	return best, fmt.Sprintf("the file declares %s, which would give %s; %s gives %s",
		declared.Name, p.describe(declared.Metres), best.Name, p.describe(best.Metres)), nil
}

func unitQuestion(cause string, p proportions, likeliest []Unit) error {
	q := &Question{Cause: cause, Flag: "units",
		Next: "give --units (mm, cm, m, in or ft), or --scale with the metres in one drawing unit"}
	for _, u := range likeliest {
		q.Choices = append(q.Choices, Choice{u.Name, p.describe(u.Metres)})
	}
	return q
}
