package bench

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Delay is a time that a user gave, in seconds or in frames. The zero value is none.
type Delay struct {
	text            string
	seconds, frames float64
}

// delayUnits has each unit before any that it ends with.
var delayUnits = []struct {
	name            string
	seconds, frames float64
}{
	{"frames", 0, 1}, {"frame", 0, 1}, {"samples", 0, 1}, {"sample", 0, 1},
	{"ms", 1e-3, 0}, {"us", 1e-6, 0}, {"µs", 1e-6, 0}, {"s", 1, 0},
}

// ParseDelay reads a number and its unit. It refuses a bare number, since a limit of 10 that was meant as
// milliseconds and read as seconds would pass everything.
func ParseDelay(text string) (Delay, error) {
	for _, unit := range delayUnits {
		number, found := strings.CutSuffix(strings.ToLower(strings.TrimSpace(text)), unit.name)
		v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if found && err == nil && v >= 0 && !math.IsInf(v, 1) {
			return Delay{strings.TrimSpace(text), v * unit.seconds, v * unit.frames}, nil
		}
	}
	return Delay{}, fmt.Errorf("%q is not a delay with its unit, such as 5.3ms or 256frames", text)
}

func (d Delay) String() string { return d.text }

func (d Delay) given() bool { return d.text != "" }

// inFrames returns the delay at a rate, or NaN for none.
func (d Delay) inFrames(rate float64) Figure {
	if !d.given() {
		return Figure(math.NaN())
	}
	return Figure(d.frames + d.seconds*rate)
}

// mostDecimals is the finest that a delay in frames is shown. The tests hold a wire to that.
const mostDecimals = 3

// A precision shows delays with the digits that their standard error leaves certain.
type precision struct {
	standardError Figure // frames
	rate          float64
}

// decimals returns how many a value has whose unit is so many frames.
func (p precision) decimals(unit float64) int {
	doubt := max(float64(p.standardError), math.Pow10(-mostDecimals))
	return int(max(0, math.Floor(math.Log10(unit/doubt)+1e-9)))
}

func fixed(v Figure, decimals int) string {
	scale := math.Pow10(decimals)
	return strconv.FormatFloat(math.Round(float64(v)*scale)/scale+0, 'f', decimals, 64) // adding 0 turns -0 into 0
}

func (p precision) frames(v Figure) string { return fixed(v, p.decimals(1)) }

func (p precision) ms(frames Figure) string {
	return fixed(1000*frames/Figure(p.rate), p.decimals(p.rate/1000))
}

func (p precision) both(frames Figure) string {
	return fmt.Sprintf("%s frames, %s ms", p.frames(frames), p.ms(frames))
}
