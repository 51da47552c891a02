// Package jack plays through a MIDI port of a JACK or PipeWire server. It loads libjack only when one is opened.
package jack
