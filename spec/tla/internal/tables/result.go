package tables

import (
	"cmp"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A Gathering is the way in which a loop makes its result of what each element gives.
type Gathering uint8

// The gatherings.
const (
	Verdict Gathering = iota // TRUE, unless an element decides the loop
	Subset                   // the elements that give anything
	Images                   // the set of what they give
	Union                    // the union of the sets that they give
	Entries                  // the function from the elements to what they give
	Groups                   // the function from what they give to the sets of those that give it
	Sum                      // the total of the integers that they give
)

// empty returns the result for no elements.
func (g Gathering) empty() value.Value {
	switch g {
	case Verdict:
		return value.True
	case Entries, Groups:
		return value.NewSequence(nil)
	case Sum:
		return value.Int(0)
	default:
		return value.EmptySet
	}
}

// Exclude takes what the element in hand has given out of the result.
func (t *Table) Exclude() { t.Give(value.Value{}) }

// Give replaces what the element in hand adds to the result. An undefined value adds nothing.
func (t *Table) Give(v value.Value) {
	wasSpoilt := t.isSpoilt
	t.isSpoilt = true // in case the value cannot be compared
	switch t.Loop.Gathering {
	case Verdict:
	case Subset:
		t.Result = withMember(t.Result, t.Element, v.IsDefined())
	case Entries:
		t.Result = withEntry(t.Result, t.Element, v)
	default:
		if old := t.given.get(t.Element); old != v {
			t.given.set(t.Element, v)
			t.replace(old, v)
		}
	}
	t.isSpoilt = wasSpoilt
}

// replace amends a result from which what an element gave cannot be read back.
func (t *Table) replace(old, now value.Value) {
	switch t.Loop.Gathering {
	case Union:
		for change := range value.Diff(cmp.Or(old, value.EmptySet), cmp.Or(now, value.EmptySet)) {
			t.add(change.New)
			t.remove(change.Old)
		}
	case Groups:
		t.regroup(old, false)
		t.regroup(now, true)
	case Sum:
		zero := value.Int(0)
		t.Result = value.Int(t.Result.Int() - cmp.Or(old, zero).Int() + cmp.Or(now, zero).Int())
	default:
		t.add(now)
		t.remove(old)
	}
}

// add notes that one more element gives a member of the result, unless that is undefined.
func (t *Table) add(member value.Value) {
	if !member.IsDefined() {
		return
	}
	size := t.Result.Size()
	t.Result = withMember(t.Result, member, true)
	if t.Result.Size() == size {
		t.repeats.set(member, t.repeats.get(member)+1)
	}
}

// remove undoes add.
func (t *Table) remove(member value.Value) {
	if !member.IsDefined() {
		return
	}
	if repeats := t.repeats.get(member); repeats > 0 {
		t.repeats.set(member, repeats-1)
		return
	}
	t.Result = withMember(t.Result, member, false)
}

// regroup puts the element in hand into the group of a key, or takes it out.
func (t *Table) regroup(key value.Value, isMember bool) {
	if !key.IsDefined() {
		return
	}
	group, _ := t.Result.Lookup(key)
	group = withMember(cmp.Or(group, value.EmptySet), t.Element, isMember)
	if group.IsSmall(0) {
		group = value.Value{}
	}
	t.Result = withEntry(t.Result, key, group)
}

func withMember(set, element value.Value, isMember bool) value.Value {
	switch {
	case isMember:
		return set.With(element)
	case set.Has(element):
		return value.Difference(set, value.Singleton(element))
	}
	return set
}

// withEntry gives a function another value at a key, or none.
func withEntry(f, key, v value.Value) value.Value {
	if !v.IsDefined() {
		return f.Without(key)
	}
	return f.WithEntry(key, v)
}
