package ledger

import (
	"encoding/binary"

	"github.com/tracecheck/tracecheck/checker/internal/spill"
)

// A location says where an instance is. Below inCache, it is an address in the
// archive. Otherwise it is inCache plus an index into Group.cache.
type location uint64

const (
	inCache location = 1 << 63
	// unreadable stands for a location that could not be read back from disk.
	unreadable = inCache - 1
)

// A locationTable has the location of each id. It is kept in pages, so that
// growing it leaves no garbage. When memory is short, old pages move to the
// archive. One that is changed after that comes back for good.
type locationTable struct {
	pages [][]location // nil where a page is in the archive
	count int

	archive  *spill.Store
	archived []spill.Address // of the first pages
	lastRead []location      // a copy of one archived page, or nil
	lastPage int             // which one
}

const (
	pageSize    = 1 << 10
	recentPages = 4 // so many are never archived
)

func (t *locationTable) get(id int) location {
	page := t.pages[id/pageSize]
	if page == nil {
		page = t.readPage(id / pageSize)
	}
	return page[id%pageSize]
}

func (t *locationTable) set(id int, to location) {
	number := id / pageSize
	if t.pages[number] == nil {
		t.pages[number] = t.readPage(number)
		t.lastRead = nil
	}
	t.pages[number][id%pageSize] = to
}

// grow adds an id and returns it.
func (t *locationTable) grow() int {
	if t.count%pageSize == 0 {
		t.pages = append(t.pages, make([]location, 0, min(t.count, pageSize)))
		if t.archive.Budget.IsShort() {
			t.archiveOldPages()
		}
	}
	last := &t.pages[len(t.pages)-1]
	*last = append(*last, 0)
	t.count++
	return t.count - 1
}

// archiveOldPages packs each location as its distance from the one before.
func (t *locationTable) archiveOldPages() {
	var packed []byte
	for number := len(t.archived); number < len(t.pages)-recentPages; number++ {
		packed = packed[:0]
		var previous location
		for _, next := range t.pages[number] {
			packed = binary.AppendVarint(packed, int64(next-previous))
			previous = next
		}
		t.archived = append(t.archived, t.archive.Put(packed))
		t.pages[number] = nil
	}
}

func (t *locationTable) readPage(number int) []location {
	if t.lastRead == nil {
		t.lastRead = make([]location, pageSize)
	} else if t.lastPage == number {
		return t.lastRead
	}
	t.lastPage = number
	packed := t.archive.Get(t.archived[number])
	var next location
	if packed == nil {
		next = unreadable // and so are all, since no bytes read as a distance of 0
	}
	for i := range t.lastRead {
		distance, width := binary.Varint(packed)
		packed = packed[width:]
		next += location(distance)
		t.lastRead[i] = next
	}
	return t.lastRead
}
