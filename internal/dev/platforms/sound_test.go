//go:build platforms

package platforms

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/nift/nift/internal/dev/soundtest"
)

const toneHz = 440.5

// hearsTheTone reports whether several rows of "nift track" in a row are within a thousandth of a hertz of toneHz.
func hearsTheTone(rows string) bool {
	const wanted, toleranceHz = 5, 0.001
	steady := 0
	for row := range strings.Lines(rows) {
		_, rest, _ := strings.Cut(row, ",")
		field, _, _ := strings.Cut(rest, ",")
		steady++
		if hz, err := strconv.ParseFloat(field, 64); err != nil || math.Abs(hz-toneHz) > toleranceHz {
			steady = 0
		}
		if steady == wanted {
			return true
		}
	}
	return false
}

// listen waits until p hears the tone.
func listen(t *testing.T, p program, server *soundtest.Server, args ...string) {
	t.Helper()
	r := p.start(t, server, append([]string{"track", "--hop", "50ms"}, args...)...)
	r.await(r.stdout, hearsTheTone)
}

func TestEachProgramCapturesATone(t *testing.T) {
	forEachProgram(t, func(t *testing.T, p program) {
		server := soundtest.Start(t)
		server.PlayTone(toneHz)
		listen(t, p, server)
	})
}

func TestEachProgramPlaysATone(t *testing.T) {
	forEachProgram(t, func(t *testing.T, p program) {
		server := soundtest.Start(t)
		player := p.start(t, server, "gen", "--freq", "440.5")
		listener := amd64().start(t, server, "track", "--hop", "50ms")
		player.await(listener.stdout, hearsTheTone)
	})
}

func TestWindowsPrefersWASAPIAndCanUseMME(t *testing.T) {
	server := soundtest.Start(t)
	server.PlayTone(toneHz)
	var devices []struct {
		Index, Inputs int
		System        string
		Default       bool `json:"default_input"`
	}
	check(t, json.Unmarshal([]byte(windows().start(t, server, "devices", "--format", "json").succeed()), &devices))
	var mme, preferred string
	for _, d := range devices {
		if d.System == "MME" && d.Inputs > 0 {
			mme = strconv.Itoa(d.Index)
		}
		if d.Default {
			preferred = d.System
		}
	}
	if mme == "" || preferred != "Windows WASAPI" {
		t.Fatalf("the devices are %+v", devices)
	}
	listen(t, windows(), server, "--device", mme, "--rate", strconv.Itoa(soundtest.Rate))
}

func TestADoubleClickOpensTheTuner(t *testing.T) {
	server := soundtest.Start(t)
	server.PlayTone(toneHz)
	r := program{"wine", *explorerPath, *windowsPath}.start(t, server)
	r.await(r.stdout, holds("A4"))
}

func TestAnErrorAfterADoubleClickWaitsForEnter(t *testing.T) {
	r := program{"wine", *explorerPath, *windowsPath}.start(t, soundtest.Absent(t))
	r.await(r.stderr, holds("Press Enter"))
	// The same failure in a terminal does not wait, and its run gives the first one time to end if it were going to.
	typed := windows().start(t, soundtest.Absent(t))
	if code, said := typed.exitCode(), read(t, typed.stderr); code != 1 || strings.Contains(said, "Press Enter") {
		t.Errorf("in a terminal it exited %d, and said: %s", code, said)
	}
	select {
	case <-r.done:
		t.Fatal("the window closed before Enter was pressed")
	default:
	}
	_, err := r.stdin.WriteString("\r\n")
	check(t, err)
	if code, said := r.exitCode(), read(t, r.stderr); code != 1 || !strings.Contains(said, "no sound device") {
		t.Errorf("it exited %d, and said: %s", code, said)
	}
}
