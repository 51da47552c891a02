//go:build cgo

package stream

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-audio/audio"

	"github.com/nift/nift/internal/dev/soundtest"
)

// patience is reached only by something that is broken, not by something slow.
const patience = time.Minute

func startServer(t *testing.T) *soundtest.Server {
	t.Helper()
	server := soundtest.Start(t)
	server.Setenv()
	return server
}

func mustCapture(t *testing.T, config DeviceConfig) Source {
	t.Helper()
	src, err := Capture(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = src.Close() })
	return src
}

// hear reads until each channel in turn has held a pure tone of the given
// frequency, at half of full scale, for a tenth of a second.
func hear(t *testing.T, src Source, hz ...float64) {
	t.Helper()
	info := src.Info()
	buf := &audio.Float32Buffer{Data: make([]float32, 1024)}
	var window []float32
	for limit := time.Now().Add(patience); time.Now().Before(limit); {
		block, err := src.Read(buf)
		if err != nil {
			t.Fatal(err)
		}
		if age := time.Since(block.Arrived); age < 0 || age > patience {
			t.Fatalf("a block is %v old", age)
		}
		window = append(window, buf.Data[:block.Frames*info.Channels]...)
		frames := len(window) / info.Channels
		if frames < int(info.Rate/10) {
			continue
		}
		pure := true
		for c, f := range hz {
			var sin, cos float64
			for i := range frames {
				s, k := math.Sincos(2 * math.Pi * f * float64(i) / info.Rate)
				sin += s * float64(window[i*info.Channels+c])
				cos += k * float64(window[i*info.Channels+c])
			}
			pure = pure && math.Abs(2*math.Hypot(sin, cos)/float64(frames)-0.5) < 0.002
		}
		if pure {
			return
		}
		window = window[:0]
	}
	t.Fatalf("never heard %v Hz", hz)
}

func TestCaptureHearsEachChannel(t *testing.T) {
	startServer(t).PlayTone(440.5, 1000)
	for _, config := range []DeviceConfig{{}, {Device: "PUL", Channels: 2, Rate: 48000, FramesPerBuffer: 128}} {
		src := mustCapture(t, config)
		if info := src.Info(); !info.Live || info.Channels != 2 || info.Rate != soundtest.Rate {
			t.Fatalf("%+v gave %+v", config, info)
		}
		hear(t, src, 440.5, 1000)
		buf := &audio.Float32Buffer{Data: make([]float32, 4096)}
		if n := testing.AllocsPerRun(50, func() { _, _ = src.Read(buf) }); n != 0 {
			t.Errorf("%v allocations a block, with the callback's", n)
		}
		if err := src.Close(); err != nil {
			t.Error(err)
		}
		if _, err := src.Read(buf); !errors.Is(err, io.EOF) {
			t.Errorf("Read after Close: %v", err)
		}
	}
}

func TestPlayIsHeardUntilCancelled(t *testing.T) {
	startServer(t)
	src := mustCapture(t, DeviceConfig{Rate: soundtest.Rate})
	tone := mustGenerate(t, Signal{Rate: soundtest.Rate, Hz: 997, Amplitude: 0.5})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- Play(ctx, DeviceConfig{Channels: 2}, tone) }()
	hear(t, src, 997, 997)
	cancel()
	if err := <-done; !errors.Is(err, context.Canceled) {
		t.Errorf("Play = %v", err)
	}
	short := mustGenerate(t, Signal{Rate: 44100, Hz: 997, Amplitude: 0.5, Duration: time.Millisecond})
	if err := Play(t.Context(), DeviceConfig{}, short); err != nil {
		t.Errorf("playing to the end: %v", err)
	}
}

func TestServerDeathIsReportedAndSurvived(t *testing.T) {
	server := startServer(t)
	src := mustCapture(t, DeviceConfig{Rate: soundtest.Rate})
	tone := mustGenerate(t, Signal{Rate: soundtest.Rate, Hz: 997, Amplitude: 0.5})
	done := make(chan error, 1)
	go func() { done <- Play(t.Context(), DeviceConfig{}, tone) }()
	hear(t, src, 997)

	server.Kill()
	if _, err := readAll(src, 1024); !errors.Is(err, ErrStalled) {
		t.Errorf("Read = %v", err)
	}
	if err := <-done; !errors.Is(err, ErrStalled) {
		t.Errorf("Play = %v", err)
	}
	if err := src.Close(); err != nil {
		t.Errorf("Close = %v", err)
	}
	if _, err := Capture(DeviceConfig{}); !errors.Is(err, ErrNoDevice) {
		t.Errorf("Capture with no server = %v", err)
	}

	server.Restart()
	server.PlayTone(440.5)
	hear(t, mustCapture(t, DeviceConfig{}), 440.5)
}

// plugIn gives the server's loop another name, which appears as a new device.
func plugIn(t *testing.T, name string) {
	t.Helper()
	path := os.Getenv("ALSA_CONFIG_PATH")
	text, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, append(text, "pcm."+name+" { type pulse }\n"...), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestOnlyTheSearchForALostDeviceSkipsTheEncoder(t *testing.T) {
	startServer(t)
	plugIn(t, "a52")
	// While a device is open, the list is that of the search that found it.
	wantEncoder := func(when string, want bool) {
		t.Helper()
		devices, err := Devices(nil)
		if err != nil || slices.ContainsFunc(devices, func(d Device) bool { return d.Name == "a52" }) != want {
			t.Errorf("%s, the devices are %+v, %v", when, devices, err)
		}
	}
	first := mustCapture(t, DeviceConfig{})
	wantEncoder("at first", true)
	again, err := Reconnect(t.Context(), first)
	if err != nil {
		t.Fatal(err)
	}
	wantEncoder("on reconnecting", false)
	if err := again.Close(); err != nil {
		t.Error(err)
	}
	wantEncoder("afterwards", true)
}

func TestReopeningFromSeveralGoroutines(t *testing.T) {
	startServer(t).PlayTone(440)
	const workers, rounds = 2, 12
	done := make(chan error, workers)
	for range workers {
		go func() {
			var err error
			for i := 0; i < rounds && err == nil; i++ {
				var src Source
				src, err = Capture(DeviceConfig{})
				if err != nil {
					break
				}
				if i%2 == 0 {
					_, err = src.Read(&audio.Float32Buffer{Data: make([]float32, 64)})
				}
				// Close may give up while the other worker has the library.
				if closeErr := src.Close(); !errors.Is(closeErr, ErrStalled) {
					err = errors.Join(err, closeErr)
				}
			}
			done <- err
		}()
	}
	for range workers {
		if err := <-done; err != nil {
			t.Error(err)
		}
	}
}

func TestOnlyThePrivateDevicesAreListed(t *testing.T) {
	startServer(t)
	devices, err := Devices(nil)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, d := range devices {
		names = append(names, d.Name)
		if d.Inputs < 2 || d.Outputs < 2 || d.HostAPI != "ALSA" || d.DefaultInput != (d.Name == "default") {
			t.Errorf("listed %+v", d)
		}
	}
	slices.Sort(names)
	if !slices.Equal(names, []string{"default", "pulse"}) {
		t.Errorf("listed %q", names)
	}
	for want, config := range map[string]DeviceConfig{
		"has no channel 1000": {Channels: 1000},
		"use its own rate":    {Rate: 5e6},
		`"pulse"`:             {Device: "u"},
		"out of range":        {FramesPerBuffer: -1},
	} {
		if _, err := Capture(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %s", config, err, want)
		}
	}
}

func TestTheLibrariesMessagesGoToTheLogAndNotStandardError(t *testing.T) {
	const childKey = "NIFT_TEST_MESSAGES"
	if os.Getenv(childKey) != "" {
		lines := 0
		_, err := Capture(DeviceConfig{Log: func(string) {
			lines++
			if lines == 1 {
				_, _ = os.Stderr.WriteString("ours")
			}
		}})
		if !errors.Is(err, ErrNoDevice) {
			t.Errorf("Capture = %v", err)
		}
		return
	}
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(append(os.Environ(), soundtest.Absent(t).Env()...), childKey+"=1")
	var stderr strings.Builder
	child.Stderr = &stderr
	if out, err := child.Output(); err != nil || stderr.String() != "ours" {
		t.Errorf("standard error has %q: %v\n%s", &stderr, err, out)
	}
}

func TestReconnectSeesNewDevicesWhileASoundPlays(t *testing.T) {
	startServer(t)
	first := mustCapture(t, DeviceConfig{Rate: soundtest.Rate})
	tone := mustGenerate(t, Signal{Rate: soundtest.Rate, Hz: 997, Amplitude: 0.5})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- Play(ctx, DeviceConfig{Channels: 2}, tone) }()
	hear(t, first, 997, 997)

	plugIn(t, "newcomer")
	again, err := Reconnect(t.Context(), first)
	if err != nil {
		t.Fatal(err)
	}
	defer again.Close()
	devices, err := Devices(nil)
	if !slices.ContainsFunc(devices, func(d Device) bool { return d.Name == "newcomer" }) {
		t.Errorf("the devices are still %+v, %v", devices, err)
	}
	for range 2 { // the first may be what the server still had
		hear(t, again, 997, 997)
	}
	cancel()
	if err := <-done; !errors.Is(err, context.Canceled) {
		t.Errorf("Play = %v", err)
	}
}
