package fold

import (
	"strings"
	"testing"
)

func TestLinesAreFilledAndWordsStayWhole(t *testing.T) {
	got := strings.Join(Lines(" é bé\n cd --min-freq x", 4), "|")
	if want := "é bé|cd|--min-freq|x"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
