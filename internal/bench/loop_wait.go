package bench

import (
	"errors"
	"fmt"

	"github.com/nift/nift/internal/dsp"
)

// errNoLoop means that what was played did not come back.
var errNoLoop = errors.New("no loop is connected")

// patienceSeconds is how long the probe may go unheard before that is said.
const patienceSeconds = 1.5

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
		case missing < 0 && heardBefore:
			return sketches, nil
		case missing < 0:
			m.everHeard = true
		case waited >= s.Wait:
			return nil, m.unheardError(missing, loudest[missing], allDropouts)
		case waited > patienceSeconds && !m.saidWaiting:
			m.saidWaiting = true
			m.loop.Waiting(m.inputs[missing])
		}
		heardBefore = missing < 0
	}
}

// searchInputs searches each input's window in turn, and raises loudest to its peak.
// It stops at an input that lacks the probe, and returns its place. That is -1 if all have it.
func (m *meter) searchInputs(start int64, loudest []float64) (sketches []sketch, missing int) {
	for i, channel := range m.inputs {
		heard, peak := m.ear.channel(channel)
		loudest[i] = max(loudest[i], peak)
		if peak == 0 {
			return nil, i
		}
		sketches = append(sketches, search(m.probe, heard, start, m.settings.Rate))
		if !sketches[i].heard() {
			return nil, i
		}
	}
	return sketches, -1
}

func (m *meter) unheardError(input int, loudest float64, dropouts int) error {
	if m.everHeard {
		return fmt.Errorf("%w any more: the signal came back on input %d, and then stopped: check the cable, "+
			"or raise --level if the signal is faint", errNoLoop, m.inputs[input])
	}
	s, what := m.settings, "was silent"
	if loudest > 0 {
		what = fmt.Sprintf("had only other sound, peaking at %.0f dBFS", dsp.Decibels(loudest*loudest))
	}
	if dropouts > 0 {
		what += fmt.Sprintf(" (dropouts: %d)", dropouts)
	}
	if input > 0 {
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
