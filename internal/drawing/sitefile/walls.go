package sitefile

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/wallfile"
	"github.com/wallfit/wallfit/surveys/site"
)

const wallsHeader = "x1,y1,x2,y2,material\n"

// ReadWalls returns a wall for each row of a wall table, and the table.
func ReadWalls(path string, options table.Options) ([]site.Wall, *table.Table, error) {
	rows, t, err := wallfile.Read(path, options)
	walls := make([]site.Wall, len(rows))
	for i, row := range rows {
		walls[i] = site.Wall{A: site.Point(row.A), B: site.Point(row.B), Material: row.Material}
	}
	return walls, t, err
}

// draftWalls returns the wall tables that must be written, and names them in wanted, which is given once prepared.
func draftWalls(dir string, old, given, wanted *site.Site) []draft {
	onDisk, taken := map[string][]site.Wall{}, map[string]bool{}
	for i := 0; old != nil && i < len(old.Floors); i++ {
		onDisk[old.Floors[i].WallsFile] = old.Floors[i].Walls
	}
	var changed []int
	for i := range wanted.Floors {
		floor := &wanted.Floors[i]
		walls, known := onDisk[floor.WallsFile]
		if !known && floor.WallsFile != "" {
			var err error
			walls, _, err = ReadWalls(filepath.Join(dir, floor.WallsFile), table.Options{})
			known = err == nil
		}
		if (known || floor.WallsFile == "") && (slices.Equal(walls, floor.Walls) || slices.Equal(walls, given.Floors[i].Walls)) {
			taken[floor.WallsFile] = true
		} else {
			changed = append(changed, i)
		}
	}
	free := func(name string) bool {
		_, err := os.Lstat(filepath.Join(dir, name))
		return err != nil && !taken[name]
	}
	var drafts []draft
	for _, i := range changed {
		floor := &wanted.Floors[i]
		data := encodeWalls(given.Floors[i].Walls, filepath.Join(dir, floor.WallsFile))
		// A table that another floor shares, a workbook, or a file that is not the site's is never overwritten.
		_, ours := onDisk[floor.WallsFile]
		if !strings.EqualFold(filepath.Ext(floor.WallsFile), ".csv") || taken[floor.WallsFile] || !ours && !free(floor.WallsFile) {
			floor.WallsFile = "walls.csv"
			for n := 2; !free(floor.WallsFile); n++ {
				floor.WallsFile = fmt.Sprintf("walls-%d.csv", n)
			}
		}
		taken[floor.WallsFile] = true
		drafts = append(drafts, draft{floor.WallsFile, data})
	}
	return drafts
}

// encodeWalls keeps the user's own columns of the table at oldPath, for each wall that has not moved.
func encodeWalls(walls []site.Wall, oldPath string) []byte {
	ownHeader, ownCells := usersColumns(oldPath)
	var out bytes.Buffer
	writer := table.NewWriter(&out)
	writer.Write(append(strings.Split(strings.TrimSpace(wallsHeader), ","), ownHeader...)...)
	for _, wall := range walls {
		var cells []string
		for _, metres := range []float64{wall.A.X, wall.A.Y, wall.B.X, wall.B.Y} {
			cells = append(cells, table.FormatNumber(math.Round(metres*1e9)/1e9))
		}
		own := make([]string, len(ownHeader))
		copy(own, ownCells[[2]site.Point{wall.A, wall.B}])
		writer.Write(slices.Concat(cells, []string{wall.Material}, own)...)
	}
	_ = writer.Flush() // to memory
	return out.Bytes()
}

func usersColumns(path string) (header []string, cells map[[2]site.Point][]string) {
	walls, t, err := ReadWalls(path, table.Options{})
	if err != nil {
		return nil, nil
	}
	var names []string
	for _, at := range t.Others() {
		name, _ := t.Bind(at, table.Text)
		header, names = append(header, t.Header[at]), append(names, name)
	}
	cells = map[[2]site.Point][]string{}
	for i, row := range t.Rows {
		own := make([]string, len(names))
		for j, name := range names {
			own[j] = row.Text(name)
		}
		cells[[2]site.Point{walls[i].A, walls[i].B}] = own
	}
	return header, cells
}
