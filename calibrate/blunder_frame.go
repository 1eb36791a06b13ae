package calibrate

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/wallfit/wallfit/surveys/site"
)

const metresPerFoot = 0.3048

// frame is a way in which coordinates may disagree with the plan.
type frame struct {
	fault, cure string
	move        func(site.Point) site.Point // undoes it
}

func (q *inquiry) frames() []frame {
	sumX, sumY := q.low.X+q.high.X, q.low.Y+q.high.Y
	flip := func(fault, cure string, xSign, xAdd, ySign, yAdd float64) frame {
		return frame{fault, cure, func(p site.Point) site.Point { return site.Point{X: xAdd + xSign*p.X, Y: yAdd + ySign*p.Y} }}
	}
	scale := func(fault string, factor float64) frame {
		return flip("have the wrong scale, "+fault, fmt.Sprintf("multiply their x and y by %.4g", factor), factor, 0, factor, 0)
	}
	return []frame{
		{"have x and y swapped", "exchange their x and y", func(p site.Point) site.Point { return site.Point{X: p.Y, Y: p.X} }},
		flip("be mirrored in x", fmt.Sprintf("replace their x by %.6g - x", sumX), -1, sumX, 1, 0),
		flip("be mirrored in y, as when y runs down a picture", fmt.Sprintf("replace their y by %.6g - y", sumY), 1, 0, -1, sumY),
		flip("be mirrored in both x and y (turned half round)", fmt.Sprintf("replace their x by %.6g - x and their y by %.6g - y", sumX, sumY), -1, sumX, -1, sumY),
		flip("be mirrored in x", "change the sign of their x", -1, 0, 1, 0),
		flip("be mirrored in y", "change the sign of their y", 1, 0, -1, 0),
		scale("feet for metres", metresPerFoot), scale("inches for metres", metresPerFoot/12),
		scale("centimetres for metres", 0.01), scale("millimetres for metres", 0.001),
		scale("metres on a plan in feet (convert the plan too)", 1/metresPerFoot),
	}
}

// wrongFrames tries each frame on the readings, on the transmitters, and on both against the walls.
func (q *inquiry) wrongFrames(ctx context.Context, misplaced []suspicion) (found []suspicion, err error) {
	const byChance, byChanceEach, mostSpreadLeft = 22, 3, 0.92
	for _, who := range []struct {
		name                   string
		readings, transmitters bool
	}{{"the readings", true, false}, {"the transmitters in site.yaml", false, true}, {"both the readings and the transmitters", true, true}} {
		if !who.readings && len(q.samples) < 2 {
			continue // that is one misplaced transmitter
		}
		for _, f := range q.frames() {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			moveReading, moveTransmitter := unmoved, unmoved
			if who.readings {
				moveReading = f.move
			}
			if who.transmitters {
				moveTransmitter = f.move
			}
			broughtIn := q.shareInside(moveReading, moveTransmitter) - q.shareInside(unmoved, unmoved)
			if broughtIn < -0.1 {
				continue
			}
			var gain, before, after float64
			for _, s := range q.samples {
				e := q.explain(s, movedPlace(q.site.Transmitters[s.tx].Place, moveTransmitter), moveReading)
				gain, before, after = gain+s.gain(e), before+s.asGiven.spreadDB, after+e.spreadDB
			}
			count := float64(len(q.samples))
			surplus := gain - byChance - byChanceEach*count
			if broughtIn > 0.25 && gain > 0 {
				surplus += (byChance + byChanceEach*count) * broughtIn // few walks lie outside their building
			} else if after > mostSpreadLeft*before {
				continue
			}
			// A lone transmitter can be moved to mimic any mirror, and a wrong place is the commoner blunder.
			if len(q.samples) == 1 && len(misplaced) == 1 && misplaced[0].surplus > 0 && broughtIn < 0.1 && gain < misplaced[0].surplus+placeByChance {
				continue
			}
			found = append(found, suspicion{-1, fmt.Sprintf("%s seem to %s: put right, their error goes from %.1f to %.1f dB; check a few against the plan, %s, and fit again",
				who.name, f.fault, before/count, after/count, f.cure), surplus})
		}
	}
	return found, nil
}

// shareInside returns the lesser of the shares of readings and of transmitters that lie within the building's box.
func (q *inquiry) shareInside(moveReading, moveTransmitter func(site.Point) site.Point) float64 {
	if !q.drawn || len(q.samples) == 0 {
		return 1
	}
	marginM := math.Hypot(q.high.X-q.low.X, q.high.Y-q.low.Y) / 20
	inside := func(p site.Point) float64 {
		if p.X < q.low.X-marginM || p.X > q.high.X+marginM || p.Y < q.low.Y-marginM || p.Y > q.high.Y+marginM {
			return 0
		}
		return 1
	}
	var readings, transmitters float64
	for _, s := range q.samples {
		transmitters += inside(moveTransmitter(q.site.Transmitters[s.tx].Point()))
		for _, i := range s.rows {
			readings += inside(moveReading(q.rows[i].at)) / float64(len(s.rows))
		}
	}
	return min(readings, transmitters) / float64(len(q.samples))
}

// projectScale finds a whole project in the wrong unit. The levels cannot show it, as an offset absorbs any scale,
// so it goes by the sizes of things.
func (q *inquiry) projectScale() string {
	var doorsM, wallsM, pathsM []float64
	for _, floor := range q.site.Floors {
		for _, wall := range floor.Walls {
			lengthM := math.Hypot(wall.A.X-wall.B.X, wall.A.Y-wall.B.Y)
			wallsM = append(wallsM, lengthM)
			if strings.Contains(strings.ToLower(wall.Material), "door") {
				doorsM = append(doorsM, lengthM)
			}
		}
	}
	for _, i := range q.heard() {
		pathsM = append(pathsM, q.rows[i].distanceM)
	}
	say := func(evidence, unit string, factor float64) string {
		return fmt.Sprintf("the whole project seems to have the wrong scale, %s for metres: %s; check a known length, multiply every x and y of the walls, transmitters and readings by %g, and fit again", unit, evidence, factor)
	}
	// Indoors a typical path is 3 to 50 m long, and a door 0.7 to 1.2 m wide.
	pathM, acrossM := middleOf(pathsM), math.Hypot(q.high.X-q.low.X, q.high.Y-q.low.Y)
	if pathM > 250 && acrossM > 700 && (len(wallsM) == 0 || middleOf(wallsM) > 40) {
		evidence := fmt.Sprintf("the building is %.0f m across, and a typical reading %.0f m from its transmitter", acrossM, pathM)
		if pathM > 3000 || acrossM > 25000 || len(wallsM) > 0 && middleOf(wallsM) > 1000 {
			return say(evidence, "millimetres", 0.001)
		}
		return say(evidence, "centimetres", 0.01)
	}
	// Loading bays have doors of 3 m too, but they are few, and some ordinary door is drawn beside them.
	const leastDoors = 6
	if len(doorsM) >= leastDoors {
		narrow := 0
		for _, doorM := range doorsM {
			if doorM < 1.8 {
				narrow++
			}
		}
		if doorM := middleOf(doorsM); doorM > 2.3 && doorM < 3.8 && narrow <= len(doorsM)/20 {
			return say(fmt.Sprintf("a typical door is %.1f m wide", doorM), "feet", metresPerFoot)
		}
	}
	return ""
}
