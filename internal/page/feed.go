package page

import (
	"context"
	"errors"
	"net/http"

	"github.com/wallfit/wallfit/internal/project"
)

type feedReply struct {
	*project.StoredFeed
	Cables []string `json:"cables"` // those of the catalogue
}

func (b *coverageBasis) feed(ctx context.Context, d design) (*project.StoredFeed, error) {
	scored, err := b.scored(ctx, d)
	if err != nil {
		return nil, err
	}
	return b.FeedExactly(ctx, scored.Antennas, nil)
}

// postFeed designs the cable network for any antennas, as `wallfit feed` does, and stores nothing.
func (s *Server) postFeed(r *http.Request) (any, error) {
	var asked design
	if err := readJSON(r, &asked); err != nil {
		return nil, err
	}
	basis, err := s.workspace().coverageBasis()
	if err != nil {
		return nil, err
	}
	network, err := basis.feed(r.Context(), asked)
	if err != nil {
		return nil, err
	}
	parts, err := basis.project.Catalogue()
	if err != nil {
		return nil, err
	}
	return feedReply{network, parts.Cables()}, nil
}

// keepFeed writes feed.json for a design, if the site has a feed and there are antennas to feed.
func (w *workspace) keepFeed(ctx context.Context, d design) error {
	basis, err := w.coverageBasis()
	if err != nil || basis.project.Site.Feed == nil {
		return nil // the workbook says why it has no plan
	}
	// A network that the engineer gave as a table is theirs to replace.
	if stored, _ := basis.project.LoadFeed(); stored != nil && stored.Table != "" {
		return nil
	}
	network, err := basis.feed(ctx, d)
	if errors.Is(err, errNoPlan) {
		return nil
	} else if err != nil {
		return err
	}
	return basis.SaveFeed(network)
}
