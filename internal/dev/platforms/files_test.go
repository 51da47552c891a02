//go:build platforms

package platforms

import (
	"image/png"
	"os"
	"strings"
	"testing"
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
