package dsp

import "math"

// Columns is the size of an [Envelope]: about two for each pixel across a picture.
const Columns = 2048

// A Column is the range of the values in a span of time. The zero value has none.
type Column struct {
	Low, High float64
	Has       bool
	// Broken says that a value was missing, so no line should go on from here.
	Broken bool
}

// Join returns the column that covers c and o.
func (c Column) Join(o Column) Column {
	broken := c.Broken || o.Broken
	if !c.Has {
		c = o
	} else if o.Has {
		c.Low, c.High = min(c.Low, o.Low), max(c.High, o.High)
	}
	c.Broken = broken
	return c
}

// An Envelope holds a run of any length in fixed memory. It keeps the lowest and highest value in each column,
// so a spike still shows. When the run outgrows the columns, each two become one.
type Envelope struct {
	// Width is the time in a column. It must be set before the first value.
	Width   float64
	Columns [Columns]Column
}

// Index returns the column of a time, and first makes room for it.
func (e *Envelope) Index(at float64) int {
	const slack = 1e-6 // so that rounding cannot put a whole number of widths in the column before
	for at/e.Width+slack >= Columns {
		for i := range Columns / 2 {
			e.Columns[i] = e.Columns[2*i].Join(e.Columns[2*i+1])
		}
		clear(e.Columns[Columns/2:])
		e.Width *= 2
	}
	return max(0, int(at/e.Width+slack))
}

// Add takes a value at a time. NaN is a missing value.
func (e *Envelope) Add(at, v float64) {
	c := &e.Columns[e.Index(at)]
	*c = c.Join(Column{v, v, !math.IsNaN(v), math.IsNaN(v)})
}

// Span returns the range of the values in some columns.
func Span(columns []Column) (all Column) {
	for _, c := range columns {
		all = all.Join(c)
	}
	return all
}
