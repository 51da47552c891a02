// Package outfile opens outputs so that nothing is lost or overwritten.
package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
)

// standardStream is the name that means standard input or output.
const standardStream = "-"

// A NameError says that the names asked for cannot be right, whatever is on the disk.
type NameError string

func (e NameError) Error() string { return string(e) }

// Create opens a new file to write. Only with force does it replace one.
func Create(path string, force bool) (*os.File, error) {
	mode := os.O_EXCL
	// A named pipe or /dev/null holds nothing that could be lost.
	if stat, err := os.Stat(path); force ||
		err == nil && stat.Mode()&(fs.ModeNamedPipe|fs.ModeCharDevice|fs.ModeDir) != 0 {
		mode = os.O_TRUNC
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s already exists: choose another name, or replace it with --force", path)
	}
	return f, err
}

// CreateAll is Create for several outputs, giving nil for an empty path. If
// it fails, it leaves every file as it was. None may be one of inputs, or the
// same as another.
func CreateAll(outputs []Output, inputs []string, force bool) ([]*os.File, error) {
	set := fileSet{kept: map[*os.File]int64{}}
	for _, path := range inputs {
		if path == standardStream {
			set.reserve(os.Stdin.Stat())
		} else {
			set.reserve(os.Stat(path))
		}
	}
	for _, o := range outputs {
		if err := set.open(o, force); err != nil {
			return nil, set.undo(err)
		}
	}
	for f, size := range set.kept {
		if err := f.Truncate(size); err != nil {
			return nil, set.undo(err)
		}
	}
	return set.files, nil
}

// A fileSet opens files in a way that can be undone.
type fileSet struct {
	files []*os.File
	kept  map[*os.File]int64 // the bytes to keep, of those that still hold what they did
	made  []string
	taken []os.FileInfo
}

func (s *fileSet) reserve(stat os.FileInfo, err error) {
	if err == nil {
		s.taken = append(s.taken, stat)
	}
}

func (s *fileSet) open(o Output, force bool) (err error) {
	path := o.Path
	stat, statErr := os.Stat(path)
	exists := statErr == nil && stat.Mode().IsRegular()
	var f *os.File
	switch {
	case path == "":
		s.files = append(s.files, nil)
		return nil
	case path == standardStream:
		return NameError(`"-" is not a file here: standard output has the gates, so name a file`)
	case exists && slices.ContainsFunc(s.taken, func(other os.FileInfo) bool { return os.SameFile(stat, other) }):
		return NameError(path + " is named twice: give the input and each output a file of its own")
	case exists && o.Continues != nil:
		f, err = os.OpenFile(path, os.O_RDWR|os.O_APPEND, 0)
		if err == nil {
			s.kept[f], err = o.wholeLines(f, stat.Size())
			if err != nil {
				f.Close()
			}
		}
	case exists && force:
		f, err = os.OpenFile(path, os.O_WRONLY, 0)
		s.kept[f] = 0
	default:
		f, err = Create(path, false)
	}
	if err != nil {
		return err
	}
	if statErr != nil {
		s.made = append(s.made, path)
	}
	s.files = append(s.files, f)
	s.reserve(f.Stat())
	return nil
}

func (s *fileSet) undo(err error) error {
	for _, f := range s.files {
		if f != nil {
			f.Close()
		}
	}
	for _, path := range s.made {
		err = errors.Join(err, os.Remove(path))
	}
	return err
}
