package ringbuf

// A Writer is the producer's end. One goroutine at a time may use it.
type Writer struct {
	ring    *ring
	written uint64 // equals ring.written
	read    uint64 // ring.read as last seen, so never ahead of it
	runs    uint64 // equals ring.begun
	entered uint64 // ring.entered as last seen
	lost    int64  // frames lost since the last run
	_       pad
}

// Write stores as many of the interleaved frames as fit, and returns their
// number. The rest are lost, which the reader learns with the next frames
// stored. A partial frame at the end is ignored. The stamp, such as a time,
// comes back in [Block].
func (w *Writer) Write(samples []float32, stamp int64) int {
	r := w.ring
	frames := len(samples) / r.channels
	free := int(r.size - (w.written - w.read))
	if free < frames || !w.hasRun() {
		free = w.Free()
	}
	n := min(frames, free)
	if n > 0 {
		samples = samples[:n*r.channels]
		first := copy(r.samples[r.offset(w.written):], samples)
		copy(r.samples, samples[first:])
		if w.hasRun() {
			*r.run(w.runs) = run{start: w.written, lost: w.lost, stamp: stamp}
			w.runs, w.lost = w.runs+1, 0
			r.begun.Store(w.runs)
		}
		w.written += uint64(n)
		r.written.Store(w.written)
		r.wake()
	}
	w.lost += int64(frames - n)
	return n
}

// Skip records that frames were lost before they reached the ring. It ignores
// a negative number.
func (w *Writer) Skip(frames int64) {
	w.lost += max(0, frames)
}

// Free returns a number of frames that the next Write is sure to have room for.
func (w *Writer) Free() int {
	w.read = w.ring.read.Load()
	w.entered = w.ring.entered.Load() // second, so that it covers the frames read
	if w.lost > 0 && !w.hasRun() {
		return 0
	}
	return int(w.ring.size - (w.written - w.read))
}

func (w *Writer) hasRun() bool { return w.runs-w.entered < uint64(len(w.ring.runs)) }
