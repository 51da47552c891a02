//go:build cgo

package cli

import (
	"errors"
	"os"
	"runtime"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/cli/config"
	"github.com/nift/nift/internal/cli/logging"
	"github.com/nift/nift/internal/dev/soundtest"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/output/rows"
	"github.com/nift/nift/internal/pipeline"
)

// It counts the allocations of the whole process, so the callback's too.
func TestNothingIsAllocatedFromCallbackToRow(t *testing.T) {
	server := soundtest.Start(t)
	server.Setenv()
	server.PlayTone(440.5, 660)
	defaults, err := os.ReadFile("../../config.yaml")
	check(t, err)
	loader, err := config.NewLoader(defaults)
	check(t, err)
	discard, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	check(t, err)
	defer discard.Close()

	for _, channel := range []int{0, 2, config.AllChannels} {
		a := &app{stderr: logging.NewConsole(discard)}
		a.settings, err = loader.Load(os.DevNull)
		check(t, err)
		a.settings.Channel = channel
		in, err := a.openDevice(inputOptions{})
		check(t, err)
		p, err := a.newPipeline(in, a.tracking())
		check(t, err)
		_, row := a.trackRows(discard, true, p.Rate(), tuning.Standard())
		write, err := a.readings(p.Rate(), nil, func(r *estimator.Reading, _ int, remark rows.Remark) error {
			return row(r, remark)
		})
		check(t, err)

		// The runtime and the test's own player allocate now and then, but
		// anything done for each block would show in every batch.
		const batch, mostBatches = 40, 200 // rows with a pitch
		var stats runtime.MemStats
		rows, clean := 0, errors.New("a batch allocated nothing")
		err = p.Run(t.Context(), func(hop *pipeline.Hop) error {
			if hop.Reading.Hz != 0 {
				rows++
				if rows%batch == 0 {
					before := stats.Mallocs
					runtime.ReadMemStats(&stats)
					if stats.Mallocs == before {
						return clean
					} else if rows == batch*mostBatches {
						t.Errorf("channel %d: %d allocations in %d rows", channel, stats.Mallocs-before, batch)
						return clean
					}
				}
			}
			return write(hop)
		})
		in.Close()
		if !errors.Is(err, clean) {
			t.Fatal(err)
		}
	}
}
