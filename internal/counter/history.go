package counter

import (
	"slices"

	"github.com/nift/nift/internal/dsp"
)

// A history holds the latest samples, with no gap among them. Times are in samples since the start of the input.
type history struct {
	channels []dsp.History // one for a real signal, or I and Q
	i, q     []float32     // all that those hold; q is nil for a real signal
	first    int64         // the time of i[0]
}

// newHistory returns a history that reaches back keep samples.
func newHistory(keep int, iq bool) history {
	h := history{channels: []dsp.History{dsp.NewHistory(keep, keep/4)}}
	if iq {
		h.channels = append(h.channels, dsp.NewHistory(keep, keep/4))
	}
	return h
}

func (h *history) keep() int      { return h.channels[0].Keep() }
func (h *history) isIQ() bool     { return len(h.channels) > 1 }
func (h *history) start() float64 { return float64(h.first) }
func (h *history) end() float64   { return float64(h.first + int64(len(h.i))) }

// add takes interleaved frames.
func (h *history) add(frames []float32) {
	width := len(h.channels)
	end := h.first + int64(len(h.i)+len(frames)/width)
	for part := range slices.Chunk(frames, h.keep()/4*width) {
		for c := range h.channels {
			into := h.channels[c].Extend(len(part) / width)
			for n := range into {
				into[n] = part[n*width+c]
			}
		}
	}
	h.endAt(end)
}

// skip starts afresh after n lost samples.
func (h *history) skip(n int64) {
	for c := range h.channels {
		h.channels[c].Reset()
	}
	h.endAt(int64(h.end()) + n)
}

func (h *history) endAt(end int64) {
	held := h.channels[0].Held()
	h.i, h.first = h.channels[0].Last(held), end-int64(held)
	if h.isIQ() {
		h.q = h.channels[1].Last(held)
	}
}

// index returns the place of the first sample held at or after time t.
func (h *history) index(t float64) int {
	offset := t - h.start()
	n := int(offset)
	if float64(n) < offset {
		n++
	}
	return max(0, min(n, len(h.i)))
}

func (h *history) at(n int) complex128 {
	if h.isIQ() {
		return complex(float64(h.i[n]), float64(h.q[n]))
	}
	return complex(float64(h.i[n]), 0)
}

// A level sums samples to give their power without DC.
type level struct {
	count, squares float64
	sum            complex128
}

func (l *level) add(h *history, from, to float64) {
	for n, end := h.index(from), h.index(to); n < end; n++ {
		x := h.at(n)
		l.count, l.sum, l.squares = l.count+1, l.sum+x, l.squares+dsp.Norm(x)
	}
}

// power is relative to that of a full-scale tone.
func (l *level) power(iq bool) float64 {
	if l.count == 0 {
		return 0
	}
	if iq {
		return l.squares / l.count // DC is a tone at 0 Hz
	}
	return 2 * max(0, l.squares-dsp.Norm(l.sum)/l.count) / l.count
}

// powerAround is power without a steady offset dc, such as a radio adds to I and Q.
func (l *level) powerAround(dc complex128, iq bool) float64 {
	if !iq || l.count == 0 {
		return l.power(iq)
	}
	mean := l.sum / complex(l.count, 0)
	return l.power(iq) - dsp.Norm(mean) + dsp.Norm(mean-dc)
}
