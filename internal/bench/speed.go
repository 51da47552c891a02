package bench

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/stream"
)

const (
	// mostSpeedSamples are held in memory: 128 MB, or 11 minutes at 48 kHz.
	mostSpeedSamples = 1 << 25
	mostPasses       = 1000
	// blockBudget is the share of its own duration that a block may take.
	blockBudget = 0.25
	// lowestSpeedRate, in Hz, has room for the highest of the notes.
	lowestSpeedRate = 4000
)

// A drone is a saw at DroneHz, with DroneShare of the amplitude of what is played over it (-3 dB).
const (
	DroneHz    = 174.6
	DroneShare = 0.7
)

// SpeedSettings says what [Speed] measures.
type SpeedSettings struct {
	Rate   float64          `json:"rate_hz"`
	Method estimator.Method `json:"-"`
	// Hop is the samples in a block, each of which gives a reading.
	Hop     int     `json:"hop"`
	Seconds float64 `json:"duration_s"`
	Passes  int     `json:"passes"`
}

// Check returns an error that names the flag of a bad setting.
func (s SpeedSettings) Check() error {
	switch samples := s.Seconds * s.Rate; {
	case s.Rate < lowestSpeedRate:
		return fmt.Errorf("--rate %g cannot hold the test signals: use %d or more", s.Rate, lowestSpeedRate)
	case samples < float64(s.Hop):
		return fmt.Errorf("--duration %gs is less than one block of %d samples: lengthen it, or shorten --hop",
			s.Seconds, s.Hop)
	case samples > mostSpeedSamples:
		return fmt.Errorf("--duration %gs is too long to hold: use up to %.0fs, and more --passes",
			s.Seconds, math.Floor(mostSpeedSamples/s.Rate))
	case s.Passes < 1 || s.Passes > mostPasses:
		return fmt.Errorf("--passes %d is out of range: use 1 to %d", s.Passes, mostPasses)
	}
	return nil
}

// SpeedReport is the result of [Speed].
type SpeedReport struct {
	Header
	Settings SpeedSettings `json:"settings"`
	Method   string        `json:"method"`
	BlockUS  Figure        `json:"block_us"`
	Rows     []SpeedRow    `json:"rows"`
}

// A SpeedRow is the tracker's cost on one signal.
type SpeedRow struct {
	Signal string `json:"signal"`
	// These two are of the median pass.
	NSPerSample   Figure `json:"ns_per_sample"`
	TimesRealTime Figure `json:"times_real_time"`
	// OwnUS is the worst block when each is taken at its quickest over the
	// passes. The tracker does the same work each time, and interruptions fall
	// on different blocks, so this is its own cost. SeenUS is the worst of all.
	OwnUS     Figure `json:"worst_block_us"`
	OwnShare  Figure `json:"worst_block_share"`
	SeenUS    Figure `json:"worst_seen_us"`
	SeenShare Figure `json:"worst_seen_share"`
}

type namedSignal struct {
	name  string
	parts []stream.Signal // are summed
}

func speedSignals() []namedSignal {
	// The slowest blocks are those in which a note has to be found.
	const noteTime, noteSNR = 250 * time.Millisecond, 40.0
	notes := stream.Signal{Shape: stream.Saw, Hz: 82.41, Amplitude: amplitude, SNR: new(noteSNR)}
	for i, hz := range []float64{329.6, 0, 27.5, 1319, 196, 0, 55} {
		notes.Steps = append(notes.Steps, stream.Step{At: time.Duration(i+1) * noteTime, Hz: hz})
	}
	notes.Repeat = time.Duration(len(notes.Steps)+1) * noteTime
	return []namedSignal{
		{"sine", []stream.Signal{{Shape: stream.Sine, Hz: 440, Amplitude: amplitude}}},
		{"harmonic", []stream.Signal{{Shape: stream.Saw, Hz: 110, Amplitude: amplitude}}},
		{"notes", []stream.Signal{notes}},
		{"noise", []stream.Signal{{Shape: stream.Noise, Amplitude: amplitude}}},
		{"silence", []stream.Signal{{Shape: stream.Noise}}},
		{"drone", []stream.Signal{notes, {Shape: stream.Saw, Hz: DroneHz, Amplitude: DroneShare * amplitude}}},
	}
}

// render returns the sum of the signal's parts.
func (n namedSignal) render(rate, seconds float64) (sum []float32, err error) {
	for _, part := range n.parts {
		part.Rate, part.Duration = rate, time.Duration(seconds*float64(time.Second))
		samples, err := render(part)
		if err != nil {
			return nil, err
		}
		for i, v := range sum {
			samples[i] += v
		}
		sum = samples
	}
	return sum, nil
}

// Speed times the tracker alone, on signals that are already in memory.
func Speed(ctx context.Context, s SpeedSettings, progress Progress) (*SpeedReport, error) {
	r := &SpeedReport{
		Header: Header{Bench: "speed"}, Settings: s, Method: s.Method.String(),
		BlockUS: Figure(1e6 * float64(s.Hop) / s.Rate),
	}
	signals := speedSignals()
	for i, signal := range signals {
		samples, err := signal.render(s.Rate, s.Seconds)
		if err != nil {
			return nil, err
		}
		var times blockTimes
		pass := make([]time.Duration, len(samples)/s.Hop)
		for n := range s.Passes {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			tracker, err := estimator.New(estimator.Config{Rate: s.Rate, Method: s.Method})
			if err != nil {
				return nil, err
			}
			timeBlocks(tracker, samples, s.Hop, pass)
			times.add(pass)
			progress(float64(i*s.Passes+n+1) / float64(len(signals)*s.Passes))
		}
		ns := Median(times.totalNS) / Figure(len(pass)*s.Hop)
		own, seen := microseconds(slices.Max(times.quickest)), microseconds(times.slowest)
		r.Rows = append(r.Rows, SpeedRow{
			signal.name, ns, 1e9 / Figure(s.Rate) / ns, own, own / r.BlockUS, seen, seen / r.BlockUS,
		})
	}
	return r, nil
}

func timeBlocks(tracker *estimator.Tracker, samples []float32, hop int, into []time.Duration) {
	last := fineClock()
	for i := range into {
		tracker.Write(samples[i*hop:][:hop])
		tracker.Read()
		now := fineClock()
		into[i], last = now-last, now
	}
}

// blockTimes gathers passes over the same blocks.
type blockTimes struct {
	quickest []time.Duration // by block
	slowest  time.Duration
	totalNS  []Figure // by pass
}

func (b *blockTimes) add(pass []time.Duration) {
	if b.quickest == nil {
		b.quickest = slices.Clone(pass)
	}
	var total time.Duration
	for i, d := range pass {
		b.quickest[i], b.slowest, total = min(b.quickest[i], d), max(b.slowest, d), total+d
	}
	b.totalNS = append(b.totalNS, Figure(total))
}

func microseconds(d time.Duration) Figure { return Figure(d) / Figure(time.Microsecond) }

func (r *SpeedReport) print(p *page) {
	s := r.Settings
	p.wrap("Settings: %g Hz, method %s, blocks of %d samples (%v µs), %d passes of %g s",
		s.Rate, r.Method, s.Hop, r.BlockUS, s.Passes, s.Seconds)
	table := [][]string{
		{"", "ns a", "× real", "worst block", "% of its", "worst seen", "% of its"},
		{"signal", "sample", "time", "µs", "duration", "µs", "duration"},
	}
	var dearest, worst Figure
	for _, row := range r.Rows {
		table = append(table,
			cells(row.Signal, row.NSPerSample, row.TimesRealTime, row.OwnUS, 100*row.OwnShare, row.SeenUS, 100*row.SeenShare))
		dearest, worst = max(dearest, row.NSPerSample), max(worst, row.OwnShare)
	}
	p.table(table)
	table = [][]string{{"", "ns a sample", ""}}
	for _, row := range r.Rows {
		table = append(table, []string{
			row.Signal, row.NSPerSample.String(), p.bar(scale{high: dearest}.place(row.NSPerSample), plotWidth),
		})
	}
	p.table(table)
	p.paragraph("Speed is that of the median pass. Worst block takes each block at its quickest over the passes, " +
		"which leaves " +
		"the tracker's own work. Worst seen is the slowest of all, with whatever else the machine did meanwhile.")
	p.paragraph("Target: the worst block under %g%% of its duration: %s.", 100*blockBudget, verdict(worst < blockBudget))
}

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "missed"
}
