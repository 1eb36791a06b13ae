package page

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"path"
	"time"

	"github.com/wallfit/wallfit/internal/base/plainjson"
)

//go:embed assets
var assets embed.FS

const maxJSONBytes = 64 << 20 // some 400,000 walls

// A route answers with the value to send as JSON, or with a function that sends something else.
type route struct {
	pattern string
	answer  func(*Server, *http.Request) (any, error)
}

// routes is every request that the server answers. No GET changes anything.
var routes = []route{
	{"GET /{$}", (*Server).getAsset},
	{"GET /assets/{file...}", (*Server).getAsset},
	{"GET /api/state", (*Server).getState},

	{"POST /api/drawings", (*Server).postDrawing},
	{"GET /api/site", (*Server).getSite},
	{"PUT /api/site", (*Server).putSite},
	{"GET /api/picture", (*Server).getPicture},
	{"POST /api/found-walls", (*Server).postFoundWalls},
	{"POST /api/line-up", (*Server).postLineUp},
	{"POST /api/turned-pictures", (*Server).postTurnedPicture},
	{"POST /api/patterns", (*Server).postPattern},

	{"GET /api/ports", (*Server).getPorts},
	{"PUT /api/analyser", (*Server).putAnalyser},
	{"DELETE /api/analyser", (*Server).deleteAnalyser},

	{"GET /api/readings", (*Server).getReadings},
	{"PUT /api/points/{id}", (*Server).putPoint},
	{"PUT /api/legs/{id}", (*Server).putLeg},
	{"POST /api/corrections", (*Server).postCorrection},

	{"GET /api/fit", (*Server).getFit},
	{"POST /api/fit", (*Server).getFit},
	{"GET /api/layer", (*Server).getLayer},

	{"GET /api/plan", (*Server).getPlan},
	{"POST /api/planner", (*Server).postPlanner},
	{"DELETE /api/planner", (*Server).deletePlanner},
	{"PUT /api/design", (*Server).putDesign},
	{"PUT /api/designs/{name}", (*Server).putNamedDesign},
	{"DELETE /api/designs/{name}", (*Server).deleteNamedDesign},
	{"POST /api/score", (*Server).postScore},
	{"POST /api/service", (*Server).postService},
	{"POST /api/coverage", (*Server).postCoverage},

	{"POST /api/feed", (*Server).postFeed},

	{"GET /api/acceptance", (*Server).getAcceptance},
	{"POST /api/acceptance/scores", (*Server).postScores},
	{"GET /api/acceptance/diagnosis", (*Server).getDiagnosis},
	{"POST /api/acceptance/record", (*Server).postRecord},

	{"POST /api/workbook", (*Server).postWorkbook},
	{"GET /api/zip", (*Server).getZip},
}

// Routes lists the method and path of every route.
func Routes() []string {
	patterns := make([]string, len(routes))
	for i, r := range routes {
		patterns[i] = r.pattern
	}
	return patterns
}

// refusal is an error with a status of its own. Any other error is a request that could not be carried out.
type refusal struct {
	status  int
	message string
}

func (r refusal) Error() string { return r.message }

func refuse(status int, format string, args ...any) error {
	return refusal{status, fmt.Sprintf(format, args...)}
}

// done is the answer that has nothing to add.
var done = struct{}{}

func (s *Server) handler(r route) http.HandlerFunc {
	return func(w http.ResponseWriter, request *http.Request) {
		if request.Method != http.MethodGet && request.Method != http.MethodHead {
			s.following.Store(true)
		}
		answer, err := r.answer(s, request)
		if send, ok := answer.(func(http.ResponseWriter)); err != nil {
			sendError(w, err)
		} else if ok {
			send(w)
		} else {
			sendJSON(w, http.StatusOK, answer)
		}
	}
}

func sendError(w http.ResponseWriter, err error) {
	status := http.StatusUnprocessableEntity
	if r, ok := errors.AsType[refusal](err); ok {
		status = r.status
	}
	sendJSON(w, status, map[string]string{"error": err.Error()})
}

func sendJSON(w http.ResponseWriter, status int, value any) {
	data, err := plainjson.Marshal(value)
	if err != nil {
		sendError(w, refuse(http.StatusInternalServerError, "the answer cannot be written: %v", err))
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(data) // the browser asks again
}

func readJSON(r *http.Request, value any) error {
	decoder := json.NewDecoder(http.MaxBytesReader(nil, r.Body, maxJSONBytes))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(value)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return refuse(http.StatusRequestEntityTooLarge, "the request is beyond the limit of %d MB", maxJSONBytes>>20)
	} else if err != nil {
		return refuse(http.StatusBadRequest, "the request is not understood (%v); reload the page", err)
	}
	return nil
}

// Not left to package mime, which on Windows asks the registry and may call a script plain text.
var assetTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

func (*Server) getAsset(r *http.Request) (any, error) {
	name := "assets/" + r.PathValue("file")
	if r.URL.Path == "/" {
		name += "index.html"
	}
	data, err := assets.ReadFile(name)
	if err != nil {
		return nil, refuse(http.StatusNotFound, "there is no such file")
	}
	return func(w http.ResponseWriter) {
		w.Header().Set("Content-Type", assetTypes[path.Ext(name)])
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(data))
	}, nil
}
