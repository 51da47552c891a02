package cli

import (
	"fmt"
	"math"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream"
)

// Progress appears only once a run has taken long enough to wonder about, and
// then changes as fast as it can be read.
const progressDelay, progressPeriod = 500 * time.Millisecond, 200 * time.Millisecond

// A progress is a source that tells how much of it has been read.
type progress struct {
	stream.Source
	show        func(line string)
	done, total float64 // seconds; total is 0 if unknown
	due         time.Time
}

// newProgress takes the duration that ends the run, or 0 for none.
func newProgress(source stream.Source, duration time.Duration, show func(string)) *progress {
	total := float64(source.Info().Frames) / source.Info().Rate
	if duration > 0 && total > duration.Seconds() {
		total = duration.Seconds()
	}
	return &progress{Source: source, show: show, total: total, due: time.Now().Add(progressDelay)}
}

func (p *progress) Read(buf *audio.Float32Buffer) (stream.Block, error) {
	if now := time.Now(); now.After(p.due) {
		p.due = now.Add(progressPeriod)
		p.show(p.line())
	}
	block, err := p.Source.Read(buf)
	p.done += float64(int64(block.Frames)+block.Lost) / p.Info().Rate
	return block, err
}

func (p *progress) line() string {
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
