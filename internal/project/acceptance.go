package project

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/accept/record"
	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/model/bandname"
	"github.com/wallfit/wallfit/internal/report/letterhead"
	"github.com/wallfit/wallfit/surveys/site"
)

// AcceptanceFile says which test was last recorded, for the report to show.
const AcceptanceFile = "acceptance.json"

// PracticeName is the folder, inside a project, that holds a practice walk.
const PracticeName = "practice"

// AcceptOptions say what to judge. Only Table is needed. The json tags are the keys of acceptance.json.
type AcceptOptions struct {
	Table    string             `json:"table"`            // a file, or the name of one of the project's tests
	Retest   string             `json:"retest,omitempty"` // the same, for a retest that is kept apart
	Previous string             `json:"-"`                // the same, for an earlier test to show beside it
	Bands    []string           `json:"bands,omitempty"`  // none: all of the site's
	Design   bool               `json:"design,omitempty"` // the design was installed, and not the feed or the plan
	Read     accept.ReadOptions `json:"read,omitzero"`

	Layout   *accept.Layout `json:"-"` // the site's, if it is at hand
	Output   string         `json:"-"` // the record's name, which is given both .xlsx and .html
	NoRecord bool           `json:"-"`
	Progress progress.Func  `json:"-"`
}

// Accepted is a judged test.
type Accepted struct {
	*accept.Result
	Files []string `json:"files"` // of its record: the workbook, then the page
}

type storedAcceptance struct {
	Format int `json:"format"`
	AcceptOptions
}

// Lay cuts the site's test grids.
func (p *Project) Lay(ctx context.Context) (*accept.Layout, error) {
	layout, err := accept.Lay(ctx, p.Site)
	return layout, p.inFolder(err)
}

// Accept judges a test, sets it beside the plan if there is one, and writes its record. If only the record fails,
// the result comes with the error.
func (p *Project) Accept(ctx context.Context, options AcceptOptions) (accepted *Accepted, err error) {
	if options.Layout == nil {
		if options.Layout, err = p.Lay(ctx); err != nil {
			return nil, err
		}
	}
	papers := record.Record{Dir: p.Dir, Progress: options.Progress}
	if papers.Result, err = p.judgeTable(options); err != nil {
		return nil, err
	}
	if options.Previous != "" {
		earlier := options
		earlier.Table, earlier.Retest = options.Previous, ""
		if papers.Previous, err = p.judgeTable(earlier); err != nil {
			return nil, err
		}
	}
	accepted = &Accepted{Result: papers.Result}
	if err := p.diagnose(ctx, papers.Result, options.Design); err != nil {
		return nil, err
	}
	if !options.NoRecord {
		accepted.Files, err = p.writeRecord(ctx, papers, options)
	}
	return accepted, err
}

// tablePath takes a table's path, or the name of a test.
func (p *Project) tablePath(given string) string {
	if info, err := os.Stat(given); err == nil && !info.IsDir() {
		return given
	}
	if name, found := testIn(p.Dir, given); found {
		return accept.PathOf(p.Dir, name)
	}
	return given
}

func testIn(dir, given string) (name string, found bool) {
	name = strings.TrimSuffix(strings.TrimPrefix(filepath.ToSlash(given), "acceptance/"), ".csv")
	return name, slices.ContainsFunc(accept.Names(dir), func(known string) bool { return strings.EqualFold(known, name) })
}

// readTable reads a table or a test. If there is none of that name, it says where the tests are.
func (p *Project) readTable(given string, options accept.ReadOptions) (*accept.Test, error) {
	path, practice := p.tablePath(given), p.Path(PracticeName)
	if _, err := os.Stat(given); path == given && errors.Is(err, fs.ErrNotExist) {
		if _, found := testIn(practice, given); found {
			return nil, fault.At(given, 0, "is a practice walk, which is kept apart", fmt.Sprintf("to judge it, give %s as the project folder", practice))
		}
		if names := accept.Names(p.Dir); len(names) > 0 {
			return nil, fault.At(given, 0, "no such file or test", "the project has "+words.First(5, names))
		}
	}
	return accept.Read(path, p.Site, options)
}

func (p *Project) judgeTable(options AcceptOptions) (*accept.Result, error) {
	var bands []site.Band
	for _, name := range options.Bands {
		band, _, err := bandname.Find(p.Site, name)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(bands, func(b site.Band) bool { return b.FrequencyMHz == band.FrequencyMHz }) {
			bands = append(bands, band)
		}
	}
	test, err := p.readTable(options.Table, options.Read)
	if err != nil {
		return nil, err
	}
	if options.Retest != "" {
		retest, err := p.readTable(options.Retest, options.Read)
		if err != nil {
			return nil, err
		}
		test.AddRetest(retest)
	}
	return options.Layout.Judge(test, bands...), nil
}

// diagnose only warns of a plan that cannot be used, as the verdict does not rest on it.
func (p *Project) diagnose(ctx context.Context, result *accept.Result, design bool) error {
	if !design {
		result.Warnings = append(result.Warnings, p.staleFeedWarnings()...)
	}
	system, err := p.InstalledSystem(ctx, design)
	if err == nil && system != nil {
		err = result.Diagnose(ctx, system)
	}
	if err != nil && ctx.Err() == nil {
		result.Warnings = append(result.Warnings, fmt.Sprintf("the test is not set beside the plan: %v", err))
	}
	return ctx.Err()
}

func (p *Project) writeRecord(ctx context.Context, papers record.Record, options AcceptOptions) (files []string, err error) {
	stem := strings.TrimSuffix(options.Output, filepath.Ext(options.Output))
	if extension := strings.ToLower(filepath.Ext(options.Output)); extension != ".xlsx" && extension != ".html" {
		stem = options.Output
	}
	if info, err := os.Stat(options.Output); options.Output == "" {
		stem = p.Path("acceptance-" + papers.Test.Name)
	} else if err == nil && info.IsDir() {
		stem = filepath.Join(options.Output, "acceptance-"+papers.Test.Name)
	}
	paths, inputs := []string{stem + ".xlsx", stem + ".html"}, append([]string{options.Previous}, papers.Test.Files...)
	for _, path := range paths {
		if err := CheckOutput(path, inputs...); err != nil {
			return nil, err
		}
	}
	if papers.Head, err = letterhead.Of(p.Site, p.Dir); err != nil {
		papers.Warnings = append(papers.Warnings, err.Error())
	}
	b, err := papers.Book(ctx)
	for i := 0; err == nil && i < len(paths); i++ {
		if err = record.Save(ctx, b, paths[i], options.Progress); err == nil {
			files = append(files, paths[i])
		}
	}
	if err != nil {
		return files, err
	}
	options.Table, options.Retest = p.fromFolder(options.Table), p.fromFolder(options.Retest)
	return files, atomicfile.WriteJSON(p.Path(AcceptanceFile), storedAcceptance{format, options})
}

// fromFolder gives a table's path from the project folder, so that it holds when the folder is moved.
func (p *Project) fromFolder(table string) string {
	if table == "" {
		return ""
	}
	path := resolved(p.tablePath(table))
	if relative, err := filepath.Rel(resolved(p.Dir), path); err == nil && filepath.IsLocal(relative) {
		return filepath.ToSlash(relative)
	}
	return path
}

// LastAccepted judges again, as things stand, the test that was last recorded. It returns nil if there is none.
func (p *Project) LastAccepted(ctx context.Context) (*Accepted, error) {
	var stored storedAcceptance
	if found, err := p.readStored(AcceptanceFile, "accept", &stored); !found {
		return nil, err
	}
	if stored.Table == "" {
		return nil, fault.At(p.Path(AcceptanceFile), 0, "names no table", "run `wallfit accept` to write it again, or delete it")
	}
	for _, table := range []*string{&stored.Table, &stored.Retest} {
		if *table != "" && !filepath.IsAbs(*table) {
			*table = p.Path(filepath.FromSlash(*table))
		}
	}
	stored.NoRecord = true
	return p.Accept(ctx, stored.AcceptOptions)
}
