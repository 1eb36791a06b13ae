package page

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"os"
	"path/filepath"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/surveys/site"
)

// A PDF with no printed scale becomes a picture, to be scaled by hand. Its own lines give far better walls than that
// picture does, so it is kept, under a name that says which picture and page it is the source of.
func sourceName(picture []byte) string { return "source-" + digest(picture)[:8] + "-page-%d.pdf" }

// keepSource keeps the file at path if it is a PDF whose walls have not been found yet.
func (w *workspace) keepSource(path string, options drawing.Options, found *drawing.Import) error {
	floor := found.Floors[0]
	if !options.FindWalls || floor.Picture == nil || len(floor.Walls) > 0 || options.Crop != "" {
		return nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return fault.Reading(options.Name, err)
	}
	if !bytes.HasPrefix(data, []byte("%PDF")) {
		return nil
	}
	return atomicfile.Write(filepath.Join(w.dir, fmt.Sprintf(sourceName(floor.Picture.Data), max(options.Page, 1))), data)
}

// wallsInSource finds a floor's walls in the PDF that its picture was made of. It returns nil if there is no such
// file, or if that gives none without a question.
func (w *workspace) wallsInSource(ctx context.Context, background site.Background, picture []byte) *drawing.Found {
	size, _, err := image.DecodeConfig(bytes.NewReader(picture))
	if err != nil || background.MetresPerPixel == 0 {
		return nil
	}
	options := drawing.Options{Name: "the PDF", FindWalls: true, WidthM: float64(size.Width) * background.MetresPerPixel}
	entries, _ := os.ReadDir(w.dir) // the picture was read from it
	wanted := sourceName(picture)
	for _, entry := range entries {
		if _, err := fmt.Sscanf(entry.Name(), wanted, &options.Page); err != nil || !entry.Type().IsRegular() {
			continue
		}
		read, err := drawing.Read(ctx, filepath.Join(w.dir, entry.Name()), options)
		if err != nil {
			return nil
		}
		placed, from := &site.Site{Floors: []site.Floor{read.Floors[0].Floor}}, read.Floors[0].Background.Origin
		drawing.Move(placed, 0, site.Point{X: background.Origin.X - from.X, Y: background.Origin.Y - from.Y})
		return &drawing.Found{Walls: placed.Floors[0].Walls, Notes: read.Notes, Warnings: read.Warnings}
	}
	return nil
}
