package project

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/accept/record"
	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/parallel"
	"github.com/wallfit/wallfit/internal/report/letterhead"
)

// GridOptions say which blank grids to draw.
type GridOptions struct {
	Floors []int // indexes of the site's
	Retest bool
	Output string // the page's name, after which the pictures are named too; empty: grid.html in the project
}

// DrawGrid writes a picture of each floor's blank grid, and a page with them all for approval, which it lists first.
func (p *Project) DrawGrid(ctx context.Context, layout *accept.Layout, options GridOptions) (files []string, err error) {
	usual := "grid"
	if options.Retest {
		usual = "grid-retest"
	}
	stem := cmp.Or(options.Output, p.Path(usual))
	if extension := filepath.Ext(stem); slices.Contains([]string{".html", ".png"}, strings.ToLower(extension)) {
		stem = strings.TrimSuffix(stem, extension)
	}
	floors := slices.DeleteFunc(slices.Clone(options.Floors), func(floor int) bool { return len(layout.Floors[floor].First.Cells) == 0 })
	files = []string{stem + ".html"}
	for _, floor := range floors {
		if len(layout.Floors) == 1 {
			files = append(files, stem+".png")
		} else {
			files = append(files, fmt.Sprintf("%s-%d.png", stem, floor+1))
		}
	}
	for _, file := range files {
		if err := CheckOutput(file); err != nil {
			return nil, err
		}
	}
	pictures := make([][]byte, len(layout.Floors))
	err = parallel.Try(ctx, len(floors), func(_ context.Context, i int) (err error) {
		if pictures[floors[i]], err = record.BlankMap(layout, p.Dir, floors[i], options.Retest); err != nil {
			return err
		}
		return atomicfile.Write(files[i+1], pictures[floors[i]])
	})
	if err != nil {
		return nil, err
	}
	head, _ := letterhead.Of(p.Site, p.Dir) // the record warns of a bad logo
	return files, record.Save(ctx, record.Approval(layout, head, pictures), files[0], nil)
}
