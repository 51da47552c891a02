package rows

import (
	"io"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/tuning"
)

const (
	timeDecimals  = 9  // a thousandth of a sample at the highest rate
	readingDigits = 12 // more than float32 samples can support
	sigmaDigits   = 3  // an error bar is itself only known roughly
	centsDecimals = 5  // under the error on a clean 16-bit tone
	levelDecimals = 2
	spanDecimals  = 7 // a tenth of a sample at the highest rate
)

// Track writes readings as the rows of "nift track".
type Track struct {
	w      *Writer
	rate   float64
	tuning tuning.Tuning
	note   tuning.Note // the latest one
	name   []byte      // its spelling

	hz, sigma float64 // the latest pitch
	pitch     run     // its fields
}

// NewTrack returns a Track for readings of a signal at rate Hz. See
// [NewWriter] for eager.
func NewTrack(out io.Writer, format Format, eager bool, rate float64, t tuning.Tuning) *Track {
	return newTrack(NewWriter(out, format, eager, trackColumns()...), rate, t)
}

// NewChannelTrack is NewTrack with a last column, "channel", for WriteChannel.
func NewChannelTrack(out io.Writer, format Format, eager bool, rate float64, t tuning.Tuning) *Track {
	return newTrack(NewWriter(out, format, eager, append(trackColumns(), "channel")...), rate, t)
}

func newTrack(w *Writer, rate float64, t tuning.Tuning) *Track {
	return &Track{w: w, rate: rate, tuning: t, pitch: run{text: make([]byte, 0, rowBytes)}}
}

func trackColumns() []string {
	return []string{"time_s", "freq_hz", "alpha", "sigma_hz", "note", "cents", "level_db", "formula", "span_s", "state"}
}

// Write adds the row of one reading.
func (t *Track) Write(r *estimator.Reading) error {
	t.writeReading(r)
	return t.w.End()
}

// WriteChannel adds the row of one channel's reading.
func (t *Track) WriteChannel(r *estimator.Reading, channel int) error {
	t.writeReading(r)
	t.w.Fixed(float64(channel), 0)
	return t.w.End()
}

func (t *Track) writeReading(r *estimator.Reading) {
	w := t.w
	w.Fixed(float64(r.Samples)/t.rate, timeDecimals)
	if r.State == estimator.StateTone {
		t.writePitch(r)
		w.Fixed(r.LevelDB, levelDecimals)
		w.Word(r.Formula.String())
		w.Fixed(r.Span, spanDecimals)
	} else {
		w.Missing(5) // freq_hz to cents
		w.Fixed(r.LevelDB, levelDecimals)
		w.Missing(2) // formula and span_s
	}
	w.Word(r.State.String())
}

// writePitch adds freq_hz to cents. A steady note is not measured anew for every row.
func (t *Track) writePitch(r *estimator.Reading) {
	if r.Hz == t.hz && r.SigmaHz == t.sigma && t.pitch.fields > 0 {
		t.w.repeat(&t.pitch)
		return
	}
	t.hz, t.sigma = r.Hz, r.SigmaHz
	t.w.record(&t.pitch, func() {
		t.w.Significant(r.Hz, readingDigits)
		t.w.Significant(r.Alpha, readingDigits)
		t.w.Significant(r.SigmaHz, sigmaDigits)
		t.writeNote(r.Hz)
	})
}

func (t *Track) writeNote(hz float64) {
	m, ok := t.tuning.Nearest(hz)
	if !ok {
		t.w.Missing(2)
		return
	}
	if m.Note != t.note {
		t.note, t.name = m.Note, m.Note.Append(t.name[:0])
	}
	t.w.Word(string(t.name))
	t.w.Fixed(m.Cents, centsDecimals)
}

// Flush hands on the rows so far.
func (t *Track) Flush() error { return t.w.Flush() }
