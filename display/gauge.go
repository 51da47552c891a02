package display

import (
	"math"
	"strings"
)

const (
	needleCents = 50  // each way; beyond it the next note is nearer
	meterFloor  = -80 // dBFS at the meter's left end, where pitch ends by default
)

// needle draws a scale of cents, with the needle on it if shown, and the
// labels that go under it.
func needle(width int, cents float64, shown bool) (scale, labels string) {
	half := (width - 1) / 2
	cell := func(cents float64) int {
		return half + int(math.Round(max(-1, min(1, cents/needleCents))*float64(half)))
	}
	cells := strings.Split(strings.Repeat("─", 2*half+1), "")
	cells[0], cells[2*half] = "├", "┤"
	cells[cell(-needleCents/2)], cells[cell(needleCents/2)], cells[half] = "┬", "┬", "┼"
	if shown {
		style := off
		if math.Abs(cents) <= inTuneCents {
			style = good
		}
		cells[cell(cents)] = style.Render("█")
	}
	const low, high = "-50", "+50"
	if half > len(low) {
		space := strings.Repeat(" ", half-len(low))
		labels = faint.Render(low + space + "0" + space + high)
	}
	return strings.Join(cells, ""), labels
}

// meter draws a level as a bar that is full at 0 dBFS.
func meter(width int, db float64) string {
	if width < 1 {
		return ""
	}
	lit := int(math.Round(max(0, min(1, 1-db/meterFloor)) * float64(width)))
	return strings.Repeat("■", lit) + faint.Render(strings.Repeat("·", width-lit))
}
