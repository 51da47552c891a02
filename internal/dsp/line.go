package dsp

// A Line is a straight line that is fitted to points by weighted least squares. The zero value has no points.
//
// It keeps running means, as in Welford's method, so it stays exact where the points are far from the origin.
type Line struct {
	// Weight is the sum of the weights, and X and Y are the weighted means.
	Weight, X, Y float64
	// XX, XY and YY are the weighted sums of products about those means.
	XX, XY, YY float64
}

// Add takes a point, whose weight is above zero.
func (l *Line) Add(x, y, weight float64) {
	l.Weight += weight
	dx, dy := x-l.X, y-l.Y
	l.X += dx * (weight / l.Weight)
	l.Y += dy * (weight / l.Weight)
	l.XX += weight * dx * (x - l.X)
	l.XY += weight * dx * (y - l.Y)
	l.YY += weight * dy * (y - l.Y)
}

// Slope returns the slope. If each weight is one over a variance, its variance is 1/XX.
func (l *Line) Slope() float64 { return l.XY / l.XX }

// At returns the line's value at x.
func (l *Line) At(x float64) float64 { return l.Y + l.Slope()*(x-l.X) }

// Variance returns that of At, if each weight is one over a variance.
func (l *Line) Variance(x float64) float64 { return 1/l.Weight + Square(x-l.X)/l.XX }
