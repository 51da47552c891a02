package bench

import "time"

// clockStep returns how far Go's clock moves at a time. On Windows that can be milliseconds.
func clockStep() time.Duration {
	least := time.Hour
	for range 3 {
		start, step := time.Now(), time.Duration(0)
		for step == 0 {
			step = time.Since(start)
		}
		least = min(least, step)
	}
	return least
}

// warnOfClock says so if times that were taken with a clock of this step have more digits than are known.
func (p *page) warnOfClock(step time.Duration) {
	const fine = 10 * time.Microsecond
	if step > fine {
		p.paragraph("This system's clock moves in steps of %.2g ms, so each time by the clock may be off by that much.",
			step.Seconds()*1000)
	}
}
