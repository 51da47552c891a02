package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/stream"
)

const (
	// lowestLoopRate, in Hz, has room for the steps.
	lowestLoopRate = 8000
	mostSteps      = 10000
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
	// Reference is an input that is wired straight to the output, or 0. Its delay is subtracted, or else Subtract is.
	Reference int   `json:"reference_channel"`
	Subtract  Delay `json:"-"`
	// Limit is the most that may be left.
	Limit Delay `json:"-"`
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
	case s.Reference == s.Channel:
		return fmt.Errorf("--reference-channel %d is the input that is measured: name another one", s.Reference)
	case s.Reference > 0 && s.Subtract.given():
		return errors.New("--subtract and --reference-channel would both take away the interface's delay: give one")
	}
	return nil
}

// A Loop is what [Loopback] runs on.
type Loop struct {
	// Open starts the device, as [stream.Duplex] does.
	Open func(play func([]float32, bool)) (stream.Source, error)
	// Waiting is called once if the loop is not heard at first, with the input that lacks it.
	Waiting  func(channel int)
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

	ear := &listener{source: source, player: player}
	m := &meter{settings: s, loop: loop, ear: ear, probe: probe, inputs: []int{s.Channel}}
	if s.Reference > 0 {
		m.inputs = append(m.inputs, s.Reference)
	}
	measured, err := m.measure()
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	r := &LoopbackReport{Header: Header{Bench: "loopback"}, Settings: s}
	r.sumUp(measured)
	if err := r.subtract(measured); err != nil {
		return nil, err
	}
	if err := r.measureSteps(ctx, ear, func(done float64) { loop.Progress((1 + done) / 2) }); err != nil {
		return nil, err
	}
	return r, nil
}
