package cli

import (
	"fmt"
	"os"
	"strings"
	"time"
)

// progressLogPeriod is the time between reports of progress that cannot replace
// each other, and so must be few.
const progressLogPeriod = 10 * time.Second

// A progressLine shows on standard error how far a benchmark has come.
type progressLine struct {
	app  *app
	name string
	live bool // standard error is a terminal
	last time.Time
}

func (a *app) newProgressLine(name string) *progressLine {
	return &progressLine{app: a, name: name, live: isTerminal(os.Stderr), last: time.Now()}
}

func (p *progressLine) show(done float64) {
	const barCells = 30
	done = min(done, 1)
	switch since := time.Since(p.last); {
	case p.live && since >= progressPeriod:
		p.app.stderr.SetStatus(fmt.Sprintf("%s [%-*s] %3.0f%%",
			p.name, barCells, strings.Repeat("#", int(done*barCells)), 100*done))
	case !p.live && since >= progressLogPeriod:
		p.app.log.Info().Msgf("%s: %.0f%% done", p.name, 100*done)
	default:
		return
	}
	p.last = time.Now()
}
