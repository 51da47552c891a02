package bench

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// windowSeconds of input go into each measurement of a strong signal. A faint one gets up to searchSeconds.
	windowSeconds = 0.17
	// fewestWindowFrames lengthen a window at a low rate, so that it still times a wire to a thousandth of a frame.
	fewestWindowFrames = 2400
	// longestAverageSeconds is how far a shorter --duration is stretched while noise hides the first arrival.
	// Twice as long would gain only 3 dB.
	longestAverageSeconds = 20
	// lostSeconds is how long the probe may go unheard before it is searched for again. A dropout is shorter.
	lostSeconds = 2
	// mostStarts is how often a measurement may begin, so that a loose plug cannot keep the run going for ever.
	mostStarts = 3
	// clipLevel is as near to full scale as a clipped input comes.
	clipLevel = 0.99
)

var errLost = errors.New("the signal kept coming and going: check the cable, or raise --level if the signal is faint")

// A meter measures the round trip to the input, and to the reference if there is one.
type meter struct {
	settings LoopbackSettings
	loop     Loop
	ear      *listener
	probe    *probe
	inputs   []int // their channels, with the reference second

	everHeard, saidWaiting bool
}

// A take is one unbroken measurement.
type take struct {
	impulses []*Impulse // of each input
	looks    []look
	dropouts int
	clipped  bool
}

// A look is a window in which every input had the probe.
type look struct {
	moved   []float64 // for each input, as in a follower
	dropout bool
}

func (m *meter) measure() (*take, error) {
	for range mostStarts {
		sketches, err := m.waitForLoop()
		if err != nil {
			return nil, err
		}
		t, err := m.follow(sketches)
		if !errors.Is(err, errLost) {
			return t, err
		}
	}
	return nil, errLost
}

// follow measures for the time that was asked, and then for as long as the first arrivals are not distinct.
func (m *meter) follow(sketches []sketch) (*take, error) {
	s := m.settings
	seconds := max(windowSeconds, fewestWindowFrames/s.Rate)
	for _, sketch := range sketches {
		seconds = max(seconds, min(sketch.windowNeeded(), searchSeconds))
	}
	var followers []*follower
	for _, sketch := range sketches {
		followers = append(followers, newFollower(m.probe, sketch, int(seconds*s.Rate), s.Rate))
	}
	t, wanted := &take{}, int(math.Round(s.Seconds/seconds))
	for unheard := 0.0; unheard < lostSeconds; {
		heard, err := m.look(t, followers)
		if err != nil {
			return nil, err
		}
		if !heard {
			unheard += seconds
			continue
		}
		unheard = 0
		m.loop.Progress(min(1, float64(len(t.looks))/float64(wanted)) / 2)
		if len(t.looks) < wanted {
			continue
		}
		t.impulses = nil
		for _, f := range followers {
			t.impulses = append(t.impulses, f.impulse(s.Rate))
		}
		hidden := slices.Index(t.impulses, nil)
		if hidden < 0 {
			return t, nil
		}
		if spent := float64(len(t.looks)) * seconds; spent >= longestAverageSeconds {
			return nil, m.indistinctError(hidden, followers[hidden], spent)
		}
	}
	return nil, errLost
}

// look gives the next window to the followers, and says whether all of them heard the probe.
func (m *meter) look(t *take, followers []*follower) (heard bool, err error) {
	start, dropouts, err := m.ear.next(followers[0].window)
	if err != nil {
		return false, err
	}
	t.dropouts += dropouts
	l := look{dropout: dropouts > 0}
	for i, f := range followers {
		samples, peak := m.ear.channel(m.inputs[i])
		t.clipped = t.clipped || peak >= clipLevel
		if f.take(samples, start) {
			l.moved = append(l.moved, f.moved)
		}
	}
	if len(l.moved) < len(followers) {
		return false, nil
	}
	t.looks = append(t.looks, l)
	return true, nil
}

func (m *meter) indistinctError(input int, f *follower, seconds float64) error {
	if !f.average.ready() {
		return fmt.Errorf("the delay to input %d kept jumping for %.0f s: try a larger --buffer, "+
			"or one device for both input and output", m.inputs[input], seconds)
	}
	return fmt.Errorf("the signal came back on input %d, but after %.0f s noise or reverberation still hid its first "+
		"arrival: raise --level from %g, move the microphone closer, or give a longer --duration",
		m.inputs[input], seconds, m.settings.LevelDB)
}

// trips returns each measurement of the round trip to an input.
// It leaves out those with a dropout, which blurs them, unless they are the majority.
func (t *take) trips(input int) []Figure {
	var all, clean []Figure
	for _, l := range t.looks {
		trip := Figure(t.impulses[input].delay + l.moved[input])
		all = append(all, trip)
		if !l.dropout {
			clean = append(clean, trip)
		}
	}
	if 2*len(clean) < len(all) {
		return all
	}
	return clean
}
