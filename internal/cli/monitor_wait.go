package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/pipeline"
)

// waitGrace is added to --wait wherever the counter is not the judge. It covers the time that the counter takes to be
// sure of a tone.
const waitGrace = 3 * time.Second

var (
	errRunOver = errors.New("the counter has ended its run")
	errNoInput = errors.New("no samples came")
)

// A toneWait carries out --wait. The counter times it in samples. A timer ends it if the samples stop coming.
type toneWait struct {
	longest time.Duration
	timer   *time.Timer // nil if there is no wait
}

// startWait returns a context that ends with errNoInput if the input delivers nothing for the rest of the wait.
// The caller calls stop.
func startWait(ctx context.Context, longest time.Duration) (waiting context.Context, w *toneWait, stop func()) {
	w = &toneWait{longest: longest}
	if longest == 0 {
		return ctx, w, func() {}
	}
	waiting, cancel := context.WithCancelCause(ctx)
	w.timer = time.AfterFunc(longest+waitGrace, func() { cancel(errNoInput) })
	return waiting, w, func() {
		w.timer.Stop()
		cancel(nil)
	}
}

// around returns a consumer that calls consume, and ends the run when the counter does.
func (w *toneWait) around(consume pipeline.Consumer, c *counter.Counter, rate float64) pipeline.Consumer {
	if w.timer == nil {
		return consume
	}
	return func(hop *pipeline.Hop) error {
		if err := consume(hop); err != nil {
			return err
		}
		if c.IsWaiting() {
			heard := time.Duration(float64(hop.Reading.Samples) / rate * float64(time.Second))
			w.timer.Reset(max(0, w.longest-heard) + waitGrace)
		} else {
			w.timer.Stop()
		}
		if c.IsOver() {
			return errRunOver
		}
		return nil
	}
}

// noTone returns the failure of a run whose tone never came. why is what ended the run.
func (a *app) noTone(why error) error {
	m := &a.settings.Monitor
	what := "no tone"
	if m.Expect != 0 {
		what += fmt.Sprintf(" near %.12g Hz", m.Expect)
	}
	if m.Reference > 0 {
		what += " with its reference"
	}
	text := what + " had come when the run ended"
	switch {
	case errors.Is(why, errRunOver):
		text = fmt.Sprintf("%s came within %v: check the source, or give a longer --wait", what, m.Wait)
	case errors.Is(why, errNoInput):
		text = fmt.Sprintf("%s came within %v, as the input delivered no samples: check what feeds it", what, m.Wait)
	}
	return exitError{errors.New("FAIL: " + text), exitLimit}
}
