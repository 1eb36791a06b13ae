package drawing

import (
	"bytes"
	"context"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/drawing/dxf"
	"github.com/wallfit/wallfit/internal/drawing/picture"
)

// kind is a kind of file, with the options that apply to it.
type kind struct {
	name  string
	read  func(*reader, context.Context) error
	flags []string
}

var (
	dxfKind     = kind{"a DXF", (*reader).readDXF, []string{"--units", "--scale", "--scale 1:N", "--layer", "--crop", "--origin", "--page"}}
	esxKind     = kind{"an Ekahau project", (*reader).readESX, []string{"--scale", "--page"}}
	pictureKind = kind{"a picture", (*reader).readPicture, []string{"--scale", "--width", "--crop", "--origin", "--find-walls"}}
	pdfKind     = kind{"a PDF", (*reader).readPDF, []string{"--scale 1:N", "--width", "--crop", "--page", "--origin", "--find-walls", "--layer"}}
	tableKind   = kind{"a wall table", (*reader).readTable, []string{"--units", "--scale", "--column", "--sheet", "--decimal", "--encoding", "--length-unit"}}
)

const exportDXF = "export the floor plan from it as a 2D DXF"

// unreadable holds the cause and the next step for what users may well try, by extension.
var unreadable = map[string][2]string{
	".dwg":  {"is a DWG, a closed format that wallfit cannot read", "convert it to DXF: Save As in AutoCAD or BricsCAD, the free ODA File Converter, or dwg2dxf from LibreDWG"},
	".rvt":  {"is a Revit model", exportDXF},
	".ifc":  {"is an IFC model", exportDXF},
	".skp":  {"is a SketchUp model", exportDXF},
	".dgn":  {"is a MicroStation drawing", exportDXF},
	".pln":  {"is an Archicad project", exportDXF},
	".vsdx": {"is a Visio drawing", exportDXF},
	".dwf":  {"is a DWF", "ask for the DXF, or print it to PDF"},
	".svg":  {"is an SVG", "save it as DXF, PDF or PNG, with Inkscape for one"},
	".heic": {"is a HEIC photo", "save it as JPEG"},
}

// kindOf goes by a file's content, and by its name only where that says nothing.
func kindOf(file io.ReaderAt, size int64, name string) (kind, error) {
	head := make([]byte, min(size, 1024))
	if _, err := file.ReadAt(head, 0); err != nil {
		return kind{}, err
	}
	extension := strings.ToLower(filepath.Ext(name))
	// Without zero bytes and a byte-order mark, UTF-16 reads like any other text.
	text := bytes.TrimLeft(bytes.ReplaceAll(head, []byte{0}, nil), "\xef\xbb\xbf\xfe\xff")
	switch {
	case regexp.MustCompile(`^AC10\d\d\x00`).Match(head):
		extension = ".dwg"
	case bytes.HasPrefix(head, []byte(dxf.BinarySignature)), regexp.MustCompile(`^\s*(0\s*[\r\n]\s*SECTION|999\s*[\r\n])`).Match(text):
		return dxfKind, nil
	case picture.Recognised(head):
		return pictureKind, nil
	case bytes.HasPrefix(head, []byte("PK\x03\x04")) && unreadable[extension][0] == "":
		if strings.HasPrefix(extension, ".xls") || extension == ".ods" {
			return tableKind, nil
		}
		return esxKind, nil
	case bytes.Contains(head, []byte("%PDF-")):
		return pdfKind, nil
	}
	if why, ok := unreadable[extension]; ok {
		return kind{}, fault.At("", 0, why[0], why[1])
	}
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		what := "is JSON, which is no drawing or table"
		if bytes.Contains(text, []byte("openintent")) || bytes.Contains(text, []byte(`"floorplans"`)) {
			what = "is an OpenIntent design, which wallfit cannot read"
		}
		return kind{}, fault.At("", 0, what, "give an Ekahau project (.esx), a DXF, a PDF or picture with --find-walls, or a table of x1, y1, x2, y2 and material")
	}
	switch extension {
	case ".dxf":
		return dxfKind, nil
	case ".esx", ".pdf", ".png", ".jpg", ".jpeg":
		return kind{}, fault.At("", 0, "is not the kind of file that its name says, or is damaged", "copy or export it again")
	}
	return tableKind, nil
}
