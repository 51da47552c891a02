package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/nift/nift/internal/dsp"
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
			"%s is not a piano's profile: give the profile before the recording, as in \"nift piano piano.json keys.wav\"", path)
	}
	profile, err := piano.Decode([]byte(text))
	switch {
	case errors.Is(err, piano.ErrNewer):
		err = fmt.Errorf("cannot use the profile %s: %w: upgrade nift, or name another", path, err)
	case err != nil:
		err = fmt.Errorf("cannot use the profile %s: %w: correct it, or name another", path, err)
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
	a4      float64       // Hz; what a survey's cents are from
	profile piano.Profile
	// added is what this run has saved, and replaced is what the file had for those keys.
	added    piano.Result
	replaced piano.Measurements
}

// openProfile reads a profile, which need not exist yet.
func openProfile(path string, stretch piano.Stretch, a4 float64) (*profileFile, error) {
	f := &profileFile{path: path, stretch: stretch, a4: a4}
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
func (f *profileFile) add(found *piano.Result) error {
	if found.Measured == f.added.Measured && cmp.Or(f.stretch, f.profile.Stretch) == f.profile.Stretch {
		return nil
	}
	var next piano.Profile
	var replaced piano.Measurements
	err := outfile.Update(f.path, func() ([]byte, error) {
		if err := f.read(); err != nil {
			return nil, err
		}
		next, replaced = f.merge(found)
		if next.Measured == f.profile.Measured && next.Stretch == f.profile.Stretch && next.A4 == f.profile.A4 {
			next = f.profile
			return nil, nil
		}
		return next.Encode()
	})
	if err != nil {
		return fmt.Errorf("cannot save the profile: %w", err)
	}
	f.profile, f.added, f.replaced = next, *found, replaced
	return nil
}

// merge returns the profile with a survey's result in it, and the measurements that it has without that.
// It first takes out what this run had saved, since a survey may move a note to another key as it learns the pitch.
func (f *profileFile) merge(found *piano.Result) (next piano.Profile, others piano.Measurements) {
	const keysForPitch = 3 // fewer say too little to replace a pitch that is known
	others = f.profile.Measured
	for i, m := range f.added.Measured {
		if m.B > 0 && others[i] == m {
			others[i] = f.replaced[i]
		}
	}
	all := others
	for i, m := range found.Measured {
		all.Keep(piano.Lowest+i, m)
	}
	next = piano.Fit(all, cmp.Or(f.stretch, f.profile.Stretch))
	next.A4 = f.profile.A4
	if n := found.Measured.Count(); n >= keysForPitch || n > 0 && others.Count() == 0 {
		next.A4 = math.Round(10*f.a4*dsp.Ratio(found.Cents)) / 10
	}
	return next, others
}
