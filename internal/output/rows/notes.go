package rows

import (
	"io"
	"math"

	"github.com/nift/nift/internal/music/notes"
	"github.com/nift/nift/internal/music/tuning"
)

// Notes writes the rows of "nift notes".
type Notes struct {
	w      *Writer
	tuning tuning.Tuning
	name   []byte
}

// NewNotes returns a table of notes. See [NewWriter] for eager.
func NewNotes(out io.Writer, format Format, eager bool, t tuning.Tuning) *Notes {
	columns := []string{
		"start_s", "end_s", "note", "freq_hz", "cents", "spread_cents", "level_db", "vibrato_hz", "vibrato_cents",
	}
	return &Notes{w: NewWriter(out, format, eager, columns...), tuning: t}
}

// Listen is a [notes.Listener], which adds a row for each note that ends.
func (t *Notes) Listen(kind notes.Kind, n *notes.Note) error {
	if kind != notes.Ended {
		return nil
	}
	const timeDecimals, hzDigits = 3, 6 // a hop is 5 ms; about 0.01 cent
	w := t.w
	match, _ := t.tuning.Nearest(n.Hz)
	t.name = match.Note.Append(t.name[:0])
	w.Fixed(n.Start, timeDecimals)
	w.Fixed(n.End, timeDecimals)
	w.Word(string(t.name))
	w.Significant(n.Hz, hzDigits)
	w.Fixed(match.Cents, 1)
	w.Fixed(n.Spread, 1)
	w.Fixed(n.LevelDB, 1)
	if n.Vibrato.Rate > 0 {
		w.Fixed(n.Vibrato.Rate, 1)
		w.Fixed(math.Round(n.Vibrato.Width), 0)
	} else {
		w.Missing(2)
	}
	return w.End()
}

// Flush hands on the rows so far.
func (t *Notes) Flush() error { return t.w.Flush() }
