package rows

import (
	"cmp"
	"io"
	"math"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/tuning"
)

const (
	timeDecimals  = 9  // a thousandth of a sample at the highest rate
	readingDigits = 12 // more than float32 samples can support
	sigmaDigits   = 3  // an error bar is itself only known roughly
	centsDecimals = 5  // under the error on a clean 16-bit tone
	levelDecimals = 2
	spanDecimals  = 7 // a tenth of a sample at the highest rate

	confidenceDecimals = 2
	beatDecimals       = 2
)

// Track writes readings as the rows of "nift track".
type Track struct {
	w      *Writer
	rate   float64
	tuning tuning.Tuning
	extras Extras
	note   tuning.Note // the latest one
	name   []byte      // its spelling

	hz, sigma float64 // the latest pitch
	pitch     run     // its fields
}

// Extras are the columns that a Track has only when they are asked for. They come last, in this order.
type Extras struct{ Channel, Confidence, Beats bool }

// A Remark is what a row says besides its reading.
type Remark struct {
	Channel int
	// Key is the note that the reading is known to be aiming for, or 0 for the nearest.
	Key tuning.Key
	// Beat is in Hz, or 0 for none.
	Beat float64
}

// NewTrack returns a Track for readings of a signal at rate Hz. See
// [NewWriter] for eager.
func NewTrack(out io.Writer, format Format, eager bool, rate float64, t tuning.Tuning, extras Extras) *Track {
	columns := []string{
		"time_s", "freq_hz", "alpha", "sigma_hz", "note", "cents", "level_db", "formula", "span_s", "state",
	}
	if extras.Channel {
		columns = append(columns, "channel")
	}
	if extras.Confidence {
		columns = append(columns, "confidence")
	}
	if extras.Beats {
		columns = append(columns, "beat_hz")
	}
	w := NewWriter(out, format, eager, columns...)
	return &Track{w: w, rate: rate, tuning: t, extras: extras, pitch: run{text: make([]byte, 0, rowBytes)}}
}

// Write adds the row of one reading.
func (t *Track) Write(r *estimator.Reading, remark Remark) error {
	t.writeReading(r, remark.Key)
	return t.end(r, remark)
}

// end adds the extra columns, and ends the row.
func (t *Track) end(r *estimator.Reading, remark Remark) error {
	if t.extras.Channel {
		t.w.Fixed(float64(remark.Channel), 0)
	}
	if t.extras.Confidence {
		t.w.Fixed(cmp.Or(r.Confidence, math.NaN()), confidenceDecimals)
	}
	if t.extras.Beats {
		t.w.Fixed(cmp.Or(remark.Beat, math.NaN()), beatDecimals)
	}
	return t.w.End()
}

// WriteString adds the row of one string in a strum, which is named even if it is not heard.
// Its level is then not known.
func (t *Track) WriteString(r *estimator.Reading, remark Remark) error {
	w, open := t.w, remark.Key
	w.Fixed(float64(r.Samples)/t.rate, timeDecimals)
	t.name, t.note = t.tuning.Note(open).Append(t.name[:0]), tuning.Note{}
	if r.State == estimator.StateTone {
		t.writeFrequency(r)
		w.Word(string(t.name))
		w.Fixed(dsp.Cents(r.Hz/t.tuning.Hz(open)), centsDecimals)
		t.writeBasis(r)
	} else {
		w.Missing(3) // freq_hz to sigma_hz
		w.Word(string(t.name))
		w.Missing(4) // cents to span_s
	}
	w.Word(r.State.String())
	return t.end(r, remark)
}

func (t *Track) writeFrequency(r *estimator.Reading) {
	t.w.Significant(r.Hz, readingDigits)
	t.w.Significant(r.Alpha, readingDigits)
	t.w.Significant(r.SigmaHz, sigmaDigits)
}

// writeBasis adds level_db to span_s.
func (t *Track) writeBasis(r *estimator.Reading) {
	t.w.Fixed(r.LevelDB, levelDecimals)
	t.w.Word(r.Formula.String())
	t.w.Fixed(r.Span, spanDecimals)
}

func (t *Track) writeReading(r *estimator.Reading, key tuning.Key) {
	w := t.w
	w.Fixed(float64(r.Samples)/t.rate, timeDecimals)
	if r.State == estimator.StateTone {
		t.writePitch(r, key)
		t.writeBasis(r)
	} else {
		w.Missing(5) // freq_hz to cents
		w.Fixed(r.LevelDB, levelDecimals)
		w.Missing(2) // formula and span_s
	}
	w.Word(r.State.String())
}

// writePitch adds freq_hz to cents. A steady note is not measured anew for every row.
func (t *Track) writePitch(r *estimator.Reading, key tuning.Key) {
	if r.Hz == t.hz && r.SigmaHz == t.sigma && t.pitch.fields > 0 {
		t.w.repeat(&t.pitch)
		return
	}
	t.hz, t.sigma = r.Hz, r.SigmaHz
	t.w.record(&t.pitch, func() {
		t.writeFrequency(r)
		t.writeNote(r.Hz, key)
	})
}

func (t *Track) writeNote(hz float64, key tuning.Key) {
	m, ok := t.tuning.Aim(hz, key)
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
