package cif

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/normsynth/normsynth/format/internal/cif/syntax"
	"github.com/normsynth/normsynth/format/internal/model"
	"github.com/normsynth/normsynth/internal/words"
)

// maxDots bounds the groups that one name opens, well within what Read accepts.
const maxDots = 20

// entry is a declaration to be written: an event, an automaton, or else a group.
type entry struct {
	id        string
	path      string // of identifiers, escaped
	note      syntax.Note
	event     *model.Event
	automaton *model.Automaton
	rank      int // of the first automaton in it, from 1
	members   []*entry
	byID      map[string]*entry

	declaration string   // of an input, which stands in the place of its event
	locals      []string // the variables and then the locations of an automaton
}

// layout places each event and automaton so that its full name in CIF is its
// name: A.go is declared inside A. Other names become identifiers, with a note,
// and so do those of supervisors that are written without their model.
type layout struct {
	root    entry
	events  map[string]*entry
	renamed []string // events
}

func (e *entry) add(id string) *entry {
	member := &entry{id: id, path: syntax.Escape(id)}
	if e.path != "" {
		member.path = e.path + "." + member.path
	}
	if e.byID == nil {
		e.byID = map[string]*entry{}
	}
	e.members, e.byID[id] = append(e.members, member), member
	return member
}

// place returns the entries from the root down to the one with a dotted name,
// adding groups as needed, or nil if the name does not fit.
func (l *layout) place(name string, fits func(*entry) bool) (chain []*entry) {
	ids := strings.Split(name, ".")
	if len(ids) > maxDots || slices.ContainsFunc(ids, func(id string) bool { return !syntax.IsIdentifier(id) }) {
		return nil
	}
	at := &l.root
	for _, id := range ids {
		next := at.byID[id]
		if next == nil {
			next = at.add(id)
		}
		if at, chain = next, append(chain, next); at.event != nil || at.automaton != nil {
			return nil
		}
	}
	if !fits(at) {
		return nil
	}
	return chain
}

func newLayout(automata []*model.Automaton) *layout {
	l := &layout{events: map[string]*entry{}}
	var misfits []*entry
	for _, a := range automata {
		for _, e := range a.Events {
			at := l.events[e.Name]
			if at == nil {
				if chain := l.place(e.Name, func(at *entry) bool { return at.members == nil }); chain != nil {
					at = chain[len(chain)-1]
				} else {
					at = &entry{note: syntax.Note{Name: e.Name}}
					misfits, l.renamed = append(misfits, at), append(l.renamed, e.Name)
				}
				at.event, l.events[e.Name] = &e, at
			}
			at.event.Controllable = cmp.Or(at.event.Controllable, e.Controllable)
			at.event.Observable = cmp.Or(at.event.Observable, e.Observable)
			at.note.Unobservable = at.event.Observable == model.No
		}
	}
	var names words.Names
	withModel := slices.ContainsFunc(automata, func(a *model.Automaton) bool { return a.Role != model.Supervisor })
	for i, a := range automata {
		name := names.Take(cmp.Or(a.Name, "unnamed"))
		var chain []*entry
		if withModel {
			chain = l.place(name, func(at *entry) bool {
				return !slices.ContainsFunc(at.members, func(m *entry) bool { return m.event == nil })
			})
		}
		if chain == nil {
			chain = []*entry{{note: syntax.Note{Name: name}}}
			misfits = append(misfits, chain[0])
		}
		for _, at := range chain {
			at.rank = cmp.Or(at.rank, i+1)
		}
		chain[len(chain)-1].automaton = a
	}
	taken := l.root.taken()
	for _, m := range misfits {
		name := m.note.Name
		if m.automaton != nil && !withModel {
			name = fmt.Sprintf("sup_%s_%08x", name, checksum(m.automaton))
		}
		placed := l.root.add(taken.Take(words.Identifier(name, "_")))
		m.id, m.path = placed.id, placed.path
		l.root.members[len(l.root.members)-1], l.root.byID[m.id] = m, m
	}
	return l
}

// checksum covers the name, events, states and transitions of a, in one pass. It
// ends a supervisor's identifier, because ESCET merges files only if their names
// differ, and the writer cannot see the names in the other files: the model's
// declarations, the other supervisors of the run, and those of earlier runs.
func checksum(a *model.Automaton) uint32 {
	sum := crc32.NewIEEE()
	fmt.Fprintf(sum, "%q", a.Name)
	for _, e := range a.Events {
		fmt.Fprintf(sum, "%q", e.Name)
	}
	var record []byte
	for _, s := range a.States {
		record = append(record[:0], byte(model.Said(s.Initial)), byte(model.Said(s.Marked)))
		sum.Write(record)
	}
	for _, t := range a.Transitions {
		record = record[:0]
		for _, n := range [...]int32{t.From, t.Event, t.To} {
			record = binary.LittleEndian.AppendUint32(record, uint32(n))
		}
		sum.Write(record)
	}
	return sum.Sum32()
}

func (e *entry) taken() *words.Names {
	var names words.Names
	for _, m := range e.members {
		names.Take(m.id)
	}
	return &names
}

func (l *layout) warnings(m *model.Model) (warnings []string) {
	if len(l.renamed) > 0 {
		warnings = append(warnings, fmt.Sprintf("CIF cannot hold the event names %s, so other tools see them changed; synth reads them back from comments", words.Quote(l.renamed)))
	}
	var unobservable []string
	for name, e := range l.events {
		if e.note.Unobservable {
			unobservable = append(unobservable, name)
		}
	}
	slices.Sort(unobservable)
	if len(unobservable) > 0 {
		warnings = append(warnings, fmt.Sprintf("CIF has no unobservable events, so other tools take %s as observable; synth reads the flag back from comments", words.Quote(unobservable)))
	}
	for _, a := range m.Automata {
		if a.Role == model.Property {
			warnings = append(warnings, fmt.Sprintf("%q: CIF has no property automata, so it is written with no kind", a.Name))
		}
	}
	return warnings
}
