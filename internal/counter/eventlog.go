package counter

import (
	"math"
	"slices"
)

// An eventLog counts all events and keeps the latest, in order of time.
//
// While it is not known whether the tone that the meter follows is the one that counts, the log can hold that
// tone's events back. They are later released or forgiven.
type eventLog struct {
	rate     float64
	centreHz float64     // is added to each frequency
	emit     func(Event) // gets each event once it is complete
	list     []Event
	counts   [Kinds]int64
	// running holds the events that have begun and not ended.
	running [Kinds]Event

	holding bool
	held    []Event // complete ones
	dropout dropoutState
}

// A dropoutState says whether there is a running dropout, and whether it is in the list.
type dropoutState uint8

const (
	noDropout dropoutState = iota
	heldDropout
	listedDropout
)

func newEventLog(c Config) eventLog {
	e := eventLog{
		rate: c.Rate, centreHz: c.CentreHz, emit: c.OnEvent, holding: c.Wait > 0 || c.Expect != 0,
		list: make([]Event, 0, KeptEvents), held: make([]Event, 0, KeptEvents),
	}
	if e.emit == nil {
		e.emit = func(Event) {}
	}
	return e
}

func (e *eventLog) event(kind Kind, at float64) Event {
	none := math.NaN()
	at = math.Round(at)
	return Event{
		Kind: kind, Sample: int64(at), Time: at / e.rate, Duration: none, FromHz: none, ToHz: none, SigmaHz: none,
		Degrees: none,
	}
}

func (e *eventLog) keep(event Event) {
	e.counts[event.Kind]++
	if len(e.list) == KeptEvents {
		e.list = slices.Delete(e.list, 0, 1)
	}
	i := len(e.list)
	for i > 0 && e.list[i-1].Sample > event.Sample {
		i--
	}
	e.list = slices.Insert(e.list, i, event)
}

// add takes an event that is complete.
func (e *eventLog) add(event Event) {
	if e.holding && event.Kind != Limit {
		if len(e.held) == cap(e.held) {
			e.held = slices.Delete(e.held, 0, 1)
		}
		e.held = append(e.held, event)
		return
	}
	e.keep(event)
	e.emit(event)
}

// open begins an event that lasts.
func (e *eventLog) open(kind Kind, at float64) {
	e.running[kind] = e.event(kind, at)
	if kind == Dropout {
		e.dropout = listedDropout
		if e.holding {
			e.dropout = heldDropout
			return
		}
	}
	e.keep(e.running[kind])
}

// close ends the event that open began.
func (e *eventLog) close(kind Kind, at float64) {
	event := e.running[kind]
	event.Duration = max(0, at-float64(event.Sample)) / e.rate
	if kind == Dropout {
		was := e.dropout
		e.dropout = noDropout
		if was == heldDropout {
			e.add(event)
			return
		}
	}
	for i := len(e.list) - 1; i >= 0; i-- {
		if e.list[i].Kind == kind && e.list[i].Sample == event.Sample {
			e.list[i] = event
			break
		}
	}
	e.emit(event)
}

func (e *eventLog) lose(at, samples float64) {
	e.open(Gap, at)
	e.close(Gap, at+samples)
}

// release reports the events that were held, and holds no more.
func (e *eventLog) release() {
	e.holding = false
	for _, event := range e.held {
		e.add(event)
	}
	e.held = e.held[:0]
	if e.dropout == heldDropout {
		e.open(Dropout, float64(e.running[Dropout].Sample))
	}
}

// forgive drops the held events up to a time, and takes the span between two times out of a dropout.
func (e *eventLog) forgive(from, to float64) {
	e.held = slices.DeleteFunc(e.held, func(event Event) bool {
		return float64(event.Sample) <= to && !(float64(event.Sample)+event.Duration*e.rate > to)
	})
	if e.dropout == noDropout || float64(e.running[Dropout].Sample) > to {
		return
	}
	if e.dropout == listedDropout {
		e.close(Dropout, from)
	}
	e.running[Dropout], e.dropout = e.event(Dropout, to), heldDropout
}
