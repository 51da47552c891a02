package stream

import (
	"cmp"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/go-audio/audio"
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
		g.noise = math.Pow(10, -*s.SNR/20)
	}
	if s.Shape == Noise {
		return g, nil
	}
	g.all = s.Shape.series()
	g.harmonics = make(series, 0, len(g.all))
	_, turn := math.Modf(s.Phase / (2 * math.Pi))
	g.phase = uint64(int64(turn*(cycle/2))) << 1
	if s.Sweep.To != 0 {
		g.sweep = max(1, s.frames(cmp.Or(s.Sweep.Time, s.Duration)))
	}
	// Noise in an opening silence takes its level from the first tone.
	if i := slices.IndexFunc(s.Steps, func(step Step) bool { return step.Hz > 0 }); i >= 0 {
		g.tune(s.Steps[i].Hz)
	}
	return g, nil
}

// cycle is one turn of the phase accumulator. Whole turns overflow away, so
// the phase is as fine after days as at the start.
const cycle = 1 << 64

type generator struct {
	signal Signal
	info   Info
	random *rand.Rand
	closed atomic.Bool

	repeat, sweep int64 // lengths in frames, or 0
	made          int64 // frames since the start
	clock         int64 // frames since the last repeat
	nextStep      int

	phase, advance uint64 // in 1/cycle of a turn
	all, harmonics series // the shape's, and those that fit at this frequency
	rms, noise     float64
}

func (g *generator) Info() Info { return g.info }

func (g *generator) Close() error {
	g.closed.Store(true)
	return nil
}

func (g *generator) Read(buf *audio.Float32Buffer) (Block, error) {
	n, err := room(buf, 1)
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
	x := g.harmonics.at(float64(int64(g.phase)) * (2 * math.Pi / cycle))
	g.phase += g.advance
	return x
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
	g.advance, g.harmonics = 0, g.harmonics[:0]
	if hz == 0 {
		return
	}
	// A float64 quotient has 53 of the 64 bits; its remainder gives the rest.
	f := hz / g.signal.Rate
	rest := math.FMA(-f, g.signal.Rate, hz) / g.signal.Rate
	whole, part := math.Modf(f * cycle)
	g.advance = uint64(whole) + uint64(int64(math.Round(part+rest*cycle)))
	g.harmonics = g.all.limit(g.harmonics, f)
	if g.noise > 0 {
		g.rms = g.harmonics.rms()
	}
}
