//go:build linux

package e2e

import (
	"strings"
	"testing"

	"github.com/nift/nift/internal/dev/soundtest"
)

func TestTheNeedleFollowsThePlayerAndNotTheDrone(t *testing.T) {
	server := soundtest.Start(t)
	tm := newTerminal(t)
	tune := on(t, server, "tune", "--drone", "C4", "--temperament", "pythagorean", "--output-device", "pulse")
	tm.start(tune)
	listener := startTrack(t, on(t, server, "track"))
	listener.awaitSteady(440.0 * 16 / 27) // the microphone does hear it
	tm.await(`(?s)sounding C4.*listening for you over the tone`)

	stop := server.PlayTone(262.25) // 10 cents above it
	tm.await(`(?s)262\.2\d* Hz.*sharp: tune down`)
	stop()
	tm.await(`(?s)sounding C4 *\n +listening for you`)

	tm.press("d")
	tm.await(`no pitch: all zeros`)
	tm.press("p")
	tm.await(`sounding C4`)
	tm.await(`no pitch: all zeros`)
	tm.press("q")
	tm.finish(tune)
	listener.interrupt()
}

func TestADroneNeedsItsDevice(t *testing.T) {
	out, err := on(t, soundtest.Start(t), "tune", "--drone", "A4", "--output-device", "tuba").CombinedOutput()
	if err == nil || !strings.Contains(string(out), "cannot play the drone") {
		t.Errorf("it ended with %v: %s", err, out)
	}
}
