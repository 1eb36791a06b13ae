package report

import (
	"context"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/calibrate"
	"github.com/wallfit/wallfit/calibrate/pathloss"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/surveys"
)

// weighModel gathers what stands against the model, however small its errors are.
func (g *gatherer) weighModel(context.Context) error {
	g.unproven = g.project.Unproven(g.stored)
	if g.basis == separateWalk {
		g.unproven = append(g.unproven, g.gapsInTheWalk()...)
	}
	if unheard := g.neverHeard(); len(unheard) > 0 {
		g.unproven = append(g.unproven, proof.Reason{
			Why:  fmt.Sprintf("%s %s not heard anywhere", words.First(namedAtMost, unheard), words.Agree(len(unheard), "was", "were")),
			Next: "check that each is on, and take readings near it"})
	}
	return nil
}

// gapsInTheWalk says what a separate walk leaves untested: a band, a floor, or all but a corner.
func (g *gatherer) gapsInTheWalk() (reasons []proof.Reason) {
	const next = "walk the whole building, in every band"
	readings := make([]surveys.Reading, len(g.readings))
	for i := range g.readings {
		readings[i] = g.readings[i].Reading
	}
	bands, withAntennas := g.site.AllBands(), g.siteWithAntennas()
	for _, band := range bands {
		walk := calibrate.Result{PathLoss: pathloss.Model{FrequencyMHz: band.FrequencyMHz}}
		walk.Weigh(withAntennas, readings)
		if why := walk.Evidence.Thin; why != "" && len(bands) > 1 {
			reasons = append(reasons, proof.Reason{Why: "in this walk of " + band.Label() + ", " + why, Next: next})
		} else if why != "" {
			reasons = append(reasons, proof.Reason{Why: "in this walk, " + why, Next: next})
		}
	}
	var unwalked []string
	for _, floor := range g.site.Floors {
		if !g.any(func(r *reading) bool { return r.Floor == floor.Name }) {
			unwalked = append(unwalked, floor.Name)
		}
	}
	if len(unwalked) > 0 {
		reasons = append(reasons, proof.Reason{Why: "this walk has no reading on " + words.Plural(len(unwalked), "floor") + " " + words.First(namedAtMost, unwalked), Next: next})
	}
	return reasons
}

// neverHeard lists the sources whose silence the model cannot judge. Those of unknown power are fitted to be as
// weak as their silence needs. And a scanner logs no row at all for an installed antenna that is dead.
func (g *gatherer) neverHeard() (ids []string) {
	read, heard := map[string]bool{}, map[string]bool{}
	for i := range g.readings {
		r := &g.readings[i]
		read[r.Tx], heard[r.Tx] = true, heard[r.Tx] || r.counts()
	}
	for _, tx := range g.site.Transmitters {
		if tx.EIRPDBm == nil && read[tx.ID] && !heard[tx.ID] {
			ids = append(ids, tx.ID)
		}
	}
	var antennas []string
	for _, antenna := range g.sources()[len(g.site.Transmitters):] {
		antennas = append(antennas, antenna.ID)
	}
	if slices.ContainsFunc(antennas, func(id string) bool { return read[id] }) {
		ids = append(ids, slices.DeleteFunc(antennas, func(id string) bool { return heard[id] })...)
	}
	return ids
}
