package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/stream"
)

// errNoLoop means that what was played did not come back.
var errNoLoop = errors.New("no loop is connected")

const (
	// patienceSeconds is how long the probe may go unheard before that is said.
	patienceSeconds = 1.5
	// It takes fewestEchoes to give a median and a spread.
	fewestEchoes = 3
	// lowestLoopRate, in Hz, has room for the steps.
	lowestLoopRate = 8000
	// clipLevel is as near to full scale as a clipped input comes.
	clipLevel = 0.99
	mostSteps = 10000
)

// LoopbackSettings says what [Loopback] measures.
type LoopbackSettings struct {
	// Input and Rate are filled in from the device.
	Input         string  `json:"device"`
	Rate          float64 `json:"rate_hz"`
	Channel       int     `json:"channel"`
	Output        string  `json:"output_device"`
	OutputChannel int     `json:"output_channel"`
	Buffer        int     `json:"buffer_frames"`
	LevelDB       float64 `json:"level_db"`
	// Seconds is how long the round trip is measured for, once the loop is heard.
	Seconds float64 `json:"duration_s"`
	// Wait is how many seconds the loop may take to appear.
	Wait  float64 `json:"wait_s"`
	Steps int     `json:"steps"`
	// Hop is the samples between readings during the steps.
	Hop int `json:"hop"`
}

// Check returns an error that names the flag of a bad setting.
func (s LoopbackSettings) Check() error {
	switch {
	case s.OutputChannel < 1:
		return fmt.Errorf("--output-channel %d is out of range: channels count from 1", s.OutputChannel)
	case s.Steps < 0 || s.Steps > mostSteps:
		return fmt.Errorf("--steps %d is out of range: use 0 to %d", s.Steps, mostSteps)
	case !(s.Wait >= 1):
		return fmt.Errorf("--wait %gs is too short to hear a loop: use 1s or more", s.Wait)
	}
	return nil
}

// A Loop is what [Loopback] runs on.
type Loop struct {
	// Open starts the device, as [stream.Duplex] does.
	Open func(play func([]float32, bool)) (stream.Source, error)
	// Waiting is called once if the loop is not heard at first.
	Waiting  func()
	Progress Progress
}

// Loopback plays through an output that is wired to an input. It measures the
// round trip with noise, and then the time to read steps in frequency.
func Loopback(ctx context.Context, s LoopbackSettings, loop Loop) (*LoopbackReport, error) {
	player := &player{level: dsp.Amplitude(s.LevelDB), epoch: time.Now()}
	source, err := loop.Open(player.fill)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	defer context.AfterFunc(ctx, func() { _ = source.Close() })()
	info := source.Info()
	s.Input, s.Rate = info.Name, info.Rate
	if s.Rate < lowestLoopRate {
		return nil, fmt.Errorf("a rate of %g Hz cannot hold the test signals: use --rate %d or more", s.Rate, lowestLoopRate)
	}
	probe := newProbe(s.Rate, player.level)
	player.start(probe, s.Rate)

	ear := &listener{
		source: source, player: player, channel: s.Channel - 1, frames: make([]float32, probe.window*info.Channels),
	}
	r := &LoopbackReport{Header: Header{Bench: "loopback"}, Settings: s}
	if err := r.measureRoundTrip(ear, probe, loop); err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	if err := r.measureSteps(ctx, ear, func(done float64) { loop.Progress((1 + done) / 2) }); err != nil {
		return nil, err
	}
	return r, nil
}

// A listener reads windows of one channel.
type listener struct {
	source  stream.Source
	player  *player
	channel int
	frames  []float32
	window  []float32
	at      int64 // frames so far, lost ones included
}

// next reads a window into l.window, and says how many dropouts fell in it.
func (l *listener) next() (dropouts int, err error) {
	channels := l.source.Info().Channels
	for rest := l.frames; len(rest) > 0; {
		block, err := l.source.Read(&audio.Float32Buffer{Data: rest})
		if err != nil {
			return 0, err
		}
		if block.Lost > 0 {
			dropouts, rest = dropouts+1, l.frames // a window must be of one piece
			block.Lost, block.Frames = block.Lost+int64(block.Frames), 0
		}
		l.at, rest = l.at+block.Lost+int64(block.Frames), rest[block.Frames*channels:]
	}
	l.window = l.window[:0]
	for i := l.channel; i < len(l.frames); i += channels {
		l.window = append(l.window, l.frames[i])
	}
	return dropouts + int(l.player.dropouts.Swap(0)), nil
}

func (l *listener) peak() (peak float64) {
	for _, v := range l.window {
		peak = max(peak, math.Abs(float64(v)))
	}
	return peak
}

func (r *LoopbackReport) measureRoundTrip(ear *listener, probe *probe, loop Loop) error {
	s := r.Settings
	wanted := max(fewestEchoes, int(math.Round(s.Seconds*s.Rate/float64(probe.window))))
	var all, clean []echo
	var firstHeard, lastHeard int64 // frames
	var loudest float64
	for told := false; len(all) < wanted; {
		dropouts, err := ear.next()
		if err != nil {
			return err
		}
		r.Dropouts, loudest = r.Dropouts+dropouts, max(loudest, ear.peak())
		start := ear.at - int64(len(ear.window))
		e, found := probe.find(ear.window, start)
		if found && firstHeard == 0 {
			firstHeard, r.Dropouts = ear.at, 0
		}
		if found {
			lastHeard = ear.at
		}
		// The first echoes may be of a plug going in, or still fading in.
		if found && start >= firstHeard+int64(fadeSeconds*s.Rate) {
			all = append(all, e)
			if dropouts == 0 {
				clean = append(clean, e)
			}
			r.Clipped = r.Clipped || ear.peak() >= clipLevel
			loop.Progress(float64(len(all)) / float64(wanted) / 2)
		}
		switch unheard := float64(ear.at-lastHeard) / s.Rate; {
		case firstHeard == 0 && unheard > s.Wait:
			return r.unheardError(loudest)
		case unheard > s.Wait+probeSeconds:
			return fmt.Errorf("%w any more: the signal came back, and then stopped: check the cable", errNoLoop)
		case firstHeard == 0 && unheard > patienceSeconds && !told:
			told = true
			loop.Waiting()
		}
	}
	if len(clean) >= max(fewestEchoes, wanted/2) { // a dropout blurs an echo
		all = clean
	}
	r.sumUp(all)
	return nil
}

func (r *LoopbackReport) unheardError(loudest float64) error {
	s, input := r.Settings, "was silent"
	if loudest > 0 {
		input = fmt.Sprintf("had only other sound, peaking at %.0f dBFS", dsp.Decibels(loudest*loudest))
	}
	if r.Dropouts > 0 {
		input += fmt.Sprintf(" (dropouts: %d)", r.Dropouts)
	}
	return fmt.Errorf("%w: for %g s, input %d of %q %s: wire output %d to it, check --channel and --output-channel, "+
		"or raise --level from %g",
		errNoLoop, s.Wait, s.Channel, s.Input, input, s.OutputChannel, s.LevelDB)
}
