package counter

import (
	"cmp"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

const testAmplitude = 0.25

// A signal is a tone whose phase is known at every moment.
type signal struct {
	rate, seconds float64
	cycles        func(t float64) float64 // the phase, by seconds
	gain          func(t float64) float64 // nil for 1
	harmonics     int                     // the highest of a square wave's; 0 for a sine
	snr           float64                 // dB; 0 for no noise
	dc            float64
	iq            bool
	lostAt, lost  int // samples
}

func steady(hz float64) func(float64) float64 {
	return func(t float64) float64 { return hz * t }
}

// stepped changes frequency at a time, with no jump in phase.
func stepped(from, to, at float64) func(float64) float64 {
	return func(t float64) float64 { return from*min(t, at) + to*max(t-at, 0) }
}

func muted(from, to float64) func(float64) float64 {
	return func(t float64) float64 {
		if t >= from && t < to {
			return 0
		}
		return 1
	}
}

// samples returns the signal rounded to 16 bits.
func (s signal) samples() []float32 {
	random := rand.New(rand.NewPCG(1, 2))
	var out []float32
	add := func(x float64) {
		if s.snr != 0 {
			x += random.NormFloat64() * testAmplitude / math.Sqrt2 * dsp.Amplitude(-s.snr)
		}
		out = append(out, float32(max(-32768, min(math.Round((x+s.dc)*32768), 32767))/32768))
	}
	for n := range int(math.Round(s.seconds * s.rate)) {
		t, size := float64(n)/s.rate, testAmplitude
		if s.gain != nil {
			size *= s.gain(t)
		}
		angle := 2 * math.Pi * wrap(s.cycles(t))
		if s.iq {
			add(size * math.Cos(angle))
		}
		x := math.Sin(angle)
		for k := 3.0; k <= float64(s.harmonics); k += 2 {
			x += math.Sin(k*angle) / k
		}
		add(size * x)
	}
	return out
}

type result struct {
	*Counter
	gates  []Gate
	events []Event
}

func newResult(config Config) *result {
	r := &result{}
	config.OnGate = func(g Gate) { r.gates = append(r.gates, g) }
	config.OnEvent = func(e Event) { r.events = append(r.events, e) }
	r.Counter = New(config)
	return r
}

// run counts the signal with a stand-in for the tracker, which is late and a
// little off, and says there is a tone when there was one 10 ms before.
func (s signal) run(config Config) *result {
	config.Rate, config.IQ, config.SilenceDB, config.Gate = s.rate, s.iq, -80, cmp.Or(config.Gate, 1)
	r := newResult(config)
	width := 1
	if s.iq {
		width = 2
	}
	samples, hop := s.samples(), int(max(1, s.rate/200))
	for n := 0; n*width < len(samples); {
		end, lost := min(n+hop, len(samples)/width), 0
		if s.lost > 0 && n < s.lostAt && end >= s.lostAt {
			end, lost = s.lostAt, s.lost
		}
		var reading estimator.Reading
		if t := float64(end)/s.rate - 0.01; t > 0 && (s.gain == nil || s.gain(t) > 0) {
			reading.State = estimator.StateTone
			reading.Alpha = 2 * math.Pi * (s.cycles(t+1e-4) - s.cycles(t)) / 1e-4 / s.rate * 1.001
		}
		r.Write(samples[n*width:end*width], &reading, int64(lost))
		n = end + lost
	}
	r.Close()
	return r
}

// truth returns the mean frequency over a gate.
func (s signal) truth(g Gate, length float64) float64 {
	return (s.cycles(g.End) - s.cycles(g.End-length)) / length
}

// states returns a letter for each gate: t for tone, n for none, g for gap.
func (r *result) states() (letters string) {
	for _, g := range r.gates {
		letters += g.State.String()[:1]
	}
	return letters
}

// only returns the one event, which must be of a kind and near a sample.
func (r *result) only(t *testing.T, kind Kind, sample, slack int64) Event {
	t.Helper()
	if len(r.events) != 1 || r.events[0].Kind != kind ||
		max(r.events[0].Sample-sample, sample-r.events[0].Sample) > slack {
		t.Fatalf("want one %v at %d ± %d, got %+v", kind, sample, slack, r.events)
	}
	return r.events[0]
}

func near(t *testing.T, what string, got, want, slack float64) {
	t.Helper()
	if !(math.Abs(got-want) <= slack) {
		t.Errorf("%s is %.12g, want %.12g ± %g", what, got, want, slack)
	}
}
