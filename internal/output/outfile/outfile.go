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

// A Set opens the outputs of one run. Each method gives nil for an empty path, or once another has failed.
// Nothing may be written until [Set.Start] has succeeded.
type Set struct {
	force bool
	taken []takenFile
	err   error

	opened []*os.File
	made   []string
	starts []func() error // the steps that cannot be undone
}

// A takenFile may not be an output.
type takenFile struct {
	stat os.FileInfo
	why  string
}

const namedTwice = "is named twice: give the input and each output a file of its own"

// NewSet returns a set in which no output may be one of the inputs. Only with force is a file replaced.
func NewSet(force bool, inputs ...string) *Set {
	s := &Set{force: force}
	s.reserve(os.Stdout, "is where standard output goes: name another file, or leave out the redirection")
	s.reserve(os.Stderr, "is where standard error goes: name another file, or leave out the redirection")
	if slices.Contains(inputs, standardStream) {
		s.reserve(os.Stdin, namedTwice)
	}
	s.Protect(namedTwice, inputs...)
	return s
}

// Protect refuses some files as outputs. The error is the file's name, and then why.
func (s *Set) Protect(why string, paths ...string) {
	for _, path := range paths {
		if stat, err := os.Stat(path); err == nil {
			s.taken = append(s.taken, takenFile{stat, why})
		}
	}
}

func (s *Set) reserve(f *os.File, why string) {
	if stat, err := f.Stat(); err == nil {
		s.taken = append(s.taken, takenFile{stat, why})
	}
}

// File opens a file that is written in place as the run goes.
func (s *Set) File(path string) *os.File {
	f, regular := s.open(path, os.O_WRONLY, false)
	if regular {
		s.starts = append(s.starts, func() error { return f.Truncate(0) })
	}
	return f
}

// Start empties the files that are to be replaced as the run goes.
// If any output was refused, it says why, and leaves every file as it was.
func (s *Set) Start() error {
	for _, start := range s.starts {
		if s.err == nil {
			s.err = start()
		}
	}
	if s.err == nil {
		return nil
	}
	for _, f := range s.opened {
		f.Close()
	}
	for _, path := range s.made {
		_ = os.Remove(path) // the first error is the one to tell
	}
	return s.err
}

// open opens an output without changing it, and locks it if it is a regular file.
// A named pipe or a device holds nothing that could be lost.
func (s *Set) open(path string, mode int, continued bool) (f *os.File, regular bool) {
	if path == "" || s.err != nil {
		return nil, false
	}
	stat, err := os.Stat(path)
	exists := err == nil
	regular = !exists || stat.Mode().IsRegular()
	taken := slices.IndexFunc(s.taken, func(t takenFile) bool { return exists && regular && os.SameFile(stat, t.stat) })
	switch {
	case path == standardStream:
		s.err = NameError(`"-" is not a file here: standard output has the rows, so name a file`)
	case taken >= 0:
		s.err = NameError(path + " " + s.taken[taken].why)
	case !regular:
		f, s.err = os.OpenFile(path, os.O_WRONLY, 0)
	case exists && (s.force || continued):
		f, s.err = os.OpenFile(path, mode, 0)
	default:
		f, s.err = s.create(path, mode)
	}
	if s.err != nil {
		return nil, false
	}
	s.opened = append(s.opened, f)
	s.reserve(f, namedTwice)
	if regular && !tryLock(f) {
		s.made = slices.DeleteFunc(s.made, func(made string) bool { return made == path })
		s.err = fmt.Errorf("another run is writing %s: stop that run, or name another file", path)
		return nil, false
	}
	return f, regular
}

func (s *Set) create(path string, mode int) (*os.File, error) {
	f, err := os.OpenFile(path, mode|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s already exists: choose another name, or replace it with --force", path)
	} else if err == nil {
		s.made = append(s.made, path)
	}
	return f, err
}
