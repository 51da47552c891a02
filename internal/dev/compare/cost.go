package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/internal/support/escape"
	"github.com/nift/nift/stream"
)

const (
	costHop    = 256
	costRuns   = 5
	costLength = 2 * time.Minute // long enough for start-up not to matter

	// Ten times the input may take this many times the time, which allows for
	// a noisy machine, and this much more memory.
	growth, mostTimeGrowth = 10, 13
	mostExtraMB, mostMB    = 2, 33
)

// usualSetup is aubiopitch's default.
var usualSetup = setup{"yinfft", 2048}

// A cost is what a whole process took.
type cost struct{ seconds, mb bench.Figure }

// costs runs the commands in turn several times, and returns the median of each.
func (l lab) costs(ctx context.Context, commands ...[]string) ([]cost, error) {
	seconds, mb := make([][]bench.Figure, len(commands)), make([][]bench.Figure, len(commands))
	for range costRuns {
		for i, args := range commands {
			c, err := l.costOf(ctx, args)
			if err != nil {
				return nil, err
			}
			seconds[i], mb[i] = append(seconds[i], c.seconds), append(mb[i], c.mb)
		}
	}
	var medians []cost
	for i := range commands {
		medians = append(medians, cost{bench.Median(seconds[i]), bench.Median(mb[i])})
	}
	return medians, nil
}

// costOf asks GNU time for the memory, because a child of this program would
// count this program's as its own.
func (l lab) costOf(ctx context.Context, args []string) (cost, error) {
	report := filepath.Join(l.work, "memory")
	cmd := exec.CommandContext(ctx, l.gnuTime, append([]string{"-f", "%M", "-o", report}, args...)...)
	cmd.Stdout = io.Discard
	if _, err := output(cmd); err != nil {
		return cost{}, err
	}
	text, err := os.ReadFile(report)
	if err != nil {
		return cost{}, err
	}
	kib, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	return cost{bench.Figure((cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()),
		bench.Figure(kib * 1024 / 1e6)}, err
}

// timeBoth prints a row with the processor time of both programs on a file.
func (l lab) timeBoth(ctx context.Context, name, path string) error {
	path, err := filepath.Abs(path) // so that it cannot be taken for a flag
	if err != nil {
		return err
	}
	c, err := l.costs(ctx, l.niftCommand(path, costHop), usualSetup.command(path, costHop))
	if err == nil {
		row(name, c[0].seconds.String(), c[1].seconds.String(), (c[0].seconds / c[1].seconds).String())
	}
	return err
}

// timeWithDrone prints that row, and another for the file with a drone under it.
func (l lab) timeWithDrone(ctx context.Context, name, path string) error {
	if err := l.timeBoth(ctx, name, path); err != nil {
		return err
	}
	droned, err := l.addDrone(ctx, path)
	if err != nil {
		return err
	}
	return l.timeBoth(ctx, "  with a drone", droned)
}

func (l lab) compareCPU(ctx context.Context, recording string) error {
	fmt.Printf("\nUser and system time of whole processes, median of %d runs in turn:\n", costRuns)
	fmt.Printf("nift track --hop %d against aubiopitch -p %s -B %d -H %[1]d\n",
		costHop, usualSetup.method, usualSetup.window)
	row("", "nift, s", "aubio, s", "nift / aubio")
	if recording != "" {
		if err := l.timeWithDrone(ctx, escape.Text(filepath.Base(recording)), recording); err != nil {
			return err
		}
	}
	if l.font != "" {
		path, err := l.render(ctx, "guitar", guitarScales())
		if err == nil {
			err = l.timeWithDrone(ctx, fmt.Sprintf("rendered guitar, %g s", costLength.Seconds()), path)
		}
		if err != nil {
			return err
		}
	}
	for _, s := range []struct {
		name string
		stream.Signal
		measure func(ctx context.Context, name, path string) error
	}{{"melody", melody(costLength), l.timeWithDrone},
		{"sine 440 Hz", tone{stream.Sine, 440, 0}.signal(costLength), l.timeBoth}} {
		path, err := l.write(ctx, "cost", s.Signal, stream.PCM16)
		if err != nil {
			return err
		}
		if err := s.measure(ctx, fmt.Sprintf("%s, %g s", s.name, costLength.Seconds()), path); err != nil {
			return err
		}
	}
	return nil
}

func (l lab) checkScaling(ctx context.Context) error {
	lengths := []time.Duration{costLength, growth * costLength}
	var commands [][]string
	for _, length := range lengths {
		path, err := l.write(ctx, length.String(), melody(length), stream.PCM16)
		if err != nil {
			return err
		}
		commands = append(commands, l.niftCommand(path, costHop))
	}
	c, err := l.costs(ctx, commands...)
	if err != nil {
		return err
	}
	fmt.Printf("\nnift on %d times the input\n", growth)
	row("", "time, s", "memory, MB")
	for i, length := range lengths {
		row(fmt.Sprintf("melody, %g s", length.Seconds()), c[i].seconds.String(), c[i].mb.String())
	}
	row("ratio", (c[1].seconds / c[0].seconds).String(), (c[1].mb / c[0].mb).String())
	return judgeScaling(c[0], c[1])
}

func judgeScaling(short, long cost) error {
	var slow, large error
	if long.seconds > mostTimeGrowth*short.seconds {
		slow = fmt.Errorf("%d times the input took over %d times as long", growth, mostTimeGrowth)
	}
	if long.mb > min(short.mb+mostExtraMB, mostMB) {
		large = fmt.Errorf("memory grew by over %d MB, or passed %d MB", mostExtraMB, mostMB)
	}
	return errors.Join(slow, large)
}
