package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/nift/nift/internal/music/tuning"
	"github.com/nift/nift/internal/support/spelling"
)

const defaultsName = "built-in config.yaml"

// A Loader offers settings as flags, and then works out their values.
type Loader struct {
	files   []string
	offered []setting // the table, bound to nothing that is read
	own     []entry   // the default of each of those
	given   []entry   // by flags, in the order of the command line
}

// NewLoader returns a Loader whose defaults are the YAML text given, which
// must hold every setting.
func NewLoader(defaults []byte) (*Loader, error) {
	entries, err := parseFile(defaultsName, defaults)
	if err != nil {
		return nil, err
	}
	l := &Loader{offered: table(new(Settings))}
	for _, s := range l.offered {
		i := slices.IndexFunc(entries, func(e entry) bool { return e.key == s.key })
		if i < 0 {
			return nil, fmt.Errorf("%s has no default for %s", defaultsName, s.key)
		}
		l.own = append(l.own, entries[i])
	}
	if len(entries) != len(l.own) {
		return nil, fmt.Errorf("%s has %d entries for %d settings", defaultsName, len(entries), len(l.own))
	}
	return l, nil
}

// Bind adds a flag for each setting in groups.
func (l *Loader) Bind(flags *pflag.FlagSet, groups ...Group) {
	flags.SortFlags = false
	for i, s := range l.offered {
		if !slices.Contains(groups, s.group) {
			continue
		}
		e := l.own[i]
		// pflag would take a word in backquotes for the name of the argument.
		help := strings.ReplaceAll(e.comment, "`", `"`)
		f := flags.VarPF(&flag{l, e, s.value.kind}, flagName(s.key), "", help)
		if s.value.kind == kindBool {
			f.NoOptDefVal = "true"
		}
	}
}

// Load returns the defaults, overridden by the file at path and then by the
// flags parsed so far. With no path it reads [UserFile], if that exists.
func (l *Loader) Load(path string) (Settings, error) {
	var file []entry
	var err error
	if path != "" {
		file, err = readFile(path)
	} else if usual := UserFile(); usual != "" {
		path = usual
		file, err = readFile(path)
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
			err = nil
		}
	}
	if err != nil {
		return Settings{}, err
	}

	var s Settings
	settings := table(&s)
	for i, e := range l.own {
		if err := apply(settings[i:], e, fmt.Sprintf("%s:%d: %s", defaultsName, e.line, e.key)); err != nil {
			return Settings{}, err
		}
	}
	if err := applyFile(settings, path, file); err != nil {
		return Settings{}, err
	}
	for _, e := range l.given {
		if err := apply(settings, e, "--"+flagName(e.key)); err != nil {
			return Settings{}, err
		}
	}
	l.files = []string{path, UserFile()}
	for _, e := range slices.Concat(file, l.given) {
		if namesFile(e) {
			l.files = append(l.files, e.text)
		}
	}
	return s, s.checkGermanB(settings)
}

// Files returns the files of settings, as of Load: those that it read or was told of, and the user's own.
func (l *Loader) Files() []string { return l.files }

// namesFile says whether an entry names a scale or a piano's profile.
func namesFile(e entry) bool {
	return tuning.IsScalaPath(e.text) || sameKey(e.key, "piano") && e.text != "" && !strings.EqualFold(e.text, "none")
}

func applyFile(settings []setting, name string, entries []entry) error {
	for i, e := range entries {
		place := fmt.Sprintf("%s:%d: %s", name, e.line, e.key)
		if first := find(entries[:i], e.key); first >= 0 {
			return fmt.Errorf("%s: already set on line %d: remove one", place, entries[first].line)
		}
		if namesFile(e) {
			e.text = besideFile(name, e.text)
			entries[i] = e
		}
		if err := apply(settings, e, place); err != nil {
			return err
		}
	}
	return nil
}

// besideFile resolves a path that a settings file gives.
func besideFile(file, path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(file), path)
}

// apply sets the setting that e names. Its errors start with place.
func apply(settings []setting, e entry, place string) error {
	i := slices.IndexFunc(settings, func(s setting) bool { return sameKey(s.key, e.key) })
	if i < 0 {
		return fmt.Errorf("%s: %w", place, unknownKey(settings, e.key))
	}
	settings[i].value.place = place
	if err := settings[i].value.set(e.text); err != nil {
		return fmt.Errorf("%s: %w", place, err)
	}
	return nil
}

func unknownKey(settings []setting, key string) error {
	var keys, flags []string
	for _, s := range settings {
		keys, flags = append(keys, s.key), append(flags, flagName(s.key))
	}
	near := spelling.Nearest(key, keys)
	i := slices.Index(flags, spelling.Nearest(flagName(key), flags))
	if i >= 0 && (near == "" || sameKey(flags[i], flagName(key))) {
		near = keys[i]
	}
	if near == "" {
		return errors.New("no such setting: most flags are settings too, but not --demo, --raw, --force or an output")
	}
	return fmt.Errorf("no such setting here: did you mean %s?", near)
}

func sameKey(a, b string) bool { return a == b || spelling.Fold(a) == spelling.Fold(b) }

func find(entries []entry, key string) int {
	return slices.IndexFunc(entries, func(e entry) bool { return sameKey(e.key, key) })
}

func flagName(key string) string { return key[strings.LastIndexByte(key, '.')+1:] }

// A flag is a pflag.Value that only notes its text, since the file it
// overrides is not known until all flags are parsed.
type flag struct {
	loader *Loader
	entry  entry
	kind   string
}

func (f *flag) String() string { return f.entry.text }
func (f *flag) Type() string   { return f.kind }

// IsBoolFlag keeps pflag from showing "(default false)".
func (f *flag) IsBoolFlag() bool { return f.kind == kindBool }

func (f *flag) Set(text string) error {
	f.entry.text = text
	f.loader.given = append(f.loader.given, f.entry)
	return nil
}
