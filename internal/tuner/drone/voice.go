// Package drone sounds a reference tone, and takes it out of what a microphone hears.
package drone

import (
	"io"
	"math"

	"github.com/go-audio/audio"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/stream"
)

const (
	// level is the amplitude of the fundamental. Partial k has 1/k of it, which peaks at about -15 dBFS.
	level = 0.1
	// edgeSeconds is a rise or fall that does not click.
	edgeSeconds = 0.04
	// The partials reach up to highestHz, well into the range of a laptop's speaker.
	highestHz, fewestPartials, mostPartials = 2000, 4, 24
	// usableShare of the rate leaves room for a converter's filter.
	usableShare = 0.45
)

// partialsOf returns how many partials a tone has at a rate.
func partialsOf(hz, rate float64) int {
	return int(min(max(fewestPartials, highestHz/hz), mostPartials, usableShare*rate/hz))
}

// A voice is the sound of a Player, from one request until none is left.
type voice struct {
	player *Player
	rate   float64

	playing *request
	left    float64 // samples of it
	hz      float64
	tone    dsp.Oscillator
	edge    float64 // from 0 when silent to 1
}

func (v *voice) Info() stream.Info {
	return stream.Info{Name: "the reference tone", Rate: v.rate, Channels: 1}
}

func (v *voice) Close() error { return nil }

// Read fades one note out before it fades the next in.
func (v *voice) Read(buf *audio.Float32Buffer) (stream.Block, error) {
	if r := v.player.wanted.Load(); r != nil && r != v.playing {
		v.playing, v.left = r, r.seconds*v.rate
	}
	if v.left <= 0 {
		v.player.wanted.CompareAndSwap(v.playing, nil)
	}
	wanted := 0.0
	if v.left > 0 {
		wanted = v.playing.hz
	}
	if v.edge == 0 {
		v.hz = wanted
		v.player.sounding.Store(math.Float64bits(wanted))
		if wanted == 0 {
			return stream.Block{}, io.EOF
		}
	}
	slope, partials := 1/(edgeSeconds*v.rate), partialsOf(v.hz, v.rate)
	if wanted != v.hz {
		slope = -slope
	}
	samples := buf.Data[:min(len(buf.Data), int(edgeSeconds*v.rate)+1)]
	v.tone.Tune(2 * math.Pi * v.hz / v.rate)
	for i := range samples {
		v.edge = max(0, min(v.edge+slope, 1))
		first, z, sum := v.tone.Next(), complex(1, 0), 0.0
		for k := range partials {
			z *= first
			sum += imag(z) / float64(k+1)
		}
		samples[i] = float32(level * sum * v.edge * v.edge * (3 - 2*v.edge))
	}
	v.left -= float64(len(samples))
	return stream.Block{Frames: len(samples)}, nil
}
