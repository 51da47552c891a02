package soundtest

import (
	_ "embed" // for the card's source
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

//go:embed testdata/card.c
var cardSource string

// CardHz is the frequency on a card's first input. Input k has k times that.
const CardHz = 440

// A Card is a pretend sound card under the real ALSA library.
type Card struct {
	Name string
	// Rate, Channels and Width, the bytes in a sample, are the only ones that it has.
	Rate, Channels, Width int
	// A Busy card is held by another program, and a Faulty one fails a C assertion.
	Busy, Faulty bool
}

// WithCards returns a machine that has these cards and no sound server. As on a
// plain ALSA system, "default" converts to and from the first.
func WithCards(t testing.TB, cards ...Card) *Server {
	t.Helper()
	s := Absent(t)
	build := exec.Command("cc", "-shared", "-fPIC", "-DPIC", "-x", "c", "-o", s.path("card.so"), "-", "-lasound", "-lm")
	build.Stdin = strings.NewReader(cardSource)
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("the pretend card needs a C compiler and ALSA's headers, which scripts/test installs: %v\n%s", err, out)
	}
	conf := fmt.Sprintf("pcm_type.pretend.lib %q\n", s.path("card.so"))
	flag := map[bool]int{true: 1}
	for _, c := range cards {
		conf += fmt.Sprintf("pcm.%s { type pretend rate %d channels %d width %d busy %d faulty %d }\n",
			c.Name, c.Rate, c.Channels, c.Width, flag[c.Busy], flag[c.Faulty])
	}
	conf += fmt.Sprintf("pcm.default { type plug slave.pcm %s }\n", cards[0].Name)
	if err := os.WriteFile(s.path("alsa.conf"), []byte(conf), 0o600); err != nil {
		t.Fatal(err)
	}
	return s
}

// Played returns the path of the raw samples that were played on any card.
func (s *Server) Played() string { return s.path("played") }
