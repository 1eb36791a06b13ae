package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/render/maps"
	"github.com/wallfit/wallfit/surveys/site"
)

func (g *gatherer) drawMaps(ctx context.Context) error {
	for floor := range g.site.Floors {
		name, region := g.site.Floors[floor].Name, g.site.Floors[floor].Region()
		g.options.Progress.Sayf("drawing the maps of %s", name)
		base, drawn := maps.Map{Site: g.site, Floor: floor, Dir: g.project.Dir, Area: &region}, len(g.pictures)
		if err := g.addCoverageMaps(ctx, base); err != nil {
			return err
		}
		for _, v := range g.views(name) {
			if err := g.addSurveyMaps(ctx, base, v); err != nil {
				return err
			}
		}
		if len(g.pictures) == drawn {
			base.Title = name + ": walls"
			if err := g.addMap(base, &picture{caption: "This floor has no readings and no plan yet."}); err != nil {
				return err
			}
		}
	}
	g.cover = cmp.Or(g.cover, g.pictures[0])
	return nil
}

func (g *gatherer) addSurveyMaps(ctx context.Context, base maps.Map, v view) error {
	m := v.readings[0].source.model
	var sources []*transmitter
	for _, tx := range m.transmitters {
		if slices.Contains(v.transmitters, tx.ID) {
			sources = append(sources, tx)
			if tx.Floor == base.Site.Floors[base.Floor].Name {
				base.Transmitters = append(base.Transmitters, maps.Aimed(g.site, tx.Point(), tx.Aim, tx.ID))
			}
		}
	}
	levels, sigmas, err := g.fields(ctx, base, sources)
	if err != nil {
		return err
	}
	if err := g.addReadingMaps(base, v, levels); err != nil || m.fit == nil {
		return err
	}
	base.Title, base.Scale, base.Field = base.Site.Floors[base.Floor].Name+": uncertainty"+v.subject("strongest"), maps.UncertaintyScale(), sigmas
	caption := fmt.Sprintf("How far the true level may be from the model's, as one σ. It is %.1f dB everywhere, as this model learns nothing of single places.", m.fit.NewTransmitterRMSEDB)
	if m.now.Refinement != nil {
		caption = fmt.Sprintf("How far the true level may be from the model's, as one σ. It is least near readings, and %.1f dB far from them.", m.fit.NewTransmitterRMSEDB)
	}
	return g.addMap(base, &picture{caption: "Uncertainty" + v.subject("strongest") + ". " + caption, further: true})
}

// fields returns the level of the strongest of some transmitters over a floor, and its σ.
func (g *gatherer) fields(ctx context.Context, base maps.Map, sources []*transmitter) (levels, sigmas *maps.Field, err error) {
	const fewestCells, mostCells, mostPaths = 2_000, 20_000, 200_000
	levels, inside := maps.Grid(*base.Area, max(fewestCells, min(mostCells, mostPaths/len(sources))))
	sigmas = new(*levels)
	sigmas.Values = slices.Clone(levels.Values)
	places, strongest := make([]site.Place, len(inside)), make([]*transmitter, len(inside))
	for i, cell := range inside {
		centre := levels.Centre(cell)
		places[i], levels.Values[cell] = site.Place{X: centre.X, Y: centre.Y, Floor: base.Site.Floors[base.Floor].Name}, math.Inf(-1)
	}
	for _, tx := range sources {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		levelsDBm, sigmasDB := g.levels.At(tx.Transmitter, places)
		for i, levelDBm := range levelsDBm {
			if levelDBm += g.usualGainDB; levelDBm > levels.Values[inside[i]] {
				levels.Values[inside[i]], sigmas.Values[inside[i]], strongest[i] = levelDBm, sigmasDB[i], tx
			}
		}
	}
	sigmas.Hatched, sigmas.HatchLabel = make([]bool, len(levels.Values)), "paths unlike any measured: may be worse"
	for i, cell := range inside {
		sigmas.Hatched[cell] = strongest[i].model.predictor.Unmeasured(strongest[i].Place, places[i]) != ""
	}
	return levels, sigmas, nil
}
