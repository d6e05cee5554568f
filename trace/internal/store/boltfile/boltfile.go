// Package boltfile reads a bbolt database that is evidence: it may be damaged,
// lie in an archive, or belong to a server that is still running.
//
// [Open] makes a private copy of the file, so the original is never locked or
// mapped, and cannot change under the reader. It then checks every page that can
// be reached, because bbolt trusts them: it panics on a bad offset, and follows a
// cycle for ever. Only then is the copy handed to bbolt, as a [DB].
//
// Start with this file. The copy is made in copy.go, and checked in pages.go.
package boltfile

import (
	"fmt"
	"iter"
	"unsafe"

	"go.etcd.io/bbolt"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// Recognises reports whether a file that starts with head is a bbolt database.
func Recognises(head []byte) bool {
	return len(head) >= pageHeaderSize+4 && order.Uint32(head[pageHeaderSize:]) == magic
}

// A DB is an open database, for use by one goroutine. The keys and values that
// it returns must not be changed, and are valid until it is closed.
type DB struct {
	*checkedCopy
	name   string
	keeper *File // that keeps the copy, or nil if it is the DB's own
	tx     *bbolt.Tx
	read   int // how many bytes were returned since the mapped pages were last released
}

// Open opens a copy of file. An error is a [*record.Error], and gives the offset
// of any damage.
func Open(file bundle.File) (*DB, error) {
	db := &DB{checkedCopy: &checkedCopy{}, name: file.Name}
	if err := db.fill(file); err != nil {
		db.Close()
		return nil, record.ErrorIn(file.Name, err)
	}
	return db.begin()
}

func (db *DB) begin() (*DB, error) {
	var err error
	if db.tx, err = db.bolt.Begin(false); err != nil {
		db.Close()
		return nil, record.ErrorIn(db.name, err)
	}
	return db, nil
}

// Close removes the copy, unless a [File] keeps it.
func (db *DB) Close() {
	if db.tx != nil {
		_ = db.tx.Rollback() // it only read
	}
	if db.keeper == nil && db.checkedCopy != nil {
		db.remove()
	}
	*db = DB{name: db.name}
}

// Has reports whether there is a top-level bucket of that name.
func (db *DB) Has(bucket string) bool {
	return db.tx.Bucket([]byte(bucket)) != nil
}

// Get returns the value of a key, or nil if there is no such key or bucket.
func (db *DB) Get(bucket string, key []byte) []byte {
	b := db.tx.Bucket([]byte(bucket))
	if b == nil {
		return nil
	}
	value := b.Get(key)
	db.count(len(value))
	return value
}

// All yields the keys of a bucket in order, with their values. A bucket that does
// not exist has none.
func (db *DB) All(bucket string) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		cursor := db.Cursor(bucket)
		for key, value := cursor.Next(); key != nil; key, value = cursor.Next() {
			if !yield(key, value) {
				return
			}
		}
	}
}

// A Cursor goes through the keys of a bucket in order.
type Cursor struct {
	db      *DB
	bolt    *bbolt.Cursor // nil if there is no such bucket
	started bool
}

// Cursor returns a cursor that stands before the first key of a bucket.
func (db *DB) Cursor(bucket string) *Cursor {
	cursor := &Cursor{db: db}
	if b := db.tx.Bucket([]byte(bucket)); b != nil {
		cursor.bolt = b.Cursor()
	}
	return cursor
}

// Next returns the next key and its value. The key is nil after the last one.
func (c *Cursor) Next() (key, value []byte) {
	switch {
	case c.bolt == nil:
	case c.started:
		key, value = c.bolt.Next()
	default:
		key, value = c.bolt.First()
		c.started = true
	}
	c.db.count(len(key) + len(value))
	return key, value
}

// count keeps the resident memory small, however much of the file is read.
func (db *DB) count(size int) {
	const releaseEvery = 2 << 20
	db.read += elementSize + size
	if db.read >= releaseEvery {
		releasePages(db.bolt.Info().Data, db.size)
		db.read = 0
	}
}

// offsetOf returns where a key or a value is in the file. It reports false for
// those of some small buckets, which bbolt copies.
func (db *DB) offsetOf(data []byte) (int, bool) {
	offset := addressOf(data) - db.bolt.Info().Data
	return int(offset), offset < uintptr(db.size)
}

// SpansPages reports whether a value lies in more than one page. In a copy of a
// file that was being written, its parts may then be of different times.
func (db *DB) SpansPages(value []byte) bool {
	offset, ok := db.offsetOf(value)
	pageSize := db.bolt.Info().PageSize
	return ok && offset%pageSize+len(value) > pageSize
}

// Adjoin reports whether a key comes straight after a value, in one page. The two
// were then written together.
func Adjoin(value, key []byte) bool {
	return addressOf(value)+uintptr(len(value)) == addressOf(key)
}

func addressOf(data []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(data))) }

// Damage returns the error for a key or a value of db that makes no sense to its
// store. The fault continues a sentence about it.
func (db *DB) Damage(data []byte, fault string) error {
	offset, ok := db.offsetOf(data)
	if !ok {
		return record.ErrorIn(db.name, fmt.Errorf("the database is damaged: a record %s", fault))
	}
	return record.ErrorIn(db.name, fmt.Errorf("the database is damaged: the record at offset %d %s", offset, fault))
}
