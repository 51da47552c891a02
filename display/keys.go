package display

import (
	"slices"
	"strings"

	"github.com/nift/nift/internal/tuner/control"
)

// A binding ties keys to an action, and has a line in the help.
type binding struct {
	action      control.Action
	on, back    []string
	label, help string
}

var tunerKeys = []binding{
	{control.SoundNote, []string{"p", "space"}, nil, "p", "sound the note aimed for"},
	{control.ToggleDrone, []string{"d"}, nil, "d", "hold it as a drone, or stop"},
	{control.ToggleSinger, []string{"v"}, nil, "v", "singer's view, or back"},
	{control.ToggleStrum, []string{"a"}, nil, "a", "all the strings at once, or back"},
	{control.ToggleGuide, []string{"g"}, nil, "g", "go string by string, or stop"},
	{control.ChangeA4, []string{"+", "=", "up"}, []string{"-", "down"}, "+ -", "raise or lower A4 by 1 Hz"},
	{control.ChangeStrings, []string{"s"}, []string{"S"}, "s S", "next or previous string preset"},
	{control.LockString, strings.Split("123456789", ""), nil, "1-9", "lock on that string, or unlock"},
	{control.ToggleLock, []string{"enter"}, nil, "enter", "lock on the note or piano key, or unlock"},
	{control.StepLock, []string{"right"}, []string{"left"}, "← →", "lock on the next string, note or key"},
	{control.ChangeThreshold, []string{"l"}, []string{"L"}, "l L", "raise or lower the level threshold"},
	{control.ChangeCapo, []string{"c"}, []string{"C"}, "c C", "capo up or down a fret"},
	{control.ChangeTemperament, []string{"t"}, []string{"T"}, "t T", "temperament"},
	{control.ChangeRoot, []string{"r"}, []string{"R"}, "r R", "root of the temperament"},
	{control.ChangeKey, []string{"k"}, []string{"K"}, "k K", "key of a transposing instrument"},
	{control.ChangeNames, []string{"n"}, []string{"N"}, "n N", "sharps, flats, solfege or German names"},
	{control.ChangeWidth, []string{"w"}, []string{"W"}, "w W", "widen or narrow what counts as in tune"},
	{control.Reset, []string{"0"}, nil, "0", "back to the settings at the start"},
}

var monitorKeys = []binding{
	{control.Reset, []string{"r", "R"}, nil, "r", "start the statistics and plots afresh"},
	{control.NewVerdict, []string{"v", "V"}, nil, "v", "start those and the verdict afresh"},
	{control.ChangeGate, []string{"+", "=", "up"}, []string{"-", "down"}, "+ -", "longer or shorter gate"},
}

func requestFor(bindings []binding, key string) (control.Request, bool) {
	for _, b := range bindings {
		if i := slices.Index(b.on, key); i >= 0 {
			if b.action != control.LockString {
				i = 0
			}
			return control.Request{Action: b.action, By: i + 1}, true
		}
		if slices.Contains(b.back, key) {
			return control.Request{Action: b.action, By: -1}, true
		}
	}
	return control.Request{}, false
}

// A help is what a view says of itself when asked.
type help struct {
	keys  []binding
	notes []string
	// state is shown with the keys, so that their effect can be seen.
	state []span
}

func (h help) draw(c *canvas) {
	const width, labelWidth = 64, 7
	line := func(rank int, label, text string, s style) band {
		return band{rank: rank, least: 1, draw: func(b box) {
			b.text(0, 0, label, bold)
			b.text(labelWidth, 0, text, s)
		}}
	}
	bands := []band{{rank: 2, least: 1, draw: func(b box) { heading(b, "keys") }}}
	for _, k := range h.keys {
		bands = append(bands, line(1, k.label, k.help, normal))
	}
	bands = append(bands, line(0, "?", "close this help", normal), line(0, "q", "quit", normal), band{rank: 3, least: 1})
	if len(h.state) > 0 {
		bands = append(bands, band{rank: 2, least: 1, draw: func(b box) { b.fields(h.state...) }}, band{rank: 3, least: 1})
	}
	for _, note := range h.notes {
		bands = append(bands, band{rank: 4, least: 1, draw: func(b box) { b.text(0, 0, note, normal) }})
	}
	stack(page(c).middle(width), bands)
}
