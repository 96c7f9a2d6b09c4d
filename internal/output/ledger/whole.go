package ledger

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// Whole fails if path is a member of a half-written set, or a folder that holds one.
// Call it after reading path, with what Stat said before.
func Whole(path string, before fs.FileInfo) error {
	if !before.IsDir() && !before.Mode().IsRegular() {
		return nil
	}
	path = watched.resolve(path)
	if before.IsDir() {
		return cmp.Or(finished(path, ""), watched.note(path, path, before))
	}
	abs, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	dir, name := filepath.Dir(abs), filepath.Base(abs)
	above := finished(filepath.Dir(dir), filepath.Base(dir)+"/"+name) // a set may reach one folder down
	return cmp.Or(finished(dir, name), above, watched.note(filepath.Dir(path), path, before))
}

// finished fails if an unfinished set of dir has the named member or, for "", any.
func finished(dir, name string) error {
	record := filepath.Join(dir, Unfinished)
	if _, err := os.Lstat(record); err != nil {
		return nil
	}
	sets, err := Read(dir, Unfinished)
	for _, set := range sets {
		if name == "" || set.Files[name] != nil {
			return fmt.Errorf("%s has written only some of its files; let it finish or run it again, or delete %s to take them as they are", set.Command, record)
		}
	}
	return err
}

// Watch makes Whole also fail if a run has replaced what this process read
// earlier from the same folder. It suits a command, which reads its inputs once.
func Watch() {
	watched.Lock()
	defer watched.Unlock()
	watched.folders, watched.resolved = map[string]*visit{}, map[string]string{}
}

// Forget tells the watch that this process has written files itself.
func Forget() {
	watched.Lock()
	defer watched.Unlock()
	clear(watched.folders)
	clear(watched.resolved)
}

var watched watch

type watch struct {
	sync.Mutex
	folders  map[string]*visit // nil until Watch
	resolved map[string]string // the folders as they were spelled, without their links
}

// resolve follows the links in a path. A watch follows those of each folder once, since that costs more than reading a small file.
func (w *watch) resolve(path string) string {
	w.Lock()
	defer w.Unlock()
	dir, name := filepath.Split(path)
	if folder, ok := w.resolved[dir]; ok && isFile(path) {
		return filepath.Join(folder, name)
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return path
	}
	if w.resolved != nil && isFile(path) {
		w.resolved[dir] = filepath.Dir(target)
	}
	return target
}

// isFile is false for a link to one.
func isFile(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode().IsRegular()
}

// visit is what was read from one folder.
type visit struct {
	ledger fs.FileInfo
	read   map[string]fs.FileInfo
}

// note looks at the earlier files again only if the ledger is new, so reading n files takes O(n).
func (w *watch) note(dir, path string, before fs.FileInfo) error {
	w.Lock()
	defer w.Unlock()
	if w.folders == nil {
		return nil
	}
	v := w.folders[dir]
	if v == nil {
		v = &visit{read: map[string]fs.FileInfo{}}
		w.folders[dir] = v
	}
	v.read[path] = before
	now, err := os.Stat(filepath.Join(dir, Written))
	if err != nil || same(now, v.ledger) {
		return nil
	}
	for path, then := range v.read {
		info, err := os.Stat(path)
		if err != nil || !same(info, then) {
			return errors.New("another run replaced files of the folder while they were being read; try again")
		}
	}
	v.ledger = now
	return nil
}

func same(a, b fs.FileInfo) bool {
	return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}
