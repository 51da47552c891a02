package bench

import (
	"errors"
	"fmt"

	"github.com/nift/nift/internal/dsp"
)

// errNoLoop means that what was played did not come back.
var errNoLoop = errors.New("no loop is connected")

const (
	// patienceSeconds is how long the probe may go unheard before that is said.
	patienceSeconds = 1.5
	// An open input picks up the output by crosstalk, which would give the interface's delay with no cable in.
	// crosstalkDB is a gain so low that even a distant microphone gives more.
	crosstalkDB = -70
	// weakDB is a gain so low that any cable gives more. A reference must be over it, and an input under it is doubted.
	weakDB = -50
)

// A lack says what an input has instead of the probe.
type lack struct {
	input int     // its place in the meter's inputs
	peak  float64 // of any other sound
	// crosstalkDB is the probe's gain if it was heard but was too weak, and otherwise 0.
	crosstalkDB float64
}

func (l lack) String() string {
	switch {
	case l.crosstalkDB != 0:
		return fmt.Sprintf("had the signal at a gain of only %.0f dB, which is crosstalk", l.crosstalkDB)
	case l.peak > 0:
		return fmt.Sprintf("had only other sound, peaking at %.0f dBFS", dsp.Decibels(l.peak*l.peak))
	}
	return "was silent"
}

// waitForLoop returns a sketch of each input, once the probe is heard on all of them twice running.
// The first time may be of a plug going in, or of the probe fading in.
func (m *meter) waitForLoop() ([]sketch, error) {
	s, began := m.settings, m.ear.at
	loudest := make([]float64, len(m.inputs))
	for heardBefore, allDropouts := false, 0; ; {
		start, dropouts, err := m.ear.next(int(searchSeconds * s.Rate))
		if err != nil {
			return nil, err
		}
		allDropouts += dropouts
		sketches, missing := m.searchInputs(start, loudest)
		switch waited := float64(m.ear.at-began) / s.Rate; {
		case missing == nil && heardBefore:
			return sketches, nil
		case missing == nil:
			m.everHeard = true
		case waited >= s.Wait:
			return nil, m.unheardError(*missing, allDropouts)
		case waited > patienceSeconds && !m.saidWaiting:
			m.saidWaiting = true
			m.loop.Waiting(m.inputs[missing.input])
		}
		heardBefore = missing == nil
	}
}

// searchInputs searches each input's window in turn, and raises loudest to its peak.
// It stops at an input that lacks the probe.
func (m *meter) searchInputs(start int64, loudest []float64) (sketches []sketch, missing *lack) {
	for i, channel := range m.inputs {
		heard, peak := m.ear.channel(channel)
		loudest[i] = max(loudest[i], peak)
		s := search(m.probe, heard, start, m.settings.Rate)
		switch {
		case !s.heard():
			return nil, &lack{input: i, peak: loudest[i]}
		case s.gainDB < crosstalkDB, s.gainDB < weakDB && channel == m.settings.Reference:
			return nil, &lack{input: i, crosstalkDB: s.gainDB}
		}
		sketches = append(sketches, s)
	}
	return sketches, nil
}

func (m *meter) unheardError(missing lack, dropouts int) error {
	if m.everHeard {
		return fmt.Errorf("%w any more: the signal came back on input %d, and then stopped: check the cable, "+
			"or raise --level if the signal is faint", errNoLoop, m.inputs[missing.input])
	}
	s, what := m.settings, missing.String()
	if dropouts > 0 {
		what += fmt.Sprintf(" (dropouts: %d)", dropouts)
	}
	if missing.input > 0 {
		return fmt.Errorf("%w to the reference: input %d of %q %s: wire output %d straight to it too, "+
			"or leave out --reference-channel", errNoLoop, s.Reference, s.Input, what, s.OutputChannel)
	}
	tooLong := fmt.Sprintf("A delay of over %d s cannot be measured", longestSeconds)
	if s.Wait <= longestSeconds {
		tooLong = "A long delay needs a longer --wait"
	}
	return fmt.Errorf("%w: for %g s, input %d of %q %s: wire output %d to it, check --channel and --output-channel, "+
		"or raise --level from %g. %s",
		errNoLoop, s.Wait, s.Channel, s.Input, what, s.OutputChannel, s.LevelDB, tooLong)
}
