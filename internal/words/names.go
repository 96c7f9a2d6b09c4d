package words

import (
	"fmt"
	"strconv"
	"strings"
)

// Names hands out distinct names. The zero value is ready to use.
type Names struct {
	Key  func(string) string // names with one key count as equal; nil compares them as they are
	next map[string]int      // for each key taken, the last suffix tried
}

// Take returns name, with a suffix such as _2 if it is taken.
func (n *Names) Take(name string) string {
	if n.next == nil {
		n.next = map[string]int{}
	}
	key := n.Key
	if key == nil {
		key = func(s string) string { return s }
	}
	base, free := key(name), name
	for n.next[key(free)] > 0 {
		n.next[base]++
		free = name + "_" + strconv.Itoa(n.next[base])
	}
	n.next[key(free)] = 1
	return free
}

// Quote quotes the first few names, for a message.
func Quote(names []string) string {
	const shown = 5
	var quoted []string
	for _, name := range names[:min(len(names), shown)] {
		quoted = append(quoted, strconv.Quote(name))
	}
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-shown)
	}
	return strings.Join(quoted, ", ")
}

// Identifier makes one of any name, of ASCII letters, digits and underscores. It puts prefix before a leading digit.
func Identifier(name, prefix string) string {
	isDigit := func(r rune) bool { return '0' <= r && r <= '9' }
	id := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || isDigit(r) {
			return r
		}
		return '_'
	}, name)
	if id == "" || isDigit(rune(id[0])) {
		return prefix + id
	}
	return id
}

// Taken reports whether Take may have returned got for a name.
func Taken(got, name string) bool {
	suffix, extends := strings.CutPrefix(got, name+"_")
	_, err := strconv.ParseUint(suffix, 10, 32)
	return got == name || extends && err == nil
}
