package site

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/base/spelling"
)

const (
	maxFloors       = 200
	maxTransmitters = 10_000
	maxFloorSpanM   = 5000
	maxPowerSteps   = 200
)

// problem is a bad value, with the keys and indices that lead to it in site.yaml.
type problem struct {
	path        []any
	cause, next string
}

// asError is nil if there is no problem.
func (p *problem) asError() error {
	if p == nil {
		return nil
	}
	return fault.At("", 0, p.cause, p.next)
}

// checker stands at one place in the site, and keeps the first problem found anywhere.
type checker struct {
	path  []any
	first **problem
}

func (c checker) at(steps ...any) checker { return checker{slices.Concat(c.path, steps), c.first} }

func (c checker) fail(next, format string, args ...any) {
	if *c.first == nil {
		*c.first = &problem{c.path, fmt.Sprintf(format, args...), next}
	}
}

// within passes a nil value, which was not given.
func (c checker) within(key string, value *float64, low, high float64) {
	if value != nil && (math.IsNaN(*value) || *value < low || *value > high) {
		c.at(key).fail(fmt.Sprintf("give a value from %g to %g, and check its sign and unit", low, high), "%s is %g", key, *value)
	}
}

func (s *Site) check() (first *problem) {
	c := checker{first: &first}
	if s.Format != format && s.Format != 0 {
		c.at("format").fail("write format: 1", "format is %d", s.Format)
	}
	c.frequency(s.FrequencyMHz)
	c.at("bands").bands(s)
	c.at("materials").materials(s.Materials)
	c.at("model").model(s.Model)
	c.at("floors").floors(s.Floors)
	c.at("antenna_types").antennaTypes(s.AntennaTypes)
	c.at("transmitters").transmitters(s, s.Transmitters)
	c.at("target").target(s.Target)
	c.at("antennas").antennas(s)
	c.at("feed").feed(s)
	c.at("acceptance").acceptance(s)
	if s.Report.Logo != "" {
		c.at("report", "logo").insideProject(s.Report.Logo)
	}
	return first
}

func (c checker) frequency(frequencyMHz float64) {
	c.within("frequency_mhz", &frequencyMHz, 30, 100_000)
}

func (c checker) materials(materials map[string]Material) {
	seen := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(materials)) {
		if twin, twice := seen[materialKey(name)]; twice {
			c.at(name).fail("keep one of the two", "materials %q and %q differ only in case or spacing", twin, name)
		}
		seen[materialKey(name)] = name
		c.at(name).within("loss_db", materials[name].LossDB, 0, 1000)
		c.at(name).within("uncertainty_db", materials[name].UncertaintyDB, 0.01, 100)
	}
}

func (c checker) model(m ModelValues) {
	c.within("exponent", m.Exponent, 0.5, 8)
	c.within("loss_at_1m_db", m.LossAt1mDB, 0, 120)
	c.within("floor_loss_db", m.FloorLossDB, 0, 1000)
	keys := []string{"exponent", "loss_at_1m_db", "floor_loss_db"}
	for _, key := range m.Pinned {
		if !slices.Contains(keys, key) {
			c.at("pinned").fail(spelling.Advice(key, keys), "%q is not a value of the model that can be pinned", key)
		}
	}
}

func (c checker) floors(floors []Floor) {
	if len(floors) == 0 || len(floors) > maxFloors {
		c.fail(fmt.Sprintf("list from 1 to %d, such as {name: ground, walls: walls.csv}", maxFloors), "the site has %d floors", len(floors))
	}
	seen := map[string]bool{}
	for i := range floors {
		c.at(i).name("floor", floors[i].Name, seen)
		c.at(i).floor(&floors[i])
	}
}

func (c checker) name(kind, name string, seen map[string]bool) {
	switch {
	case name == "" || strings.ContainsFunc(name, unicode.IsControl):
		c.fail("give it a name on one line", "a %s is named %q", kind, name)
	case seen[name]:
		c.fail("give each its own name", "%s %q is listed twice", kind, name)
	}
	seen[name] = true
}

func (c checker) floor(f *Floor) {
	if f.WallsFile != "" {
		c.at("walls").insideProject(f.WallsFile)
	}
	if f.HeightM != 0 {
		c.within("height_m", &f.HeightM, 1, 100)
	}
	c.polygons("outline", f.Outline)
	c.polygons("holes", f.Holes)
	c.polygons("no_go", f.NoGo)
	for i, zone := range f.Zones {
		c.at("zones", i).polygon(fmt.Sprintf("zone %q", zone.Name), zone.Polygon)
		c.at("zones", i).coverage(zone.LevelDBm, zone.CoveragePercent)
	}
	for i, p := range f.MountingPoints {
		c.at("mounting_points", i).point(p)
	}
	if f.Background != nil {
		c.at("background").insideProject(f.Background.Image)
		c.at("background").within("metres_per_pixel", &f.Background.MetresPerPixel, 0, 100)
		c.at("background").point(f.Background.Origin)
	}
}

func (c checker) insideProject(path string) {
	if !filepath.IsLocal(path) {
		c.fail("copy it into the project folder and give its name there", "the file %q is outside the project folder", path)
	}
}

func (c checker) point(p Point) {
	if !geom.Point(p).OnAPlan() {
		c.fail("give x and y in metres", "(%g, %g) is not a position on a plan", p.X, p.Y)
	}
}

func (c checker) polygons(key string, polygons []Polygon) {
	for i, polygon := range polygons {
		if len(polygons) == 1 {
			c.at(key).polygon(key, polygon)
		} else {
			c.at(key, i).polygon(key, polygon)
		}
	}
}

func (c checker) polygon(name string, polygon Polygon) {
	for _, p := range polygon {
		c.point(p)
	}
	if *c.first != nil {
		return
	}
	switch size := polygon.box().Size(); {
	case len(polygon) < 3:
		c.fail("give three or more corners, as [[0, 0], [10, 0], [10, 5]]", "%s has %d corners", name, len(polygon))
	case max(size.X, size.Y) > maxFloorSpanM:
		c.fail("give its corners in metres", "%s spans %.0f m, beyond the limit of %d m", name, max(size.X, size.Y), maxFloorSpanM)
	case polygon.areaM2() < 1e-6 || polygon.twisted():
		c.fail("list its corners in order round the edge", "%s crosses itself or has no area", name)
	}
}

func (c checker) transmitters(s *Site, transmitters []Transmitter) {
	if len(transmitters) > maxTransmitters {
		c.fail("split the project", "%d are listed, beyond the limit of %d", len(transmitters), maxTransmitters)
	}
	seen := map[string]bool{}
	for i, tx := range transmitters {
		c := c.at(i)
		c.name("transmitter", tx.ID, seen)
		c.place(s, tx.Place)
		c.aim(s, tx.Aim)
		c.within("eirp_dbm", tx.EIRPDBm, -150, 90)
		if tx.FrequencyMHz != 0 {
			c.frequency(tx.FrequencyMHz)
		}
	}
}

func (c checker) place(s *Site, place Place) {
	c.point(place.Point())
	c.within("z", place.Z, -10, 500)
	if _, err := s.FloorIndex(place.Floor); err != nil {
		c.at("floor").fail("", "%v", err)
	}
}

func (c checker) coverage(levelDBm, percent *float64) {
	c.within("level_dbm", levelDBm, -170, 30)
	if percent != nil && *percent > 0 && *percent <= 1 {
		c.at("coverage_percent").fail(fmt.Sprintf("write %g for %g%%", *percent*100, *percent*100), "coverage_percent is %g, which looks like a fraction", *percent)
	}
	c.within("coverage_percent", percent, 1, 100)
}

func (c checker) target(t Target) {
	c.coverage(&t.LevelDBm, &t.CoveragePercent)
	c.within("sigma_db", t.SigmaDB, 0, 30)
	c.within("margin_db", t.MarginDB, 0, 60)
	if t.Leakage != nil {
		c.at("leakage").within("level_dbm", &t.Leakage.LevelDBm, -170, 30)
		c.at("leakage").within("distance_m", &t.Leakage.DistanceM, 0, 1000)
	}
	if t.SigmaDB != nil && t.MarginDB != nil {
		c.at("margin_db").fail("keep one of the two", "sigma_db and margin_db are both set")
	}
}

func (c checker) antennas(s *Site) {
	rules := s.Antennas
	c.within("min_eirp_dbm", rules.MinEIRPDBm, -60, 70)
	c.within("max_eirp_dbm", rules.MaxEIRPDBm, -60, 70)
	c.within("step_db", rules.StepDB, 0.1, 60)
	c.within("wall_clearance_m", rules.WallClearanceM, 0, 20)
	switch lowest, highest, step := rules.eirpRangeDBm(); {
	case lowest > highest:
		c.at("min_eirp_dbm").fail("swap them", "min_eirp_dbm is above max_eirp_dbm")
	case (highest-lowest)/step > maxPowerSteps:
		c.at("step_db").fail("use a larger step", "step_db gives more than %d powers", maxPowerSteps)
	}
	if rules.Count != nil {
		c.within("count", new(float64(*rules.Count)), 0, 1000)
	}
	c.within("height_m", rules.HeightM, 0, 500)
	for i, name := range rules.Types {
		c.at("types", i).antennaType(s, name)
	}
	c.at("installed").transmitters(s, rules.Installed)
	for i, antenna := range rules.Installed {
		if antenna.EIRPDBm == nil {
			c.at("installed", i).fail("add its eirp_dbm", "installed antenna %q has no power", antenna.ID)
		}
	}
}
