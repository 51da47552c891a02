//go:build platforms

package platforms

import (
	"encoding/json"
	"image/png"
	"os"
	"strings"
	"testing"

	"github.com/nift/nift/internal/dev/soundtest"
)

func TestEachProgramAppendsToALog(t *testing.T) {
	forEachProgram(t, func(t *testing.T, p program) {
		p.output(t, "gen", "--freq", "1kHz", "--duration", "3s", "tone.wav")
		monitor := []string{"monitor", "--append", "--output", "gates.csv", "tone.wav"}
		p.output(t, monitor...)
		first := read(t, "gates.csv")
		const cut = "a row that was cut short"
		check(t, os.WriteFile("gates.csv", []byte(first+cut), 0o600))
		p.output(t, monitor...)
		both := read(t, "gates.csv")
		gates := len(parse(t, first)) - 1
		if gates < 2 || !strings.HasPrefix(both, first) || len(parse(t, both))-1 != 2*gates || strings.Contains(both, cut) {
			t.Errorf("the first run wrote\n%s\nand the second left\n%s", first, both)
		}
	})
}

func TestEachProgramDrawsAPlot(t *testing.T) {
	forEachProgram(t, func(t *testing.T, p program) {
		p.output(t, "gen", "--freq", "A3,E4", "tone.wav")
		p.output(t, "track", "--plot", "plot.svg", "tone.wav")
		if svg := read(t, "plot.svg"); !strings.Contains(svg, ">A3<") || !strings.Contains(svg, "</svg>") {
			t.Errorf("the plot is %.500s", svg)
		}
		check(t, os.WriteFile("plot.png", []byte("an older plot"), 0o600))
		p.output(t, "track", "--force", "--plot", "plot.png", "tone.wav")
		_, err := png.Decode(strings.NewReader(read(t, "plot.png")))
		check(t, err)
	})
}

func TestEachProgramLocksItsLogAndReplacesAResultOnlyAtTheEnd(t *testing.T) {
	forEachProgram(t, func(t *testing.T, p program) {
		const older = "an older summary"
		check(t, os.WriteFile("run.json", []byte(older), 0o600))
		first := p.start(t, soundtest.Absent(t), "monitor", "--raw", "f32le", "--rate", "8000", "--channels", "1",
			"--force", "--output", "gates.csv", "--summary", "run.json", "-")
		_, err := first.stdin.Write(make([]byte, 4*8000)) // a second of silence
		check(t, err)
		first.await("gates.csv", holds("time_s"))

		second := p.start(t, soundtest.Absent(t), "monitor", "--demo", "--append", "--output", "gates.csv")
		if code, said := second.exitCode(), read(t, second.stderr); code != 1 || !strings.Contains(said, "another run") {
			t.Errorf("a second run exited %d, and said: %s", code, said)
		}
		if summary := read(t, "run.json"); summary != older {
			t.Errorf("during the run, the summary is %q", summary)
		}

		check(t, first.stdin.Close())
		first.succeed()
		if summary := read(t, "run.json"); !json.Valid([]byte(summary)) {
			t.Errorf("after the run, the summary is %q", summary)
		}
		if files, err := os.ReadDir("."); err != nil || len(files) != 2 {
			t.Errorf("the run left %v, %v", files, err)
		}
	})
}
