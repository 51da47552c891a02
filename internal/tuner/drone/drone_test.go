package drone

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/go-audio/audio"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/stream"
)

const rate, hop = 48000, 240

func TestTheToneHasSoftEdgesAndEnds(t *testing.T) {
	p := NewPlayer(stream.DeviceConfig{})
	v, buf := &voice{player: p, rate: rate}, &audio.Float32Buffer{Data: make([]float32, 1000)}
	var heard []float32
	for p.Sound(110, math.Inf(1)); ; {
		block, err := v.Read(buf)
		if errors.Is(err, io.EOF) {
			break
		}
		heard = append(heard, buf.Data[:block.Frames]...)
		if len(heard) == 12000 {
			p.Sound(165, 0.5)
		}
	}
	if on, _ := p.Status(); on || p.Hz() != 0 || math.Abs(float64(len(heard))/rate-0.8) > 0.05 {
		t.Errorf("it lasted %d samples, and is at %g Hz", len(heard), p.Hz())
	}
	const steepest = level * 2 * math.Pi * highestHz / rate // of the wave itself
	for i, x := range heard[1:] {
		edge := i < 100 || i > len(heard)-100
		if math.Abs(float64(x-heard[i])) > steepest || math.Abs(float64(x)) > 0.2 || edge && math.Abs(float64(x)) > 0.002 {
			t.Fatalf("sample %d goes from %g to %g", i, heard[i], x)
		}
	}
}

// A room is a microphone that hears a drone from 0.2 s on, and a player.
type room struct {
	hz, drift           float64
	cents, gain, decay  float64 // of the player, against the drone
	playsFrom, playsTo  float64
	movedAt, judgedFrom float64
}

// listen returns the share of the player's time that was read within a cent and a half, and the seconds read as
// anything else. Those that were further off than their σ allows are misleading.
func (s room) listen(t *testing.T, random *rand.Rand) (right, wrong, misleading float64) {
	t.Helper()
	tracker, err := estimator.New(estimator.Config{Rate: rate})
	if err != nil {
		t.Fatal(err)
	}
	var gains, phases [mostPartials]float64
	shuffle := func() {
		for k := range gains {
			gains[k], phases[k] = level*(0.3+random.Float64())/float64(k+1), 2*math.Pi*random.Float64()
		}
	}
	shuffle()
	c := NewCanceller(func() float64 { return s.hz }, rate, 1)
	samples := make([]float32, hop)
	player := s.hz * dsp.Ratio(s.cents)
	for n := 0; n < 7*rate; n += hop {
		if n == int(s.movedAt*rate) {
			shuffle()
		}
		for i := range samples {
			now, x := float64(n+i)/rate, 1e-4*random.NormFloat64()
			for k := range partialsOf(s.hz, rate) {
				order := float64(k + 1)
				x += max(0, min(1, (now-0.2)/edgeSeconds)) * gains[k] * math.Sin(2*math.Pi*order*s.hz*(1+s.drift)*now+phases[k])
				if now > s.playsFrom && now < s.playsTo && k < 5 {
					x += s.gain * math.Exp(s.decay*(s.playsFrom-now)) * level / order * math.Sin(2*math.Pi*order*player*now)
				}
			}
			samples[i] = float32(x)
		}
		c.Filter(samples, 0)
		tracker.Write(samples)
		r, now := tracker.Read(), float64(n)/rate
		c.Screen(&r, 1)
		if off := math.Abs(r.Hz - player); r.Hz > 0 && now < s.playsTo && off > 3*r.SigmaHz && off > 0.3*dsp.Cent*player {
			misleading += float64(hop) / rate
		}
		from := max(s.playsFrom+0.2, s.judgedFrom)
		switch plays := now > from && now < s.playsTo; {
		case r.State != estimator.StateTone, now < from && now > s.playsFrom, now > s.playsTo && now < s.playsTo+0.1:
		case plays && math.Abs(dsp.Cents(r.Hz/player)) < 1.5:
			right += hop / (rate * (s.playsTo - from))
		default:
			wrong += float64(hop) / rate
		}
	}
	return right, wrong, misleading
}

func TestTheReadingIsThePlayersAndNeverTheDrones(t *testing.T) {
	for i, s := range []room{
		{hz: 440, cents: 10, gain: 1, playsFrom: 2, playsTo: 5},
		{hz: 440, cents: -4, gain: 0.4, playsFrom: 2, playsTo: 5, drift: 80e-6},
		{hz: 110, cents: 6, gain: 2, decay: 0.5, playsFrom: 2, playsTo: 5, drift: -100e-6},
		{hz: 196, cents: 0, gain: 2, decay: 0.5, playsFrom: 2, playsTo: 5},
		{hz: 330, cents: -7, gain: 0.05, playsFrom: 2, playsTo: 5, drift: 30e-6},
		{hz: 220, cents: 700, gain: 0.5, playsFrom: 2, playsTo: 5},
		{hz: 220, cents: 386, gain: 0.5, playsTo: 5, judgedFrom: 0.7},
		{hz: 440, cents: 12, gain: 1, playsTo: 7, judgedFrom: 2.5},
	} {
		t.Run(fmt.Sprintf("%+v", s), func(t *testing.T) {
			t.Parallel()
			if right, wrong, _ := s.listen(t, rand.New(rand.NewPCG(uint64(i), 1))); right < 0.95 || wrong > 0.05 {
				t.Errorf("right for %.0f%%, and wrong for %.2f s", 100*right, wrong)
			}
		})
	}
}

func TestANoteBesideADroneThatWasNeverAloneHasNoFalseDigits(t *testing.T) {
	for i, cents := range []float64{10, -15, 25} {
		s := room{hz: 440, cents: cents, gain: 1, playsTo: 7, judgedFrom: 2.5, drift: float64(i-1) * 80e-6}
		if right, _, misleading := s.listen(t, rand.New(rand.NewPCG(uint64(i), 2))); right < 0.95 || misleading > 0.1 {
			t.Errorf("%+v: right for %.0f%%, and further off than its σ allows for %.2f s", s, 100*right, misleading)
		}
	}
}

func TestItLearnsARoomThatHasChanged(t *testing.T) {
	if _, wrong, _ := (room{hz: 330, movedAt: 3, drift: 50e-6}).listen(t, rand.New(rand.NewPCG(1, 1))); wrong > 0.5 {
		t.Errorf("the drone was read for %.2f s", wrong)
	}
}

func TestCancellingAllocatesNothing(t *testing.T) {
	c, frames := NewCanceller(func() float64 { return 55 }, rate, 2), make([]float32, rate/2)
	n := testing.AllocsPerRun(5, func() {
		c.Filter(frames, 0)
		c.Screen(&estimator.Reading{State: estimator.StateTone}, 2)
	})
	if n > 0 {
		t.Errorf("%g allocations", n)
	}
}
