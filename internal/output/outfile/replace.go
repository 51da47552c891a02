package outfile

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

// Update replaces a file with what change returns, unless that is nil. No other run updates it in the meantime,
// so change may read it first.
func Update(path string, change func() ([]byte, error)) error {
	lock, err := awaitLock(beside(followed(path), "lock"))
	if err != nil {
		return err
	}
	defer func() {
		removed := os.Remove(lock.Name()) == nil
		lock.Close()
		if !removed { // Windows removes only a file that no run has open
			_ = os.Remove(lock.Name())
		}
	}()
	content, err := change()
	if err != nil || content == nil {
		return err
	}
	return replace(path, content)
}

// awaitLock makes a file and locks it. Its last holder may remove it at any moment.
func awaitLock(path string) (*os.File, error) {
	const patience, pause = 3 * time.Second, 5 * time.Millisecond
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pause) {
		f, err := openLockFile(path)
		if err != nil {
			return nil, err
		}
		if tryLock(f) && isAt(f, path) {
			return f, nil
		}
		f.Close()
	}
	return nil, errors.New("another run is saving it, and has not finished: resume or stop that run")
}

// isAt says whether a path still leads to an open file.
func isAt(f *os.File, path string) bool {
	held, heldErr := f.Stat()
	named, err := os.Stat(path)
	return heldErr == nil && err == nil && os.SameFile(held, named)
}

// followed returns where a link leads.
func followed(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// beside returns the name of a hidden file in the same folder.
func beside(path, ending string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+ending)
}

// replace gives a file new content, or makes it. Whatever happens, a reader finds
// all of the old or all of the new. A link is followed, and permissions are kept.
func replace(path string, content []byte) error {
	path = followed(path)
	old, err := os.OpenFile(path, os.O_WRONLY, 0) // a rename would not ask whether it may be written
	if err == nil {
		defer old.Close()
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	draft := beside(path, strconv.Itoa(os.Getpid()))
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
