package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/internal/drawing/walls"
	"github.com/wallfit/wallfit/surveys/site"
)

type initOptions struct {
	drawing.Options
	plan, name, floor string
	frequency         frequencyFlag
	table             tableFlags
	asJSON            bool
}

func newInitCommand() *cobra.Command {
	var o initOptions
	cmd := &cobra.Command{
		Use:   "init DIR",
		Short: "Make a project from a drawing or a wall table",
		Long: `Makes a project folder from a DXF, an Ekahau project (.esx), a wall table (x1, y1, x2, y2,
material), a PDF or a picture. In a DXF it finds the walls, doors and windows and works out the
unit; in a PDF or a picture it finds them with --find-walls. It says what it chose, and warns of what
looks wrong. Check the size that it prints, and the preview.

With --floor it adds a floor to a project that exists. It never replaces a file.`,
		Example: `  wallfit init office --plan office.dxf --frequency 880MHz
  wallfit init office --plan first-floor.dxf --floor first
  wallfit init depot --plan depot.dxf --frequency 2.44GHz --layer "A-CORE=concrete" --units cm
  wallfit init school --plan fire-plan.jpg --frequency 880MHz --width 62 --find-walls`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error { return runInit(cmd, args[0], o) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.plan, "plan", "", "the drawing or wall table, as a `FILE`")
	flags.Var(&o.frequency, "frequency", "what the project is planned for, such as 880MHz")
	flags.StringVar(&o.name, "name", "", "the project's `NAME` (default: the folder's)")
	flags.StringVar(&o.floor, "floor", "", "the floor's `NAME`; adds it on top if DIR is a project already")
	flags.BoolVar(&o.FindWalls, "find-walls", false, "find the walls in a PDF or a picture; needs a scale, unless the PDF prints one")
	flags.StringVar(&o.Units, "units", "", "the `UNIT` of a DXF, whatever it declares, or of a table: mm, cm, m, in or ft")
	flags.StringArrayVar(&o.Layers, "layer", nil, "take a layer, or a PDF's pen, as `NAME[=USE]`: wall, door, window, column, ignore or a material;\nNAME may hold *; repeat for more layers")
	flags.StringVar(&o.Crop, "crop", "", "take only `X1,Y1,X2,Y2`: drawing coordinates, or pixels from the top left;\n\"all\" takes every part of a DXF sheet")
	flags.StringVar(&o.Origin, "origin", "", "the point `X,Y` that becomes (0, 0): drawing coordinates, or pixels from the top left")
	flags.StringVar(&o.Scale, "scale", "", "the `SCALE`: metres in one pixel or drawing unit, or 1:100 for a PDF or DXF on paper")
	flags.Float64Var(&o.WidthM, "width", 0, "`METRES` from the left edge of a picture or PDF page to the right, after any crop")
	flags.IntVar(&o.Page, "page", 0, "take page `N` of a PDF, or only floor N of an Ekahau project or a DXF")
	o.table.register(cmd)
	flags.BoolVar(&o.asJSON, "json", false, "print the result as JSON")
	return cmd
}

func runInit(cmd *cobra.Command, dir string, o initOptions) error {
	adding := drawing.IsProject(dir)
	switch o.FrequencyMHz = o.frequency.mhz(); {
	case o.plan == "":
		return usageErrorf("--plan is missing: give a DXF, an Ekahau project, a PDF, a picture or a wall table")
	case adding && strings.TrimSpace(o.floor) == "":
		return drawing.Exists(dir)
	case adding:
		s, err := site.Load(dir)
		if err != nil {
			return err
		}
		if o.name != "" && o.name != s.Name || o.FrequencyMHz != 0 && o.FrequencyMHz != s.FrequencyMHz {
			return usageErrorf("%s is the project %q at %g MHz; leave out --name and --frequency to add a floor to it", dir, s.Name, s.FrequencyMHz)
		}
		o.FrequencyMHz = s.FrequencyMHz
	case o.FrequencyMHz == 0:
		return usageErrorf("--frequency is missing: give the one to plan for, such as 880MHz")
	case o.FrequencyMHz < 30 || o.FrequencyMHz > 100_000:
		return usageErrorf("--frequency %s is not from 30MHz to 100GHz; check its unit", &o.frequency)
	}
	in, saved, err := importPlan(cmd, dir, adding, o)
	if errors.As(err, new(drawing.OptionError)) {
		return usageErrorf("%w", err)
	}
	if err != nil {
		return err
	}
	if o.asJSON {
		warn(cmd, in.Warnings...)
		return printJSON(cmd, map[string]any{"floors": saved.Floors, "transmitters": len(in.Transmitters),
			"layers": in.Layers, "notes": in.Notes, "warnings": in.Warnings})
	}
	printImport(cmd, dir, in, saved)
	return nil
}

func importPlan(cmd *cobra.Command, dir string, adding bool, o initOptions) (in *drawing.Import, saved *drawing.Saved, err error) {
	show, done := newProgress(cmd)
	defer done()
	o.Progress, o.Table = show, o.table.options
	if in, err = drawing.Read(cmd.Context(), o.plan, o.Options); err != nil {
		return nil, nil, err
	}
	show("Writing the project")
	if adding {
		saved, err = in.AddTo(cmd.Context(), dir, o.floor)
	} else {
		in.NameFloor(o.floor)
		saved, err = in.Create(cmd.Context(), dir, o.name, o.FrequencyMHz)
	}
	return in, saved, err
}

func printImport(cmd *cobra.Command, dir string, in *drawing.Import, saved *drawing.Saved) {
	printLayers(cmd, in.Layers)
	for _, note := range in.Notes {
		printf(cmd, "%s\n", note)
	}
	for i, floor := range saved.Floors {
		if i+len(in.Notes)+len(in.Layers) > 0 {
			printf(cmd, "\n")
		}
		printFloor(cmd, floor)
		printf(cmd, "  Preview: %s\n", filepath.Join(dir, floor.Preview))
	}
	warn(cmd, in.Warnings...)
	switch first := saved.Floors[0]; {
	case first.WidthM+first.DepthM == 0:
		nextStep(cmd, "set the scale and trace the walls with `wallfit serve %s`", shellWord(dir))
	case first.Parts == 0:
		nextStep(cmd, "trace the walls with `wallfit serve %s`", shellWord(dir))
	default:
		nextStep(cmd, "check the size and the preview. Then walk the floor with `wallfit serve %[1]s`,\nor plan from the starting losses with `wallfit plan %[1]s`", shellWord(dir))
	}
}

func printLayers(cmd *cobra.Command, layers []walls.Layer) {
	const mostLeftOut = 30
	if len(layers) == 0 {
		return
	}
	printf(cmd, "%-18s %7s  %s\n", "Taken as", "Lines", "Layer (change with --layer NAME=USE)")
	leftOut := 0
	for i, layer := range layers {
		if layer.Use == "" {
			if leftOut++; leftOut > mostLeftOut {
				printf(cmd, "%d more layers are left out; --json lists them all.\n", len(layers)-i)
				break
			}
		}
		if layer.Why != "" {
			layer.Name += "  (" + layer.Why + ")"
		}
		printf(cmd, "%-18s %7d  %s\n", cmp.Or(layer.Use, "left out"), layer.Lines, layer.Name)
	}
	printf(cmd, "\n")
}

func printFloor(cmd *cobra.Command, floor drawing.SavedFloor) {
	switch {
	case floor.Walls > 0:
		printf(cmd, "Floor %q: %.1f x %.1f m, %d walls\n", floor.Name, floor.WidthM, floor.DepthM, floor.Walls)
		var counts []string
		for _, name := range slices.Sorted(maps.Keys(floor.Materials)) {
			counts = append(counts, fmt.Sprintf("%s (%d)", name, floor.Materials[name]))
		}
		printf(cmd, "  Materials: %s\n", strings.Join(counts, "; "))
	case floor.WidthM > 0:
		printf(cmd, "Floor %q: the file has no walls; its picture is kept, and is %.1f x %.1f m\n", floor.Name, floor.WidthM, floor.DepthM)
	default:
		printf(cmd, "Floor %q: the file has no walls; its size is not known until it has a scale (--width or --scale)\n", floor.Name)
	}
	if floor.Parts == 1 {
		printf(cmd, "  Outline: %.0f m²\n", floor.AreaM2)
	} else if floor.Parts > 1 {
		printf(cmd, "  Outline: %.0f m² in %d separate parts\n", floor.AreaM2, floor.Parts)
	}
}
