package cli

import (
	"fmt"
	"math"
	"os"
	"strings"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/internal/bench"
	"github.com/nift/nift/stream"
)

const (
	// Progress appears only once a run has taken long enough to wonder about. It then changes as fast as it can be read.
	progressDelay, progressPeriod = 500 * time.Millisecond, 200 * time.Millisecond
	// progressLogPeriod is the time between reports where standard error is not a terminal.
	progressLogPeriod = 10 * time.Second
)

// newProgress returns a function that shows how far a benchmark has come.
func (a *app) newProgress(name string) bench.Progress {
	const barCells = 30
	live, last := isTerminal(os.Stderr), time.Now()
	return func(done float64) {
		done = min(done, 1)
		switch since := time.Since(last); {
		case live && since >= progressPeriod:
			bar := strings.Repeat("#", int(done*barCells))
			a.stderr.SetStatus(fmt.Sprintf("%s [%-*s] %3.0f%%", name, barCells, bar, 100*done))
		case !live && since >= progressLogPeriod:
			a.log.Info().Msgf("%s: %.0f%% done", name, 100*done)
		default:
			return
		}
		last = time.Now()
	}
}

// A progressSource is a source that tells how much of it has been read.
type progressSource struct {
	stream.Source
	show        func(line string)
	done, total float64 // seconds; total is 0 if unknown
	due         time.Time
}

// newProgressSource takes the duration that ends the run, or 0 for none.
func newProgressSource(source stream.Source, duration time.Duration, show func(string)) *progressSource {
	total := float64(source.Info().Frames) / source.Info().Rate
	if duration > 0 && total > duration.Seconds() {
		total = duration.Seconds()
	}
	return &progressSource{Source: source, show: show, total: total, due: time.Now().Add(progressDelay)}
}

func (p *progressSource) Read(buf *audio.Float32Buffer) (stream.Block, error) {
	if now := time.Now(); now.After(p.due) {
		p.due = now.Add(progressPeriod)
		p.show(p.line())
	}
	block, err := p.Source.Read(buf)
	p.done += float64(int64(block.Frames)+block.Lost) / p.Info().Rate
	return block, err
}

func (p *progressSource) line() string {
	if p.done > p.total {
		return clock(p.done) + " read"
	}
	return fmt.Sprintf("%s of %s read, %.0f%%",
		clock(p.done), clock(p.total), math.Floor(100*p.done/max(p.total, math.SmallestNonzeroFloat64)))
}

func clock(seconds float64) string {
	s := int64(seconds)
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}
