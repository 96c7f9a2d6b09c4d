package budget

import (
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"unsafe"
)

// A page fault costs as much as listing some dozens of states. Huge pages spare most faults, and TLB misses too.
const hugePage = 2 << 20

// Make is make for an array that grows with the state space. It gets huge pages where it can.
func Make[T any](n int) []T {
	return allocate(n, func(n int) []T { return make([]T, n) })
}

type integer interface {
	~uint16 | ~int32 | ~uint32 | ~uint64
}

// Uncleared is Make for a caller that writes each element before it reads it. Where Go
// reuses memory it clears the whole array, so capacity would cost even if it is never used.
func Uncleared[T integer](n int) []T {
	return allocate(n, func(n int) []T {
		bytes := n * int(unsafe.Sizeof(T(0)))
		if bytes < smallRequest {
			return make([]T, n)
		}
		var room strings.Builder // the standard library's one way to such memory
		room.Grow(bytes)
		room.WriteByte(0)
		return unsafe.Slice((*T)(unsafe.Pointer(unsafe.StringData(room.String()))), n)
	})
}

func allocate[T any](n int, onHeap func(n int) []T) []T {
	bytes := n * int(unsafe.Sizeof(*new(T)))
	if nursery.suits(bytes) && numeric(reflect.TypeFor[T]()) {
		if room := nursery.take(bytes); room != nil {
			return unsafe.Slice((*T)(unsafe.Pointer(&room[0])), n)
		}
	}
	if bytes >= hugePage {
		recycle()
	}
	s := onHeap(n)
	if bytes >= 2*hugePage {
		inHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), bytes))
	}
	return s
}

// numeric reports whether a type holds only integers, so that it may live where the collector does not look.
func numeric(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return numeric(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !numeric(t.Field(i).Type) {
				return false
			}
		}
		return true
	}
	return reflect.Int <= t.Kind() && t.Kind() <= reflect.Uint64
}

// inHugePages returns the part of an untouched array that can have huge pages.
func inHugePages(array []byte) []byte {
	array = array[-uintptr(unsafe.Pointer(&array[0]))%hugePage:]
	array = array[:len(array)/hugePage*hugePage]
	adviseHuge(array)
	return array
}

// Upcoming adds to rooms the next huge page that appending to a large array will need, for another core to
// Populate. Clearing fresh pages can take a third of a listing's time. done is how far that has come.
func Upcoming[T integer](rooms [][]byte, s []T, done *int) [][]byte {
	size := int(unsafe.Sizeof(T(0)))
	used, all := len(s)*size, cap(s)*size
	from := max(*done, used)
	if used < 2*hugePage || from > used+2*hugePage || from+hugePage > all {
		return rooms
	}
	*done = from + hugePage
	return append(rooms, unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), all)[from:*done])
}

const nurseryBytes = 32 << 20

// OpenNursery lets the first arrays of the process that are too small for huge pages share some.
// A short run otherwise spends a third of its time in page faults. They are never
// freed, so the nursery stays closed under a tight limit on memory.
func OpenNursery(limit int64) {
	if limit == 0 || limit >= 1<<30 {
		nursery.once.Do(func() {
			nursery.open(hugeBlock(nurseryBytes))
			if first := nursery.take(1); first != nil {
				go clear(first) // another core pays for the first page while the files are read
			}
		})
	}
}

var nursery shared

// shared hands out each piece of a block once.
type shared struct {
	once  sync.Once
	block []byte
	left  atomic.Int64 // negative once it has run out
}

func (s *shared) open(block []byte) {
	s.block = block
	s.left.Store(int64(len(block)))
}

func (s *shared) suits(bytes int) bool {
	const least = 512
	return least <= bytes && bytes < 2*hugePage && int64(bytes) <= s.left.Load()
}

// take returns nil if the block has run out.
func (s *shared) take(bytes int) []byte {
	const cacheLine = 64
	bytes = (bytes + cacheLine - 1) / cacheLine * cacheLine
	if left := s.left.Add(-int64(bytes)); left >= 0 {
		return s.block[left:][:bytes]
	}
	return nil
}
