package estimate

import "testing"

func TestAChoiceKeepsTheMostPreciseThatAgrees(t *testing.T) {
	var c Choice
	for _, step := range []struct {
		offer  Estimate
		agrees bool
		best   float64 // its span
	}{
		{Estimate{100, 1, 1}, true, 1},
		{Estimate{103, 0.5, 2}, true, 2},
		{Estimate{90, 5, 3}, true, 2},       // vaguer, so not chosen
		{Estimate{104.5, 0.1, 4}, false, 2}, // agrees with the last, but not the first
		{Estimate{102.9, 0.1, 5}, true, 5},
	} {
		if got := c.Offer(step.offer); got != step.agrees || c.Best.Span != step.best {
			t.Fatalf("%+v: agrees %v, best %+v", step.offer, got, c.Best)
		}
	}
}

func TestWanderWidensSigma(t *testing.T) {
	var c Choice
	c.Offer(Estimate{100, 1, 1})
	c.Offer(Estimate{101.5, 0.01, 2})
	if c.Best.Sigma != 0.5 {
		t.Errorf("σ is %g, want a third of the move", c.Best.Sigma)
	}
}
