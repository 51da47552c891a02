// Package chart gathers a run in fixed memory, and draws it as SVG or PNG.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/nift/nift/internal/support/escape"
)

// The size of a picture and its text, in points.
const width, height, margin, textSize = 900, 540, 12, 11

var (
	// The colours are Okabe and Ito's, which are told apart with any colour vision.
	blue, orange, red = rgb(0x0072b2), rgb(0xe69f00), rgb(0xd55e00)
	palette           = []color.Color{blue, red, rgb(0x009e73), rgb(0xcc79a7), orange, rgb(0x56b4e9), color.Black}
	paleOrange, grey  = rgb(0xf7d999), rgb(0xe2e2e2)
)

func rgb(v uint32) color.Color { return color.RGBA{byte(v >> 16), byte(v >> 8), byte(v), 0xff} }

// Check says why a picture cannot have a name.
func Check(path string) error {
	if ext := strings.ToLower(filepath.Ext(path)); ext != ".svg" && ext != ".png" {
		return fmt.Errorf("%q does not say what kind of picture to draw: end it with .svg or .png", path)
	}
	return nil
}

// A Chart is a picture of a run.
type Chart interface{ draw(draw.Canvas) }

// Write draws a chart under a title, in the format that a path's extension names.
func Write(out io.Writer, path, title string, chart Chart) error {
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	style := newPlot("", "").Title.TextStyle
	title = escape.Text(title)
	if strings.EqualFold(filepath.Ext(path), ".png") {
		title = spelledOut(title, style.Font)
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(144))}
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	page = draw.Crop(page, margin, -margin, margin, -margin)
	page.FillText(style, vg.Point{X: page.Center().X, Y: page.Max.Y}, shortened(title))
	chart.draw(draw.Crop(page, 0, 0, 0, -2*textSize))
	var picture bytes.Buffer
	if _, err := canvas.WriteTo(&picture); err != nil {
		return err
	}
	// Few computers have the font that an SVG names. Arial has the same widths.
	const family = `style="font-family:Liberation Sans`
	_, err := out.Write(bytes.ReplaceAll(picture.Bytes(), []byte(family), []byte(family+",Arial,sans-serif")))
	return err
}

// spelledOut replaces each character that a font lacks with its number, as in \u97f3.
func spelledOut(text string, f font.Font) string {
	face := font.DefaultCache.Lookup(f, f.Size).Face
	var b strings.Builder
	for _, r := range text {
		if glyph, err := face.GlyphIndex(nil, r); err == nil && glyph != 0 {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return b.String()
}

// shortened keeps the end of a title that is too long for a picture.
func shortened(title string) string {
	const most = 100
	if runes := []rune(title); len(runes) > most {
		return "…" + string(runes[len(runes)-most:])
	}
	return title
}

// newPlot returns a plot with a grid and the labels of its axes.
func newPlot(x, y string) *plot.Plot {
	p, sans := plot.New(), font.Font{Typeface: "Liberation", Variant: "Sans", Size: textSize}
	p.X.Label.Text, p.Y.Label.Text, p.BackgroundColor = x, y, nil
	p.Title.TextStyle.Font = sans
	p.Legend.TextStyle.Font = sans
	p.X.Label.TextStyle.Font = sans
	p.Y.Label.TextStyle.Font = sans
	sans.Size -= 2
	p.X.Tick.Label.Font, p.Y.Tick.Label.Font, p.Legend.Top = sans, sans, true
	p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks, roundTicks
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color, grid.Vertical.Width, grid.Horizontal.Width = grey, grey, 0.5, 0.5
	p.Add(grid)
	return p
}

// setTime makes a plot's x the seconds up to end. It marks them in a unit that suits, which it names if labelled.
func setTime(p *plot.Plot, end float64, labelled bool) {
	const minute, hour = 60, 3600
	unit, name := 1.0, "s"
	if end > 5*hour {
		unit, name = hour, "h"
	} else if end > 10*minute {
		unit, name = minute, "min"
	}
	p.X.Min, p.X.Max = 0, end
	if end == 0 {
		p.X.Max = 1
	}
	if labelled {
		p.X.Label.Text = "time, " + name
	}
	p.X.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		ticks := roundTicks(low/unit, high/unit)
		for i := range ticks {
			ticks[i].Value *= unit
		}
		return ticks
	})
}

// roundTicks marks up to eight multiples of 1, 2 or 5 times a power of ten.
var roundTicks = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
	const most = 8
	power := math.Floor(math.Log10((high - low) / most))
	step := math.Pow(10, power)
	for _, times := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*times) <= most {
			step *= times
			break
		}
	}
	first := math.Ceil(low / step)
	for i := 0.0; i <= most && (first+i)*step <= high; i++ {
		v := (first+i)*step + 0 // not -0
		ticks = append(ticks, plot.Tick{
			Value: v, Label: strconv.FormatFloat(v, 'f', int(max(0, -math.Floor(math.Log10(step)+1e-9))), 64),
		})
	}
	return ticks
})

// decadeTicks marks a logarithmic axis that runs from one power of ten to another.
var decadeTicks = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
	for power := int(math.Round(math.Log10(low))); math.Pow10(power) <= high; power++ {
		decade, label := math.Pow10(power), fmt.Sprint("1e", power)
		if low >= 1e-3 {
			label = strconv.FormatFloat(decade, 'f', -1, 64)
		}
		ticks = append(ticks, plot.Tick{Value: decade, Label: label})
		for times := 2.0; times < 10 && decade < high; times++ {
			ticks = append(ticks, plot.Tick{Value: times * decade})
		}
	}
	return ticks
})

// A panel is a plot, and its share of the height.
type panel struct {
	*plot.Plot
	share vg.Length
}

// drawColumn draws panels from the top down, with their data in line.
func drawColumn(c draw.Canvas, panels ...panel) {
	var left, right, total vg.Length
	for _, p := range panels {
		data := p.DataCanvas(c)
		left, right, total = max(left, data.Min.X-c.Min.X), max(right, c.Max.X-data.Max.X), total+p.share
	}
	part := c
	for _, p := range panels {
		data := p.DataCanvas(c)
		part.Min.Y = part.Max.Y - c.Size().Y*p.share/total
		p.Draw(draw.Crop(part, left-(data.Min.X-c.Min.X), c.Max.X-data.Max.X-right, 0, -margin/2))
		part.Max.Y = part.Min.Y
	}
}

// sayNone makes a plot of no data say so.
func sayNone(p *plot.Plot, why string) *plot.Plot {
	p.Title.Text, p.Y.Min, p.Y.Max, p.Y.Tick.Marker = why, 0, 1, plot.ConstantTicks{}
	if p.X.Min > p.X.Max {
		p.X.Min, p.X.Max, p.X.Tick.Marker = 0, 1, plot.ConstantTicks{}
	}
	return p
}
