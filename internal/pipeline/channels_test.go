package pipeline

import (
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/go-audio/audio"
	"pgregory.net/rapid"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/dsp"
	"github.com/nift/nift/stream"
)

const soundRate = 48000

// A voice gives the sample at a time in seconds.
type voice func(t float64) float64

func silence(float64) float64 { return 0 }

// note sounds between two times.
func note(hz, size, from, to float64) voice {
	return func(t float64) float64 {
		if t < from || t >= to {
			return 0
		}
		return size * math.Sin(2*math.Pi*hz*(t-from))
	}
}

func steady(hz, size float64) voice { return note(hz, size, 0, math.Inf(1)) }

func hiss(size float64, seed uint64) voice {
	random := rand.New(rand.NewPCG(seed, 0))
	return func(float64) float64 { return size * random.NormFloat64() }
}

func mix(voices ...voice) voice {
	return func(t float64) (sum float64) {
		for _, v := range voices {
			sum += v(t)
		}
		return sum
	}
}

// A tape delivers its frames in blocks of at most cut, and then its end.
type tape struct {
	samples       []float32
	channels, cut int
	lostEvery     int // blocks; 0 for never
	reads         int
	end           error
}

func record(seconds float64, voices ...voice) tape {
	t := tape{channels: len(voices), cut: readSamples, end: io.EOF}
	for i := range int(seconds * soundRate) {
		for _, v := range voices {
			t.samples = append(t.samples, float32(v(float64(i)/soundRate)))
		}
	}
	return t
}

func (t *tape) Info() stream.Info { return stream.Info{Rate: soundRate, Channels: t.channels} }
func (*tape) Close() error        { return nil }

func (t *tape) Read(buf *audio.Float32Buffer) (stream.Block, error) {
	if len(t.samples) == 0 {
		return stream.Block{}, t.end
	}
	n := copy(buf.Data[:min(len(buf.Data), t.cut*t.channels)], t.samples)
	t.samples = t.samples[n:]
	block := stream.Block{Frames: n / t.channels, Arrived: time.Now()}
	t.reads++
	if t.lostEvery > 0 && t.reads%t.lostEvery == 0 {
		block.Lost = 7
	}
	return block, nil
}

type row struct {
	estimator.Reading
	channel int
	lost    int64
}

func (t tape) rows(tb rapid.TB, c Config) []row {
	tb.Helper()
	all, err := t.run(c)
	if err != nil {
		tb.Fatal(err)
	}
	return all
}

func (t tape) run(c Config) (all []row, err error) {
	p, err := New(&t, c)
	if err != nil {
		return nil, err
	}
	err = p.Run(context.Background(), func(h *Hop) error {
		all = append(all, row{h.Reading, h.Channel, h.Lost})
		return nil
	})
	return all, err
}

func TestEachOfAllChannelsIsAsIfAlone(t *testing.T) {
	sound := record(0.2, steady(440, 0.5), hiss(0.1, 1), note(110, 0.1, 0.05, 1), silence, steady(3000, 0.9))
	rapid.Check(t, func(t *rapid.T) {
		sound.cut, sound.lostEvery = rapid.IntRange(500, 7000).Draw(t, "cut"), rapid.IntRange(0, 4).Draw(t, "gaps")
		hop, channel := rapid.IntRange(50, 1000).Draw(t, "hop"), rapid.IntRange(1, sound.channels).Draw(t, "channel")
		batch := rapid.Bool().Draw(t, "batch")
		all := sound.rows(t, Config{Channel: AllChannels, Hop: hop, Batch: batch})
		alone := sound.rows(t, Config{Channel: channel, Hop: hop})
		if len(all) != len(alone)*sound.channels {
			t.Fatalf("%d rows, against %d for one channel", len(all), len(alone))
		}
		for i, want := range alone {
			if got := all[i*sound.channels+channel-1]; got != want {
				t.Fatalf("hop %d is %+v, want %+v", i, got, want)
			}
		}
	})
}

func TestBatchesChangeNoRow(t *testing.T) {
	sound := record(6, steady(440, 0.5), note(110, 0.1, 0.05, 5))
	sound.end = io.ErrUnexpectedEOF // the rows before a failure still come
	batched, err := sound.run(Config{Channel: AllChannels, Batch: true})
	plain, _ := sound.run(Config{Channel: AllChannels})
	if !errors.Is(err, sound.end) || len(plain) != 2400 || !slices.Equal(batched, plain) {
		t.Errorf("%d rows and %v, against %d", len(batched), err, len(plain))
	}
}

func TestBestChannel(t *testing.T) {
	guitar := func() voice { return mix(note(110, 0.1, 1, 1.5), note(220, 0.05, 7, 8)) }
	bang := hiss(1, 3)
	var left, right []voice
	for i := range 4 {
		left = append(left, note(330, 0.3, float64(2*i), float64(2*i)+0.9))
		right = append(right, note(440, 0.3, float64(2*i+1), float64(2*i)+1.9))
	}
	for name, c := range map[string]struct {
		voices []voice
		path   []int // the channels of the rows, without repeats
		hz     float64
	}{
		"right only":     {[]voice{silence, steady(440, 0.01)}, []int{2}, 440},
		"antiphase":      {[]voice{steady(440, 0.5), steady(440, -0.5)}, []int{1}, 440},
		"two tones":      {[]voice{steady(25, 0.3), steady(5000, 0.5)}, []int{1}, 25},
		"crosstalk":      {[]voice{steady(440, 0.001), steady(440, 0.5)}, []int{1, 2}, 440},
		"offset on 1":    {[]voice{func(float64) float64 { return 0.5 }, steady(440, 0.01)}, []int{2}, 440},
		"hiss on 1":      {[]voice{hiss(0.003, 1), mix(hiss(0.003, 2), guitar())}, []int{1, 2}, 220},
		"loud hiss on 1": {[]voice{hiss(0.2, 1), guitar()}, []int{1, 2}, 220},
		"hum on 1":       {[]voice{steady(50, 0.003), guitar()}, []int{1, 2}, 220},
		"hum on 2":       {[]voice{guitar(), steady(50, 0.003)}, []int{2, 1}, 220},
		"a bang on 2": {
			[]voice{steady(440, 0.01), func(t float64) float64 { return note(1, 1, 1, 1.1)(t) * bang(t) }}, []int{1}, 440,
		},
		"not numbers on 1": {[]voice{func(float64) float64 { return math.NaN() }, steady(440, 0.1)}, []int{2}, 440},
		"by turns":         {[]voice{mix(mix(left...), note(330, 0.3, 7, 8)), mix(right...)}, []int{1}, 330},
		"the cable moves":  {[]voice{note(110, 0.1, 0, 1), note(220, 0.1, 5, 8)}, []int{1, 2}, 220},
		"the last of 5 inputs": {
			[]voice{hiss(0.001, 1), hiss(0.001, 2), silence, hiss(0.001, 3), guitar()}, []int{1, 5}, 220,
		},
	} {
		t.Run(name, func(t *testing.T) {
			sound := record(8, c.voices...)
			all := sound.rows(t, Config{Channel: BestChannel})
			var path []int
			for _, r := range all {
				path = append(path, r.channel)
			}
			last := all[len(all)-1]
			path = slices.Compact(path)
			if !slices.Equal(path, c.path) || math.Abs(last.Hz/c.hz-1) > 0.001 || last.Samples != 8*soundRate {
				t.Errorf("the channels are %v, and the last row is %+v", path, last)
			}
			sound.cut, sound.samples = 101, sound.samples[:sound.channels*soundRate*6/5]
			if start := sound.rows(t, Config{Channel: BestChannel}); !slices.Equal(start, all[:len(start)]) {
				t.Error("the rows depend on the blocks, or on later sound")
			}
		})
	}
}

func TestAnOnsetOnAnotherChannelLocksAsFast(t *testing.T) {
	for _, hz := range []float64{30, 110, 1000} {
		for name, other := range map[string]voice{"silence": silence, "hiss": hiss(0.0003, 1)} {
			sound := record(0.05+1/hz, other, note(hz, 0.5, 0.05, 1))
			lock := func(channel int) (cycles float64) {
				for _, r := range sound.rows(t, Config{Channel: channel, Hop: 1}) {
					if math.Abs(dsp.Cents(r.Hz/hz)) > 5 {
						cycles = (float64(r.Samples+1)/soundRate - 0.05) * hz
					}
				}
				return cycles
			}
			if chosen, named := lock(BestChannel), lock(2); chosen > max(named+0.05, 0.25) {
				t.Errorf("%g Hz beside %s locks in %.3f cycle, and in %.3f with its channel named", hz, name, chosen, named)
			}
		}
	}
}

func TestAnOutageIsOneGap(t *testing.T) {
	first, second := record(0.1, steady(440, 0.5)), record(0.1, steady(660, 0.5))
	first.end = stream.ErrStalled
	if _, err := first.run(Config{}); !errors.Is(err, stream.ErrStalled) {
		t.Errorf("with no reconnection: %v", err)
	}
	all := first.rows(t, Config{
		Reconnect: func(context.Context, stream.Source) (stream.Source, error) { return &second, nil },
	})
	if len(all) != 41 || all[20].State != estimator.StateGap || all[40].Samples != 9600+all[20].lost ||
		math.Round(all[21].Hz) != 660 {
		t.Errorf("the rows are %+v", all)
	}
	all, err := first.run(Config{Duration: 150 * time.Millisecond,
		Reconnect: func(ctx context.Context, _ stream.Source) (stream.Source, error) {
			<-ctx.Done()
			return nil, ctx.Err()
		}})
	last := all[len(all)-1]
	if !errors.Is(err, stream.ErrStalled) || last.State != estimator.StateGap || last.Samples != 7200 {
		t.Errorf("an outage past the duration ends in %+v, %v", last, err)
	}
}

func TestTheThresholdCanChangeDuringARun(t *testing.T) {
	for _, channel := range []int{1, BestChannel, AllChannels} {
		sound := record(0.4, steady(440, 0.01), steady(440, 0.01))
		p, err := New(&sound, Config{Channel: channel})
		if err != nil {
			t.Fatal(err)
		}
		var states []estimator.State
		err = p.Run(t.Context(), func(h *Hop) error {
			states = append(states, h.Reading.State)
			if h.Reading.State == estimator.StateTone {
				p.SetSilenceDB(-30)
			}
			return nil
		})
		if err != nil || !slices.Contains(states, estimator.StateTone) || states[len(states)-1] != estimator.StateSilent {
			t.Errorf("channel %d: the states were %v, and the error %v", channel, states, err)
		}
	}
}
