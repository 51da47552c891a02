// Package osc sends readings and notes as Open Sound Control 1.0 messages over UDP.
package osc

import (
	"encoding/binary"
	"fmt"
	"math"
	"net"
	"sync/atomic"
	"time"
)

const (
	// waiting messages are 5 s of readings, and messageBytes more than the longest.
	waiting, messageBytes = 1024, 112
	// closeTime is how long the last messages may take.
	closeTime = time.Second
)

// A message is passed by value, so that sending one allocates nothing.
type message struct {
	bytes  [messageBytes]byte
	length int
}

func newMessage(address, types string) (m message) {
	m.text(address)
	m.text(types)
	return m
}

// text adds a string, with zeros up to the next four bytes.
func (m *message) text(s string) { m.length += copy(m.bytes[m.length:], s)&^3 + 4 }

func (m *message) whole(n int) {
	binary.BigEndian.PutUint32(m.bytes[m.length:], uint32(n))
	m.length += 4
}

func (m *message) floats(values ...float64) {
	for _, v := range values {
		m.whole(int(math.Float32bits(float32(v))))
	}
}

// seconds adds a time as whole seconds and their fraction. One float cannot tell hops apart after 18 hours.
func (m *message) seconds(t float64) {
	whole, fraction := math.Modf(t)
	m.whole(int(whole))
	m.floats(fraction)
}

// A timed message goes out after one that gives its time precisely, unless that is empty. Neither is queued alone.
type timed struct{ time, main message }

// A Sender sends on a goroutine of its own, so that nothing that the network does can hold up its caller.
type Sender struct {
	conn   *net.UDPConn
	queue  chan timed
	done   chan struct{}
	unsent atomic.Int64
	cause  error // the last reason for that, once done
}

// Dial returns a Sender to HOST:PORT. Nobody need be listening there.
func Dial(address string) (*Sender, error) {
	to, err := net.ResolveUDPAddr("udp", address)
	if err == nil && to.Port == 0 {
		err = fmt.Errorf("%s has no port", address)
	}
	if err != nil {
		return nil, err
	}
	// A socket that is not connected hears nothing of a missing receiver. For loopback it is bound there alone.
	from := &net.UDPAddr{}
	if to.IP.IsLoopback() {
		from.IP = to.IP
	}
	conn, err := net.ListenUDP("udp", from)
	if err != nil {
		return nil, err
	}
	s := &Sender{conn: conn, queue: make(chan timed, waiting), done: make(chan struct{})}
	go func() {
		defer close(s.done)
		var next timed
		write := func(m *message) {
			if _, err := conn.WriteToUDP(m.bytes[:m.length], to); err != nil {
				s.cause = err
				s.unsent.Add(1)
			}
		}
		for next = range s.queue {
			if next.time.length > 0 {
				write(&next.time)
			}
			write(&next.main)
		}
		write(new(newMessage("/nift/end", ","))) // so that no receiver takes the last reading as live
	}()
	return s, nil
}

func (s *Sender) send(m *timed) {
	select {
	case s.queue <- *m:
	default:
		s.unsent.Add(1)
	}
}

// Close sends what is waiting, and then says that it has ended.
// It returns how many messages were never sent, and the network's reason if it gave one.
func (s *Sender) Close() (unsent int64, cause error) {
	_ = s.conn.SetWriteDeadline(time.Now().Add(closeTime)) // it fails only once closed
	close(s.queue)
	<-s.done
	_ = s.conn.Close() // nothing is buffered
	return s.unsent.Load(), s.cause
}
