package osc

import (
	"encoding/binary"
	"math"
	"net"
	"testing"
	"time"

	"github.com/nift/nift/estimator"
	"github.com/nift/nift/internal/music/notes"
	"github.com/nift/nift/internal/music/tuning"
)

func pair(t *testing.T) (*Sender, net.PacketConn) {
	t.Helper()
	receiver, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = receiver.Close() })
	s, err := Dial(receiver.LocalAddr().String())
	if err != nil {
		t.Fatal(err)
	}
	return s, receiver
}

func TestMessagesArePaddedAndTheLastSaysSo(t *testing.T) {
	s, receiver := pair(t)
	standard := tuning.Standard()
	s.Reading(&standard, &estimator.Reading{Hz: 440, LevelDB: -2, State: estimator.StateTone}, 1, 2, 0)
	s.Reading(&standard, &estimator.Reading{LevelDB: -2, State: estimator.StateNoisy}, 1, 1, 40)
	if unsent, err := s.Close(); unsent != 0 || err != nil {
		t.Fatal(unsent, err)
	}
	const head, zero = "/nift/reading\x00\x00\x00,ffsffsi\x00\x00\x00\x00\x3f\x80\x00\x00", "\x00\x00\x00\x00"
	const second = "/nift/time\x00\x00,if\x00\x00\x00\x00\x01" + zero
	_ = receiver.SetDeadline(time.Now().Add(time.Minute))
	for _, want := range []string{
		second,
		head + "\x43\xdc\x00\x00A4\x00\x00" + zero + "\xc0\x00\x00\x00tone" + zero + "\x00\x00\x00\x02",
		second,
		head + zero + "E2\x00\x00" + zero + "\xc0\x00\x00\x00noisy\x00\x00\x00\x00\x00\x00\x01",
		"/nift/end\x00\x00\x00,\x00\x00\x00",
	} {
		got := make([]byte, messageBytes)
		if n, _, err := receiver.ReadFrom(got); err != nil || string(got[:n]) != want {
			t.Errorf("got %q, %v, want %q", got[:n], err, want)
		}
	}
}

func TestAStuckNetworkCostsCountedMessagesAndNoWait(t *testing.T) {
	s, standard := &Sender{queue: make(chan timed, 2)}, tuning.Standard()
	for range 5 {
		s.Reading(&standard, &estimator.Reading{}, 0, 1, 0)
	}
	if s.unsent.Load() != 3 {
		t.Errorf("%d are counted", s.unsent.Load())
	}
}

func TestSendingToNobodyIsNoErrorAndAllocatesNothing(t *testing.T) {
	s, receiver := pair(t)
	_ = receiver.Close()
	standard := tuning.Standard()
	listen, note, reading := s.Notes(standard), &notes.Note{Hz: 440}, &estimator.Reading{Hz: 440}
	if n := testing.AllocsPerRun(100, func() {
		s.Reading(&standard, reading, 0, 1, 0)
		_, _ = listen(notes.Began, note), listen(notes.Ended, note)
	}); n > 0 {
		t.Errorf("%g allocations", n)
	}
	if unsent, err := s.Close(); unsent != 0 || err != nil {
		t.Error(unsent, err)
	}
}

func TestTheTimeIsPreciseAfterAYear(t *testing.T) {
	const year, hop = 365 * 86400, 0.005
	s, standard := &Sender{queue: make(chan timed, 2)}, tuning.Standard()
	s.Reading(&standard, &estimator.Reading{}, year+hop, 1, 0)
	_ = s.Notes(standard)(notes.Ended, &notes.Note{Start: year, End: year + hop})
	for range 2 {
		m := (<-s.queue).time
		whole, fraction := binary.BigEndian.Uint32(m.bytes[m.length-8:]), binary.BigEndian.Uint32(m.bytes[m.length-4:])
		if whole != year || math.Abs(float64(math.Float32frombits(fraction))-hop) > 1e-6 {
			t.Errorf("the message is %q", m.bytes[:m.length])
		}
	}
}
