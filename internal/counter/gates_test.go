package counter

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
)

func TestEveryGateIsTheMeanFrequencyOverIt(t *testing.T) {
	sweep := func(t float64) float64 { return 500*t + 100*t*t }
	logSweep := func(t float64) float64 { return 200 / 0.7 * math.Exp(0.7*t) }
	vibrato := func(t float64) float64 { return 440*t + 0.5*math.Sin(2*math.Pi*5.3*t) }
	for name, c := range map[string]struct {
		signal
		gate, slack float64 // s, Hz
	}{
		"sine":           {signal{rate: 48000, seconds: 3, cycles: steady(1000.123)}, 1, 1e-5},
		"one gate":       {signal{rate: 48000, seconds: 1, cycles: steady(1000)}, 1, 1e-5},
		"1 ms":           {signal{rate: 48000, seconds: 0.3, cycles: steady(997)}, 0.001, 0.03},
		"part samples":   {signal{rate: 44100, seconds: 0.3, cycles: steady(10007)}, 0.001, 0.03},
		"under a cycle":  {signal{rate: 48000, seconds: 1, cycles: steady(50.2)}, 0.001, 0.001},
		"near a cycle":   {signal{rate: 48000, seconds: 1, cycles: steady(50.2)}, 0.01, 0.001},
		"20 Hz":          {signal{rate: 8000, seconds: 3, cycles: steady(20)}, 1, 1e-5},
		"near half rate": {signal{rate: 48000, seconds: 1, cycles: steady(23500.7)}, 0.25, 1e-4},
		"1000 s":         {signal{rate: 400, seconds: 2000, cycles: steady(50.00001)}, 1000, 1e-8},
		"400 Hz":         {signal{rate: 400, seconds: 9, cycles: steady(59.97), harmonics: 3}, 1, 1e-4},
		"square with DC": {signal{rate: 48000, seconds: 1, cycles: steady(441.3), harmonics: 53, dc: 0.3}, 0.1, 1e-4},
		"square, 2 ms":   {signal{rate: 48000, seconds: 0.3, cycles: steady(1003), harmonics: 23}, 0.002, 0.03},
		"negative I/Q":   {signal{rate: 48000, seconds: 1, cycles: steady(-12345.6), iq: true}, 0.25, 1e-4},
		"I/Q near 0":     {signal{rate: 8000, seconds: 2, cycles: steady(0.37), iq: true}, 0.5, 1e-4},
		"I/Q through 0": {
			signal{rate: 8000, seconds: 2, cycles: func(t float64) float64 { return 150*t*t - 300*t }, iq: true}, 0.5, 1e-3,
		},
		"sweep":     {signal{rate: 48000, seconds: 2, cycles: sweep}, 0.25, 1e-3},
		"log sweep": {signal{rate: 48000, seconds: 6, cycles: logSweep}, 1, 0.01},
		"vibrato":   {signal{rate: 48000, seconds: 2, cycles: vibrato}, 0.5, 0.15},
		"slow fade": {
			signal{rate: 48000, seconds: 2, cycles: steady(700), gain: func(t float64) float64 { return math.Exp(-2 * t) }}, 0.5,
			1e-3,
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := c.run(Config{Gate: c.gate})
			if want := int(math.Round(c.seconds / c.gate)); r.states() != strings.Repeat("t", want) || len(r.events) > 0 {
				t.Fatalf("want %d gates of tone and no event, got %s and %+v", want, r.states(), r.events)
			}
			for i, g := range r.gates {
				near(t, "the end", g.End, float64(i+1)*c.gate, 1e-9)
				near(t, "the frequency", g.Hz, c.truth(g, c.gate), c.slack)
			}
		})
	}
}

// wavering is a 1 kHz tone that swings by some Hz each way, five times a second.
func wavering(hz, phase float64) func(float64) float64 {
	const swings = 5
	return func(t float64) float64 { return 1000*t + hz/(2*math.Pi*swings)*math.Sin(2*math.Pi*swings*t+phase) }
}

func TestAWaveringToneLastsFromTheFirstSampleToTheLast(t *testing.T) {
	const gate = 0.1
	for _, swing := range []float64{10, 50} {
		for phase := 0.0; phase < 2*math.Pi; phase += 0.79 {
			s := signal{rate: 48000, seconds: 0.5, cycles: wavering(swing, phase)}
			r := s.run(Config{Gate: gate})
			if r.states() != "ttttt" || len(r.events) > 0 {
				t.Errorf("±%g Hz from phase %.2f: got %s and %+v", swing, phase, r.states(), r.events)
				continue
			}
			for _, g := range r.gates {
				near(t, "the frequency", g.Hz, s.truth(g, gate), 0.015*swing)
			}
		}
	}
	r := signal{rate: 48000, seconds: 0.5, cycles: wavering(10, 0), gain: muted(0.498, 1)}.run(Config{Gate: gate})
	r.only(t, Dropout, 23904, 2)
}

func TestSigmaIsTheTrueError(t *testing.T) {
	for name, c := range map[string]struct {
		signal
		gate float64
	}{
		"40 dB":         {signal{rate: 16000, seconds: 20, cycles: steady(1000.3), snr: 40}, 0.1},
		"3 dB":          {signal{rate: 48000, seconds: 10, cycles: steady(1000.3), snr: 3}, 0.05},
		"1 ms":          {signal{rate: 48000, seconds: 2, cycles: steady(1000.3), snr: 30}, 0.001},
		"under a cycle": {signal{rate: 8000, seconds: 10, cycles: steady(50.1), snr: 30}, 0.001},
		"square":        {signal{rate: 16000, seconds: 10, cycles: steady(440.3), harmonics: 15, snr: 40}, 0.05},
		"I/Q":           {signal{rate: 8000, seconds: 10, cycles: steady(-440.3), iq: true, snr: 20}, 0.05},
		"rounding":      {signal{rate: 16000, seconds: 10, cycles: steady(1234.5678)}, 0.05},
	} {
		t.Run(name, func(t *testing.T) {
			r, sum := c.run(Config{Gate: c.gate}), 0.0
			for _, g := range r.gates {
				sum += dsp.Square((g.Hz - c.truth(g, c.gate)) / g.SigmaHz)
			}
			near(t, "the error over sigma", math.Sqrt(sum/float64(len(r.gates))), 1, 0.25)
			if len(r.events) > 0 {
				t.Errorf("noise gave the events %+v", r.events)
			}
		})
	}
}

// White phase noise falls as 1/τ only if neighbouring gates share a boundary.
// With dead time between them it would fall as 1/√τ.
func TestGatesAreGapFree(t *testing.T) {
	r := signal{rate: 8000, seconds: 60, cycles: steady(1000.3), snr: 30}.run(Config{Gate: 0.05})
	adev := r.Report().Allan()
	near(t, "the fall over six octaves", adev[0].Value/adev[6].Value, 64, 8)
}

func TestStartAndEnd(t *testing.T) {
	for name, c := range map[string]struct {
		gain           func(float64) float64
		seconds        float64
		states, failed string
	}{
		"perfect":       {nil, 3, "ttt", ""},
		"slow start":    {muted(0, 0.2), 3, "tt", ""},
		"late start":    {muted(0, 1.5), 3, "nnt", "2 of 3 gates with no tone"},
		"early end":     {muted(2.99, 9), 3, "ttn", "1 of 3 gates with no tone"},
		"end on a gate": {muted(2, 9), 3, "ttn", "1 of 3 gates with no tone"},
		"silence":       {muted(0, 9), 3, "nnn", "3 of 3 gates with no tone"},
		"short":         {nil, 0.9, "", "before one whole gate"},
		"just short":    {nil, 0.9995, "t", ""},
		"next to none":  {nil, 0.001, "", "before one whole gate"},
	} {
		t.Run(name, func(t *testing.T) {
			r := signal{rate: 16000, seconds: c.seconds, cycles: steady(1000), gain: c.gain}.
				run(Config{Expect: 1000, Tolerance: Tolerance{0.1, PPM}})
			failure := r.Report().Tally.Failure()
			if r.states() != c.states || !strings.Contains(failure, c.failed) || c.failed == "" && failure != "" {
				t.Errorf("the gates are %q, and the failure %q", r.states(), failure)
			}
		})
	}
}

func TestNoiseHasNoToneWhateverTheGuideSays(t *testing.T) {
	r := signal{rate: 8000, seconds: 30, cycles: steady(1000), gain: func(float64) float64 { return 1e-9 },
		snr: 1}.run(Config{Gate: 0.01})
	if n := r.Report().Stats.Count; n > 0 || len(r.gates) != 3000 {
		t.Errorf("%d of %d gates have a tone", n, len(r.gates))
	}
}

// The meter is put where weeks of samples would have left it.
func TestWeeksOfRunLoseNothing(t *testing.T) {
	const rate, hz, weeks = 48000, 1234.5678, 6 * 7 * 86400
	var gates []Gate
	c := New(Config{Rate: rate, Gate: 0.1, SilenceDB: -80, OnGate: func(g Gate) { gates = append(gates, g) }})
	m := &c.meter
	m.gates.markReady()
	m.first, m.floor, m.gates.passed, m.gates.state = weeks*rate, weeks*rate, weeks*10+1, Lost
	samples := signal{rate: rate, seconds: 2, cycles: steady(hz)}.samples()
	reading := estimator.Reading{State: estimator.StateTone, Alpha: 2 * math.Pi * hz / rate}
	for n := 0; n < len(samples); n += 240 {
		c.Write(samples[n:n+240], &reading, 0)
		if n == 24000 {
			for i := range m.now.points {
				m.now.points[i].phase.whole += 1 << 40
			}
			m.now.last.phase.whole += 1 << 40
			m.gates.opened.phase.whole += 1 << 40
		}
	}
	if len(gates) < 19 {
		t.Fatalf("%d gates", len(gates))
	}
	for _, g := range gates[1:] {
		near(t, "the frequency", g.Hz, hz, 5e-5)
	}
}

// Whatever comes, gates tile the input, and a gate has numbers only with a tone.
func TestAnyInputGivesWholeGatesAndNoAllocation(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		const rate, hop = 8000, 40
		gate, iq := []float64{0.001, 0.013, 0.6}[seed%3], seed%4 == 3
		var last Gate
		config := Config{Rate: rate, IQ: iq, Gate: gate, SilenceDB: -80, Distortion: !iq && seed > 5, Flutter: seed == 1}
		if seed > 7 {
			config.Expect = 1000
		}
		config.OnGate = func(g Gate) {
			if last.End > 0 && math.Abs(g.End-last.End-gate) > 1e-3*gate || math.IsNaN(g.Hz+g.SigmaHz) == (g.State == Tone) {
				t.Fatalf("seed %d: %+v follows %+v", seed, g, last)
			}
			last = g
		}
		c := New(config)
		buffer := make([]float32, hop)
		piece := func() {
			hz := 20 * math.Pow(199, random.Float64())
			size := []float64{0, 1e-5, 0.3, 0.3, 0.3, 3, 1e30, math.NaN()}[random.IntN(8)]
			noise, bend := []float64{0, 0.01, 1}[random.IntN(3)], []float64{0, 0, 1e-5, -1e-4}[random.IntN(4)]
			for n, hops := 0.0, 1+random.IntN(1<<random.IntN(10)); hops > 0; hops-- {
				for i := range buffer {
					buffer[i] = float32(size * (math.Sin(2*math.Pi*hz/rate*n*(1+bend*n)) + noise*random.NormFloat64()))
					n++
				}
				reading := estimator.Reading{State: estimator.State(random.IntN(3)), Alpha: 2 * math.Pi * hz / rate}
				c.Write(buffer, &reading, int64(random.IntN(400)/399*random.IntN(9000)))
			}
			c.Report()
		}
		if n := testing.AllocsPerRun(2, func() {
			for range 60 {
				piece()
			}
		}); n > 0 {
			t.Errorf("seed %d: %g allocations", seed, n)
		}
		c.Close()
		near(t, "the last gate's end", last.End, c.meter.end()/rate-gate/2, gate/2+3.0/rate)
	}
}

func BenchmarkCounter(b *testing.B) {
	samples := signal{rate: 48000, seconds: 1, cycles: steady(1000), snr: 40}.samples()
	c := New(Config{Rate: 48000, Gate: 1, SilenceDB: -80})
	reading := estimator.Reading{State: estimator.StateTone, Alpha: 2 * math.Pi / 48}
	for b.Loop() {
		for n := 0; n < len(samples); n += 240 {
			c.Write(samples[n:n+240], &reading, 0)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(samples)), "ns/sample")
}
