package notes

import (
	"slices"

	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/vibrato"
)

const (
	// mostPoints hold 20 s of hops. A longer note keeps every other one, and so on.
	mostPoints = 4096
	// A vibrato must be heard for vibratoTime.
	vibratoTime = 0.15
	// The level of the last unsureFrames may be that of the next attack.
	unsureFrames = 14
	// recentFrames cover two levels and a slur.
	recentFrames = 128
)

// A Note is one that was played.
type Note struct {
	// Start is the time of its attack, and End that of its last pitch or the next attack, in seconds.
	Start, End float64
	// Hz is its usual pitch: the median of its readings, or of a vibrato's centre.
	Hz float64
	// Spread is half the cents that span the middle 68% of its readings.
	Spread float64
	// LevelDB is its highest level.
	LevelDB float64
	Vibrato vibrato.Swing
	// Path is its pitch from when it was named. It is set once the note has ended.
	Path []Point
}

// A Point is a pitch at a time.
type Point struct {
	At, Hz float64
	centre float64 // cents; of the vibrato, if there is one
}

// A contour gathers the frames of one note, in fixed memory.
type contour struct {
	note    Note
	points  []Point
	scratch []float64
	frames  int
	stride  int
	recent  [recentFrames]frame // a ring

	vibrato vibrato.Meter
	swung   vibrato.Swing // each times the seconds that it held
	swings  float64       // those seconds
}

func newContour() contour {
	return contour{points: make([]Point, 0, mostPoints), scratch: make([]float64, mostPoints)}
}

func (c *contour) begin(start float64, now frame) {
	*c = contour{
		note: Note{Start: start, Hz: dsp.Ratio(now.pitch), LevelDB: now.db}, points: c.points[:0],
		scratch: c.scratch, stride: 1,
	}
}

// back returns the frame so many before the newest.
func (c *contour) back(n int) *frame { return &c.recent[(c.frames-n+recentFrames)%recentFrames] }

func (c *contour) add(now frame) {
	step, centre := now.at-c.back(0).at, now.pitch
	c.vibrato.Add(now.pitch, step)
	if c.vibrato.Rate > 0 {
		centre, c.swings = c.vibrato.Centre, c.swings+step
		c.swung = vibrato.Swing{Rate: c.swung.Rate + step*c.vibrato.Rate, Width: c.swung.Width + step*c.vibrato.Width}
	}
	if len(c.points) == mostPoints {
		for i := range mostPoints / 2 {
			c.points[i] = c.points[2*i]
		}
		c.points, c.stride = c.points[:mostPoints/2], 2*c.stride
	}
	if c.frames%c.stride == 0 {
		c.points = append(c.points, Point{now.at, dsp.Ratio(now.pitch), centre})
	}
	if c.frames > unsureFrames {
		c.note.LevelDB = max(c.note.LevelDB, c.back(unsureFrames).db)
	}
	c.frames++
	*c.back(0) = now
}

// named returns the time of the note's first pitch.
func (c *contour) named() float64 { return c.points[0].At }

// finish completes the note at a time.
func (c *contour) finish(end float64) {
	n := &c.note
	for i := range min(c.frames, recentFrames) {
		if f := c.back(i); f.at <= end {
			n.LevelDB = max(n.LevelDB, f.db)
		}
	}
	for len(c.points) > 1 && c.points[len(c.points)-1].At > end {
		c.points = c.points[:len(c.points)-1]
	}
	n.End, n.Path = end, c.points
	sorted := c.scratch[:len(c.points)]
	for i, p := range c.points {
		sorted[i] = p.centre
	}
	median := dsp.Median(sorted)
	for i, p := range c.points {
		sorted[i] = p.Hz
	}
	slices.Sort(sorted)
	tail := len(sorted) * 16 / 100
	n.Hz, n.Spread = dsp.Ratio(median), dsp.Cents(sorted[len(sorted)-1-tail]/sorted[tail])/2
	if c.swings >= vibratoTime {
		n.Vibrato = vibrato.Swing{Rate: c.swung.Rate / c.swings, Width: c.swung.Width / c.swings}
	}
}

// levelRose says whether a level has come up again since an attack, more than by the beats of a dying note.
func (c *contour) levelRose(a attack, db float64) bool {
	// It has if it is louderDB over what it was.
	// Within softerDB of its peak, it is enough to have risen or held to slackDB.
	const louderDB, softerDB, slackDB = 12, 12, 1
	// A level that has not moved by slackDB takes a sureAttack, which is more than a string scrapes on its fret.
	const sureAttack = 3
	low, i := db, 0
	for ; i < min(c.frames, recentFrames)-1 && c.back(i).at >= a.at; i++ {
		low = min(low, c.back(i).db)
	}
	before := c.back(i).db
	if max(db, before)-low < slackDB && a.strength < sureAttack {
		return false
	}
	return db > before+louderDB || db > c.note.LevelDB-softerDB && (db > low+slackDB || db > before-slackDB)
}
