package cli

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/nift/nift/stream"
)

// inputState is set by the tracker's goroutine, and read by a view's.
type inputState struct {
	channel atomic.Int64 // from 1, or 0 where there is no choice
	away    atomic.Bool  // the device is being waited for
}

func (a *app) noteChannel(channel int, seconds float64, state *inputState) {
	state.channel.Store(int64(channel))
	a.log.Info().
		Msgf("tracking channel %d, which has the signal, from %.3f s: use --channel to stay on one", channel, seconds)
}

// reconnect waits for a device that has stalled.
func (a *app) reconnect(ctx context.Context, stalled stream.Source, state *inputState) (stream.Source, error) {
	name := stalled.Info().Name
	if a.settings.NoReconnect {
		return nil, fmt.Errorf("%q: %w: check its cable and the sound server, or wait for it by leaving out --no-reconnect",
			name, stream.ErrStalled)
	}
	state.away.Store(true)
	defer state.away.Store(false)
	a.log.Warn().Str("device", name).Msg("the device is gone: waiting for it (--no-reconnect exits instead)")
	source, err := stream.Reconnect(ctx, stalled)
	if err == nil {
		a.log.Info().Str("device", name).Msg("the device is back")
	}
	return source, err
}

// reportFaults ends the line of progress, and warns of what was wrong with an
// input that has been read, and of the samples lost.
func (a *app) reportFaults(in input, lost int64) {
	a.stderr.SetStatus("")
	for _, warning := range stream.Warnings(in.Source) {
		a.log.Warn().Msg(warning)
	}
	switch {
	case lost == 0:
	case in.device:
		a.log.Warn().Int64("samples", lost).
			Msg("samples were lost: the device was away, or the machine or the reader of the output did not keep up")
	default:
		a.log.Warn().Int64("samples", lost).Msg("samples were lost")
	}
}
