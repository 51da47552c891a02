package chart

import "testing"

func TestAStrayBlipDoesNotSetTheRange(t *testing.T) {
	for name, c := range map[string]struct {
		played    [][2]float64 // Hz and seconds
		low, high float64
	}{
		"a blip each way":       {[][2]float64{{30, 0.02}, {220, 5}, {330, 5}, {4000, 0.02}, {5000, 0.05}}, 220, 330},
		"a short note far away": {[][2]float64{{220, 5}, {4000, 0.2}}, 220, 4000},
		"a grace note":          {[][2]float64{{220, 5}, {290, 0.02}}, 220, 290},
		"all that there is":     {[][2]float64{{220, 0.1}, {4000, 0.02}}, 220, 4000},
	} {
		var played compass
		for _, p := range c.played {
			played.add(p[0], p[1])
		}
		if got := played.span(); got.Low != c.low || got.High != c.high {
			t.Errorf("%s: the range is %+v", name, got)
		}
	}
}
