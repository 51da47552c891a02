package stream

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/nift/nift/stream/internal/codec"
)

// Raw describes interleaved samples that have no header.
type Raw struct {
	// Format is s16le, s24le, s32le, f32le or u8, in any case.
	Format string
	// Rate is the frames a second.
	Rate float64
	// Channels is the number of samples in a frame.
	Channels int
}

var rawFormats = map[string]codec.Sample{
	"s16le": codec.S16LE, "s24le": codec.S24LE, "s32le": codec.S32LE, "f32le": codec.F32LE, "u8": codec.U8,
}

// Validate returns what is wrong with the description, before any input is opened.
func (r Raw) Validate() error {
	if _, ok := rawFormats[strings.ToLower(r.Format)]; !ok {
		return fmt.Errorf("unknown raw format %q: use one of %s",
			r.Format, strings.Join(slices.Sorted(maps.Keys(rawFormats)), ", "))
	}
	return r.layout().Check()
}

// Open is like the function [Open], for such samples.
func (r Raw) Open(path string) (Source, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	return openPath(path, r.start)
}

// Decode is like the function [Decode], for such samples.
func (r Raw) Decode(in io.Reader, name string) (Source, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	return newDecoded(in, name, r.start)
}

func (r Raw) layout() codec.Layout { return codec.Layout{Rate: r.Rate, Channels: r.Channels} }

func (r Raw) start(d *decoded, from origin) (codec.Decoder, error) {
	in := d.input(from, from.size)
	if _, err := in.Peek(1); errors.Is(err, io.EOF) {
		return nil, codec.ErrEmpty
	} else if err != nil {
		return nil, err
	}
	return codec.OpenRaw(in, rawFormats[strings.ToLower(r.Format)], r.layout()), nil
}
