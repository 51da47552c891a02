package logging

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"sync"
)

// A File is a log in JSON Lines. It keeps its first failure for the end of the run.
type File struct {
	mu   sync.Mutex
	file *os.File
	err  error
}

// OpenFile adds to a log that is there already, but to no other file: a slip
// of the hand must not spoil a recording.
func OpenFile(path string) (*File, error) {
	if stat, err := os.Stat(path); err == nil && stat.Mode().IsRegular() && stat.Size() > 0 && !isLog(path) &&
		!isStandardError(stat) {
		return nil, fmt.Errorf("%s already exists and is not a log of nift's: choose another name", path)
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	return &File{file: f}, err
}

func isLog(path string) bool {
	const start = `{"level":`
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	head, _ := io.ReadAll(io.LimitReader(f, int64(len(start)))) // what cannot be read is no log
	return bytes.Equal(head, []byte(start))
}

func isStandardError(stat os.FileInfo) bool {
	own, err := os.Stderr.Stat()
	return err == nil && os.SameFile(stat, own)
}

// Write never fails, since zerolog would say so over a view.
func (l *File) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	_, err := l.file.Write(p)
	l.err = cmp.Or(l.err, err)
	return len(p), nil
}

// Close returns the first failure to write, if there was one.
func (l *File) Close() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := cmp.Or(l.err, l.file.Close()); err != nil {
		return fmt.Errorf("cannot write the log: %w", err)
	}
	return nil
}
