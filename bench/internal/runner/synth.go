package runner

import (
	"bytes"
	"context"
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/normsynth/normsynth/bench/internal/result"
	"github.com/normsynth/normsynth/internal/output"
)

// Synth is the binary under test.
type Synth struct {
	Path  string
	Build result.Build
}

const synthPackage = "github.com/normsynth/normsynth/cmd/synth"

// ChooseSynth returns the named binary. Without a name it builds synth if the current
// folder is in a module that has its source, and else looks beside this program and
// then on PATH. release removes what it built.
func ChooseSynth(ctx context.Context, name string) (s Synth, release func(), err error) {
	release = func() {}
	if name != "" {
		s, err = FindSynth(name)
		if err != nil {
			err = fmt.Errorf("%w; give its path with --synth", err)
		}
		return s, release, err
	}
	find := exec.CommandContext(ctx, "go", "list", "-find", "-buildvcs=false", synthPackage)
	find.Env = append(find.Environ(), "GOPROXY=off")
	if find.Run() == nil {
		dir, remove, err := output.TempDir("", "bench-synth-")
		if err != nil {
			return s, release, err
		}
		s, err = buildSynth(ctx, dir)
		if err != nil {
			remove()
		}
		return s, remove, err
	}
	if self, err := os.Executable(); err == nil {
		s, err = FindSynth(filepath.Join(filepath.Dir(self), "synth"))
		if err == nil {
			return s, release, nil
		}
	}
	s, err = FindSynth("synth")
	if err != nil {
		err = errors.New("there is no synth beside bench or on PATH; install it, or give its path with --synth")
	}
	return s, release, err
}

// FindSynth identifies the binary with the given path, or name on PATH.
func FindSynth(name string) (Synth, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return Synth{}, fmt.Errorf("cannot run synth: %w", err)
	}
	binary, err := os.ReadFile(path)
	if err != nil {
		return Synth{}, err
	}
	s := Synth{path, result.Build{SHA256: fmt.Sprintf("%x", sha256.Sum256(binary))}}
	if info, err := buildinfo.Read(bytes.NewReader(binary)); err == nil {
		s.Build.Go = info.GoVersion
		for _, setting := range info.Settings {
			if setting.Key == "-tags" {
				s.Build.Tags = setting.Value
			}
		}
	}
	return s, nil
}

// buildSynth builds synth into dir from the module of the current folder. Equal
// code gives an equal binary, whatever the commit, so that a sweep can resume.
func buildSynth(ctx context.Context, dir string) (Synth, error) {
	build := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-tags=netgo",
		"-o", dir+string(filepath.Separator), synthPackage)
	build.Env = append(build.Environ(), "GOTMPDIR="+dir) // a go that is killed leaves its work there
	if said, err := build.CombinedOutput(); err != nil {
		if ctx.Err() != nil {
			return Synth{}, context.Cause(ctx)
		}
		return Synth{}, fmt.Errorf("cannot build synth: %w\n%srepair the checkout, or name a binary with --synth", err, said)
	}
	return FindSynth(filepath.Join(dir, "synth"))
}
