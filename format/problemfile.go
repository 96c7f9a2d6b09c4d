package format

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/normsynth/normsynth/problem"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/normsynth/normsynth/format/internal/model"
	"github.com/normsynth/normsynth/format/internal/pattern"
	"github.com/normsynth/normsynth/internal/spelling"
)

// problemFileName is the problem file of a folder.
const problemFileName = "problem.toml"

// writtenByRelease reports whether a file has the very layout in which releases without the key spec-alphabet wrote
// problem files. They had no way to say that an .fsm spec has its own alphabet, or that a
// CIF requirement had declared an event. They named only files beside the problem file.
func writtenByRelease(contents string) bool {
	return strings.HasPrefix(contents, "format = 1") && regexp.MustCompile(`\Aformat = 1\r?\n((name|strategy|unobservable) = .*\n)*`+
		`(\r?\n\[\[(plant|spec)\]\]\r?\nname = .*\nfiles = \["[^/\\*\n]*\n((plants|observable|coordinator) = .*\n)*)+\z`).MatchString(contents)
}

// table is the top level of a problem file, a [[plant]] or a [[spec]].
type table struct {
	kind   string // "", "plant" or "spec"
	pos    model.Pos
	values map[string][]pattern.Pattern // a key that is present has a list that is not nil
}

func (t *table) keys() []string {
	switch t.kind {
	case "plant":
		return []string{"name", "files"}
	case "spec":
		return []string{"name", "files", "plants", "observable", "coordinator", "spec-alphabet"}
	}
	return []string{"format", "name", "strategy", "controllable", "uncontrollable", "unobservable", "spec-alphabet", "spec-events", "plant", "spec"}
}

func (t *table) text(key string) string {
	if items := t.values[key]; len(items) > 0 {
		return items[0].Text
	}
	return ""
}

// problemFile is parsed from the syntax tree, because decoding into structs would lose the lines.
type problemFile struct {
	top      *table
	tables   []*table
	path     string
	contents string
	starts   []int // the offset of each line
}

func parseProblemFile(path, contents string) (*problemFile, error) {
	f := &problemFile{path: path, contents: contents}
	offset := 0
	for line := range strings.Lines(contents) {
		f.starts, offset = append(f.starts, offset), offset+len(line)
	}
	f.top = &table{pos: model.Pos{File: path}, values: map[string][]pattern.Pattern{}}
	var p unstable.Parser
	p.Reset([]byte(contents))
	for current := f.top; p.NextExpression(); {
		var err error
		switch node := p.Expression(); node.Kind {
		case unstable.KeyValue:
			err = f.set(current, node)
		case unstable.Table, unstable.ArrayTable:
			key, pos := f.key(node)
			if node.Kind == unstable.Table || key != "plant" && key != "spec" {
				return nil, pos.Errorf("unknown table %q; did you mean [[%s]], with double brackets?", key, spelling.Nearest(key, []string{"plant", "spec"}))
			}
			current = f.open(key, pos)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := p.Error(); err != nil {
		return nil, f.syntaxError(&p, err)
	}
	if items := f.top.values["strategy"]; items != nil {
		var names []string
		for _, s := range problem.Strategies() {
			names = append(names, string(s))
		}
		if !slices.Contains(names, items[0].Text) {
			return nil, items[0].Errorf("unknown strategy %q%s", items[0].Text, spelling.Suggest(items[0].Text, names))
		}
	}
	return f, nil
}

func (f *problemFile) open(kind string, pos model.Pos) *table {
	t := &table{kind, pos, map[string][]pattern.Pattern{}}
	f.tables = append(f.tables, t)
	return t
}

func (f *problemFile) at(r unstable.Range) model.Pos {
	line, _ := slices.BinarySearch(f.starts, int(r.Offset)+1)
	return model.Pos{File: f.path, Line: line}
}

func (f *problemFile) key(node *unstable.Node) (key string, pos model.Pos) {
	var parts []string
	for it := node.Key(); it.Next(); {
		parts, pos = append(parts, string(it.Node().Data)), f.at(it.Node().Raw)
	}
	return strings.Join(parts, "."), pos
}

const backslashRemedy = "in double quotes a backslash starts an escape, so write paths with / or in single quotes"

func (f *problemFile) syntaxError(p *unstable.Parser, err error) error {
	pos, remedy := f.top.pos, `a problem file is TOML, with lines such as files = ["a.gen"]`
	if bad, ok := errors.AsType[*unstable.ParserError](err); ok && len(f.starts) > 0 {
		pos = f.at(unstable.Range{Offset: uint32(len(f.contents))})
		if len(bad.Highlight) > 0 {
			pos = f.at(p.Range(bad.Highlight))
		}
		switch line, _, _ := strings.Cut(f.contents[f.starts[pos.Line-1]:], "\n"); {
		case strings.Contains(line, `\`):
			remedy = backslashRemedy
		case strings.ContainsAny(line, "“”„‘’"):
			remedy = `the line has typographic quotes, so retype them as the plain "`
		case strings.Contains(line, "\u00a0"):
			remedy = "the line has a no-break space, so retype its spaces"
		}
	}
	return pos.Errorf("%w; %s", err, remedy)
}

func (f *problemFile) set(t *table, node *unstable.Node) error {
	key, pos := f.key(node)
	value := node.Value()
	switch {
	case slices.Contains(t.keys(), key):
	case slices.Contains(f.top.keys(), key):
		return pos.Errorf("unknown key %q in [[%s]]; move it above the first table, since it is about the whole problem", key, t.kind)
	case t.kind == "plant" && slices.Contains((&table{kind: "spec"}).keys(), key):
		return pos.Errorf("unknown key %q in [[plant]]; move it to a [[spec]]", key)
	default:
		return pos.Errorf("unknown key %q%s", key, spelling.Suggest(key, t.keys()))
	}
	if t.values[key] != nil {
		return pos.Errorf("the key %q is given twice; remove one, or start a new [[plant]] or [[spec]]", key)
	}
	t.values[key] = []pattern.Pattern{}
	members := []*unstable.Node{value}
	single := key == "name" || key == "strategy" || key == "spec-alphabet"
	if value.Kind == unstable.Array && !single && key != "format" {
		members = nil
		for it := value.Children(); it.Next(); {
			members = append(members, it.Node())
		}
	}
	for _, m := range members {
		switch {
		case key == "format":
			if m.Kind != unstable.Integer || string(m.Data) != "1" {
				return pos.Errorf("this version reads only format = 1; update synth")
			}
		case key == "plant" || key == "spec":
			if m.Kind != unstable.InlineTable {
				return pos.Errorf("%s must be a table; write [[%s]], then its name and files", key, key)
			}
			inner := f.open(key, pos)
			for it := m.Children(); it.Next(); {
				if err := f.set(inner, it.Node()); err != nil {
					return err
				}
			}
		case m.Kind != unstable.String && single:
			return pos.Errorf("%s must be one string; put it in quotes", key)
		case m.Kind != unstable.String:
			return pos.Errorf(`%s must be a list of strings, such as ["a", "b*"]; put each in quotes`, key)
		case strings.ContainsRune(string(m.Data), unicode.ReplacementChar):
			return f.at(m.Raw).Errorf("cannot read %q", m.Data)
		case key == "spec-alphabet" && !SpecAlphabet(m.Data).known():
			return pos.Errorf("unknown spec alphabet %q; use own or plant", m.Data)
		case key == "files" && strings.ContainsFunc(string(m.Data), unicode.IsControl):
			return f.at(m.Raw).Errorf("the path %q holds a control character; %s", m.Data, backslashRemedy)
		default:
			t.values[key] = append(t.values[key], pattern.Pattern{Text: string(m.Data), Key: key, Pos: f.at(m.Raw)})
		}
	}
	return nil
}
