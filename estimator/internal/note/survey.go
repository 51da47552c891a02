package note

import (
	"github.com/nift/nift/estimator/internal/feature"
	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/estimator/internal/partial"
	"github.com/nift/nift/internal/dsp/spectrum"
)

const (
	// A peak must be noiseDB over what is around it, to be taken for a partial.
	noiseDB = 4
	// A note is crowded by other sinusoids that have crowdShare of its power, or movingCrowdShare while it moves.
	crowdShare, movingCrowdShare = 0.02, 0.25
	// If the neighbours have smearRatio times the power that does not repeat, they are only the smear of a moving note.
	smearRatio = 1000
	// The long window is mostly a note once that is youngSeconds old.
	youngSeconds = 0.06
)

// A surveyor reads a note's partials and its neighbours from the model's spectra, and plans the measurement.
// It has no say in which note that is.
type surveyor struct {
	rate       float64
	around     partial.Surroundings
	found      [partial.Most]feature.Partial
	floors     [partial.Most]float64 // the running mean of each partial's
	neighbours neighbours
	motion     motion
	since      int64 // identifies the note
	planned    int64 // when it was last planned for

	// crowded says that other sinusoids sound beside the note, so that the period of the whole would mislead.
	crowded bool
	// period is the note's by the partials that the plan isolates, in samples. It is 0 where there is no plan.
	period float64
}

func newSurveyor(rate float64) surveyor {
	around := partial.Surroundings{
		Partials: make([]partial.Peak, partial.Most),
		Others:   make([]partial.Peak, 0, mostOthers+spectrum.MostPeaks),
	}
	return surveyor{rate: rate, around: around, since: -1}
}

func (v *surveyor) forget() { v.neighbours, v.since = neighbours{}, -1 }

// due reports whether a note needs a new plan. A young one needs them often, as its spectrum takes shape.
func (v *surveyor) due(n *partial.Note, now int64) bool {
	const growth, mostSeconds = 0.3, 0.03
	return n.Since != v.since || float64(now-v.planned) > min(growth*float64(now-n.Since), mostSeconds*v.rate)
}

// plan sets the Plan, Depth and Mixed of the note that l has chosen.
// depth is the share of the power that does not repeat.
// settled says that the formulas have found it still for some time.
func (v *surveyor) plan(n *partial.Note, l *listener, now int64, depth float64, settled bool) {
	if n.Since != v.since {
		v.since, v.motion = n.Since, 0
		v.around.Others = v.around.Others[:0]
		v.neighbours.begin(n.Since)
	}
	age := float64(now - n.Since)
	young := age < l.samples(youngSeconds)
	if settled {
		v.motion = 0
	} else {
		v.motion.update(l, v.around.Others, float64(now-v.planned)/l.samples(1))
	}
	v.planned = now
	n.Neighbours = v.look(l, young)
	v.smoothFloors(settled)
	v.crowded = depth > crowdShare && n.Neighbours > crowdShare
	if v.motion.fast() && !young { // a long window would trail it, so it takes louder neighbours to ask for one
		v.crowded = v.crowded && n.Neighbours > movingCrowdShare
	}
	n.Mixed = v.crowded || depth > noisyDepth

	switch {
	case young && !n.Mixed: // the shortest window will do, and the spectra are not yet the note's
		n.Plan, n.Depth, v.period = partial.Plan{}, depth, 0
	case !v.crowded && (v.motion.fast() || !settled && n.Neighbours > smearRatio*depth):
		// Its spectra are smeared, and say little.
		n.Plan, n.Depth, v.period = partial.Plan{}, min(depth, noisyDepth), 0
		n.Plan.Quick.Seconds = movingWindow(l.hz(), depth)
	default:
		v.isolate(n, age, depth)
	}
}

// look finds the note's partials and its neighbours, and returns the power of those over its own.
func (v *surveyor) look(l *listener, young bool) float64 {
	v.around.TopHz = l.topHz
	count, window := partial.Limits(v.rate / l.hz())
	around := &v.around
	around.Longest = min(window/v.rate, partial.WindowSeconds)
	if young && l.Mid.Resolves(l.Choice.Hz) {
		v.findPartials(l, l.Mid, count)
	} else {
		v.findPartials(l, l.Long, count)
	}
	around.Others = v.neighbours.list(around.Others[:0], around.Partials, l, v.motion.fast())
	return totalPower(around.Others) / (totalPower(around.Partials) + frame.Faintest)
}

// smoothFloors averages the noise beside each partial of a settled note. One frame's is so rough
// that the window would keep changing, and the formulas would never learn their own scatter.
func (v *surveyor) smoothFloors(settled bool) {
	const pace = 0.2
	for k := range v.around.Partials {
		p := &v.around.Partials[k]
		if settled && p.Power > 0 && v.floors[k] > 0 {
			p.Floor = v.floors[k] + pace*(p.Floor-v.floors[k])
		}
		v.floors[k] = p.Floor
	}
}

// isolate plans windows that keep the neighbours and the noise out of a note that is age samples old.
func (v *surveyor) isolate(n *partial.Note, age, depth float64) {
	const (
		leastSeconds = 0.02 // of window that may always be had
		driftCents   = 25   // that the note may move within a longer one
	)
	noise := min(depth, v.around.NoiseShare())
	v.around.Noisy = depth > noisyDepth || noise > noisyDepth/2
	n.Depth = depth
	if n.Mixed { // most of what does not repeat may be sinusoids, which the plan keeps out
		n.Depth = noise
	}
	longest := max(leastSeconds, min(age/v.rate, driftCents/float64(v.motion)))
	v.period = v.rate / n.Plan.Fit(&v.around, longest)
}

// movingWindow returns the seconds of window for a moving note. A voice's periods differ from one to
// the next, so a few are averaged. A note that repeats cleanly needs none of that.
func movingWindow(hz, depth float64) float64 {
	const seconds, periods, cleanDepth = 0.014, 8, 0.003
	if depth < cleanDepth {
		return 0
	}
	return min(seconds, periods/hz)
}

// findPartials lists so many partials of the chosen note. One that is not in the spectrum has no power.
func (v *surveyor) findPartials(l *listener, s *spectrum.Spectrum, count int) {
	feature.Trace(v.found[:count], s, l.Choice.Hz)
	v.around.Partials = v.around.Partials[:count]
	each := l.Choice.Hz
	for i, found := range v.found[:count] {
		k, p := float32(i+1), &v.around.Partials[i]
		*p = partial.Peak{Hz: float64(k*each) / l.speed, Bin: frame.Rate / float64(s.Len()) / l.speed}
		if found.Tuning > 0 {
			level, floor := s.Level[found.Bin], s.Floor(found.Bin, l.Choice.Hz)
			if hz := s.Hz(found.Bin); level > floor+noiseDB && inSeries(hz, k, each, s.Step) {
				each += (hz/k - each) / 2
				p.Hz, p.Power, p.Floor = float64(hz)/l.speed, spectrum.Power(level), spectrum.Power(floor)
			}
		}
	}
}

// inSeries reports whether a peak at hz can be partial k, where the partials before it were about each Hz apart.
// step is the Hz between the bins of its spectrum.
func inSeries(hz, k, each, step float32) bool {
	const (
		strayShare = 0.02 // of its frequency: the body of a guitar can pull a low partial so far
		stiffest   = 1e-3 // inharmonicity, by which a partial may be sharp of the one or two before it
	)
	off, reach := hz-k*each, strayShare*hz+step/2
	return off > -reach && off < reach+2*stiffest*k*hz
}

func totalPower(peaks []partial.Peak) (sum float64) {
	for _, p := range peaks {
		sum += p.Power
	}
	return sum
}
