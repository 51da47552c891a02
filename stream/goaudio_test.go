package stream

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/go-audio/audio"
	"github.com/go-audio/wav"
)

func TestABufferPassesToAnotherGoAudioPackageAndBack(t *testing.T) {
	const bits, pcm, fullScale = 16, 1, 1 << 15
	mustRead := func(src Source) *audio.Float32Buffer {
		buf := &audio.Float32Buffer{Data: make([]float32, 16)}
		block, err := src.Read(buf)
		if err != nil || buf.Format == nil {
			t.Fatalf("the format is %v, and the error %v", buf.Format, err)
		}
		buf.Data = buf.Data[:block.Frames*buf.Format.NumChannels]
		return buf
	}
	sent := mustRead(Paced(mustGenerate(t, Signal{Rate: 22050, Hz: 1000, Amplitude: 0.5})))
	whole := sent.AsIntBuffer()
	for i, v := range sent.Data {
		whole.Data[i] = int(v * fullScale)
	}

	file, err := os.Create(filepath.Join(t.TempDir(), "tone.wav"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	encoder := wav.NewEncoder(file, whole.Format.SampleRate, bits, whole.Format.NumChannels, pcm)
	if err := cmp.Or(encoder.Write(whole), encoder.Close()); err != nil {
		t.Fatal(err)
	}

	src, err := Open(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	defer src.Close()
	back := mustRead(src)
	same := func(a, b float32) bool { return math.Abs(float64(a-b)) <= 1.0/fullScale }
	if *back.Format != (audio.Format{NumChannels: 1, SampleRate: 22050}) || !slices.EqualFunc(back.Data, sent.Data, same) {
		t.Errorf("%v came back as %v, in the format %+v", sent.Data, back.Data, *back.Format)
	}
}
