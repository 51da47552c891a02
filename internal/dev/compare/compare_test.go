package main

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/nift/nift/internal/dev/soundfont"
	"github.com/nift/nift/stream"
)

func TestBothProgramsGetTheSameTimes(t *testing.T) {
	want := []reading{{0.01, 0}, {0.02, 440.5}}
	for separator, text := range map[string]string{
		",": "0.01,,,silent\n0.02,440.5,0.05,tone\n",
		" ": "0.000000 0.000000\n0.010000 440.500000\n",
	} {
		if got, err := parseReadings(text, separator, 480); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	if _, err := parseReadings("AUBIO ERROR: no\n", " ", 480); err == nil {
		t.Error("an error was taken for a reading")
	}
}

func TestLockIsTimedFromEachTrialsStart(t *testing.T) {
	const period, lead, late = 28882, 9600, 480 // samples
	var readings []reading
	for n := range trials * period {
		r := reading{at: float64(n) / rate}
		if n%period >= lead+late || n%period == 0 {
			r.hz = 440
		}
		readings = append(readings, r)
	}
	if got := lockMS(readings, 440); math.Abs(got-10) > 1e-6 {
		t.Errorf("got %g ms, want 10", got)
	}
}

func TestScalingCanFail(t *testing.T) {
	for long, ok := range map[cost]bool{{10, 10.5}: true, {20, 10}: false, {10, 15}: false} {
		if err := judgeScaling(cost{1, 10}, long); (err == nil) != ok {
			t.Errorf("%+v: %v", long, err)
		}
	}
}

func TestNotesAreScoredFromTheirStart(t *testing.T) {
	notes := []soundfont.Note{note(0, 57, 0, 2), note(0, 69, 1, 1.9)}
	var readings []reading
	for ms := range 2000 {
		r := reading{at: (float64(ms) + 0.5) / 1000, hz: 220}
		switch {
		case ms < 20:
			r.hz = 0
		case ms >= 1300:
			r.hz = 440 // late by 0.15 s more than is excused
		}
		readings = append(readings, r)
	}
	got := scoreOf(readings, notes)
	if math.Abs(float64(got.right)-90) > 0.1 || math.Abs(float64(got.wrong)-8.33) > 0.1 || got.ms < 20 || got.ms > 301 {
		t.Errorf("got %+v", got)
	}
	if got := scoreOf(readings, notes[:1]); math.Abs(float64(got.ms)-20.5) > 0.01 {
		t.Errorf("the first note alone gives %+v", got)
	}
}

func TestTheDroneIs3dBUnderTheSound(t *testing.T) {
	l := lab{work: t.TempDir()}
	path, err := l.write(t.Context(), "sine", tone{stream.Sine, 1000, 0}.signal(time.Second), stream.PCM16)
	if err != nil {
		t.Fatal(err)
	}
	path, err = l.addDrone(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := rmsOf(path); err != nil || math.Abs(got/(0.5/math.Sqrt2*math.Hypot(1, 0.7)/2)-1) > 0.01 {
		t.Errorf("the mix has an RMS of %g, %v", got, err)
	}
}
