package cli

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"

	"github.com/rs/zerolog"

	"github.com/nift/nift/internal/cli/logging"
)

// openLog sends the log to its file as JSON Lines, or else to standard error
// as text.
func (a *app) openLog() error {
	out := a.stderr.Text()
	if path := a.settings.LogFile; path != "" {
		if slices.ContainsFunc(a.loader.Files(), func(read string) bool { return isSameFile(path, read) }) {
			return usage(errors.New(path + " " + holdsSettings))
		}
		f, err := logging.OpenFile(path)
		if err != nil {
			return fmt.Errorf("cannot write the log: %w", err)
		}
		a.logFile, out = f, f
	}
	a.log = zerolog.New(out).Level(a.settings.LogLevel).With().Timestamp().Logger()
	return nil
}

func isSameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, err := os.Stat(b)
	return firstErr == nil && err == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}

// logLibraries takes a line that the sound libraries would have printed.
func (a *app) logLibraries(line string) { a.log.Debug().Msg(line) }

// logDevice takes what a device says as it opens. One that is opened again need not repeat itself.
func (a *app) logDevice(level slog.Level, line string) {
	if _, said := a.deviceLines.LoadOrStore(line, true); said {
		return
	}
	severity := zerolog.InfoLevel
	if level >= slog.LevelWarn {
		severity = zerolog.WarnLevel
	}
	a.log.WithLevel(severity).Msg(line)
}

// closeLog records the command's error, if any, in the log file, and returns it.
func (a *app) closeLog(err error) error {
	if a.logFile == nil {
		return err
	}
	if err != nil && !isClosedOutput(err) {
		a.log.Error().Msg(err.Error())
	}
	return cmp.Or(err, a.logFile.Close())
}
