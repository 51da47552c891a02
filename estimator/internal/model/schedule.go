package model

import (
	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/internal/dsp/kernel"
)

// The schedule decides nothing about the note. It saves time, by making frames only when the answer may have changed.
const (
	// hop is the unit of the schedule: 4 ms, in samples.
	hop = frame.Rate / 250
	// After an onset there is a frame every hop: for so many hops, or for more while the answer is in doubt.
	attackHops, doubtfulAttackHops = 8, 25
	// Otherwise frames are so many hops apart: in doubt or in a fast glide, with no note, and at most with a note.
	doubtHops, idleHops, noteHops = 2, 6, 10
	// steadyHops is the gap while the formulas confirm the note.
	steadyHops = 24
	// An answer is in doubt unless the belief in it is above sureOfNote or sureOfNone.
	sureOfNote, sureOfNone = 0.9, 0.97
	// A note may move by driftCents from one frame to the next.
	driftCents = 12
)

// A schedule says when a frame is due. Its times are sample counts of the frame's signal.
// The zero value is at an onset.
type schedule struct {
	now, onset, framed int64
	wait               int64 // hops from the last frame to the next
	watched            int64 // the end of the last hop that was examined for an onset
	ceilings           [3]float32
}

func seconds(samples int64) float32 { return float32(samples) / frame.Rate }

// watch examines the new hops for an onset. held is the note that was last believed, or 0.
func (s *schedule) watch(f *frame.Frame, held float32) {
	lag := 2
	if held > 0 {
		lag = int(frame.Rate/held + 0.5)
	}
	s.now = f.Signal.Count(0)
	s.watched = max(s.watched, s.now-frame.Kept/2)
	for ; s.watched+hop <= s.now; s.watched += hop {
		if s.rises(f.Newest(int(s.now-s.watched) + lag)[:lag+hop]) {
			s.onset, s.wait = s.watched+hop, 1
		}
	}
}

// rises reports whether the last hop of x has more power, more treble, or less likeness to the start of x than of late.
func (s *schedule) rises(x []float32) (rose bool) {
	const (
		rise  = 2.5  // times the recent peak
		kept  = 0.95 // of that peak, from one hop to the next
		exact = 0.01 // of the power: a smaller misfit is no sign of a new note
	)
	newest := x[len(x)-hop:]
	treble, power, _ := kernel.Mismatch(newest, x[len(x)-hop-1:], 0)
	misfit, _, _ := kernel.Mismatch(newest, x, 0)
	for i, v := range [...]float32{power, treble, misfit + exact*s.ceilings[0]} {
		rose = rose || v > rise*s.ceilings[i]
		s.ceilings[i] = max(v, kept*s.ceilings[i], frame.Faintest)
	}
	return rose
}

// due reports whether to make a frame now. steady is as in [Listener.Update].
func (s *schedule) due(steady bool) bool {
	wait := s.wait
	if steady && wait == noteHops {
		wait = steadyHops
	}
	// An update seldom falls on a hop, so one that is a little early will do.
	return s.now-s.framed >= max(wait, 1)*hop-hop/4
}

// plan sets the time of the next frame, from the beliefs in the likeliest note and in none, and the note's speed.
func (s *schedule) plan(belief, none, centsPerSecond float32) {
	s.framed = s.now
	hops := (s.now - s.onset) / hop
	sure := belief > sureOfNote || none > sureOfNone
	switch {
	case hops < attackHops, hops < doubtfulAttackHops && !sure:
		s.wait = 1
	case !sure:
		s.wait = doubtHops
	case none > sureOfNone:
		s.wait = idleHops
	default:
		s.wait = max(doubtHops, min(noteHops, int64(driftCents/(centsPerSecond+1)/seconds(hop))))
	}
}
