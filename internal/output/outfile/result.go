package outfile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Result is a file that is written once, at the end of a run. Until then, any old one stays as it was.
type Result struct {
	Path   string
	force  bool
	device *os.File // or a named pipe; nil for a regular file
}

// Result makes sure that a file can be saved later.
func (s *Set) Result(path string) *Result {
	f, regular := s.open(path, os.O_WRONLY, false)
	if f == nil {
		return nil
	}
	if !regular {
		return &Result{Path: path, device: f}
	}
	s.starts = append(s.starts, func() error {
		if err := f.Close(); err != nil || !slices.Contains(s.made, path) {
			return err
		}
		return os.Remove(path)
	})
	return &Result{Path: path, force: s.force}
}

// Save writes the file. If another has taken its name in the meantime, it is saved beside that, and the error says so.
func (r *Result) Save(content []byte) error {
	if r.device != nil {
		_, err := r.device.Write(content)
		return cmp.Or(err, r.device.Close())
	}
	if _, err := os.Lstat(r.Path); err == nil && !r.force {
		ending := filepath.Ext(r.Path)
		other := fmt.Sprintf("%s-%d%s", strings.TrimSuffix(r.Path, ending), os.Getpid(), ending)
		return cmp.Or(replace(other, content), fmt.Errorf("%s was made during the run, so nift saved %s", r.Path, other))
	}
	err := replace(r.Path, content)
	if errors.Is(err, fs.ErrPermission) { // the file may be writable although its folder is not
		return os.WriteFile(r.Path, content, 0o666)
	}
	return err
}
