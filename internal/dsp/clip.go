package dsp

const (
	fullScale = 32767.0 / 32768 // the largest 16-bit sample
	// nearFullScale takes in the largest 8-bit and µ-law samples.
	nearFullScale = 0.98
)

// A ClipDetector looks for flat tops in one channel: two samples in a row at full
// scale, or three equal ones just under it. A tone that only touches full
// scale has neither.
type ClipDetector struct {
	last, before float32
}

// Next takes a sample. If that completes a flat top it returns how many
// samples before this one the top began, and otherwise 0.
func (d *ClipDetector) Next(x float32) int {
	last, before := d.last, d.before
	d.last, d.before = x, last
	switch {
	case x < nearFullScale && x > -nearFullScale:
		return 0
	case x >= fullScale && last >= fullScale, x <= -fullScale && last <= -fullScale:
		return 1
	case x == last && last == before:
		return 2
	}
	return 0
}
