package value

import "iter"

// A Change is a key at which two functions differ, or an element that only one of two
// sets has. A set counts as the function that maps each element to itself. The values of
// functions are not looked into, so Old and New may be equal if they were computed apart.
type Change struct {
	Key      Value
	Old, New Value // undefined on the side that lacks the key
}

// Diff yields the changes from one set to another, or from one function to another,
// in the order of their keys. Both must be listable. They may be any two values, but
// what they share is skipped, so two versions cost about the edits between them.
func Diff(before, after Value) iter.Seq[Change] {
	return func(yield func(Change) bool) {
		if change, isSole := soleChange(before.object, after.object); isSole {
			yield(change)
			return
		}
		old, now := cursorOf(before), cursorOf(after)
		if old.keys != now.keys && before.object.kind == Function {
			old.spellKeys()
			now.spellKeys()
		}
		for old.left() > 0 || now.left() > 0 {
			order, run := align(&old, &now)
			switch {
			case order < 0:
				if !yield(Change{Key: old.key(), Old: old.item()}) {
					return
				}
				old.place++
			case order > 0:
				if !yield(Change{Key: now.key(), New: now.item()}) {
					return
				}
				now.place++
			case before.object.kind == Set:
				old.place += run
				now.place += run
			case !diffValues(&old, &now, run, yield):
				return
			}
		}
	}
}

// An edit is how a version came about. It names its parent by a number, and so does not
// keep it alive.
type edit struct {
	number int64 // among those of its family, from 1
	parent int64 // 0 unless it has added one element to that set, or removed one
	gained Value // the one that it has added
	lostAt int   // the place of the one that it has removed
}

// soleChange finds the difference of two sets without a search, if one edit has made
// the second from the first.
func soleChange(before, after *object) (change Change, isSole bool) {
	if kin := after.family(); kin == nil || kin != before.family() {
		return Change{}, false
	}
	switch last := &after.indirect.edit; {
	case last.parent == 0 || last.parent != before.indirect.edit.number:
		return Change{}, false
	case last.gained.IsDefined():
		return Change{Key: last.gained, New: last.gained}, true
	default:
		lost := before.at(last.lostAt)
		return Change{Key: lost, Old: lost}, true
	}
}

// A cursor is a place in a set or a function.
type cursor struct {
	keys, items   *object // keys is nil for a sequence
	place, length int
}

func cursorOf(v Value) cursor {
	if v.Kind() == Function {
		return cursor{keys: v.object.domain, items: v.object, length: v.DomainSize()}
	}
	o := v.editable().object
	return cursor{keys: o, items: o, length: o.length()}
}

// spellKeys gives a function on a long interval a tree of keys, which another may share.
func (c *cursor) spellKeys() {
	if keys := (Value{object: c.items}).Domain().editable().object; keys.form == treeForm {
		c.keys = keys
	}
}

func (c *cursor) left() int   { return c.length - c.place }
func (c *cursor) item() Value { return c.items.at(c.place) }

func (c *cursor) key() Value {
	if c.keys == nil {
		return Int(int64(c.place + 1))
	}
	return c.keys.at(c.place)
}

// align compares the keys at two cursors. If they are equal, it also returns for how
// many places that is known to go on.
func align(a, b *cursor) (order, run int) {
	limit := min(a.left(), b.left())
	switch {
	case limit == 0:
		return b.left() - a.left(), 0
	case a.keys == b.keys:
		return 0, limit
	case a.keys != nil && b.keys != nil:
		run = a.keys.identicalRun(a.place, b.keys, b.place, limit)
	}
	if run > 0 {
		return 0, run
	}
	return Compare(a.key(), b.key()), 1
}

// diffValues moves two cursors over a run of equal keys, and yields the values that are
// not identical.
func diffValues(old, now *cursor, run int, yield func(Change) bool) bool {
	for end := old.place + run; old.place < end; {
		step := old.items.identicalRun(old.place, now.items, now.place, end-old.place)
		if step == 0 {
			step = 1
			if !yield(Change{Key: old.key(), Old: old.item(), New: now.item()}) {
				return false
			}
		}
		old.place += step
		now.place += step
	}
	return true
}

// areVersions reports whether two sets are large, and come from one by edits.
func areVersions(a, b Value) bool {
	x, y := a.object, b.object
	return (x.form == treeForm || y.form == treeForm) && x.origin() == y.origin()
}

// IsApartFrom reports whether two values are large sets, neither of which comes from the other by edits.
func (v Value) IsApartFrom(other Value) bool {
	return v.IsIndexable() && other.IsIndexable() && !areVersions(v, other)
}

// outside yields the elements that one set's tree has and another's lacks, in order.
// It skips what they share.
func outside(a, b *node) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for i, n := 0, int(a.size); i < n; {
			element := a.stretch(i)[0]
			if j, found := b.search(element); found {
				i += max(1, identicalRun(a, i, b, j, n-i))
				continue
			}
			if !yield(element) {
				return
			}
			i++
		}
	}
}
