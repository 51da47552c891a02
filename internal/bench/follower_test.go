package bench

import (
	"slices"
	"testing"
)

// delayed returns n frames of the probe from a frame on, as they come back after a delay.
func delayed(p *probe, start int64, n, delay int) []float32 {
	heard := make([]float32, n)
	p.fill(heard, start-int64(delay))
	return heard
}

func TestAWindowIsAveragedOnlyIfBothNeighboursAgree(t *testing.T) {
	const window = fewestWindowFrames
	p := newProbe(wireRate, 0.1)
	f := newFollower(p, search(p, delayed(p, 0, wireRate, 300), 0, wireRate), window, wireRate)
	var counts []int
	for i, delay := range []int{300, 300, 300, 556, 556, 556} {
		f.take(delayed(p, int64(i*window), window, delay), int64(i*window))
		counts = append(counts, f.average.count)
	}
	if want := []int{0, 0, 1, 1, 1, 2}; !slices.Equal(counts, want) {
		t.Errorf("windows averaged: %v, want %v", counts, want)
	}
}

func TestAPatternThatFitsTwiceDoesNotMakeTheDelayJump(t *testing.T) {
	const window = fewestWindowFrames
	p := newProbe(wireRate, 0.1)
	both := delayed(p, 0, wireRate, 300)
	for i, v := range delayed(p, 0, wireRate, 556) {
		both[i] += v
	}
	f := newFollower(p, search(p, both, 0, wireRate), window, wireRate)
	var moves []Figure
	for start := int64(0); start < 40*window; start += window {
		f.take(delayed(p, start, window, 556), start)
		moves = append(moves, Figure(f.moved))
	}
	near(t, "range of the delay", slices.Max(moves)-slices.Min(moves), 0, 0.5)
}

func TestAWindowHasNoGapInIt(t *testing.T) {
	w, player := &wire{delay: 100, gain: 1, loseAt: 500}, &player{}
	p := newProbe(wireRate, 0.1)
	player.start(p, 1)
	source, _ := w.open(player.fill)
	ear := &listener{source: source, player: player}
	start, dropouts, err := ear.next(1000)
	must(t, err)
	heard, _ := ear.channel(2)
	near(t, "first sample", Figure(heard[0]), float64(delayed(p, start, 1, 100)[0]), 1e-6)
	near(t, "dropouts", Figure(dropouts), 1, 0)
}

func TestTheProbeStaysWithinItsLevel(t *testing.T) {
	samples := delayed(newProbe(192000, 0.1), 0, 192000, 0)
	near(t, "peak", Figure(max(slices.Max(samples), -slices.Min(samples))), 0.1, 1e-6)
}
