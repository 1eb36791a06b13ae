package project

import (
	"context"
	"fmt"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/feed/schematic"
	"github.com/wallfit/wallfit/internal/render/maps"
)

// SchematicFile is the picture of the network's tree.
const SchematicFile = "feed-schematic.png"

// Schematic returns the drawing of a network's tree.
func (p *Project) Schematic(f *StoredFeed) schematic.Schematic {
	s := schematic.Schematic{Result: &f.Result, Title: "Cable network", Simulated: f.Simulated, Floors: len(p.Site.Floors) > 1}
	if p.Site.Name != "" {
		s.Title += " of " + p.Site.Name
	}
	s.Subtitle = fmt.Sprintf("%s. Target: %s", f.Contents(), f.Verdict.OfTarget())
	return s
}

// CableMaps returns a map for each floor that has a part of the network. A network from a table has no routes, and
// so no maps.
func (g *Planning) CableMaps(f *StoredFeed) (drawn []maps.Map) {
	s := g.project.Site
	for floor := range s.Floors {
		m := maps.Map{Site: s, Floor: floor, Dir: g.project.Dir, Area: new(g.Region(floor)), Simulated: f.Simulated}
		if f.Table == "" && schematic.DrawRuns(&m, &f.Result) {
			drawn = append(drawn, m)
		}
	}
	return drawn
}

// CableMapFile names the picture of one floor's cable runs.
func (p *Project) CableMapFile(floor int) string { return p.PictureFile("feed-runs", floor) }

// SaveFeedPictures writes the schematic and each floor's cable runs, and returns their paths.
func (g *Planning) SaveFeedPictures(ctx context.Context, f *StoredFeed) (paths []string, err error) {
	paths = []string{g.project.Path(SchematicFile)}
	painters := []func() ([]byte, error){g.project.Schematic(f).PNG}
	for _, m := range g.CableMaps(f) {
		paths, painters = append(paths, g.project.Path(g.project.CableMapFile(m.Floor))), append(painters, m.PNG)
	}
	return paths, parallel.Try(ctx, len(paths), func(_ context.Context, i int) error {
		picture, err := painters[i]()
		if err != nil {
			return err
		}
		return atomicfile.Write(paths[i], picture)
	})
}
