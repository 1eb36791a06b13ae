package surveys

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/internal/base/atomicfile"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/table"
	"github.com/wallfit/wallfit/internal/table/surveyfile"
)

// A file is left at this size, far below what can be read back or opened in a spreadsheet.
const fullFileBytes = 32 << 20

func (s *Store) pathOf(name string) string { return filepath.Join(s.dir, s.shelf.folder(), name) }

// locked does work as the folder's only writer, with the ledger up to date.
func (s *Store) locked(work func() error) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err := os.Mkdir(s.pathOf(""), 0o777); err == nil {
		syncFolder(s.dir)
	} else if !errors.Is(err, fs.ErrExist) {
		return fault.Writing(s.pathOf(""), err)
	}
	unlock, err := s.lock()
	if err != nil {
		return err
	}
	defer unlock()
	if err := s.refresh(); err != nil {
		return err
	}
	return work()
}

// refresh reads the files that others have changed. A fault in one is for Load to report: it must not stop a walk.
func (s *Store) refresh() error {
	files, _, err := s.shelf.listFiles(s.dir)
	if err != nil {
		return err
	}
	known := make(map[string]*file, len(s.files))
	for _, f := range s.files {
		known[f.name] = f
	}
	changed := s.ledger == nil || len(files) != len(s.files)
	for i, f := range files {
		if old := known[f.name]; old != nil && old.info != nil && old.info.Size() == f.info.Size() && old.info.ModTime().Equal(f.info.ModTime()) {
			files[i] = old
			continue
		}
		f.read(s.dir)
		changed = true
	}
	if s.files = files; changed {
		s.ledger = newLedger(files)
	}
	return nil
}

func (h shelf) encode(records []surveyfile.Record) []byte {
	var rows bytes.Buffer
	writer := table.NewWriter(&rows)
	for _, record := range records {
		writer.Write(h.cells(record)...)
	}
	_ = writer.Flush() // to memory
	return rows.Bytes()
}

// write adds records to today's file. If that is torn, was saved by a spreadsheet or is open in one, it starts another.
func (s *Store) write(records []surveyfile.Record) error {
	stem := s.shelf.stem(s.ownSuffix())
	var latest *file
	for _, f := range s.files {
		if rest, matched := strings.CutPrefix(f.name, stem); matched && !strings.Contains(rest, ownMark) {
			latest = f
		}
	}
	if latest != nil && latest.appendable && latest.info.Size() < fullFileBytes && !s.inSpreadsheet(latest.name) {
		if out, err := os.OpenFile(s.pathOf(latest.name), os.O_WRONLY|os.O_APPEND, 0); err == nil {
			if err := appendDurably(out, s.shelf.encode(records)); err != nil {
				_ = os.Truncate(out.Name(), latest.info.Size()) // what was not acknowledged must not half stand
				latest.info = nil
				return fault.Writing(out.Name(), err)
			}
			s.enter(latest, records)
			return nil
		}
	}
	return s.create(stem, records)
}

// inSpreadsheet sees the lock files of Excel and LibreOffice, whose next save would wipe out rows added meanwhile.
func (s *Store) inSpreadsheet(name string) bool {
	return slices.ContainsFunc([]string{"~$" + name, ".~lock." + name + "#"}, s.exists)
}

func (s *Store) exists(name string) bool {
	_, err := os.Lstat(s.pathOf(name))
	return err == nil
}

func appendDurably(out *os.File, rows []byte) error {
	_, err := out.Write(rows)
	if err == nil {
		err = out.Sync()
	}
	if closeErr := out.Close(); err == nil {
		err = closeErr
	}
	return err
}

// create writes a new file, whole or not at all.
func (s *Store) create(stem string, records []surveyfile.Record) error {
	f := &file{shelf: s.shelf, name: stem + ".csv", appendable: true, lines: 1}
	for n := 2; s.exists(f.name); n++ {
		f.name = s.shelf.sequel(stem, n)
	}
	content := append([]byte(s.shelf.headerLine()), s.shelf.encode(records)...)
	if len(content) > table.MaxBytes {
		return fault.At(s.pathOf(f.name), 0, fmt.Sprintf("would be larger than the limit of %d MB", table.MaxBytes>>20), "add the readings in parts")
	}
	if err := atomicfile.Write(s.pathOf(f.name), content); err != nil {
		return err
	}
	syncFolder(s.pathOf(""))
	s.files = append(s.files, f)
	s.enter(f, records)
	return nil
}

// enter records what was just written, which saves reading the file again for each reading.
func (s *Store) enter(f *file, records []surveyfile.Record) {
	for i := range records {
		f.lines++
		records[i].Line = f.lines
	}
	f.records = append(f.records, records...)
	f.info, _ = os.Stat(s.pathOf(f.name))
	s.ledger.enter(f, records)
}

// syncFolder makes a new name survive a power cut. Windows cannot do it, and does not need it.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
