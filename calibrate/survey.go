package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/surveys"
	"github.com/wallfit/wallfit/surveys/site"
)

// No path loses more than this and is still heard by any analyser.
const maxLossDB = 250

// survey is the readings that can be fitted, each reduced to what a model needs of it.
type survey struct {
	site      *site.Site
	start     pathloss.Model
	materials []string // sorted
	rows      []row
	warnings  []string
	loans     []loan // from the other bands

	// readings has one for each row, with the noise floor applied. It is nil for a table of paths.
	readings []surveys.Reading
	reach    pathloss.Reach
}

// row is one path and its loss.
type row struct {
	input int // its index among those given
	file  string
	line  int

	tx, floor int // indices into the site's; tx is -1 in a table of paths
	at        site.Point

	distanceM float64
	crossings []crossing
	floors    int // passed through

	// level = chainDB - lossDB. The loss is at the site's frequency, and less the EIRP where that is not known.
	lossDB, chainDB float64
	censored        bool // the loss is at least lossDB
}

type crossing struct {
	material int
	count    float64
}

func (r *row) where() string {
	if r.file == "" {
		return fmt.Sprintf("reading %d", r.input+1)
	}
	return fault.Where(r.file, r.line)
}

func (r *row) cross(material int, count float64) {
	if at := slices.IndexFunc(r.crossings, func(c crossing) bool { return c.material == material }); at >= 0 {
		r.crossings[at].count += count
	} else if count != 0 {
		r.crossings = append(r.crossings, crossing{material, count})
	}
}

func newSurvey(s *site.Site, readings []surveys.Reading, noiseFloorDBm *float64) (*survey, error) {
	v := &survey{site: s, materials: s.WallMaterials(), rows: make([]row, 0, len(readings)), readings: make([]surveys.Reading, 0, len(readings))}
	v.start, v.warnings = pathloss.Starting(s)
	transmitters := map[string]int{}
	for i, tx := range s.Transmitters {
		transmitters[tx.ID] = i
	}
	start := v.start.On(s)
	var impossible []string
	for i, reading := range readings {
		r, known := row{input: i, file: reading.File, line: reading.Line, at: reading.Place.Point()}, false
		var err error
		if r.tx, known = transmitters[reading.Tx]; !known {
			_, err = s.Transmitter(reading.Tx)
		} else {
			r.floor, err = s.FloorIndex(reading.Floor)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.where(), err)
		}
		if noiseFloorDBm != nil && reading.LevelDBm <= *noiseFloorDBm {
			reading.LevelDBm, reading.BelowFloor = *noiseFloorDBm, true
		}
		tx := s.Transmitters[r.tx]
		reading.Place = v.start.Receiver(tx.Place, reading.Place)
		source := pathloss.SourceOf(s, tx)
		source.FrequencyMHz = cmp.Or(reading.FrequencyMHz, source.FrequencyMHz)
		r.chainDB = start.SentDBm(source, reading.Place) + reading.ReceiverGainDB()
		r.lossDB, r.censored = r.chainDB-reading.LevelDBm, reading.BelowFloor
		if cause := whyImpossible(reading, tx, r.lossDB); cause != "" {
			impossible = append(impossible, r.where()+": "+cause+", so it is left out")
			continue
		}
		v.add(r, start.Path(tx.Place, reading.Place))
		v.readings = append(v.readings, reading)
	}
	v.warnings = append(v.warnings, firstFew(impossible)...)
	return v, nil
}

func whyImpossible(reading surveys.Reading, tx site.Transmitter, lossDB float64) string {
	sum := lossDB + reading.X + reading.Y
	if reading.Z != nil {
		sum += *reading.Z
	}
	switch {
	case math.IsNaN(sum) || math.IsInf(sum, 0):
		return "its level or a coordinate is not a number"
	case tx.EIRPDBm != nil && lossDB <= 0:
		return fmt.Sprintf("%g dBm is more than %s sends (check the sign, and its eirp_dbm)", reading.LevelDBm, tx.ID)
	case lossDB > maxLossDB || lossDB < -maxLossDB/4:
		return fmt.Sprintf("%g dBm is no level that an analyser reads", reading.LevelDBm)
	}
	return ""
}

func (v *survey) add(r row, path site.Path) {
	r.distanceM, r.floors = path.DistanceM, path.Floors
	for _, wall := range path.Walls {
		material, _ := slices.BinarySearch(v.materials, v.site.Floors[wall.Floor].Walls[wall.Wall].Material)
		r.cross(material, 1)
	}
	if !r.censored {
		v.reach.Extend(v.site, path)
	}
	v.rows = append(v.rows, r)
}

// firstFew keeps a file that is wrong throughout from filling the result with warnings.
func firstFew(warnings []string) []string {
	const most = 1000
	if len(warnings) <= most {
		return warnings
	}
	return append(warnings[:most], fmt.Sprintf("%d more rows are left out in the same way", len(warnings)-most))
}

func (v *survey) placed() bool { return v.readings != nil }

// eirpUnknown reports whether the row's transmitter needs a fitted offset.
func (v *survey) eirpUnknown(r *row) bool {
	return r.tx >= 0 && v.site.Transmitters[r.tx].EIRPDBm == nil
}

// those returns the indices of the rows that pass a test.
func (v *survey) those(test func(i int) bool) (indices []int) {
	for i := range v.rows {
		if test(i) {
			indices = append(indices, i)
		}
	}
	return indices
}

func (v *survey) all() []int   { return v.those(func(int) bool { return true }) }
func (v *survey) heard() []int { return v.those(func(i int) bool { return !v.rows[i].censored }) }
