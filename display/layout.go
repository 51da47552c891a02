package display

// A band is a strip of a view, as wide as the view.
type band struct {
	// Each band gets at least so many rows, or none. If rows are short, the lowest ranks are served first.
	rank, least int
	// Rows left over are shared among the bands that can take more, up to most.
	most int
	draw func(box) // nil for a space
}

// stack draws bands from top to bottom, leaving out those that do not fit.
func stack(b box, bands []band) {
	rows, left := make([]int, len(bands)), b.h
	for rank, more := 0, true; more; rank++ {
		more = false
		for i, one := range bands {
			more = more || one.rank > rank
			if one.rank == rank && one.least <= left {
				rows[i], left = one.least, left-one.least
			}
		}
	}
	for grew := true; grew; {
		grew = false
		for i, one := range bands {
			if left > 0 && rows[i] > 0 && rows[i] < one.most {
				rows[i], left, grew = rows[i]+1, left-1, true
			}
		}
	}
	y := left / 2
	for i, one := range bands {
		if rows[i] > 0 && one.draw != nil {
			one.draw(b.part(0, y, b.w, rows[i]))
		}
		y += rows[i]
	}
}

// page returns the box that a view draws in: the canvas, less a margin.
func page(c *canvas) box {
	const widest, roomy = 180, 40 // columns
	if c.width < roomy {
		return c.all()
	}
	return c.all().middle(min(c.width-2, widest))
}

// heading draws a rule with a title in the first row, and returns the rest.
func heading(b box, title string) box {
	x := b.text(0, 0, title, faint)
	b.fill(x+1, 0, b.w-x-1, '─', faint)
	return b.part(0, 1, b.w, b.h-1)
}
