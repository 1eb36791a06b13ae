package page

import (
	"github.com/wallfit/wallfit/internal/drawing/sitefile"
	"github.com/wallfit/wallfit/surveys/site"
)

// keepWishes carries to the real project what was changed in practice, so that leaving loses no target.
// Only what is asked of the building is carried: the page does not edit the building itself in practice.
func (w *workspace) keepWishes(before, after *site.Site) error {
	w.editing.Lock()
	defer w.editing.Unlock()
	defer w.forget()
	kept, err := site.Load(w.dir)
	if err != nil {
		return err
	}
	carry(&kept.Target, before.Target, after.Target)
	carry(&kept.Antennas, before.Antennas, after.Antennas)
	carry(&kept.Bands, before.Bands, after.Bands)
	carry(&kept.AntennaTypes, before.AntennaTypes, after.AntennaTypes)
	carry(&kept.Feed, before.Feed, after.Feed)
	carry(&kept.Acceptance, before.Acceptance, after.Acceptance)
	carry(&kept.Report, before.Report, after.Report)
	return sitefile.Save(w.dir, kept)
}

// carry leaves alone what did not change, which may have been edited by hand in the meantime.
func carry[T any](to *T, before, after T) {
	if digest(before) != digest(after) {
		*to = after
	}
}
