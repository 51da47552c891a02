package counter

import "github.com/nift/nift/internal/dsp"

// A history holds the latest samples, with no gap among them. Times are in
// samples since the start of the input.
type history struct {
	i, q  []float32 // q is nil for a real signal
	keep  int
	first int64 // the time of i[0]
}

// newHistory returns a history that always reaches back keep samples.
func newHistory(keep int, iq bool) history {
	const spare = 4 // a quarter more, so that the samples are seldom moved
	h := history{i: make([]float32, 0, keep+keep/spare), keep: keep}
	if iq {
		h.q = make([]float32, 0, cap(h.i))
	}
	return h
}

func (h *history) isIQ() bool     { return h.q != nil }
func (h *history) start() float64 { return float64(h.first) }
func (h *history) end() float64   { return float64(h.first + int64(len(h.i))) }

func (h *history) add(i, q float32) {
	if len(h.i) == cap(h.i) {
		h.forget(len(h.i) - h.keep)
	}
	h.i = append(h.i, i)
	if h.isIQ() {
		h.q = append(h.q, q)
	}
}

// skip starts afresh after n lost samples.
func (h *history) skip(n int64) {
	h.forget(len(h.i))
	h.first += n
}

func (h *history) forget(n int) {
	h.i = h.i[:copy(h.i, h.i[n:])]
	if h.isIQ() {
		h.q = h.q[:copy(h.q, h.q[n:])]
	}
	h.first += int64(n)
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
