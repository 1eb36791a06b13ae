package report

import (
	"context"
	"fmt"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/proof"
)

// weighModel gathers what stands against the model, however small its errors are.
func (g *gatherer) weighModel(context.Context) error {
	if g.stored == nil {
		g.unproven = append(g.unproven, proof.Reason{Why: "the model was not fitted to any readings", Next: "walk the building, then run `wallfit fit`"})
	}
	if unheard := g.neverHeard(); len(unheard) > 0 {
		g.unproven = append(g.unproven, proof.Reason{
			Why:  fmt.Sprintf("%s %s not heard anywhere", words.First(namedAtMost, unheard), words.Agree(len(unheard), "was", "were")),
			Next: "check that each is on, and take readings near it"})
	}
	return nil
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
