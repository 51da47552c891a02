package drone

import (
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/nift/nift/internal/support/rescue"
	"github.com/nift/nift/stream"
)

const (
	// ahead is how much sound is kept ready: little enough to answer a key.
	ahead = 80 * time.Millisecond
	// fadeTime is how long a tone gets to fade when the program ends.
	fadeTime = 400 * time.Millisecond
)

type request struct{ hz, seconds float64 }

// A Player sounds one note at a time. It holds its device only while it does.
// Its methods may be called from any goroutine, and all but Run return at once.
type Player struct {
	device   stream.DeviceConfig
	wanted   atomic.Pointer[request]
	wake     chan struct{}
	sounding atomic.Uint64 // the bits of the frequency being handed to the device
	failure  atomic.Pointer[error]
}

// NewPlayer returns a Player that is silent until asked, and plays only during Run.
func NewPlayer(device stream.DeviceConfig) *Player {
	device.Ahead = ahead
	return &Player{device: device, wake: make(chan struct{}, 1)}
}

// Sound replaces the note with one of so many seconds, which may be 0 or +Inf.
func (p *Player) Sound(hz, seconds float64) {
	p.failure.Store(nil)
	p.wanted.Store(&request{hz, seconds})
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

// Status says whether the last note that was asked for is still on, and why not if it failed.
func (p *Player) Status() (on bool, err error) {
	if failure := p.failure.Load(); failure != nil {
		return false, *failure
	}
	r := p.wanted.Load()
	return r != nil && r.seconds > 0, nil
}

// Hz returns the frequency that is going to the device, or 0.
func (p *Player) Hz() float64 { return math.Float64frombits(p.sounding.Load()) }

// Run plays what is asked for until ctx ends.
func (p *Player) Run(ctx context.Context) {
	playing, cut := context.WithCancel(context.WithoutCancel(ctx))
	defer cut()
	defer context.AfterFunc(ctx, func() {
		p.Sound(0, 0)
		time.AfterFunc(fadeTime, cut)
	})()
	for ctx.Err() == nil {
		if on, _ := p.Status(); !on {
			select {
			case <-ctx.Done():
			case <-p.wake:
			}
			continue
		}
		if err := rescue.Call(func() error { return p.play(playing) }); err != nil {
			p.failure.Store(&err)
		}
		p.sounding.Store(0)
	}
}

func (p *Player) play(ctx context.Context) error {
	rate, err := stream.PlayRate(p.device)
	if err != nil {
		return err
	}
	return stream.Play(ctx, p.device, &voice{player: p, rate: rate})
}
