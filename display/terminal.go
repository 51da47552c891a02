package display

import (
	"bytes"
	"os"
	"slices"
	"strconv"
	"sync"

	"github.com/charmbracelet/x/ansi"
)

// A terminal is shared by Bubble Tea, which sets its modes and reads its keys,
// and by our own painting. Bubble Tea's renderer would parse each frame back
// into cells, which takes more time than all the rest of the program.
type terminal struct {
	file *os.File
	// disturbed is signalled when Bubble Tea has written, and so may have
	// cleared the screen.
	disturbed chan struct{}

	mu    sync.Mutex
	ours  bool   // the alternate screen is showing
	shown []cell // what is on it, or nothing if that is not known
	width int    // of shown
	text  []byte
}

// These four make a terminal what Bubble Tea takes for one.

func (t *terminal) Fd() uintptr                { return t.file.Fd() }
func (t *terminal) Read(p []byte) (int, error) { return t.file.Read(p) }
func (t *terminal) Close() error               { return nil }

func (t *terminal) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	enter := bytes.LastIndex(p, []byte(ansi.SetModeAltScreenSaveCursor))
	if leave := bytes.LastIndex(p, []byte(ansi.ResetModeAltScreenSaveCursor)); enter != leave {
		t.ours = enter > leave
	}
	t.shown = t.shown[:0]
	select {
	case t.disturbed <- struct{}{}:
	default:
	}
	return t.file.Write(p)
}

// paint makes the screen show c, in one write of only the cells that differ.
func (t *terminal) paint(c *canvas) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.ours {
		return nil
	}
	if t.width != c.width || len(t.shown) != len(c.cells) {
		t.shown = t.shown[:0]
	}
	t.text = c.appendChanges(t.text[:0], t.shown)
	t.shown, t.width = append(t.shown[:0], c.cells...), c.width
	if len(t.text) == 0 {
		return nil
	}
	_, err := t.file.Write(t.text)
	return err
}

// appendChanges appends what turns a screen of the cells shown into c. With
// none given, it writes every cell. It never clears, so nothing flickers.
func (c *canvas) appendChanges(b []byte, shown []cell) []byte {
	const worthMoving = 8 // unchanged cells; moving past fewer saves no bytes
	for y := range c.height {
		row := c.row(y)
		if len(shown) == 0 {
			b = appendCells(appendMove(b, 0, y), row)
			continue
		}
		old := shown[y*c.width:][:c.width]
		if slices.Equal(row, old) {
			continue
		}
		for x := 0; x < len(row); x++ {
			if row[x] == old[x] {
				continue
			}
			from, last := x, x
			for ; x < len(row) && x-last <= worthMoving; x++ {
				if row[x] != old[x] {
					last = x
				}
			}
			x = last
			b = appendCells(appendMove(b, from, y), row[from:last+1])
		}
	}
	return b
}

func appendMove(b []byte, x, y int) []byte {
	b = strconv.AppendInt(append(b, "\x1b["...), int64(y+1), 10)
	return append(strconv.AppendInt(append(b, ';'), int64(x+1), 10), 'H')
}
