package project

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/feed"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/planner"
)

// FeedFile holds the cable network.
const FeedFile = "feed.json"

// StoredFeed is feed.json: a network, and the coverage with the powers that it delivers.
type StoredFeed struct {
	Stamp
	CoveragePercent float64 `json:"coverage_percent"` // the first band's downlink

	// TargetMet needs every band in both directions, and no antenna above its greatest EIRP.
	TargetMet  bool           `json:"target_met"`
	Verdict    proof.Verdict  `json:"verdict"`
	Shortfalls []string       `json:"shortfalls"`
	Unproven   []string       `json:"unproven"`
	Reasons    []proof.Reason `json:"-"`
	Simulated  bool           `json:"simulated"`
	Coverage   []FeedBand     `json:"bands"`

	feed.Result
	Scored         planner.Plan `json:"delivered"`       // the downlink in full
	AntennasDigest string       `json:"antennas_digest"` // of those that it was asked to feed
	Table          string       `json:"table,omitempty"` // the file that it was read from, if it is the engineer's own

	Beside *StoredFeed `json:"beside,omitempty"` // another network for the same antennas

	// Stale names the inputs that have changed since it was written.
	Stale []string `json:"-"`
}

const planInput = "the plan"

// feedStamp takes the plan that the feed is for, or nil if it is for other antennas.
func (p *Project) feedStamp(basis planBasis, plan *StoredPlan) Stamp {
	stamp := p.planStamp(basis)
	parts, _ := p.Catalogue() // one that can no longer be read has changed
	stamp.Inputs["the catalogue"], stamp.Inputs["the feed's settings"] = digest(parts), digest(p.Site.Feed)
	if plan != nil {
		stamp.Inputs[planInput] = digest([]any{plan.Antennas, plan.Spare})
	}
	return stamp
}

func (p *Project) judgeFeed(f *StoredFeed, basis planBasis) {
	f.Reasons = p.unprovenPlan(basis.unproven, &f.Scored)
	if len(f.Stale) > 0 {
		f.Reasons = append(slices.Clone(f.Reasons), proof.Reason{Why: "the project has changed since the cable network was designed", Next: "run `wallfit feed` again"})
	}
	f.Unproven, f.Verdict = proof.Texts(f.Reasons), proof.Judge(f.TargetMet, f.Reasons)
	if f.Beside != nil {
		f.Beside.Stale = f.Stale
		p.judgeFeed(f.Beside, basis)
	}
}

// SaveFeed writes feed.json. If the network is for the plan's antennas, it goes stale when the plan changes.
func (g *Planning) SaveFeed(f *StoredFeed) error {
	// A plan that cannot be read or scored is not the one that was fed.
	if stored, _ := g.project.LoadPlan(); stored != nil {
		if now, err := g.Rescored(context.Background(), stored); err == nil && digest(now.Antennas) == f.AntennasDigest {
			f.Stamp = g.project.feedStamp(g.basis, stored)
		}
	}
	return atomicfile.WriteJSON(g.project.Path(FeedFile), f)
}

// OfPlan reports whether the network was saved for the plan's antennas, and not for a design.
func (f *StoredFeed) OfPlan() bool { return f.Inputs[planInput] != "" }

// LoadFeed reads feed.json. It returns nil if there is none.
func (p *Project) LoadFeed() (*StoredFeed, error) {
	var f StoredFeed
	if found, err := p.readStored(FeedFile, "feed", &f); !found {
		return nil, err
	}
	for _, one := range []*StoredFeed{&f, f.Beside} {
		if one != nil && (!one.Whole() || len(one.Coverage) != len(one.Bands)) {
			return nil, fault.At(p.Path(FeedFile), 0, "is damaged: its network is not a whole tree", "run `wallfit feed` to write it again, or delete it")
		}
	}
	basis, err := p.planBasis()
	if err != nil {
		return nil, err
	}
	var plan *StoredPlan
	if f.OfPlan() {
		if plan, err = p.LoadPlan(); err != nil {
			return nil, err
		}
	}
	f.Stale = f.changed(p.feedStamp(basis, plan))
	p.judgeFeed(&f, basis)
	return &f, nil
}

// StaleWarning says what has changed since feed.json was written, or is empty if nothing has.
func (f *StoredFeed) StaleWarning() string { return staleWarning(FeedFile, f.Stale) }

// Summary says in two sentences what the network is and gives.
func (f *StoredFeed) Summary() string {
	text := fmt.Sprintf("%s. The powers that it delivers give %.1f%% predicted coverage", f.Contents(), math.Floor(f.CoveragePercent*10+1e-9)/10)
	if f.ShortDB > 0 {
		text += fmt.Sprintf(", as the source is %.1f dB too weak", f.ShortDB)
	}
	return text + "."
}

// Directions says how the uplink compares with the downlink, or is empty if the site gives no handset.
func (b FeedBand) Directions() string {
	if b.Uplink == nil {
		return ""
	}
	return fmt.Sprintf("the %s limits the coverage; in hand: %.1f dB down, %.1f dB up", b.LimitedBy, b.InHandDB, b.Uplink.InHandDB)
}

// Whose tells an engineer's own network from a designed one.
func (f *StoredFeed) Whose() string {
	if f.Table != "" {
		return "Own network"
	}
	return "Designed"
}

// VariableAdvice explains the network's variable attenuators, or is empty if it has none.
func (f *StoredFeed) VariableAdvice() string {
	count := len(slices.DeleteFunc(slices.Clone(f.Network), func(node feed.Node) bool { return node.SettingDB == nil }))
	if count == 0 || f.Table != "" {
		return ""
	}
	return fmt.Sprintf("%s must be set on site with a power meter, as the plan leaves too little room under the greatest EIRP for fixed ones.", words.Count(count, "variable attenuator"))
}
