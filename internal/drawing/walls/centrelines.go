package walls

import (
	"context"
	"slices"
)

// Join tidies centre lines that were found some other way: it makes one line of those that follow each other and
// closes corners and junctions. Walls of the material "door" are moved to meet the others, and not the other way.
func Join(ctx context.Context, found []Wall) []Wall {
	e := &effort{ctx, maxSteps}
	lines := make([]line, len(found))
	for i, w := range found {
		lines[i] = line{Segment: w.Segment, thicknessM: w.ThicknessM, material: w.Material, role: wall}
		if w.Material == "door" {
			lines[i].role = door
		}
	}
	lines = e.join(e.weld(dropShort(lines, touchM), touchM, sameWall), nil)
	joined := slices.Grow([]Wall{}, len(lines))
	for _, l := range lines {
		joined = append(joined, Wall{Segment: l.Segment, ThicknessM: l.thicknessM, Material: l.material})
	}
	return joined
}
