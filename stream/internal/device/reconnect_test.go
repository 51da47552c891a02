package device

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nift/nift/internal/support/rescue"
)

func TestTheSameDeviceIsFoundAgain(t *testing.T) {
	alsa := func(index int, name string) Device {
		return Device{Index: index, Name: name, HostAPI: "ALSA", Inputs: 2}
	}
	usb, moved, other := alsa(1, "UMC: Audio (hw:1,0)"), alsa(3, "UMC: Audio (hw:2,0)"), alsa(1, "UMC: Audio (hw:1,1)")
	id := identify([]Device{usb, other}, usb)
	if got, err := id.find([]Device{other, moved}); got != moved {
		t.Errorf("found %+v, %v", got, err)
	}
	id = identify([]Device{usb, moved}, usb)
	if got, err := id.find([]Device{moved, alsa(0, "default")}); !errors.Is(err, ErrNoDevice) {
		t.Errorf("settled for %+v", got)
	}
}

func TestReconnectWaitsAndChecksTheRate(t *testing.T) {
	for rate, want := range map[float64]string{48000: "", 44100: "came back at 44100 Hz", 0: "deadline"} {
		synctest.Test(t, func(t *testing.T) {
			opens := 0
			src, err := startCapture(request{}, func(c request, dir direction) (*port, error) {
				opens++
				switch {
				case opens == 1:
					return fakeDevice(48000, 2, func(callback) {}, func() {})(c, dir)
				case opens < 5 || rate == 0:
					return nil, ErrNoDevice
				}
				return fakeDevice(rate, c.Channels, func(callback) {}, func() {})(c, dir)
			})
			if err != nil {
				t.Fatal(err)
			}
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			defer cancel()
			again, err := src.Reconnect(ctx)
			if want == "" && (err != nil || again.Info() != src.Info()) ||
				want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
				t.Errorf("back at %g Hz: %v", rate, err)
			}
			if err == nil && again.config.again == &src.device {
				t.Error("the new source keeps the old one, and its ring, alive")
			}
		})
	}
}

func TestSoundThatPiledUpInAPauseIsLost(t *testing.T) {
	const rate, frames, period = 1000, 10, 10 * time.Millisecond
	p, now := gapMeter{rate: rate}, time.Duration(0)
	var total int64
	call := func(after time.Duration, gap bool) bool {
		now += after
		keep, lost := p.next(now, frames, gap)
		total += lost
		if keep {
			total += frames
		}
		return keep
	}
	if !call(period, false) || !call(500*time.Millisecond, true) || total != 510 {
		t.Fatalf("%d frames at %v, after an overflow", total, now)
	}
	now += time.Minute
	for i := range 1000 {
		if call(period/20, false) {
			t.Fatalf("buffer %d of the pile was kept", i)
		}
	}
	for i := 0; !call(period, false); i++ {
		if i > 50 {
			t.Fatal("it never catches up")
		}
	}
	if total != now.Milliseconds() {
		t.Errorf("%d frames are accounted for in %v", total, now)
	}
}

func TestPanicsOnOurGoroutinesBecomeErrors(t *testing.T) {
	var call callback
	src, err := startCapture(request{}, fakeDevice(8, 1, func(cb callback) { call = cb }, func() {}))
	if err != nil {
		t.Fatal(err)
	}
	src.writer = nil
	call(make([]float32, 1), false)
	_, inCallback := src.Read(make([]float32, 1))
	turn := newSerializer()
	defer close(turn)
	inLibrary := turn.run(time.Hour, func() error { panic("a bug") }, nil)
	for place, err := range map[string]error{"callback": inCallback, "library": inLibrary} {
		if _, ok := errors.AsType[*rescue.PanicError](err); !ok {
			t.Errorf("in the %s: %v", place, err)
		}
	}
}
