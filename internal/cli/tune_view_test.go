package cli

import (
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/pipeline"
)

func TestTheTunerIsDrawnAtOnceForANoteAndSeldomInSilence(t *testing.T) {
	const rate, hop, fps = 48000, 240, 25
	a := &app{}
	a.settings.Tuning, a.settings.Tune.FPS = tuning.Standard(), fps
	live, samples := a.newLiveTuner(rate, tuning.Standard(), a.newSpeaker(), nil), int64(0)
	frames := func(hops int, r estimator.Reading) (count int) {
		for range hops {
			samples += hop
			r.Samples = samples
			live.take(&pipeline.Hop{Reading: r})
			select {
			case <-live.handoff.Ready():
				count++
			default:
			}
		}
		return count
	}
	tone := estimator.Reading{State: estimator.StateTone, Hz: 440, SigmaHz: 0.01}
	frames(1, estimator.Reading{})
	silent, begun, held := frames(rate/hop, estimator.Reading{}), frames(3, tone), frames(rate/hop, tone)
	if silent != idleFPS || begun != 1 || held != fps {
		t.Errorf("%d frames in a silent second, %d as a note begins, and %d in a second of it", silent, begun, held)
	}
}
