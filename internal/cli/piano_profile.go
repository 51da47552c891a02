package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/nift/nift/internal/music/piano"
	"github.com/nift/nift/internal/output/outfile"
	"github.com/nift/nift/internal/support/textfile"
)

func readProfile(path string) (piano.Profile, error) {
	text, err := textfile.Read(path)
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return piano.Profile{}, fmt.Errorf("cannot read the piano's profile: %w", err)
	} else if err != nil {
		return piano.Profile{}, fmt.Errorf(
			"%s is not a piano's profile: name that first, as in \"nift piano piano.json keys.wav\"", path)
	}
	profile, err := piano.Decode([]byte(text))
	switch {
	case errors.Is(err, piano.ErrNewer):
		err = fmt.Errorf("cannot use the profile %s: %w: upgrade nift, or name another", path, err)
	case err != nil:
		err = fmt.Errorf("cannot use the profile %s: %w: mend it, or name another", path, err)
	}
	return profile, err
}

func (a *app) warnOfFewKeys(path string, profile *piano.Profile) {
	if n := profile.Measured.Count(); n < piano.FewestKeys {
		a.log.Warn().Str("profile", path).
			Msgf(`the stretch is mostly a typical piano's, with %d of the keys measured: play %d more to "nift piano"`,
				n, piano.FewestKeys-n)
	}
}

// A profileFile is a profile that is being added to.
type profileFile struct {
	path    string
	stretch piano.Stretch // "" keeps the file's
	profile piano.Profile
	added   piano.Measurements
}

// openProfile reads a profile, which need not exist yet.
func openProfile(path string, stretch piano.Stretch) (*profileFile, error) {
	f := &profileFile{path: path, stretch: stretch}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return nil, fmt.Errorf("there is no folder for the profile: %w", err)
	}
	return f, f.read()
}

func (f *profileFile) read() error {
	profile, err := readProfile(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		profile, err = piano.Fit(f.profile.Measured, cmp.Or(f.stretch, piano.Usual)), nil
	}
	if err == nil {
		f.profile = profile
	}
	return err
}

// add saves the measurements that are new or better. It reads the file again first, to keep what another run has added.
func (f *profileFile) add(measured *piano.Measurements) error {
	if *measured == f.added && cmp.Or(f.stretch, f.profile.Stretch) == f.profile.Stretch {
		return nil
	}
	if err := f.read(); err != nil {
		return err
	}
	next := f.profile.Add(measured, cmp.Or(f.stretch, f.profile.Stretch))
	if next.Measured != f.profile.Measured || next.Stretch != f.profile.Stretch {
		text, err := next.Encode()
		if err == nil {
			err = outfile.Replace(f.path, text)
		}
		if err != nil {
			return fmt.Errorf("cannot save the profile: %w", err)
		}
		f.profile = next
	}
	f.added = *measured
	return nil
}
