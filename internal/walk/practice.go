package walk

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"time"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/internal/simulate/scratch"
	"github.com/wallfit/wallfit/surveys/site"
)

const (
	// PracticeName is the folder, inside a project, that holds a practice walk.
	PracticeName      = project.PracticeName
	practiceSeed      = 1
	practiceSweepTime = 10 * time.Millisecond
	practiceElsewhere = "rename it, as practice walks need that name"
)

var practiceShadowing = simulate.Shadowing{SigmaDB: 3, CorrelationM: 3}

// StartPractice is Start with no hardware: the emulator plays hidden losses in the user's own building, and the
// readings go to its PracticeFolder.
func StartPractice(ctx context.Context, config Config) (*Session, error) {
	if _, err := config.transmitters(); err != nil {
		return nil, err
	}
	var err error
	if config.Dir, err = PracticeFolder(config.Dir, config.Site); err != nil {
		return nil, err
	}
	world := simulate.NewWorld(config.Site, practiceSeed, practiceShadowing)
	return StartSimulated(ctx, config, Simulation{World: world, Seed: practiceSeed, SweepTime: practiceSweepTime})
}

// PracticeFolder brings up to date, and returns, a project folder inside dir with the same building as s and
// only simulated readings. Those are cleared if a wall or a transmitter has changed, as they then fit nothing.
func PracticeFolder(dir string, s *site.Site) (string, error) {
	practice := filepath.Join(dir, PracticeName)
	prepare := scratch.Clear
	if old, err := site.Load(practice); err == nil && sameWorld(old, s) {
		prepare = scratch.Claim
	}
	if err := prepare(practice, practiceElsewhere); err != nil {
		return "", err
	}
	for _, name := range append(s.Files(), "site.yaml") {
		if err := copyFile(filepath.Join(dir, name), filepath.Join(practice, name)); err != nil {
			return "", err
		}
	}
	return practice, nil
}

// sameWorld reports whether readings simulated in old hold in now. A transmitter may have been added.
func sameWorld(old, now *site.Site) bool {
	if old.FrequencyMHz != now.FrequencyMHz || len(old.Floors) != len(now.Floors) ||
		!reflect.DeepEqual(old.Materials, now.Materials) || !reflect.DeepEqual(old.Model, now.Model) {
		return false
	}
	for i, floor := range old.Floors {
		if floor.Name != now.Floors[i].Name || !reflect.DeepEqual(floor.Walls, now.Floors[i].Walls) {
			return false
		}
	}
	for _, tx := range old.Transmitters {
		if present, err := now.Transmitter(tx.ID); err != nil || !reflect.DeepEqual(tx, present) {
			return false
		}
	}
	return true
}

func copyFile(source, target string) error {
	data, err := os.ReadFile(source)
	if err != nil {
		return fault.Reading(source, err)
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return fault.Writing(target, err)
	}
	return atomicfile.Write(target, data)
}
