//go:build !windows

package bench

import "time"

var clockEpoch = time.Now()

// fineClock returns the time since some fixed moment.
func fineClock() time.Duration { return time.Since(clockEpoch) }
