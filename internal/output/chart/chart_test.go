package chart

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/counter"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/notes"
	"github.com/nift/nift/internal/music/tuning"
)

// texts returns the words of a chart's SVG, which must be well formed.
func texts(t *testing.T, title string, c Chart) []string {
	t.Helper()
	var out bytes.Buffer
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := Write(&out, "x.svg", title, c); err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal(out.Bytes(), &svg); err != nil || bytes.Contains(out.Bytes(), []byte("NaN")) {
		t.Fatalf("%v in\n%s", err, &out)
	}
	return svg.Texts
}

func wantTexts(t *testing.T, got []string, want ...string) {
	t.Helper()
	for _, text := range want {
		if !slices.Contains(got, text) {
			t.Errorf("%q is not among %q", text, got)
		}
	}
}

func TestASpikeAndABreakShowInARunOfAnyLength(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(40, 50000).Draw(t, "count")
		spike, gap := rapid.IntRange(0, count/4).Draw(t, "spike"), rapid.IntRange(count/2, count*3/4).Draw(t, "gap")
		e := &dsp.Envelope{Width: 0.005}
		for i := range count {
			v := 1.0
			switch i {
			case spike:
				v = 9
			case gap:
				v = math.NaN()
			}
			e.Add(float64(i)*0.005, v)
		}
		runs, shown := runsOf(e, unchanged), 0
		for _, xy := range slices.Concat(runs...) {
			if xy.Y == 9 && math.Abs(xy.X-float64(spike)*0.005) <= e.Width {
				shown++
			}
		}
		if len(runs) != 2 || shown != 1 || math.Abs(runs[1][0].X-float64(gap)*0.005) > 1.01*e.Width {
			t.Fatalf("%d runs, and %d spikes", len(runs), shown)
		}
	})
}

func TestADayOfReadingsAllocatesNothing(t *testing.T) {
	pitch, count := NewPitch(tuning.Standard(), 0.005, ""), NewCounter(1, 0, counter.Tolerance{})
	r, n := &estimator.Reading{Hz: 440, State: estimator.StateTone}, &notes.Note{Hz: 440}
	if allocations := testing.AllocsPerRun(2, func() {
		for at := 1.0; at <= 24*3600; at++ {
			pitch.Add(0, at, r)
			n.Start, n.End = at-0.5, at
			_ = pitch.Listen(notes.Ended, n)
			count.Gate(counter.Gate{End: at, Hz: 440})
			count.Event(counter.Event{Time: at, Duration: math.NaN()})
		}
	}); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
	wantTexts(t, texts(t, "", pitch), "time, h", "20", "G#4", "A4", "A#4")
}

func TestNamesStayText(t *testing.T) {
	const name = `</text><script>&amp;"$\x^2$ ]]>`
	p := NewPitch(tuning.Standard(), 1, name, "b")
	p.Add(0, 1, &estimator.Reading{Hz: 440, State: estimator.StateTone})
	wantTexts(t, texts(t, "\x1b\x00\ufffe\uffff\xff"+name, p), name)
	wantTexts(t, texts(t, "a\nb.wav", p), `a\nb.wav`)
}

func TestAnEmptyRunSaysSoInEitherFormat(t *testing.T) {
	count := NewCounter(1, 0, counter.Tolerance{})
	count.Report = counter.New(counter.Config{Rate: 48000, Gate: 1, MinHz: 20, MaxHz: 20000}).Report()
	for says, c := range map[string]Chart{
		"no pitch was heard": NewPitch(tuning.Standard(), 1, ""), "no gate had a tone": count,
	} {
		wantTexts(t, texts(t, "", c), says)
		var out bytes.Buffer
		if err := Write(&out, "x.PNG", "", c); err != nil {
			t.Fatal(err)
		}
		if size, err := png.DecodeConfig(&out); err != nil || size.Width != 2*width {
			t.Error(size, err)
		}
	}
}

func TestEachTextOfAnSVGHasFallbackFonts(t *testing.T) {
	var out bytes.Buffer
	if err := Write(&out, "x.svg", "title", NewPitch(tuning.Standard(), 1, "")); err != nil {
		t.Fatal(err)
	}
	all, safe := bytes.Count(out.Bytes(), []byte("<text")), bytes.Count(out.Bytes(), []byte(",Arial,sans-serif"))
	if all == 0 || safe != all {
		t.Errorf("%d of %d texts have them", safe, all)
	}
}

func TestALongLineIsDrawnInShortStrokes(t *testing.T) {
	p := NewPitch(tuning.Standard(), 1, "")
	for at := range 5000 {
		p.Add(0, float64(at), &estimator.Reading{Hz: 440 + float64(at%2), State: estimator.StateTone})
	}
	var out bytes.Buffer
	if err := Write(&out, "x.svg", "", p); err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(out.Bytes()) {
		if corners := bytes.Count(line, []byte("L")); corners > 50 {
			t.Fatalf("a stroke has %d corners", corners)
		}
	}
}

func TestAPNGSpellsOutWhatItsFontLacks(t *testing.T) {
	draw := func(title string) []byte {
		var picture bytes.Buffer
		if err := Write(&picture, "take.png", title, NewPitch(tuning.Standard(), 1, "")); err != nil {
			t.Fatal(err)
		}
		return picture.Bytes()
	}
	if got := draw("é音.wav"); !bytes.Equal(got, draw(`é\u97f3.wav`)) || bytes.Equal(got, draw(`\u00e9\u97f3.wav`)) {
		t.Error("the title is not drawn as é\\u97f3.wav")
	}
}
