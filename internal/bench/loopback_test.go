package bench

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream"
)

const (
	wireRate   = 8000
	wireBuffer = 64
	wireReach  = 32 // taps each side of a fractional delay
)

// A wire is a loop with a known delay, made by a windowed sinc, which shares
// nothing with the probe's spectra.
type wire struct {
	delay, gain, noise, hum float64
	from, until             int // frames between which it is plugged in; until 0 is for ever
	loseAt                  int // the frame at which a buffer is lost, unless 0

	play   func([]float32, bool)
	taps   []float64
	played []float32
	at     int
	random *rand.Rand
}

func (w *wire) open(play func([]float32, bool)) (stream.Source, error) {
	w.play, w.random = play, rand.New(rand.NewPCG(1, 2))
	_, part := math.Modf(w.delay)
	for k := -wireReach; k <= wireReach+1; k++ {
		x, tap := math.Pi*(float64(k)-part), 1.0
		if x != 0 {
			tap = math.Sin(x) / x * math.Pow(math.Cos(x/(2*wireReach+2)), 4)
		}
		w.taps = append(w.taps, tap)
	}
	return w, nil
}

func (w *wire) Info() stream.Info {
	return stream.Info{Name: "wire", Rate: wireRate, Channels: 2, Live: true}
}

func (w *wire) Close() error { return nil }

// Read has the loop on the second channel.
func (w *wire) Read(buf *audio.Float32Buffer) (stream.Block, error) {
	block := stream.Block{Frames: min(wireBuffer, len(buf.Data)/2)}
	if w.loseAt > 0 && w.at >= w.loseAt {
		block.Lost, w.loseAt = 777, 0
	}
	out := make([]float32, int(block.Lost)+block.Frames)
	w.play(out, false)
	w.played, w.at = append(w.played, out...), w.at+int(block.Lost)
	for i := range block.Frames {
		v := w.noise*w.random.NormFloat64() + w.hum*(1+math.Sin(2*math.Pi*50*float64(w.at)/wireRate))
		for k, tap := range w.taps {
			if n := w.at - int(w.delay) - k + wireReach; n >= 0 && w.at >= w.from && (w.until == 0 || w.at < w.until) {
				v += w.gain * tap * float64(w.played[n])
			}
		}
		buf.Data[2*i], buf.Data[2*i+1] = 0, float32(max(-1, min(v, 1)))
		w.at++
	}
	return block, nil
}

func (w *wire) measure(ctx context.Context, steps int) (r *LoopbackReport, waits int, err error) {
	s := LoopbackSettings{Channel: 2, OutputChannel: 1, LevelDB: -20, Seconds: 1.5, Wait: 3, Steps: steps, Hop: 8}
	r, err = Loopback(ctx, s, Loop{Open: w.open, Waiting: func() { waits++ }, Progress: quiet})
	return r, waits, err
}

func TestLoopbackFindsAKnownDelay(t *testing.T) {
	for name, c := range map[string]struct {
		wire
		within float64 // frames
	}{
		"whole":            {wire{delay: 256, gain: 1}, 0.001},
		"half":             {wire{delay: 100.5, gain: 1}, 0.001},
		"inverted":         {wire{delay: 333.37, gain: -0.25}, 0.001},
		"a second":         {wire{delay: 8000.81, gain: 1}, 0.001},
		"20 dB over noise": {wire{delay: 77.13, gain: 1, noise: 0.0025}, 0.01},
		"as loud as noise": {wire{delay: 512.62, gain: -1, noise: 0.025}, 0.05},
		"under hum and DC": {wire{delay: 64.25, gain: 0.1, hum: 0.3}, 0.002},
		"with frames lost": {wire{delay: 90.7, gain: 1, loseAt: wireRate}, 0.001},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			lost := c.loseAt > 0
			r, _, err := c.measure(t.Context(), 0)
			must(t, err)
			near(t, "round trip", r.RoundTrip, c.delay, c.within)
			near(t, "jitter", r.Jitter, 0, c.within)
			near(t, "gain", r.GainDB, 20*math.Log10(math.Abs(c.gain)), 0.5)
			if r.Inverted != (c.gain < 0) || r.Clipped || (r.Dropouts > 0) != lost {
				t.Errorf("inverted %v, clipped %v, %d dropouts", r.Inverted, r.Clipped, r.Dropouts)
			}
		})
	}
}

func TestProbeFindsAnyFraction(t *testing.T) {
	random, p := rand.New(rand.NewPCG(3, 4)), newProbe(wireRate, 0.1)
	for range 10 {
		w := &wire{delay: wireReach + 500*random.Float64(), gain: 1}
		player := &player{}
		player.start(p, 1)
		source, _ := w.open(player.fill)
		ear := &listener{source: source, player: player, channel: 1, frames: make([]float32, 2*p.window)}
		for range 2 {
			_, err := ear.next()
			must(t, err)
		}
		e, _ := p.find(ear.window, int64(p.window))
		near(t, "delay", Figure(e.delay), w.delay, 0.001)
	}
}

func TestLoopbackTimesSteps(t *testing.T) {
	w := &wire{delay: 400, gain: -0.5}
	r, _, err := w.measure(t.Context(), 6)
	must(t, err)
	const trip, mostLock = 50, 5 // ms
	s := r.StepSignalMS
	if s.Count != 6 || r.StepMS.Count != 6 || r.StepsMissed != 0 || !(s.Min > trip && s.Max < trip+mostLock) {
		t.Errorf("got %+v, want 6 steps just over %d ms", s, trip)
	}
	if text := textOf(t, r, Unicode); !strings.Contains(text, "400.000 frames") || !strings.Contains(text, "inverted") {
		t.Error(text)
	}
	var peak float32
	for _, v := range w.played {
		peak = max(peak, v, -v)
	}
	near(t, "peak played", Figure(peak), 0.1, 1e-4)
}

func TestLoopbackWaitsForTheLoop(t *testing.T) {
	r, waits, err := (&wire{delay: 200.3, gain: 1, from: 2 * wireRate}).measure(t.Context(), 0)
	must(t, err)
	near(t, "round trip", r.RoundTrip, 200.3, 0.001)
	if waits != 1 {
		t.Errorf("said %d times that it was waiting", waits)
	}
}

func TestLoopbackSaysWhatIsWrong(t *testing.T) {
	for want, w := range map[string]*wire{
		"was silent":       {delay: 100},
		"only other sound": {delay: 100, noise: 0.1, hum: 0.2},
		"and then stopped": {delay: 100, gain: 1, until: wireRate},
	} {
		if _, _, err := w.measure(t.Context(), 0); !errors.Is(err, errNoLoop) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	r, _, err := (&wire{delay: 100, gain: 30}).measure(t.Context(), 0)
	must(t, err)
	if !r.Clipped {
		t.Error("clipping was not noticed")
	}
}

func TestPlayerDoesNotAllocate(t *testing.T) {
	p, out := &player{level: 0.1}, make([]float32, wireBuffer)
	p.start(newProbe(wireRate, 0.1), wireRate)
	if n := testing.AllocsPerRun(10, func() {
		p.step(0)
		p.fill(out, true)
		p.step(0.1)
		p.fill(out, false)
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
}
