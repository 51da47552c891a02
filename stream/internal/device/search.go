package device

import (
	"context"
	"errors"
	"sync/atomic"
	"time"
)

// PortAudio lists the devices afresh only while none is open. Playback therefore
// closes its device for as long as any capture searches for one that it has lost.
//
// Each side counts itself before it reads the other's count, so they never both go ahead.
var searches, openOutputs atomic.Int32

// errSearch ends a stretch of playback because a search has begun.
var errSearch = errors.New("a capture is searching for its device")

// beginSearch waits until playback has closed its devices. Its success needs an endSearch.
func beginSearch(ctx context.Context) error {
	searches.Add(1)
	if err := pollUntil(ctx, func() bool { return openOutputs.Load() == 0 }); err != nil {
		endSearch()
		return err
	}
	return nil
}

func endSearch() { searches.Add(-1) }

func isSearching() bool { return searches.Load() > 0 }

// beginOutput waits until every search is over. Its success needs an endOutput.
func beginOutput(ctx context.Context) error {
	return pollUntil(ctx, func() bool {
		openOutputs.Add(1)
		if isSearching() {
			endOutput()
			return false
		}
		return true
	})
}

func endOutput() { openOutputs.Add(-1) }

func pollUntil(ctx context.Context, done func() bool) error {
	for !done() {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(playPoll):
		}
	}
	return nil
}
