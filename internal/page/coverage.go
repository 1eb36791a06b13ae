package page

import (
	"context"
	"math"
	"net/http"
	"strconv"
	"sync"

	"github.com/wallfit/wallfit/internal/base/geom"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/planner"
	"github.com/wallfit/wallfit/surveys/site"
)

// gridCells gives a metre's resolution on the largest floors. The page blends between cells.
const gridCells = 24_000

// spareMaps of antennas that are not in use are kept, some 12 MB, so that going back to a band or a design is quick.
const spareMaps = 64

// grid is a value for each cell of a floor, in rows from the bottom left.
type grid struct {
	Low     site.Point `json:"low"`
	CellM   float64    `json:"cell_m"`
	Columns int        `json:"columns"`
	Rows    int        `json:"rows"`
	Values  hundredths `json:"values"`
}

// hundredths are sent to two decimals, with NaN as null.
type hundredths []float64

func (h hundredths) MarshalJSON() ([]byte, error) {
	text := append(make([]byte, 0, 7*len(h)+2), '[')
	for i, value := range h {
		if i > 0 {
			text = append(text, ',')
		}
		if math.IsNaN(value) || math.IsInf(value, 0) {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendFloat(text, math.Round(value*100)/100, 'f', -1, 64)
		}
	}
	return append(text, ']'), nil
}

// cells are those of a floor's grid that need a value.
type cells struct {
	field   *maps.Field
	indexes []int
	centres []site.Point
}

func cellsOf(region site.Region) cells {
	c := cells{field: &maps.Field{CellM: 1}}
	if len(region.Outline) > 0 {
		c.field, c.indexes = maps.Grid(region, gridCells)
	}
	for _, index := range c.indexes {
		c.centres = append(c.centres, c.field.Centre(index))
	}
	return c
}

// grid takes a value for each of the centres.
func (c cells) grid(values []float64) grid {
	g := grid{c.field.Low, c.field.CellM, c.field.Columns, c.field.Rows, append(hundredths{}, c.field.Values...)}
	for i, index := range c.indexes {
		g.Values[index] = values[i]
	}
	return g
}

// coverageBasis is a site and a model, with what has been worked out on them for the floor last asked about.
// A drag then costs one antenna, however many there are.
type coverageBasis struct {
	*project.Planning
	project  *project.Project
	revision string

	scoring sync.Mutex
	scores  map[string]*project.StoredPlan // by the digest of their antennas

	mutex     sync.Mutex
	floor     int
	cells     cells
	levelsDBm map[string][]float64 // by antenna
}

func (w *workspace) coverageBasis() (*coverageBasis, error) {
	snap, err := w.snapshot()
	if err != nil {
		return nil, err
	}
	revision := snap.readingsRevision + w.marks(project.ModelFile)
	if known := w.coverage.Load(); known != nil && known.revision == revision {
		return known, nil
	}
	prepared, err := snap.Planning()
	if err != nil {
		return nil, err
	}
	basis := &coverageBasis{Planning: prepared, project: snap.Project, revision: revision, scores: map[string]*project.StoredPlan{}, floor: -1}
	w.coverage.Store(basis)
	return basis, nil
}

// inBand is what a request says of some antennas in one band.
type inBand struct {
	Antennas []planner.Antenna `json:"antennas"`
	Band     int               `json:"band"` // 0 is the first
}

// basisFor checks a request, and returns what answers it.
func (s *Server) basisFor(q inBand) (*coverageBasis, error) {
	basis, err := s.workspace().coverageBasis()
	if err != nil {
		return nil, err
	}
	if err := basis.project.CheckAntennas(q.Antennas, maxAntennas); err != nil {
		return nil, refuse(http.StatusBadRequest, "%v", err)
	}
	_, err = bandAt(basis.project.Site, q.Band)
	return basis, err
}

// cellsOn needs b.mutex held.
func (b *coverageBasis) cellsOn(floor int) cells {
	if floor != b.floor {
		b.floor, b.cells, b.levelsDBm = floor, cellsOf(b.Region(floor)), map[string][]float64{}
	}
	return b.cells
}

func (b *coverageBasis) strongest(ctx context.Context, q inBand, floor int) (grid, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	c := b.cellsOn(floor)
	inUse, bestDBm := map[string][]float64{}, make([]float64, len(c.centres))
	for n, antenna := range q.Antennas {
		key := digest(q.Band, antenna.Place, antenna.Aim, antenna.EIRPDBm, antenna.Installed)
		levelsDBm, known := b.levelsDBm[key]
		if !known {
			var err error
			if levelsDBm, _, err = b.InBand(q.Band).Levels(ctx, q.Antennas[n:n+1], floor, c.centres); err != nil {
				return grid{}, err
			}
		}
		inUse[key], b.levelsDBm[key] = levelsDBm, levelsDBm
		for i, levelDBm := range levelsDBm {
			if n == 0 || levelDBm > bestDBm[i] {
				bestDBm[i] = levelDBm
			}
		}
	}
	if len(b.levelsDBm) > len(inUse)+spareMaps {
		b.levelsDBm = inUse
	}
	return c.grid(bestDBm), nil
}

func (b *coverageBasis) servedPercent(ctx context.Context, q inBand, floor int) (grid, error) {
	b.mutex.Lock()
	c := b.cellsOn(floor)
	b.mutex.Unlock()
	chances, err := b.InBand(q.Band).Chances(ctx, q.Antennas, floor, c.centres)
	if err != nil {
		return grid{}, err
	}
	for i := range chances {
		chances[i] *= 100
	}
	return c.grid(chances), nil
}

// postCoverage maps the strongest level of any antennas, or their chance of service. It is a POST only for its
// body, and stores nothing.
func (s *Server) postCoverage(r *http.Request) (any, error) {
	var asked struct {
		inBand
		Floor string `json:"floor"`
		Layer string `json:"layer"`
	}
	if err := readJSON(r, &asked); err != nil {
		return nil, err
	}
	basis, err := s.basisFor(asked.inBand)
	if err != nil {
		return nil, err
	}
	floor, err := basis.project.Site.FloorIndex(asked.Floor)
	switch {
	case err != nil:
		return nil, err
	case asked.Layer == "served":
		return basis.servedPercent(r.Context(), asked.inBand, floor)
	case asked.Layer == "level" || asked.Layer == "":
		return basis.strongest(r.Context(), asked.inBand, floor)
	}
	return nil, refuse(http.StatusBadRequest, "the layers are level and served")
}

// postService says how one place is served, as `wallfit evaluate --points` does.
func (s *Server) postService(r *http.Request) (any, error) {
	var asked struct {
		inBand
		Place site.Place `json:"place"`
	}
	if err := readJSON(r, &asked); err != nil {
		return nil, err
	}
	basis, err := s.basisFor(asked.inBand)
	if err != nil {
		return nil, err
	}
	if !geom.Point(asked.Place.Point()).OnAPlan() {
		return nil, refuse(http.StatusBadRequest, "that place is not on any plan")
	}
	services, err := basis.InBand(asked.Band).Serve(r.Context(), asked.Antennas, []site.Place{asked.Place})
	if err != nil {
		return nil, err
	}
	return services[0], nil
}
