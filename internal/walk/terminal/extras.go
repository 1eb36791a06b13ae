package terminal

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
	"github.com/wallfit/wallfit/internal/walk"
	"github.com/wallfit/wallfit/surveys"
)

// ReferenceKeys and AcceptanceKeys are what the user can also type, on an ordinary walk and on a test.
const (
	ReferenceKeys  = `  ref X Y   take a reference reading, 1 to 5 m from a transmitter of unknown EIRP`
	AcceptanceKeys = `  v DAQ     give the last point a voice quality, from 1 to 5
  up DBM    give the last point an uplink level`
)

// referencePoint names a reading from which a fit takes the level of a transmitter whose EIRP is not known.
const referencePoint = "reference"

func (d *dialogue) keys() string {
	if d.session.Acceptance() != "" {
		return Keys + "\n" + AcceptanceKeys
	}
	return Keys + "\n" + ReferenceKeys
}

func (d *dialogue) hintAtReference(earlier []surveys.Reading) {
	referenced := map[string]bool{}
	for _, reading := range earlier {
		referenced[reading.Tx] = referenced[reading.Tx] || strings.EqualFold(reading.Point, referencePoint)
	}
	var unknown []string
	for _, tx := range d.session.Transmitters {
		if tx.EIRPDBm == nil && !referenced[tx.ID] && d.session.Acceptance() == "" {
			unknown = append(unknown, tx.ID)
		}
	}
	if len(unknown) > 0 {
		d.say("%s %s no eirp_dbm: stand 1 to 5 m from %s in plain sight, and type ref X Y to fix the level.",
			words.First(3, unknown), words.Agree(len(unknown), "has", "have"), words.Agree(len(unknown), "it", "each"))
	}
}

func (d *dialogue) takeReference(ctx context.Context, position string) error {
	if d.session.Acceptance() != "" {
		return mistake{errors.New("an acceptance test needs no reference reading")}
	}
	return d.takeTyped(ctx, referencePoint, position)
}

func (d *dialogue) takeTyped(ctx context.Context, name, position string) error {
	place, err := parsePosition(position)
	if err != nil {
		return mistake{err}
	}
	place.Floor = d.floor
	return d.takeNew(ctx, walk.Point{Name: name, Place: place}, false)
}

// score adds a voice quality, or else an uplink level, to every band's reading at the last point.
func (d *dialogue) score(voice bool, text string) error {
	number, isNumber := table.ParseNumber(strings.TrimSpace(text))
	scores, what := accept.Scores{UplinkDBm: &number}, fmt.Sprintf("uplink %g dBm", number)
	if voice {
		scores, what = accept.Scores{VoiceQuality: &number}, fmt.Sprintf("voice quality %g", number)
	}
	switch cause := surveyfile.ImpossibleScores(scores.UplinkDBm, scores.VoiceQuality); {
	case d.session.Acceptance() == "":
		return mistake{errors.New("only an acceptance test records voice quality and uplink")}
	case len(d.taken) == 0:
		return mistake{errors.New("take a reading first: this walk has no point yet")}
	case !isNumber:
		return mistake{errors.New("type a number after it, such as v 3.4 or up -88")}
	case cause != "":
		return mistake{errors.New(cause)}
	}
	last := &d.taken[len(d.taken)-1]
	readings, err := d.session.Score(idsOf(last.readings), scores)
	if err != nil {
		return err
	}
	last.readings = readings
	d.result("saved %s: %s", d.describe(last.Point), what)
	return nil
}
