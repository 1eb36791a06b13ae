// Package planpictures draws how a plan was found, and how its coverage depends on each choice.
package planpictures

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/spelling"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/planner"
)

// Folder is where the pictures go in a project.
const Folder = "pictures"

// All stands for every picture in a list.
const All = "all"

// kind is one picture, or one for each floor.
type kind struct {
	name     string
	perFloor bool
	traced   bool // it needs the plan's Trace
	draw     func(d *drawing, floor int) ([]byte, error)
}

// kinds has the slowest last, so that Ctrl-C costs the fewest pictures.
var kinds = []kind{
	{"coverage", true, false, (*drawing).coverage},
	{"servers", true, false, (*drawing).servers},
	{"chance", true, false, (*drawing).chance},
	{"fitness", true, true, (*drawing).fitness},
	{"swarm", true, true, (*drawing).swarm},
	{"convergence", false, true, (*drawing).convergence},
	{"power", false, true, (*drawing).byPower},
	{"count", false, true, (*drawing).byCount},
	{"rectangles", true, true, (*drawing).rectangles},
	{"seeds", true, false, (*drawing).seeds},
}

// Names returns the name of every picture.
func Names() (names []string) {
	for _, k := range kinds {
		names = append(names, k.name)
	}
	return names
}

// Choice is a list of pictures. The zero value has none.
type Choice struct {
	names []string
	all   bool
}

// Add takes names with commas between them, or All.
func (c *Choice) Add(list string) error {
	names := strings.FieldsFunc(strings.ToLower(list), func(r rune) bool { return r == ',' || r == ' ' })
	if len(names) == 0 {
		return fmt.Errorf("the list is empty; choose from %s", strings.Join(Names(), ", "))
	}
	for _, name := range names {
		if name != All && !slices.Contains(Names(), name) {
			return fmt.Errorf("there is no picture %q; %s", name, spelling.Advice(name, Names()))
		}
	}
	c.names, c.all = append(c.names, names...), c.all || slices.Contains(names, All)
	return nil
}

func (c Choice) has(k kind) bool { return c.all || slices.Contains(c.names, k.name) }

// Any reports whether there is anything to draw.
func (c Choice) Any() bool { return len(c.names) > 0 }

// NeedsTrace reports whether the plan must be made with planner.Options.Trace.
func (c Choice) NeedsTrace() bool {
	return slices.ContainsFunc(kinds, func(k kind) bool { return k.traced && c.has(k) })
}

// Saved is what Save did.
type Saved struct {
	Files    []string
	Warnings []string
}

// nothingToShow is why a picture is left out. It is no failure.
type nothingToShow string

func (n nothingToShow) Error() string { return string(n) }

// drawing is a plan while its pictures are drawn.
type drawing struct {
	ctx      context.Context
	project  *project.Project
	planning *project.Planning
	plan     *project.StoredPlan
	options  planner.Options
	progress func(text string)

	bySeed []*planner.Plan // made when first wanted
}

// Save draws the chosen pictures of a plan that was just made with those options. If it fails or the context ends,
// it also returns the pictures that it had finished.
func Save(ctx context.Context, p *project.Project, plan *project.StoredPlan, options planner.Options, choice Choice, progress func(text string)) (Saved, error) {
	var saved Saved
	if choice.NeedsTrace() && plan.Trace == nil && plan.Method != planner.Retune {
		return saved, errors.New("planpictures: the plan has no trace")
	}
	planning, err := p.Planning()
	if err != nil {
		return saved, err
	}
	d := &drawing{ctx: ctx, project: p, planning: planning, plan: plan, options: options, progress: progress}
	for _, k := range kinds {
		if !choice.has(k) || k.name == "rectangles" && plan.Method != planner.Partition && !slices.Contains(choice.names, k.name) {
			continue
		}
		if plan.Method == planner.Retune && (k.traced || k.name == "seeds") {
			if slices.Contains(choice.names, k.name) {
				saved.Warnings = append(saved.Warnings, k.name+" is not drawn: --retune searches no positions")
			}
			continue
		}
		if err = d.save(k, &saved); err != nil {
			break
		}
	}
	if older := olderPictures(p, saved.Files); len(older) > 0 {
		saved.Warnings = append(saved.Warnings, fmt.Sprintf("%s also holds pictures from an earlier run, which may not show this plan: %s", p.Path(Folder), strings.Join(older, ", ")))
	}
	return saved, err
}

func (d *drawing) save(k kind, saved *Saved) error {
	floors := []int{0}
	if k.perFloor {
		floors = d.floorsWithAnArea()
	}
	for _, floor := range floors {
		if err := d.ctx.Err(); err != nil {
			return err
		}
		name := k.name + ".png"
		if k.perFloor {
			name = d.project.PictureFile(k.name, floor)
		}
		d.progress(name)
		picture, err := k.draw(d, floor)
		if why, left := errors.AsType[nothingToShow](err); left {
			saved.Warnings = append(saved.Warnings, fmt.Sprintf("%s is not drawn: %s", name, why))
			continue
		} else if err != nil {
			return err
		}
		if err := os.MkdirAll(d.project.Path(Folder), 0o777); err != nil {
			return fmt.Errorf("the folder for pictures cannot be made: %w", err)
		}
		path := filepath.Join(d.project.Path(Folder), name)
		if err := atomicfile.Write(path, picture); err != nil {
			return err
		}
		saved.Files = append(saved.Files, path)
	}
	return nil
}

func (d *drawing) floorsWithAnArea() (floors []int) {
	for floor := range d.project.Site.Floors {
		if len(d.planning.Region(floor).Outline) > 0 {
			floors = append(floors, floor)
		}
	}
	return floors
}

// olderPictures names the files that look like ours but were not written now. They may be wanted, so they stay.
func olderPictures(p *project.Project, written []string) (names []string) {
	entries, _ := os.ReadDir(p.Path(Folder))
	for _, entry := range entries {
		stem, isPNG := strings.CutSuffix(entry.Name(), ".png")
		stem, _, _ = strings.Cut(stem, "-")
		if isPNG && slices.Contains(Names(), stem) && !slices.Contains(written, filepath.Join(p.Path(Folder), entry.Name())) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// title names the floor too, where there are several.
func (d *drawing) title(subject string, floor int) string {
	if floors := d.project.Site.Floors; len(floors) > 1 {
		return subject + ", " + floors[floor].Name
	}
	return subject
}

// run tells the pictures of one search from those of another.
func (d *drawing) run() string { return fmt.Sprintf("%s, seed %d", d.plan.Method, d.plan.Seed) }

// approximation qualifies the search's figures where it did not use the full model.
func (d *drawing) approximation() string {
	text := ""
	if d.plan.Model == calibrate.Refined {
		text = ", by straight paths"
	}
	if d.plan.EveryAntennaCounts {
		text += ", strongest antenna alone"
	}
	if len(d.plan.Bands) > 1 {
		text += ", at " + d.plan.Bands[0].Name
	}
	return text
}

func (d *drawing) newAntennas() []planner.Antenna { return newAntennas(&d.plan.Plan) }

func newAntennas(plan *planner.Plan) []planner.Antenna {
	return slices.DeleteFunc(slices.Clone(plan.Antennas), func(a planner.Antenna) bool { return a.Installed || a.Locked })
}
