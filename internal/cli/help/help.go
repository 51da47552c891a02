// Package help writes a command's help, with its flags grouped by purpose and wrapped to the terminal.
package help

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/nift/nift/internal/support/fold"
)

const (
	// The help is as wide as the terminal, within these columns.
	narrowest, widest = 30, 100
	// A description goes under its flag if there would be fewer than leastBeside columns beside it.
	leastBeside = 30
	indent      = "  "
	commonKey   = "common flags"
)

// A group is some flags that have one purpose.
type group struct{ title, flags string }

var groups = []group{
	{"Strings and modes", "strings capo guide strum note piano singer drone output-device"},
	{"Pitch and note names", "a4 temperament root transpose names"},
	{"Accuracy", "clock-ppm reference reference-freq"},
	{"Input", "device channel channels demo duration rate threshold no-reconnect raw iq centre-freq"},
	{"Output", "format output events summary append timestamps plot midi force metrics osc"},
	{"Screen", "in-tune fps ascii"},
	{"Tracker", "min-freq max-freq method spacing order"},
	{"General", "config log-level log-file version help"},
}

// Common names the flags that a command's help lists first. The rest are then grouped by purpose.
// A command with few flags need not call it.
func Common(cmd *cobra.Command, flags string) {
	cmd.Annotations = map[string]string{commonKey: flags}
}

// Examples returns the text of a command's examples, from a caption and a command line for each.
func Examples(examples [][2]string) string {
	var lines []string
	for _, e := range examples {
		lines = append(lines, indent+"# "+e[0], indent+e[1])
	}
	return strings.Join(lines, "\n")
}

// Show writes a command's help to its output. It is for [cobra.Command.SetHelpFunc].
func Show(cmd *cobra.Command, _ []string) {
	width, _, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil || width == 0 {
		width = widest
	}
	_, _ = fmt.Fprint(cmd.OutOrStdout(), Text(cmd, width)) // a reader that has left needs no help
}

// Text returns a command's help for a terminal of some width. Only an example's command line may be wider.
func Text(cmd *cobra.Command, width int) string {
	p := page{width: max(narrowest, min(width, widest))}
	for line := range strings.SplitSeq(cmp.Or(cmd.Long, cmd.Short), "\n") {
		p.wrap(line, "", "")
	}
	p.heading("Usage")
	p.wrap(cmd.UseLine(), indent, indent+indent)
	if cmd.HasAvailableSubCommands() {
		p.wrap(cmd.CommandPath()+" COMMAND [flags]", indent, indent+indent)
	}
	p.examples(cmd.Example)
	p.commands(cmd)
	p.flags(cmd)
	return p.String()
}

type page struct {
	strings.Builder
	width int
}

func (p *page) heading(title string) { p.WriteString("\n" + title + ":\n") }

// wrap writes text after a first prefix, and any further lines after another. A command line is written as it is.
func (p *page) wrap(text, first, later string) {
	if text == "" || text[0] == '\t' {
		p.WriteString(text + "\n")
		return
	}
	for _, line := range fold.Lines(text, p.width-len(later)) {
		p.WriteString(first + line + "\n")
		first = later
	}
}

func (p *page) examples(text string) {
	if text != "" {
		p.heading("Examples")
	}
	for line := range strings.Lines(text) {
		if caption, ok := strings.CutPrefix(line, indent+"# "); ok {
			p.wrap(caption, indent+"# ", indent+"# ")
		} else {
			p.WriteString(strings.TrimSuffix(line, "\n") + "\n")
		}
	}
}

// An entry is a command or a flag, and what it does.
type entry struct{ name, does string }

// list writes entries, with their descriptions starting after so many columns of name.
func (p *page) list(title string, entries []entry, nameWidth int) {
	if len(entries) > 0 {
		p.heading(title)
	}
	for _, e := range entries {
		first := fmt.Sprintf("%s%-*s%[1]s", indent, nameWidth, e.name)
		if p.width-len(first) < leastBeside {
			p.WriteString(indent + e.name + "\n")
			first = strings.Repeat(indent, 3)
		}
		p.wrap(e.does, first, strings.Repeat(" ", len(first)))
	}
}

func (p *page) commands(cmd *cobra.Command) {
	var entries []entry
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			entries = append(entries, entry{sub.Name(), sub.Short})
		}
	}
	p.list("Commands, each with a --help of its own", entries, longestName(entries))
}

func longestName(entries []entry) (width int) {
	for _, e := range entries {
		width = max(width, len(e.name))
	}
	return width
}

func (p *page) flags(cmd *cobra.Command) {
	var names []string
	var all []entry
	add := func(f *pflag.Flag) {
		if !f.Hidden && !slices.Contains(names, f.Name) {
			names, all = append(names, f.Name), append(all, describe(f))
		}
	}
	cmd.InheritedFlags().VisitAll(add)
	cmd.Flags().VisitAll(add)
	nameWidth := longestName(all)
	// take removes some flags from those that are left, and returns them in the order given.
	take := func(wanted string) (taken []entry) {
		for name := range strings.FieldsSeq(wanted) {
			if i := slices.Index(names, name); i >= 0 {
				taken = append(taken, all[i])
				names, all = slices.Delete(names, i, i+1), slices.Delete(all, i, i+1)
			}
		}
		return taken
	}
	wanted, grouped := cmd.Annotations[commonKey]
	common, used, title := take(wanted), groups, "Other flags"
	if !grouped {
		used, title = groups[len(groups)-1:], "Flags"
	}
	var members [][]entry
	for _, g := range used {
		members = append(members, take(g.flags))
	}
	p.list("Common flags", common, nameWidth)
	p.list(title, all, nameWidth)
	for i, g := range used {
		p.list(g.title, members[i], nameWidth)
	}
}

func describe(f *pflag.Flag) entry {
	value, does := pflag.UnquoteUsage(f)
	name := "--" + f.Name
	if f.Shorthand != "" {
		name = "-" + f.Shorthand + ", " + name
	}
	if f.NoOptDefVal == "" {
		name += " " + value
	}
	if !slices.Contains([]string{"", "0", "false", "none", "[]"}, f.DefValue) {
		does += " (default " + f.DefValue + ")"
	}
	return entry{name, does}
}
