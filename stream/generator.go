package stream

import (
	"cmp"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/go-audio/audio"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/stream/internal/synth"
)

// NewGenerator returns a one-channel source of the signal, which delivers as
// fast as it is read: see [Paced]. Its samples do not depend on how they are
// cut into buffers. A steady tone's phase strays by less than 1e-9 cycle a day
// at 192 kHz.
func NewGenerator(s Signal) (Source, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	s.Steps = slices.Clone(s.Steps)
	g := &generator{
		signal: s,
		info:   Info{Name: s.Shape.String(), Rate: s.Rate, Channels: 1, Frames: s.frames(s.Duration)},
		random: rand.New(rand.NewPCG(s.Seed, 0)),
		repeat: s.frames(s.Repeat),
		rms:    1 / math.Sqrt(3), // of uniform noise; a tone sets its own
	}
	if s.SNR != nil {
		g.noise = dsp.Amplitude(-*s.SNR)
	}
	if s.Shape == Noise {
		return g, nil
	}
	g.wave = synth.NewOscillator(s.Shape.series(), s.Rate, s.Phase)
	if s.Sweep.To != 0 {
		g.sweep = max(1, s.frames(cmp.Or(s.Sweep.Time, s.Duration)))
	}
	// Noise in an opening silence takes its level from the first tone.
	if i := slices.IndexFunc(s.Steps, func(step Step) bool { return step.Hz > 0 }); i >= 0 {
		g.tune(s.Steps[i].Hz)
	}
	return g, nil
}

type generator struct {
	format audio.Format
	signal Signal
	info   Info
	random *rand.Rand
	closed atomic.Bool

	repeat, sweep int64 // lengths in frames, or 0
	made          int64 // frames since the start
	clock         int64 // frames since the last repeat
	nextStep      int

	wave       *synth.Oscillator
	rms, noise float64
}

func (g *generator) Info() Info { return g.info }

func (g *generator) Close() error {
	g.closed.Store(true)
	return nil
}

func (g *generator) Read(buf *audio.Float32Buffer) (Block, error) {
	n, err := prepare(buf, g.info, &g.format)
	if err != nil {
		return Block{}, err
	}
	if g.info.Frames > 0 {
		n = int(min(int64(n), g.info.Frames-g.made))
	}
	if n == 0 || g.closed.Load() {
		return Block{}, io.EOF
	}
	for i := range n {
		x := g.next()
		if g.noise > 0 {
			x += g.noise * g.rms * g.random.NormFloat64()
		}
		buf.Data[i] = float32(g.signal.Amplitude * x)
	}
	g.made += int64(n)
	return Block{Frames: n}, nil
}

// next returns the shape's next sample, at full scale.
func (g *generator) next() float64 {
	if g.signal.Shape == Noise {
		return 2*g.random.Float64() - 1
	}
	g.followSchedule()
	return g.wave.Next()
}

// followSchedule sets the frequency that leads from this frame to the next.
func (g *generator) followSchedule() {
	s := &g.signal
	if g.clock == g.repeat {
		g.clock, g.nextStep = 0, 0
	}
	switch {
	case g.clock < g.sweep:
		// The frequency half-way to the next frame is the mean over the interval.
		part := (float64(g.clock) + 0.5) / float64(g.sweep)
		if s.Sweep.Log {
			g.tune(math.Pow(s.Hz, 1-part) * math.Pow(s.Sweep.To, part))
		} else {
			g.tune(s.Hz + (s.Sweep.To-s.Hz)*part)
		}
	case g.clock == 0:
		g.tune(s.Hz)
	case g.clock == g.sweep:
		g.tune(s.Sweep.To)
	}
	for ; g.nextStep < len(s.Steps) && s.frames(s.Steps[g.nextStep].At) <= g.clock; g.nextStep++ {
		g.tune(s.Steps[g.nextStep].Hz)
	}
	g.clock++
}

func (g *generator) tune(hz float64) {
	g.wave.Tune(hz)
	if hz != 0 && g.noise > 0 {
		g.rms = g.wave.RMS()
	}
}
