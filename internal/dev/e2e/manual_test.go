package e2e

import (
	"context"
	"encoding/binary"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nift/nift/internal/music/stiff/stifftest"
)

const root = "../../.."

// pages returns the text of the README and each page of the manual, by path.
func pages(t *testing.T) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(root + "/docs/*.md")
	check(t, err)
	all := map[string]string{}
	for _, path := range append(paths, root+"/README.md") {
		all[path] = string(readFile(t, path))
	}
	return all
}

// helps returns the help of a command and of each one under it, by the command's words.
func helps(t *testing.T, words string) map[string]string {
	t.Helper()
	text := string(runIn(t, t.TempDir(), words+" --help"))
	all := map[string]string{words: text}
	_, listed, _ := strings.Cut(text, "\nCommands")
	listed, _, _ = strings.Cut(listed, "\n\n")
	for _, m := range regexp.MustCompile(`\n  (\w+)`).FindAllStringSubmatch(listed, -1) {
		if m[1] != "completion" { // its help is cobra's
			maps.Copy(all, helps(t, words+" "+m[1]))
		}
	}
	return all
}

var (
	// A command is a line of a block or of the help's examples, or is quoted in a sentence with a flag or a file.
	blockCommand  = regexp.MustCompile(`(?m)^(?:\$ |  )?((?:[a-z_]+ [^|\n]*\| )?nift(?: [^#&\n]*)?)(?:$|[#&])`)
	quotedCommand = regexp.MustCompile("`(nift [^`]*(?:--|\\.)[^`]*)`")
	fencedBlock   = regexp.MustCompile("(?s)```(?:sh|console)\n(.*?)```")
)

// commandsIn returns the commands in a page of the manual.
func commandsIn(page string) (commands []string) {
	matches := quotedCommand.FindAllStringSubmatch(page, -1)
	for _, block := range fencedBlock.FindAllStringSubmatch(strings.ReplaceAll(page, "\\\n", ""), -1) {
		matches = append(matches, blockCommand.FindAllStringSubmatch(block[1], -1)...)
	}
	for _, m := range matches {
		commands = append(commands, strings.TrimSpace(m[1]))
	}
	return commands
}

// userFolder returns a folder with the files that the manual's reader is taken to have.
func userFolder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	check(t, os.WriteFile(dir+"/keys.raw", rawStiffNote(t), 0o600))
	const toWAV = "-v error -f f32le -ar 48k -i keys.raw keys.wav"
	convert := exec.CommandContext(t.Context(), "ffmpeg", strings.Fields(toWAV)...)
	convert.Dir = dir
	check(t, convert.Run())
	runIn(t, dir, "piano upright.json keys.wav")
	runIn(t, dir, "gen --shape saw --freq A3,C4 --step 200ms take.wav")
	runIn(t, dir, "gen --freq 50 --duration 2s mains.wav")
	return dir
}

func rawStiffNote(t *testing.T) []byte {
	t.Helper()
	raw, err := binary.Append(nil, binary.LittleEndian, stifftest.Sound(1, 1.2, stifftest.String{Hz: 220, B: 2.2e-4}))
	check(t, err)
	return raw
}

// The tests can reach no sound device, so a command that needs one must get as far as saying so.
func TestEveryCommandInTheManualAndTheHelpRuns(t *testing.T) {
	t.Parallel()
	var commands []string
	for _, page := range pages(t) {
		commands = append(commands, commandsIn(page)...)
	}
	for _, text := range helps(t, "") {
		_, examples, _ := strings.Cut(text, "\nExamples:\n")
		examples, _, _ = strings.Cut(examples, "\n\n")
		commands = append(commands, commandsIn("```sh\n"+examples+"\n```")...)
	}
	slices.Sort(commands)
	commands = slices.Compact(commands)
	if len(commands) < 50 {
		t.Errorf("only these were found: %q", commands)
	}
	files, needsDevice := os.DirFS(userFolder(t)), regexp.MustCompile(`no sound device|no JACK server`)
	shortened := strings.NewReplacer(
		"--demo", "--demo --duration 0.3s", "bench lock", "bench lock --phases 1 --rate 32k",
		"bench speed", "bench speed --passes 1", "9464", "0",
	)
	for _, line := range commands {
		dir := t.TempDir()
		check(t, os.CopyFS(dir, files))
		script := regexp.MustCompile(`^rtl_sdr [^|]*`).ReplaceAllString(shortened.Replace(line), "head -c 9M /dev/zero ")
		script, _, _ = strings.Cut(script, "||")
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		cmd := exec.CommandContext(ctx, "sh", "-c", script)
		cmd.Dir = dir
		cmd.Env = append(os.Environ(), "PATH="+filepath.Dir(nift)+":"+os.Getenv("PATH"), "XDG_CONFIG_HOME="+dir)
		var stderr strings.Builder
		cmd.Stderr = &stderr
		if err := cmd.Run(); err != nil && !needsDevice.MatchString(stderr.String()) {
			t.Errorf("%s: %v\n%s", line, err, &stderr)
		}
		cancel()
	}
}

func TestEveryFlagThatTheUsersPagesNameExists(t *testing.T) {
	t.Parallel()
	known := strings.Join(slices.Collect(maps.Values(helps(t, ""))), "")
	for path, page := range pages(t) {
		for _, m := range regexp.MustCompile("`(--[a-z0-9-]+)").FindAllStringSubmatch(page, -1) {
			if !strings.Contains(known, "  "+m[1]+" ") && !strings.Contains(known, ", "+m[1]+" ") {
				t.Errorf("%s names %s", path, m[1])
			}
		}
	}
}

func TestEveryLinkInTheManualLeadsSomewhere(t *testing.T) {
	t.Parallel()
	all, punctuation := pages(t), regexp.MustCompile(`[^\pL\d -]`)
	for path, page := range all {
		for _, m := range regexp.MustCompile(`\]\(([^):#]*)(#[^)]*)?\)`).FindAllStringSubmatch(page, -1) {
			target := path
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(path), m[1])
			}
			text, err := os.ReadFile(target)
			anchors := []string{""}
			for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(string(text), -1) {
				words := punctuation.ReplaceAllString(strings.ToLower(heading[1]), "")
				anchors = append(anchors, "#"+strings.ReplaceAll(words, " ", "-"))
			}
			if err != nil || !slices.Contains(anchors, m[2]) {
				t.Errorf("%s links to %s%s", path, m[1], m[2])
			}
		}
	}
}

func TestEveryHelpFitsAndHasTwoOrThreeExamples(t *testing.T) {
	t.Parallel()
	all := helps(t, "")
	for words, text := range all {
		examples := strings.Count(text, "\n  # ")
		if examples < 2 || examples > 3 || regexp.MustCompile(`.{101}|\[=`).MatchString(text) {
			t.Errorf("nift%s has %d examples, or a bad line:\n%s", words, examples, text)
		}
	}
	if _, ok := all[" bench loopback"]; !ok {
		t.Error("the commands were not all found")
	}
}

func TestTheLibrarysExampleReadsAStereoFile(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	_, program, _ := strings.Cut(string(readFile(t, root+"/docs/library.md")), "```go\n")
	program, _, _ = strings.Cut(program, "```")
	check(t, os.WriteFile(dir+"/main.go", []byte(program), 0o600))
	const stereo = "-v error -f lavfi -i aevalsrc=sin(2*PI*440*t)/2|sin(2*PI*300*t)/2:d=1 "
	check(t, exec.CommandContext(t.Context(), "ffmpeg", strings.Fields(stereo+dir+"/t.wav")...).Run())
	out, err := exec.CommandContext(t.Context(), "go", "run", dir+"/main.go", dir+"/t.wav").CombinedOutput()
	if err != nil || !strings.HasSuffix(string(out), "440.00 Hz\n") {
		t.Errorf("it printed %q, and ended with %v", out, err)
	}
}
