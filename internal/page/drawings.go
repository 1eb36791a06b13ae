package page

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"strconv"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/internal/drawing/walls"
)

const maxUploadBytes = 256 << 20

type drawingReply struct {
	Question *question `json:"question"` // if there is one, nothing was saved: send the file again with the answer
	Floor    string    `json:"floor"`
	Notes    []string  `json:"notes"`
	Warnings []string  `json:"warnings"`
}

type question struct {
	Text    string         `json:"text"`
	Option  string         `json:"option"`
	Choices []walls.Choice `json:"choices"`
}

// postDrawing makes a project of the file in the body, or adds it to the project that there is.
func (s *Server) postDrawing(r *http.Request) (any, error) {
	w, query := s.workspace(), r.URL.Query()
	if w.practice {
		return nil, errPractising
	}
	options := drawing.Options{
		Name: cmp.Or(query.Get("file"), "the file"), Units: query.Get("units"), Layers: query["layer"], Crop: query.Get("crop"),
		Scale: query.Get("scale"), Origin: query.Get("origin"), FindWalls: query.Get("find_walls") == "true",
	}
	options.Page, _ = strconv.Atoi(query.Get("page"))
	options.FrequencyMHz, _ = strconv.ParseFloat(query.Get("frequency_mhz"), 64)
	snap, err := w.snapshot()
	switch {
	case err == nil && query.Has("frequency_mhz"):
		return nil, refuse(http.StatusConflict, "the folder holds a project already")
	case err == nil:
		options.FrequencyMHz = snap.Site.FrequencyMHz
	case !errors.Is(err, errNoProject):
		return nil, err
	case !(options.FrequencyMHz > 0):
		return nil, errors.New("give the frequency in MHz, such as 880 or 2440")
	}
	path, err := receive(r)
	if err != nil {
		return nil, err
	}
	defer os.Remove(path)
	found, err := readDrawing(r.Context(), path, options)
	if err != nil {
		return questionIn(err)
	}

	w.editing.Lock()
	defer w.editing.Unlock()
	defer w.forget()
	var saved *drawing.Saved
	if snap == nil {
		saved, err = found.Create(r.Context(), w.dir, query.Get("name"), options.FrequencyMHz)
	} else {
		saved, err = found.AddTo(r.Context(), w.dir, query.Get("floor"))
	}
	if err != nil {
		return questionIn(err)
	}
	if err := w.keepSource(path, options, found); err != nil {
		found.Warnings = append(found.Warnings, "walls will be found in the picture alone: "+err.Error())
	}
	return drawingReply{Floor: saved.Floors[0].Name, Notes: found.Notes, Warnings: found.Warnings}, nil
}

// readDrawing takes a PDF as a picture if its walls cannot be found yet, mostly for want of a printed scale.
// The page then asks for one.
func readDrawing(ctx context.Context, path string, options drawing.Options) (*drawing.Import, error) {
	found, err := drawing.Read(ctx, path, options)
	if q, asked := errors.AsType[*drawing.Question](err); err == nil || !options.FindWalls || asked && len(q.Choices) > 0 {
		return found, err
	}
	options.FindWalls, options.Layers = false, nil
	return drawing.Read(ctx, path, options)
}

// questionIn is the answer for an error, which is no refusal if the user can choose a way out of it.
func questionIn(err error) (any, error) {
	if q, ok := errors.AsType[*drawing.Question](err); ok && len(q.Choices) > 0 {
		return drawingReply{Question: &question{q.Cause, q.Flag, q.Choices}}, nil
	}
	return nil, err
}

// receive puts the body in a temporary file. The name that the browser gave it is used in messages only.
func receive(r *http.Request) (path string, err error) {
	tooLarge := refuse(http.StatusRequestEntityTooLarge, "the file is beyond the page's limit of %d MB; export only the floor plan, or use `wallfit init`", maxUploadBytes>>20)
	if r.ContentLength > maxUploadBytes {
		return "", tooLarge
	}
	file, err := os.CreateTemp("", "wallfit-upload-*")
	if err != nil {
		return "", fault.Writing(os.TempDir(), err)
	}
	size, err := io.Copy(file, io.LimitReader(r.Body, maxUploadBytes+1))
	if err = errors.Join(err, file.Close()); err == nil && size > maxUploadBytes {
		err = tooLarge
	}
	if err != nil {
		_ = os.Remove(file.Name())
		return "", err
	}
	return file.Name(), nil
}
