package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// A reading is a pitch, or 0 for none, and the time of the last sample that it
// could have used.
type reading struct{ at, hz float64 }

func (l lab) niftCommand(path string, hop int) []string {
	return []string{l.nift, "--config", os.DevNull, "track", "--hop", strconv.Itoa(hop), path}
}

// A setup is one way to run aubiopitch.
type setup struct {
	method string
	window int
}

func (s setup) String() string {
	if s.method == "" {
		return "none works"
	}
	return fmt.Sprint(s.method, " ", s.window)
}

func (s setup) command(path string, hop int) []string {
	return []string{"aubiopitch", "-p", s.method, "-B", strconv.Itoa(s.window), "-H", strconv.Itoa(hop), "-i", path}
}

func (l lab) trackNift(ctx context.Context, path string, hop int) ([]reading, error) {
	text, err := run(ctx, l.niftCommand(path, hop))
	if err != nil {
		return nil, err
	}
	_, rows, _ := strings.Cut(text, "\n")
	return parseReadings(rows, ",", hop)
}

func (s setup) track(ctx context.Context, path string, hop int) ([]reading, error) {
	text, err := run(ctx, s.command(path, hop))
	if err != nil {
		return nil, err
	}
	return parseReadings(text, " ", hop)
}

func run(ctx context.Context, args []string) (string, error) {
	return output(exec.CommandContext(ctx, args[0], args[1:]...))
}

// parseReadings takes the pitch from the second field of each line. Both
// programs print a line once they have read a hop, but nift stamps it with the
// hop's end and aubio with its start, so the lines are counted instead.
func parseReadings(text, separator string, hop int) ([]reading, error) {
	var readings []reading
	for line := range strings.Lines(text) {
		_, rest, found := strings.Cut(strings.TrimSpace(line), separator)
		field, _, _ := strings.Cut(rest, separator)
		hz, err := strconv.ParseFloat(field, 64)
		if !found || err != nil && field != "" {
			return nil, fmt.Errorf("no pitch in the line %q", line)
		}
		readings = append(readings, reading{float64((len(readings)+1)*hop) / rate, hz})
	}
	return readings, nil
}
