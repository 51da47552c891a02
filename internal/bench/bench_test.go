package bench

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/go-audio/audio"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/stream"
)

var noNoise = Figure(math.Inf(1))

func quiet(float64) {}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t *testing.T, what string, got Figure, want, within float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= within) {
		t.Errorf("%s is %g, want %g ± %g", what, float64(got), want, within)
	}
}

// textOf returns a report in one style, having checked it in all.
func textOf(t *testing.T, r Report, style Style) string {
	t.Helper()
	var text [JSON + 1]strings.Builder
	for s := range text {
		must(t, Write(&text[s], r, Machine{CPU: "a\x1b[2Jb"}, Style(s)))
	}
	if !json.Valid([]byte(text[JSON].String())) {
		t.Errorf("bad JSON: %s", &text[JSON])
	}
	if ascii := text[ASCII].String(); strings.ContainsFunc(ascii, func(c rune) bool { return c > '~' || c == '\x1b' }) {
		t.Errorf("not plain ASCII: %s", ascii)
	}
	for line := range strings.Lines(text[Unicode].String()) {
		if utf8.RuneCountInString(line) > pageWidth+1 || strings.Contains(line, "%!") || strings.Contains(line, "NaN") {
			t.Errorf("bad line: %s", line)
		}
	}
	return text[style].String()
}

func TestLatch(t *testing.T) {
	never := math.Inf(1)
	for _, c := range []struct {
		hz   []float64
		want float64
	}{
		{[]float64{0, 441, 440, 440}, 1},
		{[]float64{440, 442, 440, 440}, 2},
		{[]float64{440, 0, 440, 440}, 2},
		{[]float64{440, 440, 440, 880}, never},
		{[]float64{0, 0, 0, 440}, never}, // too late to be seen to stay
		{nil, never},
	} {
		latch := Latch{Hz: 440, Tolerance: 5}
		for i, hz := range c.hz {
			latch.Add(float64(i), hz)
		}
		if got := latch.Since(2); got != c.want {
			t.Errorf("%v locks at %g, want %g", c.hz, got, c.want)
		}
	}
}

// A least-squares fit of phase and frequency reaches the bound.
func TestCramerRaoMatchesTheBestFit(t *testing.T) {
	const n, alpha, snr, trials = 400, 0.7, 20, 2000
	random, variance := rand.New(rand.NewPCG(1, 1)), noisePower(snr)
	var squares float64
	for range trials {
		var along, size float64
		for i := range n {
			k := float64(i) - (n-1)/2.0
			slope := -amplitude * k * math.Sin(alpha*k) // of a sample, against α
			along, size = along+slope*math.Sqrt(variance)*random.NormFloat64(), size+slope*slope
		}
		squares += along * along / size / size
	}
	near(t, "error over bound", Figure(math.Sqrt(squares/trials)/cramerRao(variance, n)), 1, 0.05)
}

func TestQuantizeAddsTheNoiseThatTheBoundAssumes(t *testing.T) {
	clean, err := render(stream.Signal{
		Shape: stream.Sine, Rate: 48000, Hz: 1000, Amplitude: amplitude, Duration: time.Second,
	})
	must(t, err)
	for _, bits := range []int{8, 16} {
		rounded, power := slices.Clone(clean), 0.0
		quantize(rounded, bits, 1)
		for i, v := range rounded {
			if _, part := math.Modf(math.Ldexp(float64(v), bits-1)); part != 0 {
				t.Fatalf("%g needs more than %d bits", v, bits)
			}
			power += math.Pow(float64(v-clean[i]), 2) / float64(len(clean))
		}
		near(t, "power over that assumed", Figure(power/ditherPower(bits)), 1, 0.03)
	}
}

func TestTrialsStartAtTheirPhase(t *testing.T) {
	s := LockSettings{Rate: 8000, Phases: 8}
	for phase := range s.Phases {
		trial, err := newTrial(s, Condition{437, noNoise, 24}, phase)
		must(t, err)
		for i := range 3 {
			at, want := trial.frames(leadTime)+i, amplitude*math.Sin(2*math.Pi*(float64(phase)/8+437*float64(i)/8000))
			near(t, "onset", Figure(trial.onset[at]), want, 1e-5)
			near(t, "step", Figure(trial.step[at]), want, 1e-5)
		}
	}
}

func TestLock(t *testing.T) {
	s := LockSettings{
		Rate: 8000, Hz: []float64{440, 110}, SNR: []Figure{noNoise, 10}, Bits: []int{24, 12},
		Methods: []estimator.Method{estimator.MethodAuto, estimator.MethodPeak}, Phases: 2, Tolerance: 5,
	}
	r, err := Lock(t.Context(), s, quiet)
	must(t, err)
	want := []Condition{{110, noNoise, 24}, {440, noNoise, 24}, {440, 10, 24}, {440, noNoise, 12}}
	for i, row := range r.Rows {
		if len(r.Rows) != 2*len(want) || row.Condition != want[i%len(want)] {
			t.Fatalf("row %d of %d is %+v", i, len(r.Rows), row.Condition)
		}
	}
	auto, noisyPeak, coarsePeak := r.Rows[0], r.Rows[6], r.Rows[7]
	near(t, "cycles", auto.Onset.MedianCycles, float64(auto.Onset.MedianMS)*0.110, 1e-9)
	if !(auto.Onset.WorstCycles < 1 && auto.Step.WorstCycles < 1) || noisyPeak.Onset.MedianMS.finite() {
		t.Errorf("auto on a clean sine: %+v\npeak in noise: %+v", auto, noisyPeak)
	}
	if times := coarsePeak.Steady.TimesBound; !(times > 0.8 && times < 10) {
		t.Errorf("peak is %v times the bound", times)
	}
	if text := textOf(t, r, JSON); !strings.Contains(text, `"median_ms": null`) {
		t.Error("no lock is not null")
	}
	wantText(t, r, "4 of 4", "3 of 4", "at 440 Hz and 24 bits, with no added noise", "--details")
	r.Settings.Details = true
	wantText(t, r, "4 of 4", "Time to lock at 440 Hz")
	s.Grid = true
	if len(s.conditions()) != 8 {
		t.Errorf("the grid is %v", s.conditions())
	}
}

func TestFormulasShowEachBadPhase(t *testing.T) {
	r, err := Formulas(t.Context(), FormulaSettings{Rate: 48000, Hz: 500, SNR: 60, Order: 4}, quiet)
	must(t, err)
	badPhase := map[string]float64{"peak": 90, "zero": 0, "turner": 157.5, "binomial": 90}
	for _, c := range r.Formulas {
		worst := slices.Max(c.Cents)
		bad, has := badPhase[c.Name]
		if ratio := worst / slices.Min(c.Cents); has != (ratio > 50) || !has && ratio > 3 {
			t.Errorf("%s is %v times worse at its worst phase", c.Name, ratio)
		}
		if at := math.Mod(float64(r.Phases[slices.Index(c.Cents, worst)]), 180); has && at != bad {
			t.Errorf("%s is worst at %g°, want %g°", c.Name, at, bad)
		}
	}
	textOf(t, r, Unicode)
}

func TestWorstBlockLeavesOutInterruptions(t *testing.T) {
	var b blockTimes
	b.add([]time.Duration{900, 5, 41})
	b.add([]time.Duration{4, 700, 40})
	if !slices.Equal(b.quickest, []time.Duration{4, 5, 40}) || b.slowest != 900 ||
		!slices.Equal(b.totalNS, []Figure{946, 744}) {
		t.Errorf("%+v", b)
	}
}

func TestSpeed(t *testing.T) {
	r, err := Speed(t.Context(), SpeedSettings{Rate: 8000, Hop: 80, Seconds: 0.3, Passes: 2}, quiet)
	must(t, err)
	for _, row := range r.Rows {
		near(t, "ns of real time in a sample", row.NSPerSample*row.TimesRealTime, 125000, 1e-3)
		near(t, "block", row.OwnUS/row.OwnShare, 10000, 1e-3)
	}
	if text := textOf(t, r, Unicode); !strings.Contains(text, "silence") {
		t.Error(text)
	}
}

func TestPlotsFitAndKeepTheWorst(t *testing.T) {
	values := slices.Repeat([]Figure{1}, 10*plotWidth)
	values[5], values[15] = 100, Figure(math.Inf(1))
	if got, want := new(page).fitted(values, logScale(values)), "█!"+strings.Repeat("▁", plotWidth-2); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestHistogram(t *testing.T) {
	h := newHistogram()
	if h.stage().Max.finite() {
		t.Error("an empty histogram has a maximum")
	}
	for us := range 10000 {
		h.add(time.Duration(us+1) * time.Microsecond)
	}
	s := h.stage()
	near(t, "p50", s.P50, 5000, 50)
	near(t, "p99", s.P99, 9900, 99)
	near(t, "p99.9", s.P999, 9990, 10)
	near(t, "max", s.Max, 10000, 0)
}

// A script is a device whose blocks are given.
type script struct {
	stream.Source
	blocks []stream.Block
}

func (s *script) Read(*audio.Float32Buffer) (stream.Block, error) {
	block := s.blocks[0]
	s.blocks = s.blocks[1:]
	return block, nil
}

func TestStopwatch(t *testing.T) {
	// The blocks are so old that the test's own time is lost in the rounding.
	first := time.Now().Add(-50 * time.Minute)
	w := NewStopwatch(&script{blocks: []stream.Block{
		{Frames: 10, Arrived: first}, {Frames: 10, Lost: 80, Arrived: first.Add(10 * time.Minute)},
	}})
	for _, state := range []estimator.State{estimator.StateTone, estimator.StateSilent} {
		_, err := w.Read(nil)
		must(t, err)
		w.Drawing(w.Reading(&estimator.Reading{State: state}))
	}
	w.Written()
	w.Written() // the rest of the same frame
	r := w.Report(PipelineSettings{Rate: 100})
	const minute = 60e6
	near(t, "wake", r.CallbackToWake.P50, 40*minute, minute)
	near(t, "compute", r.WakeToReading.Max, 0, minute)
	near(t, "frame", r.CallbackToFrame.Max, 50*minute, minute)
	near(t, "interval", r.CallbackInterval.Max, 10*minute, 1)
	if r.Overruns != 1 || r.LostFrames != 80 || r.Seconds != 1 || r.Pitched != 0.5 || r.ReadingToFrame.Count != 2 {
		t.Errorf("%+v", r)
	}
	if text := textOf(t, r, Unicode); !strings.Contains(text, "missed") || strings.Contains(text, "met;") {
		t.Error(text)
	}
	if n := testing.AllocsPerRun(10, func() { w.Reading(&estimator.Reading{}) }); n != 0 {
		t.Errorf("a reading allocates %g times", n)
	}
}

func TestOnlyACoarseClockIsMentioned(t *testing.T) {
	var fine, coarse page
	fine.warnOfClock(time.Microsecond)
	coarse.warnOfClock(15600 * time.Microsecond)
	if fine.Len() > 0 || !strings.Contains(coarse.String(), "steps of 16 ms") {
		t.Errorf("they say %q and %q", &fine, &coarse)
	}
}
