package device

import (
	"slices"
	"testing"

	"github.com/nift/nift/ringbuf"
)

func TestDuplexKeepsInStepWithoutAllocating(t *testing.T) {
	const frames, calls = 4, 5
	var played int64
	d := &duplex{Capture: &Capture{info: Info{Channels: 1}},
		out: Output{Channel: 1, Play: func(samples []float32, _ bool) {
			played += int64(len(samples))
		}}}
	var err error
	d.writer, d.reader, err = ringbuf.New(2*frames, 1)
	if err != nil {
		t.Fatal(err)
	}
	in, out := make([]float32, frames), make([]float32, frames)
	if n := testing.AllocsPerRun(calls, func() { d.exchange(in, out, true) }); n != 0 {
		t.Errorf("%g allocations", n)
	}
	// The ring has overflowed, and tells so with the next frames.
	buf := make([]float32, 2*frames)
	before, _ := d.Read(buf)
	d.exchange(in, out, true)
	after, _ := d.Read(buf)
	if heard := int64(before.Frames+after.Frames) + before.Lost + after.Lost; heard != played || after.Lost == 0 {
		t.Errorf("played %d frames, and heard %+v and %+v", played, before, after)
	}
}

func TestOutputPlaysOnItsChannelAlone(t *testing.T) {
	for channel, want := range map[int][]float32{1: {1, 0, 2, 0, 3, 0}, 2: {0, 1, 0, 2, 0, 3}, 3: {0, 0, 1, 0, 0, 2}} {
		var told bool
		out := Output{Channel: channel, Play: func(samples []float32, dropout bool) {
			told = dropout
			for i := range samples {
				samples[i] = float32(i + 1)
			}
		}}
		got := slices.Repeat([]float32{9}, len(want))
		out.fill(got, len(want)/max(channel, 2), true)
		if !slices.Equal(got, want) || !told {
			t.Errorf("channel %d gives %v, want %v; told of the dropout: %v", channel, got, want, told)
		}
	}
}
