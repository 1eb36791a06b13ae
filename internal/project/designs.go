package project

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/planner"
)

// DesignsFolder holds the designs that have a name, each as a table that `wallfit evaluate` reads.
const DesignsFolder = "designs"

const (
	designSuffix  = ".csv"
	evaluatedName = "Your design" // of design.json, while no table holds its antennas
	mostDesigns   = 100
)

// A name becomes a file's, so it keeps to what every file system takes.
var designName = regexp.MustCompile(`^[\p{L}\p{N}]([\p{L}\p{M}\p{N} _.,()+-]{0,68}[\p{L}\p{M}\p{N})])?$`)

// NamedDesign is one of an engineer's designs, without the installed antennas that it leaves alone.
type NamedDesign struct {
	Name     string            `json:"name"`
	Antennas []planner.Antenna `json:"antennas"`
	Problem  string            `json:"problem"` // why it cannot be read

	text []byte // of its table; nil if only design.json holds it
}

// DesignFiles lists the tables in DesignsFolder, from the project's folder. Links are left out.
func (p *Project) DesignFiles() (names []string) {
	if info, err := os.Lstat(p.Path(DesignsFolder)); err != nil || !info.IsDir() {
		return nil
	}
	entries, _ := os.ReadDir(p.Path(DesignsFolder)) // saving reports a bad folder
	for _, entry := range entries {
		if entry.Type().IsRegular() && filepath.Ext(entry.Name()) == designSuffix && !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, filepath.Join(DesignsFolder, entry.Name()))
		}
	}
	return names
}

// Designs returns the named designs, and then the one in design.json if none of them is the same.
func (p *Project) Designs() []NamedDesign {
	designs := []NamedDesign{}
	for _, file := range p.DesignFiles() {
		designs = append(designs, p.readDesign(file))
	}
	evaluated := p.evaluatedAntennas()
	if len(evaluated) > 0 && !slices.ContainsFunc(designs, func(d NamedDesign) bool { return p.scoredAs(d, evaluated) }) {
		designs = append(designs, NamedDesign{Name: freeName(designs, evaluatedName), Antennas: evaluated})
	}
	return designs
}

func (p *Project) readDesign(file string) NamedDesign {
	design := NamedDesign{Name: strings.TrimSuffix(filepath.Base(file), designSuffix), Antennas: []planner.Antenna{}, text: []byte{}}
	text, err := os.ReadFile(p.Path(file))
	if err != nil {
		design.Problem = fault.Reading(file, err).Error()
		return design
	}
	if design.text = text; bytes.Equal(text, p.designText(nil)) {
		return design
	}
	if antennas, _, err := p.ReadAntennas(p.Path(file), table.Options{}); err != nil {
		design.Problem = err.Error()
	} else {
		design.Antennas = antennas
	}
	return design
}

func (p *Project) evaluatedAntennas() []planner.Antenna {
	stored, _ := p.LoadDesign() // whoever shows its figures reports a damaged file
	if stored == nil {
		return nil
	}
	return AsGiven(stored.Antennas)
}

// scoredAs reports whether scoring a design gave those antennas. Scoring gives a height to any that has none.
func (p *Project) scoredAs(design NamedDesign, evaluated []planner.Antenna) bool {
	if len(evaluated) == 0 || len(design.Antennas) != len(evaluated) {
		return false
	}
	given := slices.Clone(evaluated)
	for i := range given {
		if design.Antennas[i].Z == nil {
			given[i].Z = nil
		}
	}
	return bytes.Equal(p.designText(design.Antennas), p.designText(given))
}

func indexOfName(designs []NamedDesign, name string) int {
	return slices.IndexFunc(designs, func(d NamedDesign) bool { return strings.EqualFold(d.Name, name) })
}

func freeName(designs []NamedDesign, wanted string) string {
	name := wanted
	for n := 2; indexOfName(designs, name) >= 0; n++ {
		name = fmt.Sprintf("%s (%d)", wanted, n)
	}
	return name
}

// SaveNamedDesign stores antennas under a name. was is what the caller knew by that name, or nil for a new design.
// If the name holds anything else, be it a change made elsewhere or a table with columns of the user's own, that is
// kept, and the antennas get the name that is returned. Repeating a call does nothing more.
func (p *Project) SaveNamedDesign(name string, was, antennas []planner.Antenna) (savedAs string, err error) {
	designs, err := p.designsAsTables()
	if err != nil {
		return "", err
	}
	at, text := indexOfName(designs, name), p.designText(antennas)
	switch {
	case at >= 0 && bytes.Equal(designs[at].text, text):
		return designs[at].Name, nil
	case at >= 0 && was != nil && bytes.Equal(designs[at].text, p.designText(was)):
		return designs[at].Name, p.replaceDesign(designs[at], text)
	case at >= 0:
		isEarlierCopy := func(d NamedDesign) bool { return strings.HasPrefix(d.Name, name) && bytes.Equal(d.text, text) }
		if same := slices.IndexFunc(designs, isEarlierCopy); same >= 0 {
			return designs[same].Name, nil
		}
	case !designName.MatchString(name) || !filepath.IsLocal(name):
		return "", fault.At("", 0, fmt.Sprintf("%q cannot name a design", name), "use up to 70 letters, digits, spaces and hyphens")
	}
	if len(designs) >= mostDesigns {
		return "", fault.At(p.Path(DesignsFolder), 0, fmt.Sprintf("holds %d designs, which is the limit", len(designs)), "delete one")
	}
	savedAs = freeName(designs, name)
	return savedAs, p.writeDesign(savedAs, text)
}

// DeleteNamedDesign removes a design, if there is one of that name. It refuses if the design is not as the caller
// knew it, in was, or if it is being renamed and there is none named keptAs.
func (p *Project) DeleteNamedDesign(name string, was []planner.Antenna, keptAs string) error {
	designs, err := p.designsAsTables()
	at := indexOfName(designs, name)
	switch {
	case err != nil || at < 0:
		return err
	case !bytes.Equal(designs[at].text, p.designText(was)):
		return fault.At(p.designPath(name), 0, "was written or changed elsewhere, so it is kept", "delete the file yourself if it is not wanted")
	case keptAs != "" && indexOfName(designs, keptAs) < 0:
		return fault.At(p.designPath(name), 0, "could not be renamed, so it is kept", "try another name")
	}
	return p.replaceDesign(designs[at], nil)
}

// KeepEvaluatedDesign gives the design in design.json a table, so that another can take its place.
func (p *Project) KeepEvaluatedDesign() error {
	_, err := p.designsAsTables()
	return err
}

func (p *Project) designsAsTables() ([]NamedDesign, error) {
	designs := p.Designs()
	if len(designs) == 0 || designs[len(designs)-1].text != nil {
		return designs, nil
	}
	last := &designs[len(designs)-1]
	last.text = p.designText(last.Antennas)
	return designs, p.writeDesign(last.Name, last.text)
}

// replaceDesign gives a design a new table, or none. A design.json that scored the old one goes too, as it would
// come back as a design of its own.
func (p *Project) replaceDesign(old NamedDesign, text []byte) error {
	var unwanted []string
	if text == nil {
		unwanted = append(unwanted, p.designPath(old.Name))
	} else if err := p.writeDesign(old.Name, text); err != nil {
		return err
	}
	if p.scoredAs(old, p.evaluatedAntennas()) {
		unwanted = append(unwanted, p.Path(DesignFile))
	}
	for _, path := range unwanted {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fault.Writing(path, err)
		}
	}
	return nil
}

func (p *Project) designPath(name string) string {
	return p.Path(filepath.Join(DesignsFolder, name+designSuffix))
}

func (p *Project) writeDesign(name string, text []byte) error {
	folder := p.Path(DesignsFolder)
	if info, err := os.Lstat(folder); err == nil && !info.IsDir() {
		return fault.At(folder, 0, "is not a folder", "rename it, as designs need that name")
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fault.Writing(folder, err)
	}
	return atomicfile.Write(p.designPath(name), text)
}

func (p *Project) designText(antennas []planner.Antenna) []byte {
	var out bytes.Buffer
	writer := table.NewWriter(&out)
	writer.Write("id", "floor", "x", "y", "z", "eirp_dbm", "type", "azimuth_deg", "tilt_deg", "locked")
	for i, a := range antennas {
		if a.ID == "" {
			a.ID = fmt.Sprintf("D%d", i+1)
		}
		if a.Floor == "" {
			a.Floor = p.Site.Floors[0].Name
		}
		z, locked := "", ""
		if a.Z != nil {
			z = table.FormatNumber(*a.Z)
		}
		if a.Locked {
			locked = "true"
		}
		aim := []string{"", "", ""}
		if a.Type != "" {
			aim = []string{a.Type, table.FormatNumber(a.AzimuthDeg), table.FormatNumber(a.TiltDeg)}
		}
		writer.Write(slices.Concat([]string{a.ID, a.Floor, table.FormatNumber(a.X), table.FormatNumber(a.Y), z, table.FormatNumber(a.EIRPDBm)}, aim, []string{locked})...)
	}
	_ = writer.Flush() // to memory
	return out.Bytes()
}
