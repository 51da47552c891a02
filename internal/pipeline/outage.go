package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/nift/nift/stream"
)

// await returns a source in place of one that has stalled. If the run ends
// first, it ends with a gap up to that moment.
func (p *Pipeline) await(ctx context.Context, stalled stream.Source, consume Consumer) (stream.Source, error) {
	waiting := ctx
	if left := float64(p.left) / p.rate * float64(time.Second); left < math.MaxInt64/2 {
		var cancel context.CancelFunc
		waiting, cancel = context.WithDeadline(ctx, p.heard.Add(time.Duration(left)))
		defer cancel()
	}
	source, err := p.reconnect(waiting, stalled)
	if err == nil {
		return source, nil
	}
	if err := p.lose(p.missed(time.Now()), consume); err != nil {
		return nil, err
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("%q: %w, and was not back by the end of --duration", stalled.Info().Name, stream.ErrStalled)
	}
	return nil, err
}

// missed returns the frames, by the clock, from the latest block until a time.
func (p *Pipeline) missed(until time.Time) int64 {
	return max(1, int64(math.Ceil(until.Sub(p.heard).Seconds()*p.rate)))
}
