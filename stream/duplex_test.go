package stream

import (
	"slices"
	"testing"
)

func TestOutputPlaysOnItsChannelAlone(t *testing.T) {
	for channel, want := range map[int][]float32{1: {1, 2, 3, 4, 5, 6}, 2: {0, 1, 0, 2, 0, 3}, 3: {0, 0, 1, 0, 0, 2}} {
		var told bool
		out := Output{Channel: channel, Play: func(samples []float32, dropout bool) {
			told = dropout
			for i := range samples {
				samples[i] = float32(i + 1)
			}
		}}
		got := slices.Repeat([]float32{9}, len(want))
		if out.fill(got, true); !slices.Equal(got, want) || !told {
			t.Errorf("channel %d gives %v, want %v; told of the dropout: %v", channel, got, want, told)
		}
	}
}
