package piano

import (
	"errors"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/internal/music/stiff"
	"github.com/nift/nift/internal/music/stiff/stifftest"
	"github.com/nift/nift/internal/music/tuning"
)

func measuredOn(c *curve, keys ...int) (measured Measurements) {
	for _, key := range keys {
		b := c.at(float64(key))
		measured.Keep(key, Measurement{b, b / 50})
	}
	return measured
}

// anyPiano draws one from a concert grand to a spinet.
func anyPiano(t *rapid.T) *curve {
	c := typical
	for i := range c {
		c[i] += spread[i] * rapid.Float64Range(-0.8, 0.8).Draw(t, "deviation")
	}
	return &c
}

func TestFiveKeysFitTheWholeKeyboardSmoothly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anyPiano(t)
		p := Fit(measuredOn(c, 24, 38, 55, 69, 86), rapid.SampledFrom(Stretches).Draw(t, "stretch"))
		for i, b := range p.B {
			if off := math.Log(b / c.at(float64(Lowest+i))); math.Abs(off) > 0.15 {
				t.Fatalf("key %d is %.0f%% off", Lowest+i, 100*off)
			}
			if i > 1 && (p.Cents[i] <= p.Cents[i-1] ||
				math.Abs(p.Cents[i]-2*p.Cents[i-1]+p.Cents[i-2]) > max(1, (p.Cents[i]-p.Cents[i-1])/8)) {
				t.Fatalf("the stretch is not smooth at key %d: %.2f", Lowest+i, p.Cents)
			}
		}
		if p.Cents[keyA4-Lowest] != 0 {
			t.Fatal("A4 has moved")
		}
	})
}

func TestOneOddStringDoesNotBendTheFit(t *testing.T) {
	measured := measuredOn(&typical, 21, 27, 33, 39, 45, 57, 69, 81)
	measured[33-Lowest].B *= 4
	if b := Fit(measured, Usual).B[33-Lowest]; math.Abs(b/typical.at(33)-1) > 0.1 {
		t.Errorf("B is %.3g, not %.3g", b, typical.at(33))
	}
}

// Where the stretch asks for a 2ρ:ρ octave, narrower types must be wide and wider ones narrow.
// The partials are measured in sound.
func TestOctavesBeatAsTheStretchSays(t *testing.T) {
	for _, stretch := range Stretches {
		p := Fit(measuredOn(&typical, 24, 38, 55, 69, 86), stretch)
		for _, key := range []int{28, 45, 57, 64, 76} {
			partial := func(key, order int) float64 {
				s := stifftest.String{Hz: equalHz(key) * dsp.Ratio(p.Cents[key-Lowest]), B: typical.at(float64(key))}
				meter, _ := estimator.NewPartialMeter(stifftest.Rate)
				meter.Write(stifftest.Sound(1, 0.6, s))
				due := s.Hz * stiff.Ratio(float64(order), s.B)
				partials, _ := meter.Measure(0.5, 1.2*due)
				return partials[stiff.From(partials, due-0.5)].Hz
			}
			wideBy := func(rho int) float64 { return dsp.Cents(partial(key+octave, rho) / partial(key, 2*rho)) }
			rho := stretch.octaveType(float64(key))
			below, above := wideBy(int(rho)), wideBy(int(rho)+1)
			// The width is linear in ρ², so two types tell which is pure.
			pure := math.Sqrt(math.Floor(rho)*math.Floor(rho) + (2*math.Floor(rho)+1)*below/(below-above))
			if below < -0.01 || above > 0.01 || math.Abs(pure-rho) > 0.05 {
				t.Errorf("%s, key %d: the pure octave has ρ = %.2f, not %.2f", stretch, key, pure, rho)
			}
		}
	}
	narrow := Fit(Measurements{}, Narrow).Cents
	usual := Fit(Measurements{}, Usual).Cents
	wide := Fit(Measurements{}, Wide).Cents
	for i := range Keys - octave {
		n, u, w := narrow[i+octave]-narrow[i], usual[i+octave]-usual[i], wide[i+octave]-wide[i]
		if !(0 < n && n < u && u < w) {
			t.Errorf("the octaves above key %d are %.2f, %.2f and %.2f cents wide", Lowest+i, n, u, w)
		}
	}
}

func TestAPoorMeasurementNeverReplacesAGoodOne(t *testing.T) {
	all := measuredOn(&typical, 60)
	good, better := all[60-Lowest], Measurement{4e-4, 1e-6}
	all.Keep(60, Measurement{4e-4, 4e-5})
	all.Keep(70, Measurement{8e-4, 8e-5})
	if all[60-Lowest] != good || all.Count() != 2 {
		t.Errorf("it has %v, of %d", all[60-Lowest], all.Count())
	}
	all.Keep(60, better)
	if all[60-Lowest] != better {
		t.Errorf("it has %v", all[60-Lowest])
	}
}

func TestATuningAimsAtTheTargetsUnderAnyPitchAndTemperament(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, plain := Fit(measuredOn(anyPiano(t), 24, 38, 55, 69, 86), Wide), tuning.Standard()
		plain.A4 = rapid.Float64Range(400, 460).Draw(t, "a4")
		plain.Scale = rapid.SampledFrom(tuning.Temperaments).Draw(t, "scale")
		stretched := plain
		key := tuning.Key(rapid.IntRange(Lowest, Highest).Draw(t, "key"))
		off := rapid.Float64Range(-25, 25).Draw(t, "cents")
		p.Tune(&stretched)
		m, _ := stretched.Nearest(plain.Hz(key) * dsp.Ratio(p.Cents[key-Lowest]+off))
		if stretched.KeyAt(m.Step) != key || math.Abs(m.Cents-off) > 1e-6 {
			t.Fatalf("key %d %+.2f is %v %+.2f", key, off, m.Note, m.Cents)
		}
	})
}

func TestAProfileIsReadBackAndADamagedOneRefused(t *testing.T) {
	p := Fit(measuredOn(&typical, 21, 38, 55, 69, 86), Wide)
	encoded, err := p.Encode()
	back, backErr := Decode(encoded)
	if err != nil || backErr != nil || back.Measured != p.Measured || back.Stretch != Wide ||
		math.Abs(back.Cents[0]-p.Cents[0]) > 1e-3 {
		t.Fatalf("got %+v, %v, %v", back, err, backErr)
	}
	text := string(encoded)
	for _, c := range [][3]string{
		{"\n]}", "", "line 89: it is not a profile's JSON"},
		{`"key":30,`, `"key":30`, "line 11: it is not a profile's JSON"},
		{`"version":2,`, "", "no format version"},
		{`"stretch":"wide"`, "\n" + `"stretch":"huge"`, "line 2: its stretch"},
		{`"a4_hz":null`, "\n" + `"a4_hz":44`, "line 2: its a4_hz"},
		{`"a4_hz"`, "\n" + `"a5_hz"`, "line 2: json: unknown field"},
		{`"key":30`, `"key":31`, "line 11: it has key 31 where 30"},
		{`"key":30`, "\n" + `"key":"30"`, "line 12: json: cannot unmarshal"},
		{`"key":30`, `"key":30,` + "\n" + `"name":"x"`, "line 12: json: unknown field"},
		{`"measured_b":null`, `"measured_b":-1`, "line 3: key 22 has an inharmonicity"},
		{`"target_hz":440`, `"target_hz":44`, "line 50: key 69 has a target_hz"},
		{"\n]}", ",{}]}", "line 89: it lists 89 keys"},
	} {
		if _, err := Decode([]byte(strings.Replace(text, c[0], c[1], 1))); err == nil ||
			!strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: %v", c[1], err)
		}
	}
	if _, err := Decode([]byte(`{"version":3,"keys":"otherwise"}`)); !errors.Is(err, ErrNewer) {
		t.Errorf("a later format gives %v", err)
	}
}
