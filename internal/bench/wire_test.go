package bench

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/go-audio/audio"

	"github.com/nift/nift/stream"
)

const (
	wireRate   = 8000
	wireBuffer = 64
	wireReach  = 32 // taps each side of a fractional delay
)

// An echo comes so many whole frames after a wire's delay.
type echo struct {
	after int
	gain  float64
}

// A wire is a loop with a known delay, made by a windowed sinc, which shares
// nothing with the correlator's spectra. It arrives on the second input.
type wire struct {
	delay, gain, noise, hum float64
	echoes                  []echo
	drift                   float64              // frames a frame
	jump                    func(at int) float64 // frames added to the delay
	plugged                 func(at int) bool    // nil is always
	loseAt                  int                  // the frame at which a buffer is lost, unless 0
	reference               *wire                // on the first input

	play   func([]float32, bool)
	played []float32
	at     int
	seed   uint64
	random *rand.Rand
}

func (w *wire) open(play func([]float32, bool)) (stream.Source, error) {
	w.play, w.random = play, rand.New(rand.NewPCG(w.seed, 2))
	return w, nil
}

func (w *wire) Info() stream.Info {
	return stream.Info{Name: "wire", Rate: wireRate, Channels: 2, Live: true}
}

func (w *wire) Close() error { return nil }

func (w *wire) Read(buf *audio.Float32Buffer) (stream.Block, error) {
	block := stream.Block{Frames: min(wireBuffer, len(buf.Data)/2)}
	if w.loseAt > 0 && w.at >= w.loseAt {
		block.Lost, w.loseAt = 777, 0
	}
	out := make([]float32, int(block.Lost)+block.Frames)
	w.play(out, false)
	w.played, w.at = append(w.played, out...), w.at+int(block.Lost)
	clear(buf.Data[:2*block.Frames])
	for channel, path := range []*wire{w.reference, w} {
		if path == nil {
			continue
		}
		for i, v := range path.carry(w.played, w.at, block.Frames) {
			v += path.noise*w.random.NormFloat64() + path.hum*(1+math.Sin(2*math.Pi*50*float64(w.at+i)/wireRate))
			buf.Data[2*i+channel] = float32(max(-1, min(v, 1)))
		}
	}
	w.at += block.Frames
	return block, nil
}

// carry returns n frames of what comes back from a frame on.
func (w *wire) carry(played []float32, at, n int) []float64 {
	out, delay := make([]float64, n), w.delay+w.drift*float64(at)
	if w.plugged != nil && !w.plugged(at) {
		return out
	}
	if w.jump != nil {
		delay += w.jump(at)
	}
	add := func(lag int, gain float64) {
		for i := max(0, lag-at); i < n; i++ {
			out[i] += gain * float64(played[at+i-lag])
		}
	}
	whole, part := math.Modf(delay)
	for k := -wireReach; k <= wireReach+1; k++ {
		x := float64(k) - part
		add(int(whole)+k, w.gain*sinc(x)*math.Pow(math.Cos(math.Pi*x/(2*wireReach+2)), 4))
	}
	for _, e := range w.echoes {
		add(int(whole)+e.after, e.gain)
	}
	return out
}

// measure runs the benchmark, and returns the inputs that it said it was waiting for.
func (w *wire) measure(ctx context.Context, changes ...func(*LoopbackSettings)) (*LoopbackReport, []int, error) {
	s := LoopbackSettings{Channel: 2, OutputChannel: 1, LevelDB: -20, Seconds: 1.5, Wait: 4, Hop: 8}
	if w.reference != nil {
		s.Reference = 1
	}
	for _, change := range changes {
		change(&s)
	}
	var waits []int
	r, err := Loopback(ctx, s, Loop{Open: w.open, Waiting: func(n int) { waits = append(waits, n) }, Progress: quiet})
	return r, waits, err
}

// between says whether a frame is from one time to another, in seconds.
func between(from, to float64) func(int) bool {
	return func(at int) bool { return float64(at) >= from*wireRate && float64(at) < to*wireRate }
}

// jumpAt adds frames to the delay from a time on.
func jumpAt(seconds, frames float64) func(int) float64 {
	return func(at int) float64 {
		if float64(at) < seconds*wireRate {
			return 0
		}
		return frames
	}
}

// room returns a loud reflection, and then a tail that dies away and has so many times its energy.
func room(seed uint64, reflection, tail float64) []echo {
	const count, firstLag, lags = 400, 40, 2400
	random, echoes := rand.New(rand.NewPCG(seed, 5)), []echo{{100, reflection}}
	for range count {
		lag := random.IntN(lags)
		size := reflection * math.Sqrt(4*tail/count) * math.Exp(-2*float64(lag)/lags)
		echoes = append(echoes, echo{firstLag + lag, math.Copysign(size, random.NormFloat64())})
	}
	return echoes
}
