package bench

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/pipeline"
)

const (
	// The output steps between stepHz and a whole tone below.
	stepHz        = 1000
	stepTolerance = 5 // cents
	// holdSeconds is how long readings must stay right. It is no multiple of a
	// usual buffer or of either tone's cycle, so steps fall at many phases.
	holdSeconds = 0.1013
	// giveUpSeconds is how long a step may go unread after it has come back.
	giveUpSeconds = 1
)

var errStepsDone = errors.New("all steps are done")

// A stepper plays a step each time that the last has been read.
type stepper struct {
	player *player
	rate   float64
	offset int64   // the frame that the tracker started at
	limit  float64 // seconds for a step

	latch   Latch
	rightAt time.Time // when the latch's reading was made
	warmUp  bool      // this tone does not follow one that was read

	clockMS, signalMS []Figure
	gaps              int
}

func (r *LoopbackReport) measureSteps(ctx context.Context, ear *listener, progress Progress) error {
	s := r.Settings
	st := &stepper{
		player: ear.player, rate: s.Rate, offset: ear.at, limit: float64(slices.Max(r.Trips))/s.Rate + giveUpSeconds,
	}
	if s.Steps > 0 {
		p, err := pipeline.New(ear.source, pipeline.Config{Channel: s.Channel, Hop: s.Hop})
		if err != nil {
			return err
		}
		st.next(true)
		played := 0 // the first tone is no step
		err = p.Run(ctx, func(hop *pipeline.Hop) error {
			if !st.take(&hop.Reading) {
				return nil
			}
			played++
			if played > s.Steps {
				return errStepsDone
			}
			progress(float64(played) / float64(s.Steps))
			return nil
		})
		if !errors.Is(err, errStepsDone) {
			return cmp.Or(err, io.ErrUnexpectedEOF)
		}
	}
	r.StepMS, r.StepSignalMS, r.StepsMissed = spreadOf(st.clockMS), spreadOf(st.signalMS), s.Steps-len(st.clockMS)
	r.Dropouts += st.gaps + int(ear.player.dropouts.Load())
	r.stepMS = st.clockMS
	return nil
}

func (s *stepper) next(warmUp bool) {
	hz := float64(stepHz)
	if s.latch.Hz == hz {
		hz = StepFrom(hz)
	}
	s.latch, s.warmUp = Latch{Hz: hz, Tolerance: stepTolerance}, warmUp
	s.player.step(2 * math.Pi * hz / s.rate)
}

// take judges a reading, and says whether that ended a step.
func (s *stepper) take(r *estimator.Reading) (ended bool) {
	if r.State == estimator.StateGap {
		s.gaps++
	}
	frame, playedAt, ok := s.player.stepped()
	at := float64(s.offset+r.Samples-frame) / s.rate
	if !ok || at <= 0 {
		return false
	}
	s.latch.Add(at, r.Hz)
	since := s.latch.Since(at)
	if since == at {
		s.rightAt = time.Now()
	}
	held := at-since >= holdSeconds
	if !held && at < s.limit {
		return false
	}
	if held && !s.warmUp {
		s.clockMS = append(s.clockMS, microseconds(s.rightAt.Sub(playedAt))/1000)
		s.signalMS = append(s.signalMS, Figure(1000*since))
	}
	s.next(!held)
	return true
}
