package dxf_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/drawing/dxf"
	"github.com/wallfit/wallfit/internal/drawing/dxftest"
)

type (
	tags = dxftest.Tags
	file = dxftest.File
)

// describe gives each stroke as its layer, ends and any bulge.
func describe(d *dxf.Drawing) string {
	var all []string
	for _, s := range d.Strokes {
		round := func(value float64) float64 { return math.Round(value*1000)/1000 + 0 }
		text := fmt.Sprintf("%s %g,%g %g,%g", d.Layers[s.Layer].Name, round(s.A.X), round(s.A.Y), round(s.B.X), round(s.B.Y))
		if s.Bulge != 0 {
			text += fmt.Sprintf(" ~%g", round(s.Bulge))
		}
		all = append(all, text)
	}
	return strings.Join(all, "; ")
}

var (
	unitLine = dxftest.Block("B", dxftest.Line("0", 0, 0, 1, 0))
	quarter  = dxftest.Block("Q", dxftest.Arc("0", 0, 0, 1, 0, 90))
)

var shapes = map[string]struct {
	file
	want string
}{
	"arc across 0 degrees": {file{Entities: dxftest.Arc("W", 0, 0, 2, 270, 90)}, "W 0,-2 0,2 ~1"},
	"arc seen from below":  {file{Entities: append(dxftest.Arc("W", 5, 0, 1, 0, 90), 230, -1.0)}, "W -6,0 -5,1 ~-0.414"},
	"bulged polyline": {file{Entities: dxftest.Entity("LWPOLYLINE", "W", 70, 1, 10, 0.0, 20, 0.0, 42, 0.5, 10, 4.0, 20, 0.0)},
		"W 0,0 4,0 ~0.5; W 4,0 0,0"},
	"old polyline": {file{Entities: slices.Concat(dxftest.Entity("POLYLINE", "W"), dxftest.Entity("VERTEX", "W", 10, 1.0, 20, 1.0),
		dxftest.Entity("VERTEX", "W", 10, 2.0, 20, 3.0), dxftest.Entity("SEQEND", "W"))}, "W 1,1 2,3"},
	"hatch boundary":          {file{Entities: dxftest.Entity("HATCH", "W", 10, 9.0, 20, 9.0, 92, 1, 72, 1, 10, 0.0, 20, 0.0, 11, 3.0, 21, 0.0, 75, 0)}, "W 0,0 3,0"},
	"scaled and turned block": {file{Blocks: unitLine, Entities: dxftest.Insert("W", "b", 10, 10, 41, 2.0, 50, 90.0)}, "W 10,10 10,12"},
	"base point": {file{Blocks: slices.Concat(tags{0, "BLOCK", 2, "B", 10, 5.0, 20, 5.0}, dxftest.Line("X", 5, 5, 6, 5), tags{0, "ENDBLK"}),
		Entities: dxftest.Insert("W", "B", 1, 0)}, "X 1,0 2,0"},
	"mirrored block":        {file{Blocks: quarter, Entities: dxftest.Insert("W", "Q", 0, 0, 41, -1.0)}, "W -1,0 0,1 ~-0.414"},
	"block seen from below": {file{Blocks: unitLine, Entities: dxftest.Insert("W", "B", 3, 0, 230, -1.0)}, "W -3,0 -4,0"},
	"mirrored twice": {file{Blocks: append(dxftest.Block("P", dxftest.Insert("0", "Q", 1, 0, 41, -1.0)), quarter...),
		Entities: dxftest.Insert("W", "P", 0, 0, 42, -1.0)}, "W 0,0 1,-1 ~0.414"},
	"grid of blocks": {file{Blocks: unitLine, Entities: dxftest.Insert("W", "B", 0, 0, 71, 2, 45, 5.0, 50, 90.0)}, "W 0,0 0,1; W -5,0 -5,1"},
	"two sections of entities": {file{Entities: slices.Concat(dxftest.Line("W", 0, 0, 1, 0), tags{0, "ENDSEC", 0, "SECTION", 2, "ENTITIES"},
		dxftest.Line("W", 0, 1, 1, 1))}, "W 0,0 1,0; W 0,1 1,1"},
	"paper space":   {file{Blocks: unitLine, Entities: append(dxftest.Line("W", 0, 0, 1, 1), 67, 1)}, ""},
	"frozen insert": {file{Tables: tags{0, "LAYER", 2, "W", 70, 1}, Blocks: unitLine, Entities: dxftest.Insert("W", "B", 0, 0)}, ""},
	"code page":     {file{Header: tags{9, "$DWGCODEPAGE", 3, "ANSI_1251"}, Entities: dxftest.Line("\xd1\xf2\xe5\xed\xfb", 0, 0, 1, 0)}, "Стены 0,0 1,0"},
	"escapes":       {file{Entities: dxftest.Line(`\M+5C7BD\U+4F53`, 0, 0, 1, 0)}, "墙体 0,0 1,0"},
}

func TestShapesInEverySavedForm(t *testing.T) {
	for name, c := range shapes {
		text := c.Text()
		forms := map[string][]byte{
			"text": text, "BOM": append([]byte("\ufeff"), text...), "no EOF": bytes.TrimSuffix(text, []byte("  0\r\nEOF\r\n")),
			"LF": bytes.ReplaceAll(text, []byte("\r"), nil), "CR": bytes.ReplaceAll(text, []byte("\n"), nil),
			"decimal commas": bytes.ReplaceAll(text, []byte("."), []byte(",")),
		}
		if name != "hatch boundary" { // its code 92 has 32 bits
			forms["binary"], forms["binary R12"] = c.Binary(false), c.Binary(true)
		}
		for form, data := range forms {
			if d, err := dxf.Read(t.Context(), bytes.NewReader(data)); err != nil {
				t.Errorf("%s, %s: %v", name, form, err)
			} else if got := describe(d); got != c.want {
				t.Errorf("%s, %s: got %q, want %q", name, form, got, c.want)
			}
		}
	}
}

// nested returns blocks N0 to N(depth), each holding copies of the next.
func nested(depth, copies int) file {
	f := file{Entities: dxftest.Insert("W", "N0", 0, 0), Blocks: dxftest.Block(fmt.Sprint("N", depth), dxftest.Line("0", 0, 0, 1, 0))}
	for i := range depth {
		f.Blocks = append(f.Blocks, dxftest.Block(fmt.Sprint("N", i), slices.Repeat(dxftest.Insert("0", fmt.Sprint("N", i+1), 0, 0), copies))...)
	}
	return f
}

func TestFaultsAndLimits(t *testing.T) {
	whole := file{Entities: slices.Repeat(dxftest.Line("W", 0, 0, 1, 0), 9)}
	cycle := slices.Concat(dxftest.Block("A", dxftest.Insert("0", "B", 0, 0)), dxftest.Block("B", dxftest.Insert("0", "a", 0, 0)))
	for _, c := range []struct {
		data []byte
		want string
	}{
		{file{Blocks: cycle, Entities: dxftest.Insert("W", "A", 0, 0)}.Text(), `block "A" contains itself`},
		{nested(40, 1).Text(), "levels of blocks"},
		{nested(12, 10).Text(), "once its blocks are expanded"},
		{file{Blocks: dxftest.Block("E"), Entities: dxftest.Insert("W", "E", 0, 0, 70, 30000, 71, 30000)}.Text(), "once its blocks are expanded"},
		{file{Entities: dxftest.Line("W", 0, math.NaN(), 1, 0)}.Text(), "not a usable number"},
		{whole.Text()[:400], "cut short"},
		{whole.Binary(false)[:400], "cut short"},
		{whole.Text()[:30], "cut short"},
		{[]byte("x1,y1\n"), "expected a DXF group code"},
		{bytes.Repeat([]byte("0"), 1<<17), "longer than"},
	} {
		if _, err := dxf.Read(t.Context(), bytes.NewReader(c.data)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestAFileCutAmongItsBlocksIsMarkedAsARemnant(t *testing.T) {
	text := file{Blocks: slices.Concat(unitLine, quarter)}.Text()
	d, err := dxf.Read(t.Context(), bytes.NewReader(text[:bytes.Index(text, []byte("ARC"))+9]))
	if err != nil || d.Remnant == nil || d.Remnant.Block != "B" || describe(d) != "0 0,0 1,0" {
		t.Errorf("got %+v, %v", d, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range shapes {
		f.Add(c.Text())
		f.Add(c.Binary(false))
	}
	f.Add(nested(3, 2).Text())
	f.Add(file{Entities: slices.Concat(dxftest.Entity("ELLIPSE", "W", 11, 2.0, 40, 0.5), dxftest.Entity("MLINE", "W", 11, 0.0, 74, 1, 41, 1.0),
		dxftest.Entity("SPLINE", "W", 71, 2, 40, 0.0, 40, 0.0, 40, 0.0, 40, 1.0, 40, 1.0, 40, 1.0, 10, 0.0, 10, 1.0, 20, 1.0, 10, 2.0))}.Text())
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := dxf.Read(t.Context(), bytes.NewReader(data))
		if err != nil {
			return
		}
		for _, s := range d.Strokes {
			if sum := s.Length() + s.Bulge + s.Width; math.IsNaN(sum) || math.IsInf(sum, 0) || int(s.Layer) >= len(d.Layers) || int(s.Block) >= len(d.Blocks) {
				t.Fatalf("unusable stroke %+v", s)
			}
		}
	})
}

func TestTextAndElevationFollowTheirBlock(t *testing.T) {
	content := dxftest.Block("B", append(dxftest.Line("0", 0, 0, 1, 0), 30, 1.0),
		dxftest.Entity("TEXT", "0", 10, 1.0, 20, 0.0, 40, 0.5, 1, "%%uHall"),
		dxftest.Entity("MTEXT", "0", 10, 2.0, 20, 0.0, 40, 0.5, 71, 5, 1, `{\fArial|b0;Room\P\H0.7x;12}`))
	d, err := dxf.Read(t.Context(), bytes.NewReader(file{Blocks: content, Entities: dxftest.Insert("W", "B", 10, 0, 30, 3.0, 41, 2.0, 42, 2.0, 50, 90.0)}.Text()))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, l := range d.Labels {
		got = append(got, fmt.Sprintf("%q %.0f,%.0f up %.0f %v on %s", l.Text, l.At.X, l.At.Y, l.Up.X, l.Anchor, d.Layers[l.Layer].Name))
	}
	if want := []string{`"Hall" 10,2 up -1 {0 0} on W`, `"Room\n12" 10,4 up -1 {0.5 0.5} on W`}; !slices.Equal(got, want) || d.Strokes[0].Elevation != 4 {
		t.Errorf("got %s, and a line at %g", got, d.Strokes[0].Elevation)
	}
}
