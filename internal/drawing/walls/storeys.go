package walls

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/wallfit/wallfit/internal/base/geom"
)

const (
	lowestStoreyM, highestStoreyM = 2.2, 10

	// Storeys of one building share their shell, and each has walls of its own. The top and the foot of walls
	// drawn in three dimensions have none, and lines left at a stray height share nothing.
	leastShared, leastOwn = 0.2, 0.03
)

// storey is one of several floors that are drawn over each other.
type storey struct {
	name    string
	heightM float64 // to the next; 0 if not known
	holds   func(layer int32, elevation float32) bool
}

// storeys returns the floors of the drawing from the bottom up: nearly always one, with no name.
func (f *finder) storeys(s sketch) []storey {
	faces := withRole(s.lines, wall)
	for _, candidates := range [][]storey{f.storeysByElevation(faces), f.storeysByName()} {
		if len(candidates) > 1 && f.differ(faces, candidates) {
			return candidates
		}
	}
	return []storey{wholeSheet}
}

var wholeSheet = storey{holds: func(int32, float32) bool { return true }}

// differ reports that some two storeys in turn are alike enough, and unlike enough, to be floors of one building.
func (e *effort) differ(faces []line, storeys []storey) bool {
	own := func(this, other storey) []line {
		return slices.DeleteFunc(slices.Clone(faces), func(l line) bool { return !this.holds(l.layer, l.elevation) || other.holds(l.layer, l.elevation) })
	}
	for i := 1; i < len(storeys); i++ {
		below, above := own(storeys[i-1], storeys[i]), own(storeys[i], storeys[i-1])
		a, b := e.sharedShare(below, above), e.sharedShare(above, below)
		if max(a, b) >= leastShared && (max(a, b) <= 1-leastOwn || len(storeys) > 3) {
			return true
		}
	}
	return false
}

// sharedShare is the share of the length of lines along which others run.
func (e *effort) sharedShare(lines, others []line) float64 {
	const sameM = 0.12
	if len(lines) == 0 {
		return 0
	}
	return 1 - totalLengthM(e.cutAway(lines, others, func(_, _ line) float64 { return sameM }))/totalLengthM(lines)
}

func (f *finder) storeysByElevation(faces []line) (found []storey) {
	const stepM, slackM = 0.25, 0.5
	lengthsM := map[float64]float64{}
	for _, l := range faces {
		if elevationM := float64(l.elevation) * f.plan.UnitM; math.Abs(elevationM) < farthestM {
			lengthsM[math.Round(elevationM/stepM)*stepM] += l.Length()
		}
	}
	mostM := slices.Max(append(slices.Collect(maps.Values(lengthsM)), 0))
	var levelsM []float64
	for _, levelM := range slices.Sorted(maps.Keys(lengthsM)) {
		if lengthsM[levelM] > leastShared*mostM && (len(levelsM) == 0 || levelM-levelsM[len(levelsM)-1] >= lowestStoreyM) {
			levelsM = append(levelsM, levelM)
		}
	}
	for i, levelM := range levelsM {
		fromM, toM, heightM := math.Inf(-1), math.Inf(1), 0.0
		if i > 0 {
			fromM = levelM - slackM
		}
		if i+1 < len(levelsM) {
			if toM, heightM = levelsM[i+1]-slackM, levelsM[i+1]-levelM; heightM > highestStoreyM {
				return nil
			}
		}
		found = append(found, storey{fmt.Sprintf("level %g m", levelM), heightM, func(_ int32, elevation float32) bool {
			return float64(elevation)*f.plan.UnitM >= fromM && float64(elevation)*f.plan.UnitM < toM
		}})
	}
	return found
}

// storeysByName goes by layers such as L1-WALL and L2-WALL. Layers that name no storey belong to all.
func (f *finder) storeysByName() (found []storey) {
	numberOf, withWalls := map[int32]int{}, map[int]bool{}
	for i, l := range f.layers {
		if number, ok := storeyNumber(l.Name); ok {
			numberOf[int32(i)], withWalls[number] = number, withWalls[number] || l.role == wall && l.strokes > 0
		}
	}
	for _, number := range slices.Sorted(maps.Keys(withWalls)) {
		if withWalls[number] {
			found = append(found, storey{name: fmt.Sprintf("level %d", number), holds: func(layer int32, _ float32) bool {
				own, named := numberOf[layer]
				return !named || own == number
			}})
		}
	}
	return found
}

var (
	numberedStorey = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(` (?:l|lv|lvl|level|f|fl|flr|floor|storey|story|niveau|nivel|piano|planta|piso|etage|og|этаж) (\d{1,2}) ` +
			`| (\d{1,2}) (?:(?:st|nd|rd|th) )?(?:(?:f|fl|floor|og|etage|этаж) |[层層階])`)
	})
	digits = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\d+|\pL+`) })

	// namedStoreys lists the words for each storey from the basement up.
	namedStoreys = []string{
		"basement cellar keller kg ug sotano interrato подвал", "ground gf eg erdgeschoss rdc rez baja terra terreno terreo",
		"first ff og obergeschoss premier primera primo 一层", "second segunda secondo 二层", "third tercera terzo 三层",
	}
)

// storeyNumber reads which floor a name is for, if it says.
func storeyNumber(name string) (int, bool) {
	parts := digits().FindAllString(strings.ToLower(name), -1)
	if match := numberedStorey().FindStringSubmatch(" " + strings.Join(parts, " ") + " "); match != nil {
		number, err := strconv.Atoi(cmp.Or(match[1], match[2]))
		return number, err == nil
	}
	for i, list := range namedStoreys {
		if slices.ContainsFunc(strings.Fields(list), func(word string) bool { return slices.Contains(parts, word) }) {
			return i - 1, true
		}
	}
	return 0, false
}

var titleWords = anyOf(`<floor> <level> <plan> <planta <piano <piso <etage geschoss <niveau <nivel <grundriss этаж 平面`)

// titles returns the labels in a box, in metres, that are the title of a floor plan: one for each storey named.
func (f *finder) titles(box geom.Box, s storey) (titles []string) {
	const longestTitle = 40
	seen := map[int]bool{}
	for _, l := range f.drawing.Labels {
		if len(l.Text) > longestTitle || !box.Contains(l.At.Scale(f.plan.UnitM)) || f.layers[l.Layer].Hidden || !s.holds(l.Layer, l.Elevation) {
			continue
		}
		name := fold(l.Text)
		if number, ok := storeyNumber(l.Text); ok && !seen[number] && titleWords.MatchString(name) && !signpostWords.MatchString(name) {
			seen[number], titles = true, append(titles, strings.Join(strings.Fields(l.Text), " "))
		}
	}
	return titles
}

// signpostWords mark a label such as "up to first floor", which is no title.
var signpostWords = anyOf(`<to> <up> <down> <dn> <from> <above <below <over> <a> <al> <vers> <zum> <finish <ffl>`)

// warnOfOverlaidLayers catches two versions of a floor, or two storeys, whose layers' names do not give them away.
func (f *finder) warnOfOverlaidLayers(s sketch) {
	const leastAlike, mostAlike, mostCompared = 0.4, 0.9, 4
	if len(slices.DeleteFunc(slices.Clone(f.layers), func(l layer) bool { return l.role != wall })) < 2 {
		return
	}
	byLayer := make([][]line, len(f.layers))
	for _, l := range withRole(s.lines, wall) {
		byLayer[l.layer] = append(byLayer[l.layer], l)
	}
	slices.SortStableFunc(byLayer, func(a, b []line) int { return cmp.Compare(len(b), len(a)) })
	byLayer = slices.DeleteFunc(byLayer[:min(len(byLayer), mostCompared)], func(lines []line) bool { return len(lines) == 0 })
	for i, a := range byLayer {
		for _, b := range byLayer[:i] {
			if ab, ba := f.sharedShare(a, b), f.sharedShare(b, a); min(ab, ba) > leastAlike && max(ab, ba) < mostAlike {
				f.warnf("layers %q and %q share some walls and differ in others, as two storeys or two versions of a floor do; if so, leave one out with --layer NAME=ignore",
					f.layers[b[0].layer].Name, f.layers[a[0].layer].Name)
				return
			}
		}
	}
}
