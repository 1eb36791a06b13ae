package page

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"mime"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/project"
	"github.com/wallfit/wallfit/internal/report"
	"github.com/wallfit/wallfit/internal/walk"
)

// read returns a file of the project, and follows no link that leads out of it.
func (w *workspace) read(name string) ([]byte, error) {
	root, err := os.OpenRoot(w.dir)
	if err != nil {
		return nil, fault.Reading(w.dir, err)
	}
	defer root.Close()
	data, err := root.ReadFile(filepath.FromSlash(name))
	if err != nil {
		return nil, refuse(http.StatusNotFound, "%v", fault.Reading(name, err))
	}
	return data, nil
}

func (s *Server) getPicture(r *http.Request) (any, error) {
	data, err := s.workspace().picture(r.URL.Query().Get("floor"))
	return func(out http.ResponseWriter) { http.ServeContent(out, r, "", time.Time{}, bytes.NewReader(data)) }, err
}

func (w *workspace) picture(floorName string) ([]byte, error) {
	snap, err := w.snapshot()
	if err != nil {
		return nil, err
	}
	floor, err := snap.Site.FloorIndex(floorName)
	if err != nil || snap.Site.Floors[floor].Background == nil {
		return nil, refuse(http.StatusNotFound, "that floor has no picture")
	}
	name := snap.Site.Floors[floor].Background.Image
	data, err := w.read(name)
	if err != nil {
		return nil, err
	}
	if kind := http.DetectContentType(data); kind != "image/png" && kind != "image/jpeg" {
		return nil, fault.At(name, 0, "is not a PNG or a JPEG", "correct the floor's background in site.yaml")
	}
	return data, nil
}

func asDownload(out http.ResponseWriter, contentType, name string) {
	out.Header().Set("Content-Type", contentType)
	out.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

// postWorkbook writes report.xlsx, on a fit of every reading, and sends it.
func (s *Server) postWorkbook(r *http.Request) (any, error) {
	w := s.workspace()
	snap, err := w.fitted(r.Context())
	if err != nil {
		return nil, err
	}
	if err := s.useDesign(r.Context(), r.URL.Query().Get("design")); err != nil {
		return nil, err
	}
	if _, err := report.Write(r.Context(), snap.Project, report.ProjectOptions{}); err != nil {
		return nil, err
	}
	return w.download(project.ReportFile)
}

var downloadTypes = map[string]string{
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	".html": assetTypes[".html"],
}

// download is the answer that sends a report which has just been written.
func (w *workspace) download(name string) (any, error) {
	data, err := w.read(name)
	return func(out http.ResponseWriter) {
		asDownload(out, downloadTypes[path.Ext(name)], name)
		_, _ = out.Write(data)
	}, err
}

func (s *Server) getZip(*http.Request) (any, error) {
	w := s.workspace()
	if _, err := w.snapshot(); err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(w.dir)
	if err != nil {
		return nil, fault.Reading(w.dir, err)
	}
	absolute, _ := filepath.Abs(w.dir)
	folder := strings.Trim(filepath.Base(absolute), `/\`)
	return func(out http.ResponseWriter) {
		defer root.Close()
		asDownload(out, "application/zip", folder+".zip")
		if writeZip(out, root.FS(), folder) != nil {
			panic(http.ErrAbortHandler) // so that the browser reports a failed download, and keeps no part of one
		}
	}, nil
}

// writeZip leaves out hidden files, links and the practice copy.
func writeZip(out io.Writer, files fs.FS, folder string) error {
	archive := zip.NewWriter(out)
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		unwanted := strings.HasPrefix(entry.Name(), ".") || name == walk.PracticeName
		if unwanted && entry.IsDir() {
			return fs.SkipDir
		}
		if unwanted || !entry.Type().IsRegular() {
			return nil
		}
		file, err := files.Open(name)
		if err != nil {
			return err
		}
		defer file.Close()
		info, err := file.Stat()
		if err != nil {
			return err
		}
		member, err := archive.CreateHeader(&zip.FileHeader{Name: path.Join(folder, name), Method: zip.Deflate, Modified: info.ModTime()})
		if err == nil {
			_, err = io.Copy(member, file)
		}
		return err
	})
	if err != nil {
		return err
	}
	return archive.Close()
}
