package pipeline

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/go-audio/audio"
	"pgregory.net/rapid"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/stream"
)

const (
	testRate     = 8000
	testChannels = 3
)

// cutSource delivers the given blocks of a signal whose channels are a sine
// at 1000 Hz, and the I and Q of -440 Hz.
type cutSource struct {
	blocks []stream.Block
	frame  int64
}

func (*cutSource) Info() stream.Info { return stream.Info{Rate: testRate, Channels: testChannels} }
func (*cutSource) Close() error      { return nil }

func (s *cutSource) Read(buf *audio.Float32Buffer) (stream.Block, error) {
	if len(s.blocks) == 0 {
		return stream.Block{}, io.EOF
	}
	block := s.blocks[0]
	s.blocks, s.frame = s.blocks[1:], s.frame+block.Lost
	for i := range block.Frames {
		turn := 2 * math.Pi * float64(s.frame) / testRate
		q, in := math.Sincos(-440 * turn)
		copy(buf.Data[i*testChannels:], []float32{float32(math.Sin(1000 * turn)), float32(in), float32(q)})
		s.frame++
	}
	return block, nil
}

func hops(t rapid.TB, c Config, blocks ...stream.Block) []Hop {
	t.Helper()
	p, err := New(&cutSource{blocks: blocks}, c)
	if err != nil {
		t.Fatal(err)
	}
	var all []Hop
	err = p.Run(context.Background(), func(h *Hop) error {
		kept := *h
		kept.Samples = slices.Clone(h.Samples)
		all = append(all, kept)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestHopsDoNotDependOnBlocks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := Config{
			Hop: rapid.IntRange(1, 200).Draw(t, "hop"), Channel: rapid.IntRange(1, 2).Draw(t, "channel"),
			IQ: rapid.Bool().Draw(t, "iq"),
		}
		var blocks []stream.Block
		total := 0
		for _, n := range rapid.SliceOfN(rapid.IntRange(1, 300), 1, 10).Draw(t, "cuts") {
			blocks, total = append(blocks, stream.Block{Frames: n}), total+n
		}
		cut, whole := hops(t, c, blocks...), hops(t, c, stream.Block{Frames: total})
		same := func(a, b Hop) bool { return a.Reading == b.Reading && slices.Equal(a.Samples, b.Samples) }
		if len(cut) != total/c.Hop || !slices.EqualFunc(cut, whole, same) {
			t.Fatalf("%d hops of %d frames differ from the %d of one block", len(cut), total, len(whole))
		}
	})
}

func TestChannelsAndDuration(t *testing.T) {
	for hz, c := range map[float64]Config{1000: {}, 440: {Channel: 3}, -440: {Channel: 2, IQ: true}} {
		c.Duration = 500 * time.Millisecond
		all := hops(t, c, stream.Block{Frames: testRate})
		last := all[len(all)-1]
		if len(all) != 100 || math.Abs(last.Reading.Hz-hz) > 0.01 || slices.Max(last.Samples) < 0.98 {
			t.Errorf("%d hops end in %+v with peak %g, want 100 and %g Hz", len(all), last.Reading, slices.Max(last.Samples), hz)
		}
	}
	for _, c := range []Config{{Channel: 4}, {Channel: 3, IQ: true}} {
		if _, err := New(new(cutSource), c); err == nil {
			t.Errorf("%+v is accepted on three channels", c)
		}
	}
}

func TestGapsAreReportedWhereTheyFall(t *testing.T) {
	type summary struct {
		time, lost int64
		samples    int
		gap        bool
	}
	var got []summary
	blocks := []stream.Block{{Frames: 130}, {Lost: 7, Frames: 100}, {Lost: 5, Frames: 150}}
	for _, h := range hops(t, Config{Hop: 100}, blocks...) {
		got = append(got, summary{
			h.Reading.Samples, h.Lost, len(h.Samples), h.Reading.State == estimator.StateGap,
		})
	}
	want := []summary{
		{100, 0, 100, false}, {137, 7, 30, true}, {237, 0, 100, false}, {242, 5, 0, true}, {342, 0, 100, false},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRunEndsWithItsContext(t *testing.T) {
	source, err := stream.NewGenerator(stream.Signal{Rate: testRate, Hz: 440})
	if err != nil {
		t.Fatal(err)
	}
	p, err := New(stream.Paced(source), Config{})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := p.Run(ctx, func(*Hop) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("Run returned %v", err)
	}
}

func TestBlocksDoNotAllocate(t *testing.T) {
	for _, c := range []Config{{}, {Channel: 2, IQ: true}} {
		source := &cutSource{blocks: slices.Repeat([]stream.Block{{Lost: 1, Frames: 999}}, 11)}
		p, err := New(source, c)
		if err != nil {
			t.Fatal(err)
		}
		if n := testing.AllocsPerRun(10, func() {
			block, _ := source.Read(&p.buf)
			_ = p.take(block, func(*Hop) error { return nil })
		}); n != 0 {
			t.Errorf("%+v: %g allocations a block", c, n)
		}
	}
}

// idleSource and idleTracker do nothing, to show the pipeline's own cost.
type idleSource struct{ cutSource }

func (*idleSource) Info() stream.Info { return stream.Info{Rate: testRate, Channels: 2} }

type idleTracker struct{}

func (idleTracker) Write([]float32)         {}
func (idleTracker) SetSilenceDB(float64)    {}
func (idleTracker) Gap(int64)               {}
func (idleTracker) Read() estimator.Reading { return estimator.Reading{} }

func BenchmarkStereoBlock(b *testing.B) {
	p, err := New(new(idleSource), Config{Hop: 256})
	if err != nil {
		b.Fatal(err)
	}
	p.stage.(*lane).tracker = idleTracker{}
	block := stream.Block{Frames: readSamples / 2}
	for b.Loop() {
		_ = p.take(block, func(*Hop) error { return nil })
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*block.Frames), "ns/frame")
}
