package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/normsynth/normsynth/internal/words"
	"github.com/normsynth/normsynth/problem"

	"github.com/normsynth/normsynth/automata"
	"github.com/normsynth/normsynth/format/internal/cif"
	"github.com/normsynth/normsynth/format/internal/flagging"
	"github.com/normsynth/normsynth/format/internal/model"
	"github.com/normsynth/normsynth/format/internal/modelfile"
	"github.com/normsynth/normsynth/format/internal/pattern"
	"github.com/normsynth/normsynth/format/internal/text"
)

// SpecAlphabet says what a spec means by leaving out an event of the plant.
type SpecAlphabet string

// The readings of a spec's alphabet. The zero value reads as OwnAlphabet does,
// but is an error where a format cannot declare an alphabet and the readings differ.
const (
	OwnAlphabet   SpecAlphabet = "own"   // the spec does not restrict the event
	PlantAlphabet SpecAlphabet = "plant" // the spec forbids it, as in TCT and MDESops
)

func (a SpecAlphabet) known() bool { return a == OwnAlphabet || a == PlantAlphabet }

// Options add to a problem's files, and override them.
type Options struct {
	Plants, Specs []string // files; each is one more module or spec

	// Names or globs of events.
	Controllable, Uncontrollable, Unobservable []string

	SpecAlphabet SpecAlphabet
	PrefixClosed bool     // treat every state as marked
	Only         []string // names or globs of the specs to keep; empty keeps all

	// SpecEvents has names or globs of events that only the specs are meant to have. Unless it is listed here, it is
	// an error if such an event nearly matches one of the plant, or if a spec has no others.
	SpecEvents []string

	// SupervisorAlphabet says what a supervisor means by lacking an event, in a format
	// that declares no alphabet. The default is SpecAlphabet. See Input.ReadSupervisors.
	SupervisorAlphabet SpecAlphabet

	// Judged names the files whose supervisors are to be judged against the problem.
	// The supervisors stored in any other file of the problem are among its specs.
	Judged []string

	// Mappings names CIF files that hold a hardware mapping, and IO an I/O table. They fill Problem.Hardware.
	Mappings []string
	IO       string
	// ForCode says that the caller generates code, so no warning tells that a model's mapping is left out.
	ForCode bool
}

// Input is a problem as loaded.
type Input struct {
	Problem  *problem.Problem
	Warnings []string
	Files    []string // every file that was read

	options Options
}

// Load reads a problem. Path is a problem file, a folder that holds
// problem.toml, a model that tells its plants from its specs, or "" if the
// options name the files.
func Load(path string, options Options) (*Input, error) {
	return LoadFS(context.Background(), nil, path, options)
}

// LoadFS is Load for the files of fsys, or those of the operating system if it is nil.
// Imports and globs are resolved there too. It looks at the deadline and the
// memory limit of ctx before it reads or parses each file.
func LoadFS(ctx context.Context, fsys fs.FS, path string, options Options) (*Input, error) {
	for i, a := range []SpecAlphabet{options.SpecAlphabet, options.SupervisorAlphabet} {
		if a != "" && !a.known() {
			return nil, fmt.Errorf("unknown %s alphabet %q; use own or plant", []string{"spec", "supervisor"}[i], a)
		}
	}
	l := &loader{from: text.Files{Context: ctx, FS: fsys}, Options: options, models: map[string]*model.Model{}}
	if path != "" {
		if err := l.readProblem(path); err != nil {
			return nil, err
		}
	}
	if err := l.readLoose(model.Plant, "--plant", l.Plants); err != nil {
		return nil, err
	}
	if err := l.readLoose(model.Spec, "--spec", l.Specs); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(l.parts, func(p *part) bool { return p.role == model.Plant }) {
		if path == "" {
			return nil, errors.New("there is no plant; name a problem, or give --plant FILE")
		}
		return nil, model.Pos{File: path}.Errorf("there is no plant; add a [[plant]] to a problem file or a plant automaton to a model, or give --plant FILE")
	}
	if err := l.keepSupervisors(); err != nil {
		return nil, err
	}
	for _, o := range l.passedOver { // a file may be named once for its plants and once for its specs
		left := slices.DeleteFunc(o.automata, l.takes)
		i := slices.IndexFunc(left, func(a *model.Automaton) bool { return a.Role == model.Spec })
		if i >= 0 && o.loose && len(l.Only) == 0 {
			return nil, left[i].Pos.Errorf("--plant takes only this file's plants, which would drop the spec %q; give the file to --spec too, or name the specs that you want with --only", left[i].Name)
		}
		l.leaveOut(o.path, left)
	}
	if err := l.checkIdleEvents(); err != nil {
		return nil, err
	}
	if err := l.settleAlphabets(); err != nil {
		return nil, err
	}
	l.overrides = append(l.overrides, flagging.FromFlags(l.Controllable, l.Uncontrollable, l.Unobservable))
	l.deriveSpecs()
	if err := l.dropSpecs(); err != nil {
		return nil, err
	}
	return l.assemble()
}

// part is a module or a spec, as stored.
type part struct {
	name     string
	role     model.Role
	automata []*model.Automaton
	pins     map[string][]pattern.Pattern
	derived  bool // made here from forbidden states
	dropped  bool // by Options.Only

	alphabet    SpecAlphabet // as the problem file says
	settled     bool         // an earlier release may have written it from a CIF model
	supervising bool         // it takes only the supervisors of its files
	files       []string     // nil for one member of a whole model
}

// passedOver holds the automata of a file that did not have the role that it was read for.
type passedOver struct {
	path     string
	automata []*model.Automaton
	loose    bool // the options name the file
}

type loader struct {
	Options
	from       text.Files
	problem    problem.Problem
	parts      []*part
	names      [model.Spec + 1]words.Names // by role
	overrides  []flagging.Override
	models     map[string]*model.Model
	passedOver []passedOver
	warnings   []string
	files      []string

	specEventsKey []pattern.Pattern // of the problem file
	specEvents    automata.Alphabet // what that and Options.SpecEvents match
}

func (l *loader) warn(pos model.Pos, format string, args ...any) {
	l.warnings = append(l.warnings, pos.Notef(format, args...))
}

func (l *loader) add(name string, role model.Role, automata ...*model.Automaton) *part {
	p := &part{name: l.names[role].Take(name), role: role, automata: automata}
	l.parts = append(l.parts, p)
	return p
}

func (l *loader) readProblem(path string) error {
	if l.from.IsFolder(path) {
		found, err := pattern.Pattern{Text: problemFileName}.Files(l.from, path)
		if err != nil {
			return model.Pos{File: path}.Errorf("the folder has no %s; write one, name a model file, or give --plant FILE and --spec FILE", problemFileName)
		}
		path = found[0]
	}
	contents, err := modelfile.Contents(l.from, path)
	if err != nil {
		return modelfile.Explain(l.from, path, err)
	}
	if modelfile.IsProblem(path, contents) {
		return l.readProblemFile(path, contents)
	}
	m, err := modelfile.Parse(l.from, path, contents)
	if err != nil {
		return err
	}
	if m.CIF && m.Mapping == nil && slices.ContainsFunc(m.Automata, func(a *model.Automaton) bool { return a.Role == model.NoRole }) {
		apart, err := cif.ReadApart(l.from, path, contents)
		if err != nil {
			return err
		}
		if apart != nil {
			apart.Files = m.Files
			m = apart
		}
	}
	return l.addModel(path, m)
}

// addModel makes a part of each automaton and each rule of a whole model.
func (l *loader) addModel(path string, m *model.Model) error {
	l.record(path, m)
	l.problem.Name = m.Name
	var unused []*model.Automaton
	inForce := !l.judges(path)
	for i, a := range m.Automata {
		switch role := roleInProblem(a, inForce); role {
		case model.Plant, model.Spec:
			if a.IsRule() && i > 0 && m.Automata[i-1].Name == a.Name { // one more conjunct
				last := l.parts[len(l.parts)-1]
				last.automata = append(last.automata, a)
			} else {
				l.add(a.Name, role, a)
			}
		case model.NoRole:
			return a.Pos.Errorf("the file does not say whether %q is a plant or a spec; give --plant FILE and --spec FILE, or write a problem file", a.Name)
		default:
			unused = append(unused, a)
		}
	}
	l.leaveOut(path, unused)
	return nil
}

// roleInProblem makes a supervisor that is in force one more spec.
func roleInProblem(a *model.Automaton, inForce bool) model.Role {
	if a.Role == model.Supervisor && inForce {
		return model.Spec
	}
	return a.Role
}

// judges reports whether path is one of Options.Judged.
func (l *loader) judges(path string) bool {
	return slices.ContainsFunc(l.Judged, func(other string) bool { return l.from.Same(path, other) })
}

// keepSupervisors adds a spec for each file that is named only for its plants, and stores supervisors too.
func (l *loader) keepSupervisors() error {
	for _, o := range slices.Clone(l.passedOver) {
		left := func(a *model.Automaton) bool { return a.Role == model.Supervisor && !l.takes(a) }
		if !slices.ContainsFunc(o.automata, left) || l.judges(o.path) {
			continue
		}
		p := l.add(text.Compose(model.Stem(o.path))+".supervisors", model.Spec)
		p.supervising = true
		if err := l.fill(p, []string{o.path}); err != nil {
			return err
		}
	}
	return nil
}

// takes reports whether some part has the automaton.
func (l *loader) takes(a *model.Automaton) bool {
	return slices.ContainsFunc(l.parts, func(p *part) bool { return slices.Contains(p.automata, a) })
}

func (l *loader) leaveOut(path string, automata []*model.Automaton) {
	for role := range model.Property + 1 {
		var names []string
		for _, a := range automata {
			if a.Role == role && role != model.Supervisor {
				names = append(names, a.Name)
			}
		}
		if len(names) > 0 {
			l.warn(model.Pos{File: path}, "the stored %v automata are left out: %s", role, words.Quote(slices.Compact(names)))
		}
	}
}

func (l *loader) record(path string, m *model.Model) {
	l.models[path] = m
	l.files, l.warnings = append(l.files, m.Files...), append(l.warnings, m.Notes...)
	if l.ForCode && m.Mapping != nil {
		l.warnings = slices.DeleteFunc(l.warnings, func(note string) bool { return note == m.Mapping.Note })
	}
}

// read returns the automata of a file that have a part's role, or all of them if none
// has. Supremica's variables go with the first part that reads their file.
func (l *loader) read(path string, p *part) ([]*model.Automaton, error) {
	m := l.models[path]
	if m == nil {
		var err error
		m, err = modelfile.Read(l.from, path)
		if err != nil {
			return nil, err
		}
		l.record(path, m)
	}
	if p.supervising {
		return slices.DeleteFunc(slices.Clone(m.Automata), func(a *model.Automaton) bool { return a.Role != model.Supervisor }), nil
	}
	var variables, wanted, unused []*model.Automaton
	inForce := !l.judges(path)
	for _, a := range m.Automata {
		if a.OnlyDeclares() {
			if !l.takes(a) {
				variables = append(variables, a)
			}
		} else if roleInProblem(a, inForce) == p.role || a.Role == model.NoRole {
			wanted = append(wanted, a)
		} else {
			unused = append(unused, a)
		}
	}
	if len(m.Automata) == 0 {
		return nil, model.Pos{File: path}.Errorf("the file holds no automaton; leave it out")
	} else if len(wanted) == 0 {
		return append(variables, unused...), nil
	}
	l.passedOver = append(l.passedOver, passedOver{path, unused, p.pins == nil})
	return append(variables, wanted...), nil
}

// fill gives a part the automata of some files, reading each once.
func (l *loader) fill(p *part, paths []string) error {
	seen := map[string]bool{}
	for _, path := range paths {
		if seen[path] {
			continue
		}
		automata, err := l.read(path, p)
		if err != nil {
			return err
		}
		p.automata, p.files, seen[path] = append(p.automata, automata...), append(p.files, path), true
	}
	return nil
}

// readLoose makes each file a module or a spec. It expands globs, as Windows shells do not.
func (l *loader) readLoose(role model.Role, flag string, globs []string) error {
	for _, glob := range globs {
		paths, err := pattern.Pattern{Text: glob, Key: flag}.Files(l.from, ".")
		if err != nil {
			return err
		}
		for _, path := range paths {
			if err := l.fill(l.add(text.Compose(model.Stem(path)), role), []string{path}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *loader) readProblemFile(path, contents string) error {
	f, err := parseProblemFile(path, contents)
	if err != nil {
		return err
	}
	l.files = append(l.files, path)
	l.problem.Name, l.problem.Strategy = f.top.text("name"), problem.Strategy(f.top.text("strategy"))
	l.overrides = append(l.overrides, flagging.Override{
		Controllable:   f.top.values["controllable"],
		Uncontrollable: f.top.values["uncontrollable"],
		Unobservable:   f.top.values["unobservable"],
	})
	l.specEventsKey = f.top.values["spec-events"]
	settled := writtenByRelease(contents)
	for _, t := range f.tables {
		role := model.Plant
		if t.kind == "spec" {
			role = model.Spec
		}
		var paths []string
		for _, it := range t.values["files"] {
			found, err := it.Files(l.from, filepath.Dir(path))
			if err != nil {
				return err
			}
			paths = append(paths, found...)
		}
		if len(paths) == 0 {
			return t.pos.Errorf(`this [[%s]] has no files; add files = ["…"]`, t.kind)
		}
		name := t.text("name")
		if name == "" {
			name = text.Compose(model.Stem(paths[0]))
		}
		p := l.add(name, role)
		p.pins, p.settled = t.values, settled
		p.alphabet = SpecAlphabet(cmp.Or(t.text("spec-alphabet"), f.top.text("spec-alphabet")))
		if settled && filepath.Ext(paths[0]) == FSM.Ext() {
			p.alphabet = OwnAlphabet
		}
		if p.name != name {
			return t.pos.Errorf("an earlier [[%s]] is named %q too; give each its own name", t.kind, name)
		}
		if err := l.fill(p, paths); err != nil {
			return err
		}
	}
	return nil
}
