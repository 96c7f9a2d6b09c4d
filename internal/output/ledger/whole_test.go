package ledger

import (
	"errors"
	"os"
	"testing"
)

func TestAWatchSeesAHalfWrittenSetThroughLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	err := errors.Join(os.Mkdir("out", 0o777), os.Mkdir("in", 0o777))
	for _, name := range []string{"out/half.gen", "out/other.gen", "in/plain.gen"} {
		err = errors.Join(err, os.WriteFile(name, nil, 0o666))
	}
	unfinished := Encode([]Set{{Command: "synth solve", Files: map[string][]string{"half.gen": {"0"}}}})
	if err := errors.Join(err, os.WriteFile("out/"+Unfinished, unfinished, 0o666)); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(os.Symlink("out", "alias"), os.Symlink("../out/half.gen", "in/link.gen")); err != nil {
		t.Skip(err)
	}
	Watch()
	for _, c := range []struct {
		path  string
		whole bool
	}{
		{"in/link.gen", false}, {"in/plain.gen", true}, {"in/link.gen", false},
		{"alias/other.gen", true}, {"alias/half.gen", false}, {"alias", false},
	} {
		info, err := os.Stat(c.path)
		if err != nil {
			t.Fatal(err)
		}
		if err := Whole(c.path, info); (err == nil) != c.whole {
			t.Errorf("%s: got %v, want whole to be %v", c.path, err, c.whole)
		}
	}
}
