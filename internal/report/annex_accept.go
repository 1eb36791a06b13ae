package report

import "context"

func (g *gatherer) acceptanceAnnex(context.Context) (*annex, error) { return nil, nil }
