// Package pipeline carries samples from a source through a tracker to whatever
// consumes the readings.
package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/support/rescue"
	"github.com/nift/nift/stream"
)

const (
	// defaultHop is short against the quickest note, and long enough for the
	// cost of a reading not to matter.
	defaultHop = 5 * time.Millisecond
	// readSamples makes system calls rare and still fits the L2 cache.
	readSamples = 1 << 15
	// mostHeld bounds the samples in a hop of every channel: 64 MB of them.
	mostHeld = 1 << 24
)

// These stand in for the number of a channel.
const (
	// AllChannels tracks each channel by itself.
	AllChannels = -1
	// BestChannel tracks the channel that has the signal, or with IQ the first two.
	BestChannel = -2
)

// DefaultHop returns the samples between readings where none is set.
func DefaultHop(rate float64) int { return max(1, int(math.Round(defaultHop.Seconds()*rate))) }

// Config says what to track in a source.
type Config struct {
	// Tracker sets up the tracker. Its Rate is taken from the source.
	Tracker estimator.Config
	// NewTracker, unless nil, makes each tracker in place of the usual one. It is read every hop samples.
	NewTracker func(c estimator.Config, hop int) (Tracker, error)
	// Channel is the channel to track, from 1, or [AllChannels] or
	// [BestChannel]. Zero means the first.
	Channel int
	// Reference, unless 0, is a second channel to track beside one that is named,
	// from ReferenceMinHz up.
	Reference      int
	ReferenceMinHz float64
	// IQ takes Channel as I and the next one as Q.
	IQ bool
	// Hop is the number of samples between readings. Zero means 5 ms.
	Hop int
	// Duration is how much signal to take, lost samples included. Zero means
	// all of it.
	Duration time.Duration
	// ClockPPM is how fast the source's clock runs, in parts per million.
	ClockPPM float64
	// Batch lets AllChannels keep readings back, to share out more work at a
	// time. It suits a source that never waits, such as a file.
	Batch bool
	// Reconnect, unless nil, replaces a source that has stalled, as
	// [stream.Reconnect] does. The time between the two is a gap.
	Reconnect func(context.Context, stream.Source) (stream.Source, error)
	// Filter, unless nil, may change each block of interleaved frames before it is tracked.
	// It is told how many were lost just before.
	Filter func(frames []float32, lost int64)
	// OnChannel, unless nil, is told when BestChannel changes, with the frames so far.
	OnChannel func(channel int, frames int64)
}

// A Hop is one reading and the signal since the previous one. It and its
// samples are valid only during the call that receives it.
type Hop struct {
	Reading estimator.Reading
	// Samples holds the tracked channel, or I and Q in turn. At a gap it holds
	// what came before the loss, which is less than a hop and may be nothing.
	// With [AllChannels] it is not kept, except at a gap.
	Samples []float32
	// Channel is the one that was tracked, from 1.
	Channel int
	// Switched says that Samples do not continue those of the hop before, which
	// were sound from another channel.
	Switched bool
	// Lost is the number of frames lost just after Samples. Where it is not
	// zero, the reading's state is a gap.
	Lost int64
	// Reference is the same hop of that channel, if there is one.
	Reference *Hop
}

// A Consumer receives each hop on the goroutine that runs the tracker; an error
// ends the run. While it takes its time, a live source loses frames and counts
// them. To reach a view, put what it needs in a [Latest].
type Consumer func(*Hop) error

// A Pipeline tracks a source.
type Pipeline struct {
	source    stream.Source
	reconnect func(context.Context, stream.Source) (stream.Source, error)
	filter    func([]float32, int64)
	rate      float64
	stage     stage
	left      int64     // frames until Config.Duration is reached
	lost      int64     // frames so far
	heard     time.Time // when the latest block arrived
	buf       audio.Float32Buffer
}

// A stage turns interleaved frames into hops.
type stage interface {
	write(frames []float32, consume Consumer) error
	// lose ends the hop so far with a gap.
	lose(frames int64, consume Consumer) error
	setSilenceDB(db float64)
	// rest returns the tracked samples that came after the last hop.
	rest() []float32
	// finish gives the hops that write has kept back, and ends its goroutines.
	finish(consume Consumer) error
}

// New checks c against the source and allocates all that Run needs.
func New(source stream.Source, c Config) (*Pipeline, error) {
	info := source.Info()
	c.Tracker.Rate = info.Rate * (1 + c.ClockPPM/1e6)
	c.Hop = cmp.Or(c.Hop, DefaultHop(info.Rate))
	s, err := newStage(info, c)
	if err != nil {
		return nil, err
	}
	p := &Pipeline{
		source: source, reconnect: c.Reconnect, filter: c.Filter, rate: c.Tracker.Rate, stage: s, left: math.MaxInt64,
		buf: audio.Float32Buffer{
			Format: &audio.Format{NumChannels: info.Channels, SampleRate: int(info.Rate)},
			Data:   make([]float32, max(1, readSamples/info.Channels)*info.Channels),
		},
	}
	if c.Duration > 0 {
		p.left = int64(math.Round(c.Duration.Seconds() * info.Rate))
	}
	return p, nil
}

func newStage(info stream.Info, c Config) (stage, error) {
	all, best := c.Channel == AllChannels, c.Channel == BestChannel && !c.IQ && info.Channels > 1
	first := max(c.Channel, 1)
	switch {
	case all && c.IQ:
		return nil, errors.New("--iq reads one pair of channels: give --channel the number of the first")
	case (all || best) && c.Hop > mostHeld/info.Channels:
		return nil, fmt.Errorf("a hop of %d samples is too long for %d channels: use a shorter --hop, or name one --channel",
			c.Hop, info.Channels)
	case all:
		return newBank(info.Channels, c)
	case best:
		return newChooser(info.Channels, c)
	case max(first, c.Reference) > info.Channels:
		return nil, fmt.Errorf("there is no channel %d: %s has %d", max(first, c.Reference), info.Name, info.Channels)
	case c.Reference > 0:
		return newReferencedLane(info.Channels, first, c)
	case c.IQ && first == info.Channels:
		return nil, fmt.Errorf("--iq reads channels %d and %d, but %s has only %d", first, first+1, info.Name, info.Channels)
	}
	return newLane(info.Channels, first, c)
}

// Rate returns the samples in a true second: the source's rate, corrected for
// its clock.
func (p *Pipeline) Rate() float64 { return p.rate }

// Run gives consume a reading for every whole hop, and one at every gap, until
// the source or the duration ends. If ctx ends first, Run closes the source
// and returns ctx's error. It returns a panic as an error too. It allocates
// nothing once running.
func (p *Pipeline) Run(ctx context.Context, consume Consumer) (err error) {
	defer rescue.Into(&err)
	defer func() { err = cmp.Or(err, p.stage.finish(consume)) }()
	p.heard = time.Now()
	err = p.follow(ctx, p.source, false, consume)
	for source := p.source; p.reconnect != nil && errors.Is(err, stream.ErrStalled); {
		source, err = p.await(ctx, source, consume)
		if err != nil {
			return err
		}
		err = p.follow(ctx, source, true, consume)
		if !errors.Is(err, stream.ErrStalled) {
			_ = source.Close() // all that was wanted has been read
		}
	}
	return err
}

// follow tracks one source to its end. One that resumes starts with a gap.
func (p *Pipeline) follow(ctx context.Context, source stream.Source, resumes bool, consume Consumer) error {
	// Closing is what ends a Read that waits. The source's owner closes it too,
	// and sees any error.
	defer context.AfterFunc(ctx, func() { _ = rescue.Call(source.Close) })()
	for p.left > 0 {
		block, err := source.Read(&p.buf)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if resumes {
			block.Lost, resumes = p.missed(block.Arrived), false
		}
		p.heard = block.Arrived
		if err := p.take(block, consume); err != nil {
			return err
		}
	}
	return nil
}

// Rest returns the samples that came after the last hop, once Run has returned.
func (p *Pipeline) Rest() []float32 { return p.stage.rest() }

// ReferenceRest is Rest for the reference channel, which there must be.
func (p *Pipeline) ReferenceRest() []float32 { return p.stage.(*lane).reference.rest() }

// take passes on the block that is in p.buf.
func (p *Pipeline) take(block stream.Block, consume Consumer) error {
	if block.Lost > 0 {
		if err := p.lose(block.Lost, consume); err != nil {
			return err
		}
	}
	frames := p.buf.Data[:int(p.spend(int64(block.Frames)))*p.buf.Format.NumChannels]
	if p.filter != nil {
		p.filter(frames, block.Lost)
	}
	return p.stage.write(frames, consume)
}

// SetSilenceDB changes the level under which there is no pitch. Only a [Consumer] may call it.
func (p *Pipeline) SetSilenceDB(db float64) { p.stage.setSilenceDB(db) }

// Lost returns the frames that have been lost. Only the goroutine of Run may ask, until that has returned.
func (p *Pipeline) Lost() int64 { return p.lost }

func (p *Pipeline) lose(frames int64, consume Consumer) error {
	frames = p.spend(frames)
	p.lost += frames
	return p.stage.lose(frames, consume)
}

// spend returns how many of the next n frames are within the duration.
func (p *Pipeline) spend(n int64) int64 {
	n = min(n, p.left)
	p.left -= n
	return n
}
