package report

import "context"

func (g *gatherer) feedAnnex(context.Context) (*annex, error) { return nil, nil }
