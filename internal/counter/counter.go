// Package counter is a gap-free frequency counter. Guided by a tracker's
// readings, it keeps the unwrapped phase of a tone's fundamental, and gives
// each gate the phase at its end less that at its start, over its length.
// Neighbouring gates share a boundary, so their statistics are true.
//
// Inside the package, time is in samples and phase in cycles.
package counter

import (
	"cmp"
	"math"
	"slices"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/counter/distortion"
	"github.com/nift/nift/internal/counter/flutter"
	"github.com/nift/nift/internal/dsp"
)

// Config sets up a Counter.
type Config struct {
	Rate float64 // samples in a true second
	IQ   bool    // samples are I and Q in turn
	Gate float64 // seconds
	// MinHz and MaxHz bound the tone. 0 is 20 Hz, or no bound.
	MinHz, MaxHz float64
	// SilenceDB is the level under which a fundamental is not a tone.
	SilenceDB float64
	// Expect is the nominal frequency in Hz, or 0 for none. It also selects the tone.
	Expect    float64
	Tolerance Tolerance
	// ReferenceHz, unless 0, is the true frequency of the tone that WriteReference gets.
	ReferenceHz float64
	// CentreHz, unless 0, is the true frequency that a radio is tuned to. It is added to each frequency
	// that is reported, and Expect includes it. MinHz and MaxHz do not.
	CentreHz float64
	// Wait, unless 0, is how many seconds the first gate is put off for the tone to come.
	// Duration, unless 0, is then the seconds of gates that are measured. See [Counter.IsOver].
	Wait, Duration float64
	// Flutter asks for wow and flutter, and Distortion for harmonics and noise. Both need a real signal.
	Flutter, Distortion bool
	// OnGate and OnEvent, unless nil, get each gate and each complete event.
	OnGate  func(Gate)
	OnEvent func(Event)
}

// A gate is from ShortestGate to LongestGate seconds.
const (
	ShortestGate = 0.001
	LongestGate  = 1000
)

const (
	defaultMinHz = 20
	// An event of clipping ends after clipSeconds without a flat top.
	clipSeconds = 0.5
	// A sample beyond largestSample counts as lost, as it does for the tracker.
	largestSample = 1e12
)

// A Counter measures one signal. It allocates nothing after [New], and is not
// safe for concurrent use.
type Counter struct {
	config    Config
	meter     meter
	events    eventLog
	allan     allan
	report    Report
	reference *reference     // or nil
	flutter   *flutter.Meter // or nil

	unusable  int64 // samples in a row that were not numbers
	clips     [2]dsp.ClipDetector
	clippedAt float64 // the end of the last flat top, or -1 if not clipping
	outside   bool    // the last gate with a tone was beyond the tolerance
}

// RecentEvents is how many events a Report holds.
const RecentEvents = 32

// A Report is all that a Counter knows. It shares no memory with the Counter.
type Report struct {
	Last Gate    // the latest gate; its End is 0 if there is none of this length
	Gate float64 // the length of the gates, in seconds
	// Total covers the whole run, and Tally the gates since the last NewVerdict.
	Total, Tally Tally
	// Seconds is the end of the latest gate. StatsFrom and TallyFrom are where Stats and Tally began afresh, or 0.
	Seconds, StatsFrom, TallyFrom float64
	// Waiting is [Counter.IsWaiting].
	Waiting bool
	// Progress is the part of the next gate that has been measured.
	Progress float64
	// Counting says that a tone is being counted now, at about Hz.
	Counting bool
	Hz       float64
	// Clipped says that the signal is clipping now.
	Clipped bool

	// These cover the gates since the last ResetStats.
	Stats     Stats
	Trend     Trend
	Histogram Histogram

	EventCounts [Kinds]int64
	// Flutter and Distortion are set only if they were asked for. They start afresh with the statistics.
	Flutter    Flutter
	Distortion distortion.Figures

	allan           [Octaves]AllanPoint
	events          [RecentEvents]Event
	octaves, recent int
}

// Allan returns the Allan deviation at each octave of τ that has one.
func (r *Report) Allan() []AllanPoint { return r.allan[:r.octaves] }

// Events returns the latest events, in order of time.
func (r *Report) Events() []Event { return r.events[:r.recent] }

// LowestFor returns the MinHz that leaves room under an expected frequency, or 0 if the default does.
func LowestFor(expect float64) float64 {
	if expect <= 0 || expect >= 2*defaultMinHz {
		return 0
	}
	return max(1, expect/2)
}

// New returns a Counter.
func New(config Config) *Counter {
	c := newCounter(config, &start{})
	if config.ReferenceHz != 0 {
		c.reference = newReference(c)
	}
	if config.Flutter {
		c.flutter = flutter.New(config.Rate, config.soughtHz())
	}
	if config.Distortion {
		c.meter.gates.analyzer = &analyzer{meter: distortion.New(config.Rate), trail: &c.meter.trail}
	}
	return c
}

func newCounter(config Config, shared *start) *Counter {
	shared.waiting++
	c := &Counter{config: config, allan: newAllan(), clippedAt: -1, report: Report{Stats: noStats()}}
	c.events = newEventLog(config)
	// The longest window has room for a tone a little under the lowest, or for
	// fewestSamples rounded up to whole periods.
	const margin = 1.1
	lowest := min(cmp.Or(config.MinHz, defaultMinHz), defaultMinHz)
	longest := max(margin*fewestCycles*config.Rate/lowest, 2*fewestSamples)
	c.meter = meter{
		demodulator: demodulator{
			passband: usualPassband, rate: config.Rate, longest: longest, quietest: dsp.Amplitude(config.SilenceDB),
		},
		gates: gates{
			rate: config.Rate, length: config.Gate * config.Rate, emit: c.take, start: shared, wait: newWait(config),
			events: &c.events, selector: &c.meter.selector,
		},
		selector: newSelector(config, lowest),
		events:   &c.events, silentAt: -1, guidedAt: math.Inf(-1),
		now:   segment{points: make([]point, 0, keptPoints)},
		next:  segment{points: make([]point, 0, keptPoints)},
		trail: trail{points: make([]point, 0, keptPoints)},
	}
	c.meter.history = newHistory(max(len(c.meter.selector.z), int(c.meter.patience(longest)+(2*unsurePoints+2)*longest)),
		config.IQ)
	if config.Expect != 0 {
		c.meter.gates.faint = newFaintFinder(config.Rate, &c.meter.selector)
	}
	return c
}

// Write takes a few milliseconds of samples, the tracker's reading after them,
// and the number of samples lost just after them.
func (c *Counter) Write(samples []float32, reading *estimator.Reading, lost int64) {
	if c.flutter != nil {
		c.flutter.Write(samples, c.carrier())
	}
	for width := len(c.meter.channels); len(samples) >= width; {
		bad := slices.IndexFunc(samples, func(x float32) bool { return !(x < largestSample && x > -largestSample) })
		if bad < 0 {
			c.add(samples[:len(samples)/width*width])
			break
		}
		bad -= bad % width
		c.add(samples[:bad])
		c.unusable++
		samples = samples[min(bad+width, len(samples)):]
	}
	if c.meter.end()-c.clippedAt > clipSeconds*c.config.Rate {
		c.endClipping()
	}
	if reading.State == estimator.StateTone {
		c.meter.steer(reading.Alpha / (2 * math.Pi))
	}
	c.meter.advance()
	if lost > 0 || float64(c.unusable) > patienceSeconds*c.config.Rate {
		c.lose(lost)
	}
}

// add takes frames in which every sample is usable.
func (c *Counter) add(frames []float32) {
	if c.unusable > 0 && len(frames) > 0 {
		c.lose(0)
	}
	width := len(c.meter.channels)
	for n, x := range frames {
		if back := c.clips[n&(width-1)].Next(x); back > 0 {
			c.clip(c.meter.end()+float64(n/width), back)
		}
	}
	c.meter.add(frames)
}

// Break says that the next samples do not continue the last, through no fault
// of the signal. It counts as a gap of no length.
func (c *Counter) Break() { c.lose(0) }

func (c *Counter) lose(n int64) {
	c.meter.lose(n + c.unusable)
	if c.flutter != nil {
		c.flutter.Interrupt()
	}
	c.unusable, c.clips = 0, [2]dsp.ClipDetector{}
}

// clip notes a flat top, which began so many samples before the one at a time.
func (c *Counter) clip(at float64, back int) {
	if c.clippedAt < 0 {
		c.events.open(Clipping, at-float64(back))
	}
	c.clippedAt = at + 1
}

func (c *Counter) endClipping() {
	if c.clippedAt >= 0 {
		c.events.close(Clipping, c.clippedAt)
		c.clippedAt = -1
	}
}

// Close measures what is left at the end of the input.
func (c *Counter) Close() {
	c.flush()
	if r := c.reference; r != nil {
		r.flush()
		r.finish()
	}
	c.finish()
	if c.reference != nil {
		c.noteReference(false, c.meter.end())
	}
}

func (c *Counter) flush() {
	if c.unusable > 0 {
		c.lose(0)
	}
	m := &c.meter
	unjudged := NoTone
	if m.resumedAt > 0 && m.state == searching {
		unjudged = Lost // samples were lost, and too few came after that to judge
	}
	m.flush(unjudged)
}

func (c *Counter) finish() {
	m := &c.meter
	var last *segment
	if m.now.end == m.end() && len(m.now.points) > 0 {
		last = &m.now
	}
	m.gates.finish(&m.demodulator, last)
	c.endClipping()
}

// take judges a gate and adds it to the statistics.
func (c *Counter) take(g Gate) {
	r := &c.report
	g.Hz += c.config.CentreHz
	if g.State == Tone {
		c.judge(&g)
		r.Stats.add(&g)
		r.Histogram.add(g.Hz)
		c.allan.add(g.Hz)
	} else {
		c.allan.interrupt()
	}
	r.Total.add(&g)
	r.Tally.add(&g)
	r.Stats.Gates.add(&g)
	r.Last, r.Seconds = g, g.End
	r.Trend.add(g.Hz)
	if c.config.OnGate != nil {
		c.config.OnGate(g)
	}
}

func (c *Counter) judge(g *Gate) {
	g.Outside = !c.config.Tolerance.allows(g.Hz, c.config.Expect)
	if g.Outside && !c.outside {
		event := c.events.event(Limit, (g.End-c.config.Gate)*c.config.Rate)
		event.ToHz, event.SigmaHz = g.Hz, g.SigmaHz
		c.events.add(event)
	}
	c.outside = g.Outside
}

// ResetStats starts the statistics afresh. The tally and the events stay.
func (c *Counter) ResetStats() {
	c.report.Stats, c.report.Trend, c.report.Histogram = noStats(), Trend{}, Histogram{}
	c.report.StatsFrom = c.meter.end() / c.config.Rate
	c.allan.reset()
	if c.flutter != nil {
		c.flutter.Reset()
	}
	if a := c.meter.gates.analyzer; a != nil {
		a.run = distortion.Powers{}
	}
}

// NewVerdict starts the tally and the statistics afresh. It drops the gate in progress, which may hold an old fault.
func (c *Counter) NewVerdict() {
	c.restartGates()
	c.report.Tally, c.report.TallyFrom, c.outside = Tally{}, c.report.StatsFrom, false
}

// SetGate changes the length of the gates to so many seconds, which are at least [ShortestGate].
// It drops the gate in progress, and starts the statistics afresh. The tally stays.
func (c *Counter) SetGate(seconds float64) {
	c.config.Gate, c.report.Last = seconds, Gate{}
	c.restartGates()
}

func (c *Counter) restartGates() {
	at, length := c.meter.end(), c.config.Gate*c.config.Rate
	c.meter.gates.restart(at, length)
	if r := c.reference; r != nil {
		r.meter.gates.restart(at, length)
		r.own, r.theirs = r.own[:0], r.theirs[:0]
	}
	c.ResetStats()
}

// Report returns the state so far. It is valid until the next call of any method.
func (c *Counter) Report() *Report {
	r, g := &c.report, &c.meter.gates
	r.octaves = c.allan.points(&r.allan, c.config.Gate, r.Stats.Mean())
	r.recent = copy(r.events[:], c.events.list[max(0, len(c.events.list)-RecentEvents):])
	r.Counting, r.Hz = c.meter.state == following, c.meter.now.slope*c.config.Rate+c.config.CentreHz
	r.Gate, r.Waiting, r.Progress = c.config.Gate, c.IsWaiting(), 0
	if g.analyzer != nil {
		r.Distortion = g.analyzer.run.Figures()
	}
	r.EventCounts, r.Clipped = c.events.counts, c.clippedAt >= 0
	if c.flutter != nil {
		r.Flutter = c.flutterReport()
	}
	if g.passed > 0 {
		r.Progress = max(0, min(1, 1-(g.boundary()-g.summed)/g.length))
	}
	return r
}
