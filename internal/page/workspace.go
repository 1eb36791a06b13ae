package page

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/surveys/site"
)

// workspace is one project folder, and the work that is under way on it.
type workspace struct {
	dir      string
	id       string // tells a browser's unsent work for this folder from that for another
	practice bool

	editing     sync.Mutex // held from reading the site or the readings to saving a change of them
	attachments sync.Map   // the pictures and patterns that the site may name; an undo can bring back an earlier one

	mutex  sync.Mutex
	latest *snapshot

	receipts sync.Map                 // by the id of a point or a leg
	walked   atomic.Pointer[[]string] // the ids of the transmitters that the analyser was last connected for
	fits     fitting
	planning planning
	grid     atomic.Pointer[laidOut]
	coverage atomic.Pointer[coverageBasis]
}

func newWorkspace(dir string, practice bool) *workspace {
	absolute, _ := filepath.Abs(dir)
	return &workspace{dir: dir, id: digest(absolute), practice: practice, fits: fitting{turn: make(chan struct{}, 1)}}
}

// snapshot is the project as its files stood. Nothing in it is changed afterwards.
type snapshot struct {
	*project.Project
	siteRevision     string // of what the site means, so that a comment added by hand is no conflict
	readingsRevision string
	regions          func() []site.Region // by floor

	siteFiles, surveyFiles string
}

var errNoProject = refuse(http.StatusNotFound, "the folder holds no project yet; load a drawing or a picture")

// snapshot reads the project again if any of its files has changed, whoever changed it.
func (w *workspace) snapshot() (*snapshot, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if !drawing.IsProject(w.dir) {
		return nil, errNoProject
	}
	// The files are looked at before they are read, so a change in between is caught the next time.
	last, next := w.latest, &snapshot{siteFiles: w.marks(siteFilesOf(w.latest)...), surveyFiles: w.marks(w.filesIn("surveys")...)}
	if last != nil && last.siteFiles == next.siteFiles && last.surveyFiles == next.surveyFiles {
		return last, nil
	}
	var err error
	if next.Project, err = project.Open(w.dir); err != nil {
		return nil, err
	}
	next.siteRevision = digest(w.id, buildingOf(next.Site))
	next.readingsRevision = digest(next.siteRevision, next.surveyFiles, w.marks(attachmentsOf(next.Site)...))
	next.regions = sync.OnceValue(func() (regions []site.Region) {
		for i := range next.Site.Floors {
			regions = append(regions, next.Site.Floors[i].Region())
		}
		return regions
	})
	if last != nil && last.siteRevision == next.siteRevision {
		next.regions = last.regions
	}
	for _, name := range attachmentsOf(next.Site) {
		w.attachments.Store(name, true)
	}
	w.latest = next
	return next, nil
}

// forget is for after saving the site, as two quick saves can leave a file the same size and time.
func (w *workspace) forget() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.latest = nil
}

func siteFilesOf(known *snapshot) []string {
	if known == nil {
		return []string{"site.yaml"}
	}
	return append(known.Site.Files(), "site.yaml")
}

// filesIn lists the files of a folder of readings.
func (w *workspace) filesIn(folder string) (names []string) {
	entries, _ := os.ReadDir(filepath.Join(w.dir, folder)) // reading them reports a bad folder
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, filepath.Join(folder, entry.Name()))
		}
	}
	return names
}

// marks changes whenever one of the files does.
func (w *workspace) marks(names ...string) string {
	var marks strings.Builder
	for _, name := range names {
		if info, err := os.Stat(filepath.Join(w.dir, name)); err == nil {
			fmt.Fprintln(&marks, name, info.Size(), info.ModTime().UnixNano())
		}
	}
	return marks.String()
}

func digest(values ...any) string {
	hash := sha256.New()
	_ = json.NewEncoder(hash).Encode(values) // they were checked when they were read
	return hex.EncodeToString(hash.Sum(nil)[:8])
}
