package site

// Acceptance holds the rules of the coverage test of an installed system. A nil field takes the default in its comment.
type Acceptance struct {
	Cells            *int     `json:"cells,omitempty"`             // on each floor; 20
	AllowedFailures  *int     `json:"allowed_failures,omitempty"`  // 1
	Retest           *Retest  `json:"retest,omitempty"`            // after 2 failures, 40 cells, of which 2 may fail
	AdjacentFailures *bool    `json:"adjacent_failures,omitempty"` // whether two failed cells may touch; false
	MaxCellM         *float64 `json:"max_cell_m,omitempty"`        // no limit
}

// Retest is the finer test that a floor may take after exactly AfterFailures failures.
type Retest struct {
	AfterFailures   *int `json:"after_failures,omitempty"`
	Cells           *int `json:"cells,omitempty"`
	AllowedFailures *int `json:"allowed_failures,omitempty"`
}

func (c checker) acceptance(s *Site) {
	if s.Acceptance != nil {
		c.within("max_cell_m", s.Acceptance.MaxCellM, 1, maxFloorSpanM)
	}
}
