package calibrate

import (
	"context"
	"math"

	"github.com/wallfit/wallfit/calibrate/internal/tobit"
)

const (
	// However many paths cross a wall, its loss says only this much of its loss in another band.
	leastLentDB = 1.5
	// The exponent hardly changes with frequency (ITU-R P.1238), but it trades against the walls in each fit.
	lentExponentSigma = 0.4
)

// loan is what another band's readings say of one of this band's unknowns.
type loan struct {
	unknown     int
	mean, sigma float64
}

// lend gives each band's survey what the others' multi-wall fits say of it. A band that is well walked hardly
// moves; one that is thin, or never crosses some wall, then leans on the others and not on the catalogue.
func lend(ctx context.Context, walks []*bandWalk) error {
	if len(walks) < 2 {
		return nil
	}
	fits := make([]*linearFit, len(walks))
	for i, w := range walks {
		var err error
		if fits[i], err = w.survey.fitLinear(ctx, MultiWall, w.survey.all()); err != nil {
			return err
		}
	}
	for _, borrower := range walks {
		for _, lender := range fits {
			if lender.survey != borrower.survey {
				borrower.survey.loans = append(borrower.survey.loans, lender.loansTo(borrower.band.FrequencyMHz)...)
			}
		}
	}
	return nil
}

func (f *linearFit) loansTo(frequencyMHz float64) []loan {
	c := newCarrier(f.site.FrequencyMHz, frequencyMHz, f.materials)
	loans := []loan{{exponent, f.solution.Values[exponent], lentExponentSigma}}
	lendLoss := func(unknown int, growth float64) {
		if paths := f.paths[unknown]; paths >= handful {
			lossDB, ownDB := f.solution.Values[unknown]*growth, growth*f.solution.SigmaDB*math.Sqrt(handful/float64(paths))
			carriedDB := math.Hypot(leastLentDB, c.share*lossDB)
			loans = append(loans, loan{unknown, lossDB, math.Hypot(ownDB, carriedDB)})
		}
	}
	lendLoss(floorLoss, c.growth.FloorLossDB)
	for i, name := range f.materials {
		lendLoss(firstMaterial+i, c.growth.WallLossDB[name])
	}
	return loans
}

// borrow narrows each prior that is not pinned by the survey's loans, as two normal beliefs combine.
func (f *linearFit) borrow() {
	for _, l := range f.loans {
		if u := &f.unknowns[l.unknown]; u.Sigma > 0 && (l.unknown != exponent || f.name == MultiWall) {
			*u = combined(*u, l)
		}
	}
}

func combined(u tobit.Unknown, l loan) tobit.Unknown {
	own, lent := 1/(u.Sigma*u.Sigma), 1/(l.sigma*l.sigma)
	u.Mean, u.Sigma = (own*u.Mean+lent*l.mean)/(own+lent), math.Sqrt(1/(own+lent))
	return u
}
