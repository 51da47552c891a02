package note

import (
	"math"
	"slices"

	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/internal/dsp/spectrum"
)

const (
	// mostOthers is the most sinusoids beside a note that are planned for.
	mostOthers = 48
	// The long spectrum's peaks are noted every snapshotSeconds, and the last few are kept.
	snapshotSeconds, snapshots = 0.04, 4
)

// A snapshot is the strongest sinusoids at one moment.
type snapshot struct {
	at    int64 // the sample count
	count int
	hz    [spectrum.MostPeaks]float32 // real
	level [spectrum.MostPeaks]float32
}

// neighbours finds the sinusoids that sound beside a note. The zero value has heard nothing.
type neighbours struct {
	recent [snapshots]snapshot // the newest first
	before snapshot            // what sounded before the note
	bins   [mostOthers]int
}

// remember takes a snapshot of the frame that a listener has just made, if one is due.
func (b *neighbours) remember(l *listener, now int64) {
	if float64(now-b.recent[0].at) < l.samples(snapshotSeconds) {
		return
	}
	copy(b.recent[1:], b.recent[:])
	shot, peaks := &b.recent[0], &l.Peaks[frame.LongPeaks]
	shot.at, shot.count = now, peaks.Count
	for i, hz := range peaks.Hz[:peaks.Count] {
		shot.hz[i], shot.level[i] = hz/float32(l.speed), l.Long.Level[l.Long.Bin(hz)]
	}
}

// begin turns to a note that began at a sample count, and recalls what sounded before it.
func (b *neighbours) begin(since int64) {
	b.before.count = 0
	for i := range b.recent {
		if b.recent[i].at <= since {
			b.before = b.recent[i]
			return
		}
	}
}

// list appends to others the sinusoids that could disturb a note's partials.
func (b *neighbours) list(others, partials []partial.Peak, l *listener, moving bool) []partial.Peak {
	const faintDB = 45 // under the note
	top := float32(partials[len(partials)-1].Hz*l.speed) + 2*l.Choice.Hz
	for _, bin := range l.Long.Sinusoids(b.bins[:0], l.Choice.Level-faintDB, top) {
		hz, level := l.Long.Hz(bin), l.Long.Level[bin]
		q := l.peak(hz, level)
		if _, covered := l.cover(partials, q); !covered && b.lasts(hz, level, l, moving) {
			others = append(others, q)
		}
	}
	return b.listCovered(others, partials, l)
}

// lasts reports whether a peak of the long spectrum is a sinusoid that is still sounding.
// A moving note smears into peaks too, but those are not where they were a moment ago.
func (b *neighbours) lasts(hz, level float32, l *listener, moving bool) bool {
	const (
		goneDB  = 6 // by which it is weaker in the shorter window
		stillHz = 2 // a quarter of a bin
	)
	// The bins on either side count too, because the note's own leakage can cancel it in one.
	if bin := l.Mid.Bin(hz); slices.Max(l.Mid.Level[max(0, bin-1):min(bin+2, len(l.Mid.Level))]) < level-goneDB {
		return false
	}
	if !moving {
		return true
	}
	shot := &b.recent[snapshots-2] // long enough ago for a glide to have left
	for i, old := range shot.hz[:shot.count] {
		if math.Abs(float64(old)*l.speed-float64(hz)) < stillHz && level > shot.level[i]-goneDB {
			return true
		}
	}
	return false
}

// listCovered appends the sinusoids from before the note that its partials now cover.
// They are taken to have died away as much as those that can still be seen.
func (b *neighbours) listCovered(others, partials []partial.Peak, l *listener) []partial.Peak {
	const doubt = 0.1 // of a covered one's power counts as still there, in case little else can be seen
	var then, now float64
	first := len(others)
	for i, hz := range b.before.hz[:b.before.count] {
		hz *= float32(l.speed)
		q := l.peak(hz, b.before.level[i])
		if p, covered := l.cover(partials, q); covered {
			then += doubt * q.Power
			now += doubt * q.Power
			q.Power = min(q.Power, p.Power)
			others = append(others, q)
		} else {
			then += q.Power
			now += spectrum.Power(min(b.before.level[i], l.Mid.Level[l.Mid.Bin(hz)], l.Long.Level[l.Long.Bin(hz)]))
		}
	}
	for i := first; i < len(others) && then > 0; i++ {
		others[i].Power *= now / then
	}
	return others
}

// peak returns the real sinusoid that a listener hears at a frequency and level.
func (l *listener) peak(hz, level float32) partial.Peak {
	return partial.Peak{Hz: float64(hz) / l.speed, Power: spectrum.Power(level)}
}

// cover returns the partial that is nearest to q. It also reports whether q may be
// part of that partial's own peak, or a weaker one from its vibrato or chorus.
func (l *listener) cover(partials []partial.Peak, q partial.Peak) (p partial.Peak, covered bool) {
	const lobeHz = 2.5 * frame.Rate / frame.Kept
	order := int(q.Hz/l.hz() + 0.5)
	p = partials[min(max(order, 1), len(partials))-1]
	apart := math.Abs(q.Hz - p.Hz)
	return p, p.Power > 0 && apart < lobeHz/l.speed || p.Power > q.Power && apart < roughShare*q.Hz
}
