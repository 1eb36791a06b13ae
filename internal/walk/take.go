package walk

import (
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/wallfit/wallfit/internal/model/extent"
	"github.com/wallfit/wallfit/internal/walk/meter"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// A flat battery looks just like a dead spot, so this many in a row get a remark.
const quietPointsToRemark = 5

// Point is a place to take readings at.
type Point struct {
	ID       string // makes a repeated request harmless; empty: a new one
	Name     string
	Place    site.Place
	Replaces []string // the ids of readings that these stand in for
}

// Progress is one sample on the way to a reading of Transmitters[Tx].
type Progress struct {
	Tx, Done, Total int
	LevelDBm        float64
}

// Taken is a point that is on disk.
type Taken struct {
	Readings []surveys.Reading // one for each transmitter
	Warnings []string
}

// Take reads every transmitter at a point, and returns once all the readings are on disk. progress may be nil.
func (s *Session) Take(ctx context.Context, point Point, progress func(Progress)) (Taken, error) {
	if _, err := s.Site.FloorIndex(point.Place.Floor); err != nil {
		return Taken{}, err
	}
	s.StandAt(point.Place)
	measured := make([]meter.Reading, len(s.Transmitters))
	for i := range measured {
		sampling := meter.Sampling{Samples: s.config.Samples, Over: s.config.Over}
		if progress != nil {
			sampling.Progress = func(done, total int, levelDBm float64) { progress(Progress{i, done, total, levelDBm}) }
		}
		var err error
		if measured[i], err = s.meter.Read(ctx, s.frequencyHz(i), sampling); err != nil {
			return Taken{}, err
		}
	}
	return s.Save(point, measured)
}

// Save stores what was measured at a point, one for each transmitter, and returns once it is on disk.
func (s *Session) Save(point Point, measured []meter.Reading) (Taken, error) {
	readings := make([]surveys.Reading, len(measured))
	for i, m := range measured {
		readings[i] = surveys.Reading{
			Point: point.Name, Tx: s.Transmitters[i].ID, Place: point.Place,
			LevelDBm: toHundredth(m.LevelDBm), BelowFloor: m.BelowFloor,
			AntennaGainDBi: s.config.AntennaGainDBi, CableLossDB: s.config.CableLossDB,
			Time: time.Now(), Samples: m.Samples, SpreadDB: toHundredth(m.SpreadDB),
			FrequencyMHz: m.FrequencyHz / 1e6, Instrument: s.Instrument(), Settings: s.meter.Settings(m.FrequencyHz) + s.detector(), Simulated: s.Simulated(),
		}
		if point.ID != "" {
			readings[i].ID = fmt.Sprintf("%s-%d", point.ID, i+1)
		}
		if m.Overloaded {
			readings[i].Settings += ", input overloaded"
		}
	}
	replaced, warnings := s.keepScores(point.Replaces, readings)
	stored, err := s.store.Replace(replaced, readings...)
	if err != nil {
		levels := make([]string, len(readings))
		for i, reading := range readings {
			levels[i] = DescribeLevel(reading)
		}
		return Taken{}, fmt.Errorf("the reading at (%.10g, %.10g) is NOT on disk (%s): %w", point.Place.X, point.Place.Y, strings.Join(levels, ", "), err)
	}
	return Taken{stored, append(warnings, s.remarks(point.Place, measured)...)}, nil
}

// Withdraw takes readings out of the survey. The files keep them.
func (s *Session) Withdraw(ids []string) error { return s.store.Withdraw(ids...) }

// DescribeLevel gives a reading's transmitter and level in a few words.
func DescribeLevel(reading surveys.Reading) string {
	if reading.BelowFloor {
		return fmt.Sprintf("%s below the floor (at or under %.1f dBm)", reading.Tx, reading.LevelDBm)
	}
	return fmt.Sprintf("%s %.1f dBm", reading.Tx, reading.LevelDBm)
}

func toHundredth(value float64) float64 { return math.Round(value*100) / 100 }

func (s *Session) remarks(place site.Place, measured []meter.Reading) (warnings []string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for i, m := range measured {
		id := s.Transmitters[i].ID
		if m.Overloaded {
			warnings = append(warnings, id+" is strong enough here to overload the analyser and read low; withdraw this point, and measure further from it")
		}
		if s.quietPoints[i]++; !m.BelowFloor {
			s.quietPoints[i] = 0
		} else if s.quietPoints[i] == quietPointsToRemark {
			warnings = append(warnings, fmt.Sprintf("%s has been below the noise floor at %d points in a row; if you expected to hear it, check that it is still on", id, quietPointsToRemark))
		}
	}
	if building := extent.Of(s.Site.Floors...); building.FarOutside(place.Point()) {
		warnings = append(warnings, fmt.Sprintf("that position is %.0f m outside the building; if it is a slip, undo it", building.OutsideM(place.Point())))
	}
	return warnings
}
