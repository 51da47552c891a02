package ringbuf_test

import (
	"fmt"
	"log"
	"time"

	"github.com/nift/nift/ringbuf"
)

func Example() {
	w, r, err := ringbuf.New(4, 1)
	if err != nil {
		log.Fatal(err)
	}
	buf := make([]float32, 8)

	w.Write([]float32{1, 2, 3, 4, 5, 6}, 0) // two frames too many
	r.Read(buf[:2])
	w.Write([]float32{7, 8}, 0)
	r.Close()

	for r.Wait(time.Second) == nil {
		block := r.Read(buf)
		fmt.Println(block.Lost, "lost, then", buf[:block.Frames])
	}
	// Output:
	// 0 lost, then [3 4]
	// 2 lost, then [7 8]
}
