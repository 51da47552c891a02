package dsp

// A History holds the newest samples of a signal in one slice. Before the first sample it holds zeros.
//
// Its buffer fills to the end, and then the samples that are kept slide to the front.
type History struct {
	buf   []float32
	keep  int
	end   int // one past the newest sample
	count int64
}

// NewHistory returns a history that keeps so many samples, and takes up to room more at a time.
func NewHistory(keep, room int) History {
	return History{buf: make([]float32, keep+room), keep: keep, end: keep}
}

// Keep returns the number of samples that it keeps.
func (h *History) Keep() int { return h.keep }

// Count returns the number of samples that it has had since the last Reset.
func (h *History) Count() int64 { return h.count }

// Held returns the number of those samples that it still has.
func (h *History) Held() int { return int(min(h.count, int64(h.keep))) }

// Last returns the newest n samples. They are valid until the next Extend.
func (h *History) Last(n int) []float32 { return h.buf[h.end-h.keep : h.end][h.keep-n:] }

// Extend adds n samples, and returns them for the caller to fill.
func (h *History) Extend(n int) []float32 {
	if h.end+n > len(h.buf) {
		h.end = copy(h.buf, h.Last(h.keep))
	}
	h.end += n
	h.count += int64(n)
	return h.buf[h.end-n : h.end]
}

// Reset forgets the signal.
func (h *History) Reset() {
	clear(h.Last(h.Held()))
	h.count = 0
}
