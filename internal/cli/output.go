package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// createFile opens a new file to write. Only with force does it replace one.
func createFile(path string, force bool) (*os.File, error) {
	mode := os.O_EXCL
	// A named pipe or /dev/null holds nothing that could be lost.
	if stat, err := os.Stat(path); force || err == nil && stat.Mode()&(fs.ModeNamedPipe|fs.ModeCharDevice|fs.ModeDir) != 0 {
		mode = os.O_TRUNC
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%s already exists: choose another name, or replace it with --force", path)
	}
	return f, err
}

// createFiles is createFile for several paths, giving nil for an empty one. If
// it fails, it leaves every file as it was. None may be one of inputs, or the
// same as another.
func createFiles(paths, inputs []string, force bool) (files []*os.File, err error) {
	files = make([]*os.File, len(paths))
	var made []string
	var taken []os.FileInfo
	for _, path := range inputs {
		stat, err := os.Stat(path)
		if path == standardStream {
			stat, err = os.Stdin.Stat()
		}
		if err == nil {
			taken = append(taken, stat)
		}
	}
	undo := func(err error) ([]*os.File, error) {
		for _, f := range files {
			if f != nil {
				f.Close()
			}
		}
		for _, path := range made {
			err = errors.Join(err, os.Remove(path))
		}
		return nil, err
	}
	var replaced []*os.File
	for i, path := range paths {
		if path == "" {
			continue
		}
		if path == standardStream {
			return undo(usage(errors.New(`"-" is not a file: standard output has the gates, so name a file`)))
		}
		stat, statErr := os.Stat(path)
		exists := statErr == nil && stat.Mode().IsRegular()
		if exists && isOneOf(stat, taken) {
			return undo(usage(fmt.Errorf("%s is named twice: give the input and each output a file of its own", path)))
		}
		if exists && force {
			files[i], err = os.OpenFile(path, os.O_WRONLY, 0)
			replaced = append(replaced, files[i])
		} else {
			files[i], err = createFile(path, false)
		}
		if err != nil {
			return undo(err)
		}
		if statErr != nil {
			made = append(made, path)
		}
		if stat, err := files[i].Stat(); err == nil {
			taken = append(taken, stat)
		}
	}
	for _, f := range replaced {
		if err := f.Truncate(0); err != nil {
			return undo(err)
		}
	}
	return files, nil
}

func isOneOf(file os.FileInfo, others []os.FileInfo) bool {
	for _, other := range others {
		if os.SameFile(file, other) {
			return true
		}
	}
	return false
}
