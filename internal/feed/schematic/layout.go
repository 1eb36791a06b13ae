package schematic

import (
	"slices"

	"github.com/wallfit/wallfit/internal/feed"
)

// cell is a splitter, a coupler, an antenna or the source, with the cable and the attenuators that lead into it.
//
// Each antenna has a row. A part's last output is the main line, which goes straight down; the others go to the
// right. So a long chain of couplers stays in one column, and the width grows only with the nesting of branches.
type cell struct {
	node     feed.Node
	first    feed.Node // the node at which the cable ends: an attenuator, if there is one
	pads     []feed.Node
	parent   *cell
	children []*cell

	column, row int
	below       bool // it is on its parent's main line
}

// layOut returns the cells, parents first, and how many columns and rows they take.
func layOut(network feed.Network) (cells []*cell, columns, rows int) {
	feeds := map[string]bool{}
	for _, node := range network {
		feeds[node.From] = true
	}
	ending := map[string]*cell{} // by the last node so far
	for _, node := range network {
		c := ending[node.From]
		if c == nil || c.node.Kind != feed.Attenuator {
			parent := c
			c = &cell{first: node, parent: parent}
			if cells = append(cells, c); parent != nil {
				parent.children = append(parent.children, c)
			}
		}
		if c.node, ending[node.ID] = node, c; node.Kind == feed.Attenuator && feeds[node.ID] {
			c.pads = append(c.pads, node)
		}
	}
	cells[0].sortBranches()
	rows = cells[0].place(0, 0)
	for _, c := range cells {
		columns = max(columns, c.column+1)
	}
	return cells, columns, rows
}

// sortBranches keeps the network's order unless another branch is wider than the main line, as in a table that lists
// its main line first. It returns the columns that the cell takes.
func (c *cell) sortBranches() (columns int) {
	if len(c.children) == 0 {
		return 0
	}
	widths := make([]int, len(c.children))
	for i, child := range c.children {
		widths[i] = child.sortBranches()
	}
	last := len(widths) - 1
	if widest := slices.Index(widths, slices.Max(widths)); widths[widest] > widths[last]+1 {
		c.children[widest], c.children[last] = c.children[last], c.children[widest]
		widths[widest], widths[last] = widths[last], widths[widest]
	}
	columns = max(widths[last], 1)
	for _, width := range widths[:last] {
		columns = max(columns, width+1)
	}
	return columns
}

// place puts a cell and all under it, and returns the next free row.
func (c *cell) place(column, row int) (next int) {
	c.column, c.row, next = column, row, row
	for i, child := range c.children {
		if child.below = i == len(c.children)-1; !child.below {
			next = child.place(column+1, next)
		} else if next = max(next, row+1); len(child.children) == 0 {
			next = child.place(column+1, next) // an antenna is met from the left
		} else {
			next = child.place(column, next)
		}
	}
	return max(next, row+1)
}
