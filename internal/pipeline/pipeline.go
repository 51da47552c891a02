// Package pipeline carries samples from a source through a tracker to whatever
// consumes the readings.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/stream"
)

const (
	// defaultHop is short against the quickest note, and long enough for the
	// cost of a reading not to matter.
	defaultHop = 5 * time.Millisecond
	// readSamples makes system calls rare and still fits the L2 cache.
	readSamples = 1 << 15
)

// Config says what to track in a source.
type Config struct {
	// Tracker sets up the tracker. Its Rate is taken from the source.
	Tracker estimator.Config
	// Channel is the channel to track, from 1. Zero means the first.
	Channel int
	// IQ takes Channel as I and the next one as Q.
	IQ bool
	// Hop is the number of samples between readings. Zero means 5 ms.
	Hop int
	// Duration is how much signal to take, lost samples included. Zero means
	// all of it.
	Duration time.Duration
	// ClockPPM is how fast the source's clock runs, in parts per million.
	ClockPPM float64
}

// A Hop is one reading and the signal since the previous one. It and its
// samples are valid only during the call that receives it.
type Hop struct {
	Reading estimator.Reading
	// Samples holds the tracked channel, or I and Q in turn. At a gap it holds
	// what came before the loss, which is less than a hop and may be nothing.
	Samples []float32
	// Lost is the number of frames lost just after Samples. Where it is not
	// zero, the reading's state is a gap.
	Lost int64
	// TotalLost is the sum of Lost so far.
	TotalLost int64
}

// Peak returns the largest magnitude in Samples, ignoring NaN.
func (h *Hop) Peak() float32 {
	var peak float32
	for _, v := range h.Samples {
		if size := float32(math.Abs(float64(v))); size > peak {
			peak = size
		}
	}
	return peak
}

// A Consumer receives each hop on the goroutine that runs the tracker; an error
// ends the run. While it takes its time, a live source loses frames and counts
// them. To reach a view, put what it needs in a [Latest].
type Consumer func(*Hop) error

// A Pipeline tracks one signal of a source.
type Pipeline struct {
	source  stream.Source
	rate    float64
	tracker tracker
	picker  picker
	left    int64 // frames until Config.Duration is reached
	buf     audio.Float32Buffer
	hop     Hop
}

// New checks c against the source and allocates all that Run needs.
func New(source stream.Source, c Config) (*Pipeline, error) {
	info := source.Info()
	c.Tracker.Rate = info.Rate * (1 + c.ClockPPM/1e6)
	if c.Hop == 0 {
		c.Hop = max(1, int(math.Round(defaultHop.Seconds()*info.Rate)))
	}
	first, width := max(c.Channel, 1), 1
	if c.IQ {
		width = 2
	}
	switch {
	case first > info.Channels:
		return nil, fmt.Errorf("there is no channel %d: %s has %d", first, info.Name, info.Channels)
	case first+width-1 > info.Channels:
		return nil, fmt.Errorf("--iq reads channels %d and %d, but %s has only %d", first, first+1, info.Name, info.Channels)
	}
	t, err := newTracker(c)
	if err != nil {
		return nil, err
	}
	p := &Pipeline{
		source:  source,
		rate:    c.Tracker.Rate,
		tracker: t,
		picker:  picker{channels: info.Channels, first: first - 1, width: width, held: make([]float32, 0, c.Hop*width)},
		left:    math.MaxInt64,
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

// Rate returns the samples in a true second: the source's rate, corrected for
// its clock.
func (p *Pipeline) Rate() float64 { return p.rate }

// Run gives consume a reading for every whole hop, and one at every gap, until
// the source or the duration ends. If ctx ends first, Run closes the source
// and returns ctx's error. It allocates nothing once running.
func (p *Pipeline) Run(ctx context.Context, consume Consumer) error {
	// Closing is what ends a Read that waits. The source's owner closes it too,
	// and sees any error.
	defer context.AfterFunc(ctx, func() { _ = p.source.Close() })()
	for p.left > 0 {
		block, err := p.source.Read(&p.buf)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if err := p.take(block, consume); err != nil {
			return err
		}
	}
	return nil
}

// Rest returns the samples that came after the last hop, once Run has returned.
func (p *Pipeline) Rest() []float32 { return p.picker.drain() }

// take passes on the block that is in p.buf.
func (p *Pipeline) take(block stream.Block, consume Consumer) error {
	if block.Lost > 0 {
		if err := p.emit(p.picker.drain(), p.spend(block.Lost), consume); err != nil {
			return err
		}
	}
	frames := p.buf.Data[:int(p.spend(int64(block.Frames)))*p.picker.channels]
	for len(frames) > 0 {
		var samples []float32
		if samples, frames = p.picker.next(frames); samples == nil {
			break
		}
		if err := p.emit(samples, 0, consume); err != nil {
			return err
		}
	}
	return nil
}

// spend returns how many of the next n frames are within the duration.
func (p *Pipeline) spend(n int64) int64 {
	n = min(n, p.left)
	p.left -= n
	return n
}

func (p *Pipeline) emit(samples []float32, lost int64, consume Consumer) error {
	p.tracker.Write(samples)
	if lost > 0 {
		p.tracker.Gap(lost)
	}
	p.hop = Hop{Reading: p.tracker.Read(), Samples: samples, Lost: lost, TotalLost: p.hop.TotalLost + lost}
	return consume(&p.hop)
}
