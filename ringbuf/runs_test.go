package ringbuf

import "testing"

func TestWritesPastTheRunsKeepFramesAndLosses(t *testing.T) {
	const size = 4 * fewestRuns
	w, r, err := New(size, 1)
	if err != nil {
		t.Fatal(err)
	}
	for i := range size - 1 {
		if w.Write([]float32{float32(i)}, int64(i)) != 1 {
			t.Fatalf("frame %d did not fit", i)
		}
	}
	w.Skip(5)
	if w.Free() != 0 || w.Write([]float32{0}, 0) != 0 {
		t.Fatal("a frame was stored with no record of the loss before it")
	}
	one := make([]float32, 1)
	for i := range size - 1 {
		if b := r.Read(one); b != (Block{Frames: 1, Stamp: int64(min(i, fewestRuns-1))}) || one[0] != float32(i) {
			t.Fatalf("frame %d is %v, in %+v", i, one, b)
		}
	}
	w.Write(one, -1)
	if b := r.Read(one); b != (Block{Frames: 1, Lost: 6, Stamp: -1}) {
		t.Errorf("after the loss comes %+v", b)
	}
}
