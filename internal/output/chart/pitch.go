package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/notes"
	"github.com/nift/nift/internal/music/tuning"
)

// Pitch is the chart of pitch against time on an axis of notes, over the level. Adding to it allocates nothing.
type Pitch struct {
	tuning    tuning.Tuning
	voices    []voice
	notes     dsp.Envelope
	played    compass
	step, end float64
}

type voice struct {
	name      string
	hz, level dsp.Envelope
}

// NewPitch returns a chart of readings every step seconds.
// It has a line for each name, and shows those that are not empty.
func NewPitch(t tuning.Tuning, step float64, names ...string) *Pitch {
	p := &Pitch{tuning: t.Chromatic(), voices: make([]voice, len(names)), step: step}
	p.notes.Width = step
	for i, name := range names {
		v := &p.voices[i]
		v.name, v.hz.Width, v.level.Width = name, step, step
	}
	return p
}

// Add takes a reading of one line, at a time in seconds.
func (p *Pitch) Add(line int, at float64, r *estimator.Reading) {
	hz, db := math.NaN(), math.NaN()
	if r.State == estimator.StateTone && r.Hz != 0 {
		hz = math.Abs(r.Hz)
		p.played.add(hz, p.step)
	}
	if r.State != estimator.StateGap && r.LevelDB > estimator.FloorDB {
		db = r.LevelDB
	}
	p.voices[line].hz.Add(at, hz)
	p.voices[line].level.Add(at, db)
	p.end = at
}

// Listen is a [notes.Listener], which marks each note.
func (p *Pitch) Listen(kind notes.Kind, n *notes.Note) error {
	if kind == notes.Ended {
		last := p.notes.Index(n.End)
		first := p.notes.Index(n.Start)
		for i := first; i <= max(first, last-3); i++ { // a little short, to part it from the next
			c := &p.notes.Columns[i]
			*c = c.Join(dsp.Column{Low: n.Hz, High: n.Hz, Has: true, Broken: i >= last-3})
		}
	}
	return nil
}

func (p *Pitch) draw(c draw.Canvas) {
	const quietestDB, loudestDB, levelRange = -100, 0, 20
	pitch, level := newPlot("", ""), newPlot("", "level, dBFS")
	pitch.Add(newTrace(runsOf(&p.notes, dsp.Cents), paleOrange, 7))
	var db dsp.Column
	legend := pitch.Legend // a copy, to draw beside the plot
	legend.Padding = margin / 3
	for i := range p.voices {
		v, colour := &p.voices[i], palette[i%len(palette)]
		line := newTrace(runsOf(&v.hz, dsp.Cents), colour, 1)
		pitch.Add(line)
		if v.name != "" {
			legend.Add(v.name, line)
		}
		level.Add(newTrace(runsOf(&v.level, unchanged), colour, 0.7))
		db = db.Join(dsp.Span(v.level.Columns[:]))
	}
	setTime(pitch, p.end, false)
	setTime(level, p.end, true)
	level.Y.Max = max(loudestDB, db.High)
	level.Y.Min = quietestDB
	if db.Has {
		level.Y.Min = min(max(quietestDB, db.Low), db.High-levelRange)
	}
	if hz := p.played.span(); hz.Has {
		p.setNoteAxis(&pitch.Y, hz.Low, hz.High)
	} else {
		sayNone(pitch, "no pitch was heard")
	}
	if p.voices[0].name != "" {
		legend.Draw(c)
		c.Max.X -= legend.Rectangle(c).Size().X + margin
	}
	drawColumn(c, panel{pitch, 3}, panel{level, 1})
}

// setNoteAxis makes an axis of cents cover two frequencies, and names as many notes on it as fit.
func (p *Pitch) setNoteAxis(y *plot.Axis, lowHz, highHz float64) {
	const mostNames = 30
	t := &p.tuning
	low, _ := t.Nearest(lowHz)
	high, _ := t.Nearest(highHz)
	first, last, stride := min(low.Step, high.Step)-1, max(low.Step, high.Step)+1, 1
	for (last-first)/stride >= mostNames || stride < 12 && 12%stride != 0 || stride > 12 && stride%12 != 0 {
		stride++
	}
	var ticks plot.ConstantTicks
	y.Min, y.Max = dsp.Cents(lowHz), dsp.Cents(highHz)
	for step := first; step <= last; step++ {
		cents := dsp.Cents(t.StepHz(step))
		y.Min, y.Max = min(y.Min, cents), max(y.Max, cents)
		if step%stride == 0 {
			ticks = append(ticks, plot.Tick{Value: cents, Label: t.NoteAt(step).String()})
		}
	}
	y.Tick.Marker = ticks
}
