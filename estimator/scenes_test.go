package estimator_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/estimator/internal/frame"
	"github.com/nift/nift/estimator/internal/scene"
)

// These tests are of generated scenes. The trainer draws its own from other seeds, so the model has not heard these.

// A verdict is a reading, and the right answers when it was made.
type verdict struct {
	estimator.Reading
	scene.Label
}

func (v verdict) right() bool { return pitched(v.Reading) && v.Cents(float32(v.Hz)) < 50 }

// due reports whether there must be a pitch.
func (v verdict) due() bool { return v.None == 0 }

// toneless reports whether there must be none.
func (v verdict) toneless() bool { return v.Note == 0 && v.Other == 0 }

// judge tracks a scene as if it were played at so many times its speed.
func judge(s scene.Scene, speed float64) (verdicts []verdict, err error) {
	const hop = 80
	c := estimator.Config{Rate: speed * scene.Rate}
	if s.Band != frame.Range {
		c.MinHz, c.MaxHz = speed*float64(s.Band.Low)/0.97, speed*float64(s.Band.High)/1.01
	}
	tracker, err := estimator.New(c)
	if err != nil {
		return nil, err
	}
	for block := range slices.Chunk(s.Sound, hop) {
		tracker.Write(block)
		r := tracker.Read()
		r.Hz /= speed
		verdicts = append(verdicts, verdict{r, s.At(int(r.Samples))})
	}
	return verdicts, nil
}

// judged has the verdicts on some scenes of each kind but the one that needs sound fonts.
var judged = sync.OnceValues(func() (map[scene.Kind][]verdict, error) {
	const each = 30
	all := map[scene.Kind][]verdict{}
	for k, kind := range scene.Kinds {
		for i := 0; i < each && kind != scene.Recorded; i++ {
			verdicts, err := judge(scene.New(kind, rand.New(rand.NewPCG(uint64(k), uint64(i))), nil), 1)
			if err != nil {
				return nil, err
			}
			all[kind] = append(all[kind], verdicts...)
		}
	}
	return all, nil
})

func judgedScenes(t *testing.T) map[scene.Kind][]verdict {
	t.Helper()
	if raceDetector || testing.Short() {
		t.Skip("the scenes take too long with -short or -race, and there are no goroutines here")
	}
	all, err := judged()
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// percent returns the percentage of the verdicts among some, for which is holds.
func percent(verdicts []verdict, among, is func(verdict) bool) float64 {
	var count, total float64
	for _, v := range verdicts {
		if among(v) {
			total++
			if is(v) {
				count++
			}
		}
	}
	return 100 * count / max(1, total)
}

func TestEachKindOfSceneIsRead(t *testing.T) {
	// In percent: right where a pitch is due, wrong where one may be shown, and shown where none may be.
	// The floors leave room for the luck of a training. The scenes are hard, and some cannot be read at all.
	floors := map[scene.Kind]struct{ right, wrong, falsePitch float64 }{
		scene.Plucked: {79, 10, 14}, scene.Guitar: {76, 14, 19}, scene.PianoEnds: {68, 10, 16}, scene.Blown: {74, 14, 14},
		scene.Overblown: {88, 8, 7}, scene.Pairs: {85, 7, 4}, scene.Bagpipe: {76, 15, 20}, scene.Sung: {73, 15, 6},
		scene.Spoken: {62, 22, 7}, scene.Generator: {83, 9, 13}, scene.Bounded: {74, 14, 23}, scene.Nothing: {85, 4, 9},
	}
	for kind, verdicts := range judgedScenes(t) {
		shown := func(v verdict) bool { return pitched(v.Reading) }
		right := percent(verdicts, verdict.due, verdict.right)
		wrong := percent(verdicts, func(v verdict) bool { return !v.toneless() },
			func(v verdict) bool { return shown(v) && !v.right() })
		falsePitch := percent(verdicts, verdict.toneless, shown)
		t.Logf("%-10s right %5.1f%%, wrong %4.1f%%, false pitch %4.1f%%", kind, right, wrong, falsePitch)
		if floor := floors[kind]; right < floor.right || wrong > floor.wrong || falsePitch > floor.falsePitch {
			t.Errorf("%s scenes fall short of %+v", kind, floor)
		}
	}
}

func TestConfidenceIsTheChanceOfBeingRight(t *testing.T) {
	var verdicts []verdict
	for _, some := range judgedScenes(t) {
		verdicts = append(verdicts, some...)
	}
	for _, c := range []struct{ low, high, slack float64 }{
		{0.01, 0.55, 12}, {0.55, 0.85, 10}, {0.85, 0.95, 4}, {0.95, 0.99, 4}, {0.99, 1.01, 4},
	} {
		var claimed, count float64
		within := func(v verdict) bool { return v.Confidence >= c.low && v.Confidence < c.high }
		for _, v := range verdicts {
			if within(v) {
				claimed += 100 * v.Confidence
				count++
			}
		}
		right := percent(verdicts, within, verdict.right)
		t.Logf("confidence %.2f to %.2f: %.0f readings claim %.1f%%, and %.1f%% are right",
			c.low, c.high, count, claimed/count, right)
		if count < 1000 || math.Abs(right-claimed/count) > c.slack {
			t.Errorf("confidence from %.2f to %.2f is more than %g points off", c.low, c.high, c.slack)
		}
	}
}
