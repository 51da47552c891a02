package device

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nift/nift/internal/support/rescue"
)

// The pause between looks for a missing device grows, since each look probes
// every sound card.
const firstRetry, slowestRetry = 200 * time.Millisecond, 1500 * time.Millisecond

// lookTime is how long a search for the device gets to finish. A program that exits during one can leave libjack's
// database locked, which hangs every later JACK client.
const lookTime = 300 * time.Millisecond

// CanReconnect reports whether c is from [StartCapture].
func (c *Capture) CanReconnect() bool { return c.config.duplex == nil }

// Reconnect closes c, and waits until ctx ends for the same device to deliver again.
func (c *Capture) Reconnect(ctx context.Context) (*Capture, error) {
	type outcome struct {
		source *Capture
		err    error
	}
	// Calls to PortAudio can hang for many seconds, and ctx must not wait for them.
	result, ended := make(chan outcome), make(chan struct{})
	go func() {
		defer close(ended)
		source, err := c.reopen(ctx)
		select {
		case result <- outcome{source, err}:
		case <-ctx.Done():
			if err == nil {
				_ = source.Close() // nobody is left to tell
			}
		}
	}()
	select {
	case r := <-result:
		return r.source, r.err
	case <-ctx.Done():
	}
	select {
	case <-ended:
	case <-time.After(lookTime):
	}
	return nil, ctx.Err()
}

func (c *Capture) reopen(ctx context.Context) (_ *Capture, err error) {
	defer rescue.Into(&err)
	if err := c.Close(); errors.Is(err, ErrStalled) && c.device.HostAPI == jackAPI {
		return nil, fmt.Errorf(
			"%q: %w, and PortAudio cannot outlive its JACK server: start the server, and then this program, again",
			c.info.Name, ErrStalled)
	}
	if err := beginSearch(ctx); err != nil {
		return nil, err
	}
	defer endSearch()
	config := c.config
	config.again, config.Rate, config.Channels = new(c.device), c.info.Rate, c.info.Channels // a copy, which lets c go
	for pause := firstRetry; ; pause = min(pause+firstRetry/2, slowestRetry) {
		source, err := startCapture(config, c.open)
		if err == nil && source.Info().Rate != c.info.Rate {
			_ = source.Close() // the rate is the cause
			err = &rateError{input, c.info.Name, c.info.Rate, source.Info().Rate}
		}
		if refusal, ok := errors.AsType[*rateError](err); ok {
			return nil, fmt.Errorf("%q came back at %g Hz instead of %g Hz: start again to use that rate",
				c.info.Name, refusal.own, c.info.Rate)
		}
		if _, ok := errors.AsType[*rescue.PanicError](err); ok || err == nil {
			return source, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
	}
}

// A rateError is a device's refusal of a rate.
type rateError struct {
	dir        direction
	name       string
	asked, own float64
}

func (e *rateError) Error() string {
	return fmt.Sprintf("%s device %q cannot run at %g Hz: use its own rate, %g Hz", e.dir, e.name, e.asked, e.own)
}

// An identity tells a device from the others after the list has changed.
type identity struct {
	Device
	// twin says that another device had the same name but for its card number.
	twin bool
}

func (d Device) isLike(other Device) bool {
	return d.HostAPI == other.HostAPI && (d.Inputs > 0) == (other.Inputs > 0) &&
		withoutCard(d.Name) == withoutCard(other.Name)
}

// withoutCard drops the 1 from an ALSA name that ends in "(hw:1,0)". It can
// change when the card is plugged in again.
func withoutCard(name string) string {
	before, after, _ := strings.Cut(name, "(hw:")
	return before + strings.TrimLeft(after, "0123456789")
}

func identify(all []Device, d Device) identity {
	return identity{
		d, slices.ContainsFunc(all, func(other Device) bool { return other.Index != d.Index && d.isLike(other) }),
	}
}

// find never settles for another device, not even a new default one.
func (id *identity) find(all []Device) (Device, error) {
	for _, d := range all {
		if id.isLike(d) && (!id.twin || d.Name == id.Name) {
			return d, nil
		}
	}
	return Device{}, fmt.Errorf("%w named %q", ErrNoDevice, id.Name)
}
