package codec

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/hajimehoshi/go-mp3"
)

// mp3Decoder finds the frames itself and gives them to the library one at a
// time. Left alone, the library would take tags for sound, hold them in memory,
// keep the encoder's padding, and say nothing of a cut or a change of rate.
type mp3Decoder struct {
	blocks
	in      *bufio.Reader
	index   mp3Index
	decoded int64 // frames of sound, with the encoder's padding
	damaged bool
	lost    int64 // frames of sound since the last that were delivered
	unsound int   // MP3 frames still to leave out after damage

	library *mp3.Decoder // nil at the start, and after damage
	feed    bytes.Buffer
	stereo  [mp3Frames * 2 * 2]byte // the library gives 16-bit stereo, even for mono
	samples [mp3Frames * 2]float32
}

func openMP3(in Input) (Decoder, error) {
	b, err := in.Peek(mpegHeaderSize)
	if err != nil {
		return nil, err
	}
	h := mpegHeaderOf(b)
	if !h.decodable() {
		return nil, &ForeignError{Kind: h.kind(), Watcher: new(mpegFrames)}
	}
	b, err = in.Peek(h.size())
	if err != nil {
		return nil, err
	}
	d := &mp3Decoder{in: in.Reader}
	var indexed bool
	d.index, indexed = parseMP3Index(b)
	if indexed {
		_, _ = in.Discard(len(b)) // it is in the buffer
	}
	d.layout = Layout{Rate: float64(h.rate()), Channels: h.channels(), Frames: d.index.length}
	d.warn, d.next = in.Warn, d.nextBlock
	return d, nil
}

func (d *mp3Decoder) nextBlock() ([]float32, error) {
	frame, err := d.findFrame()
	if err != nil {
		return nil, err
	}
	if rate := mpegHeaderOf(frame).rate(); float64(rate) != d.layout.Rate {
		return nil, fmt.Errorf("the MP3 changes its rate to %d Hz after %.6g s: %s", rate, d.seconds(), convertAdvice)
	}
	d.feed.Reset()
	d.feed.Write(frame)
	d.feed.Bytes()[mpegHeaderSize-1] &^= 3 // emphasis: the library ignores it, but refuses the reserved value
	_, _ = d.in.Discard(len(frame))        // it is in the buffer
	if guard(d.decodeFrame) != nil {
		d.noteDamage()
		d.unsound++
	}
	if d.unsound > 0 {
		d.unsound--
		d.lose(mp3Frames)
		return nil, nil
	}
	S16LE.decode(d.samples[:], d.stereo[:])
	channels := int64(d.layout.Channels)
	if channels == 1 {
		for i := range mp3Frames {
			d.samples[i] = d.samples[2*i]
		}
	}
	// Leave out the padding, but not what follows it in files that were joined.
	at := d.decoded - d.index.lead
	d.decoded += mp3Frames
	from, to := min(max(0, -at), mp3Frames), int64(mp3Frames)
	if length := d.index.length; length > 0 && at < length+d.index.trail {
		to = max(from, min(to, length-at))
	}
	return d.samples[from*channels : to*channels], nil
}

func (d *mp3Decoder) lose(frames int64) {
	d.lost, d.frames, d.decoded = d.lost+frames, d.frames+frames, d.decoded+frames
}

func (d *mp3Decoder) TakeLost() int64 {
	lost := d.lost
	d.lost = 0
	return lost
}

func (d *mp3Decoder) decodeFrame() (err error) {
	if d.library == nil {
		d.library, err = mp3.NewDecoder(&d.feed)
		if err != nil {
			return err
		}
	}
	_, err = io.ReadFull(d.library, d.stereo[:])
	return err
}

func (d *mp3Decoder) noteDamage() {
	if !d.damaged {
		d.warn(fmt.Sprintf("the MP3 is damaged after %.6g s: what could not be decoded counts as lost", d.seconds()))
	}
	// A frame leans on the bits of those before it, and overlaps them.
	const framesToRecover = 2
	d.damaged, d.library, d.unsound = true, nil, framesToRecover
}

// findFrame passes tags and damage, and returns the next frame, still unread.
func (d *mp3Decoder) findFrame() ([]byte, error) {
	const maxTrailer = 16 << 10 // bytes after the last frame that pass for padding or lyrics
	skipped, inTag := int64(0), false
	for {
		lost := skipped > 0
		b, err := d.in.Peek(mpegHeaderSize)
		if err != nil {
			if skipped > maxTrailer && !inTag {
				d.noteDamage()
			}
			return nil, d.stop(err, !lost && len(b) > 0)
		}
		h := mpegHeaderOf(b)
		if h.decodable() && (!lost || d.isFollowed(h)) {
			return d.frameAfter(h, skipped, inTag)
		}
		// These tags end a file, and so lie inside files that were joined.
		if start := string(b); !lost {
			inTag = strings.HasPrefix(start, "TAG") || start == "APET"
		}
		size := id3Size(d.in)
		if size == 0 {
			size, skipped = 1, skipped+1
		}
		if _, err := d.in.Discard(int(size)); err != nil {
			return nil, d.stop(err, false)
		}
	}
}

// frameAfter returns the frame that h begins.
// So many bytes were skipped to reach it, which is damage unless they were a tag.
func (d *mp3Decoder) frameAfter(h mpegHeader, skipped int64, inTag bool) ([]byte, error) {
	if skipped > 0 && !inTag {
		d.noteDamage()
		d.lose((skipped + int64(h.size())/2) / int64(h.size()) * mp3Frames) // as many as would fit
	}
	b, err := d.in.Peek(h.size())
	if err != nil {
		return nil, d.stop(err, true)
	}
	return b, nil
}

// isFollowed reports whether a like header comes after this one's frame, which
// tells a true frame from chance bytes.
func (d *mp3Decoder) isFollowed(h mpegHeader) bool {
	b, err := d.in.Peek(h.size() + mpegHeaderSize)
	if err != nil {
		return false
	}
	next := mpegHeaderOf(b[h.size():])
	return next.decodable() && next.rate() == h.rate()
}

func (d *mp3Decoder) stop(err error, midFrame bool) error {
	if isEnd(err) {
		return d.end(midFrame)
	}
	return err
}
