package drawing

import (
	"context"

	"github.com/wallfit/wallfit/internal/drawing/esx"
)

func (r *reader) readESX(ctx context.Context) error {
	project, err := esx.Read(ctx, r.file, r.size, esx.Options{FrequencyMHz: r.FrequencyMHz, FloorPlan: r.Page, MetresPerUnit: r.unitM})
	if err != nil {
		return err
	}
	for i, floor := range project.Floors {
		r.Floors = append(r.Floors, Floor{Floor: floor, Picture: project.Pictures[i], frame: pictureFrame})
		if project.Aligned[i] {
			r.Floors[i].frame = settled
		}
	}
	r.Patterns = project.Patterns
	r.Materials, r.Transmitters, r.Notes, r.Warnings = project.Materials, project.Transmitters, project.Notes, project.Warnings
	return nil
}
