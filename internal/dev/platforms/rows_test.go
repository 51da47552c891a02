//go:build platforms

package platforms

import (
	"encoding/csv"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nift/nift/internal/dsp"
)

// agreementCents allows for sums that NEON and AVX2 round differently.
const agreementCents = 0.01

// recordings makes a phrase in noise, which uses every kernel, in each format that nift decodes itself.
func recordings(t *testing.T) []string {
	t.Helper()
	wav := filepath.Join(t.TempDir(), "phrase.wav")
	amd64().output(t, "gen", "--shape", "saw", "--freq", "E2,A3,0,C5,1500", "--step", "400ms", "--snr", "25", wav)
	paths := []string{wav}
	for _, format := range []string{".flac", ".aiff", ".mp3"} {
		if out, err := exec.Command("ffmpeg", "-i", wav, "-ar", "44100", wav+format).CombinedOutput(); err != nil {
			t.Fatalf("ffmpeg: %v: %s", err, out)
		}
		paths = append(paths, wav+format)
	}
	return paths
}

func TestEachProgramReadsFilesAsAmd64Does(t *testing.T) {
	paths := recordings(t)
	forEachProgram(t, func(t *testing.T, p program) {
		for _, path := range paths {
			worst := compareRows(t, p.output(t, "track", path), amd64().output(t, "track", path))
			t.Logf("the rows of %s differ by at most %.2g cent", filepath.Base(path), worst)
		}
	})
}

// compareRows checks the time, note, state and frequency of each row, and returns the greatest difference in cents.
func compareRows(t *testing.T, gotText, wantText string) (worst float64) {
	t.Helper()
	got, want := parse(t, gotText), parse(t, wantText)
	if len(got) != len(want) || !slices.Equal(got[0], want[0]) {
		t.Fatalf("there are %d rows under %q, want %d under %q", len(got), got[0], len(want), want[0])
	}
	column := func(name string) int { return slices.Index(want[0], name) }
	tones := 0
	for i := 1; i < len(want); i++ {
		for _, name := range []string{"time_s", "note", "state"} {
			if got[i][column(name)] != want[i][column(name)] {
				t.Fatalf("got %q, want %q", got[i], want[i])
			}
		}
		wantHz, err := strconv.ParseFloat(want[i][column("freq_hz")], 64)
		if err != nil {
			continue // this row has no pitch
		}
		gotHz, err := strconv.ParseFloat(got[i][column("freq_hz")], 64)
		check(t, err)
		tones++
		worst = max(worst, math.Abs(dsp.Cents(gotHz/wantHz)))
		if !(worst <= agreementCents) {
			t.Fatalf("got %q, want %q", got[i], want[i])
		}
	}
	if tones < len(want)/2 {
		t.Fatalf("only %d of %d rows have a pitch", tones, len(want))
	}
	return worst
}

func parse(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) == 0 {
		t.Fatalf("%v: %q", err, text)
	}
	return rows
}
