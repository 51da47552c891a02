package outfile

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

// Replace gives a file new content, or makes it. Whatever happens, a reader finds
// all of the old or all of the new. A link is followed, and permissions are kept.
func Replace(path string, content []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.OpenFile(path, os.O_WRONLY, 0) // a rename would not ask whether it may be written
	if err == nil {
		defer old.Close()
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	draft := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+strconv.Itoa(os.Getpid()))
	f, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if stat, statErr := old.Stat(); statErr == nil {
		err = cmp.Or(f.Chmod(stat.Mode().Perm()), old.Close())
	}
	_, writeErr := f.Write(content)
	err = cmp.Or(err, writeErr, f.Sync(), f.Close())
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft))
	}
	return nil
}
