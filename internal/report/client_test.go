package report

import (
	"bytes"
	"image"
	"image/jpeg"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/report/book"
	"github.com/wallfit/wallfit/internal/report/letterhead"
	"github.com/wallfit/wallfit/internal/simulate"
	"github.com/wallfit/wallfit/surveys/site"
)

// engineersWords finds a file name, a key, a flag or a command.
var engineersWords = regexp.MustCompile("\\.(csv|json|yaml|png|jpg)|[a-z]_[a-z]|--[a-z]|wallfit |`")

// The project is thin, stale and short of its target, so that the page has much to say.
func TestFirstPageIsForTheClient(t *testing.T) {
	t.Parallel()
	s := simulate.Office(3, 880, 20, 1, 1)
	s.Transmitters[0].EIRPDBm = nil
	s.Target.LevelDBm, s.Antennas.Count = -30, new(1)
	s.Report = site.Report{Client: "Example Ltd", Engineer: "Radio team"}
	dir := walked(t, s, 11)
	fitProject(t, dir, "multiwall")
	planProject(t, dir)
	var logo bytes.Buffer
	must(0, jpeg.Encode(&logo, image.NewGray(image.Rect(0, 0, 900, 300)), nil))(t)
	writeFile(t, filepath.Join(dir, "logo.jpg"), logo.String())
	p := must(project.Open(dir))(t)
	p.Site.Report.Logo, p.Site.Floors[0].Walls = "logo.jpg", p.Site.Floors[0].Walls[1:]
	written := must(Write(t.Context(), p, ProjectOptions{}))(t)

	g := readGrid(t, written.Files[0])
	for _, want := range []string{"Example Ltd", "Radio team", "STALE", "NOT MET", "falls short", "changed after"} {
		if !strings.Contains(g.text("Summary"), want) {
			t.Errorf("the report does not say %q", want)
		}
	}
	if found := engineersWords.FindAllString(g.text("Summary"), -1); found != nil || !strings.Contains(g.text("Details"), "model.json is stale") {
		t.Errorf("the first page has %q, or Details lacks the file names:\n%s", found, g.text("Summary"))
	}
	file := must(excelize.OpenFile(written.Files[0]))(t)
	defer file.Close()
	if cells := must(file.GetPictureCells("Summary"))(t); len(cells) != 2 {
		t.Errorf("want a logo and a map, got pictures at %q", cells)
	}
	expectRawDataUnprinted(t, file)

	must(0, os.Remove(filepath.Join(dir, "logo.jpg")))(t)
	if head, err := letterhead.Of(p.Site, dir); err == nil || head.Client != "Example Ltd" {
		t.Errorf("a lost logo gave %+v and %v", head, err)
	}
}

func expectRawDataUnprinted(t *testing.T, file *excelize.File) {
	t.Helper()
	var printed []string
	for _, name := range file.GetDefinedName() {
		if name.Name == "_xlnm.Print_Area" && strings.Contains(name.RefersTo, ":") {
			printed = append(printed, name.Scope)
		}
	}
	if want := []string{"Summary", "Maps", "Plan", "Validation", "Charts", "Model", "Method"}; !slices.Equal(printed, want) {
		t.Errorf("the print has %q, want %q", printed, want)
	}
}

// Two bands are walked and a third is not.
func TestEveryBandIsReported(t *testing.T) {
	s := simulate.Office(4, 880, 24, 1, 2)
	s.Transmitters[1].FrequencyMHz = 2440
	s.Bands = []site.Band{{Name: "Wi-Fi", FrequencyMHz: 2440}, {Name: "n78", FrequencyMHz: 3600, EIRPOffsetDB: 3}}
	dir := walked(t, s, 40)
	fit := fitProject(t, dir, "multiwall")
	stored := planAndReport(t, dir)
	for _, band := range fit.Bands[:2] {
		label := site.Band{Name: band.Name, FrequencyMHz: band.FrequencyMHz}.Label()
		if cells, _ := stored.line(t, "Validation", label); math.Abs(numberIn(t, cells[rmseColumn])-band.HeldOutRMSEDB) > 0.01 {
			t.Errorf("%s: the workbook has a held-out RMSE of %s, and the fit %g", label, cells[rmseColumn], band.HeldOutRMSEDB)
		}
	}
	if slices.ContainsFunc(stored.column(t, "Beyond multi-wall (dB)"), func(v string) bool { return v != "0" }) {
		t.Error("a reading's formula is not that of its band's model")
	}
	for sheet, want := range map[string]string{"Summary": "n78 was not measured", "Plan": "zone in n78", "Model": "this band was not walked"} {
		if !strings.Contains(stored.text(sheet), want) {
			t.Errorf("%s does not say %q", sheet, want)
		}
	}
	page := string(must(os.ReadFile(filepath.Join(dir, "report.html")))(t))
	if !strings.Contains(page, "chance of service with the plan, n78") || !strings.Contains(page, "measured level, Wi-Fi") {
		t.Error("a band has no map")
	}
	bare := filepath.Join(dir, "bare.xlsx")
	withoutValues(t, filepath.Join(dir, project.ReportFile), bare)
	expectSame(t, stored, recalculate(t, bare)[0])
}

func TestGoodBandDoesNotHideABadOne(t *testing.T) {
	s := soundStudy()
	for i := range s.readings {
		r := &s.readings[i]
		if r.band = "low"; r.Tx == "A3" {
			r.band, r.LevelDBm = "high", r.LevelDBm-5
		}
	}
	if j := s.judge(); j.verdict() != proof.Fail || len(j.failures()) != 1 || !strings.Contains(j.failures()[0], "in high") {
		t.Errorf("got %s: %q", j.verdict(), j.failures())
	}
}

func TestLongPrintGivesUpItsSpareSheets(t *testing.T) {
	l := &layout{study: &study{site: simulate.Office(1, 880, 20, 1, 1)}, book: &book.Book{}}
	for _, rows := range []int{400, 1, 1, 1} { // ten pages, and three of one
		sheet := l.book.NewSheet("Sheet", "Sheet", 90)
		for range rows {
			sheet.Line("row")
		}
		l.book.Sheets = append(l.book.Sheets, sheet)
	}
	l.keepPrintShort(l.book.Sheets[1:]...)
	var pages []int
	for _, sheet := range l.book.Sheets {
		pages = append(pages, sheet.Pages())
	}
	if want := []int{10, 0, 1, 1}; !slices.Equal(pages, want) {
		t.Errorf("the sheets print on %v pages, want %v", pages, want)
	}
}
