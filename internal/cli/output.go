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
