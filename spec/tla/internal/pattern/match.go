package pattern

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// Matches reports whether the pattern can stand for v.
func (p *Pattern) Matches(v value.Value) bool {
	if p == nil {
		return true
	}
	switch p.form {
	case exactForm:
		return p.value == v || v.IsDefined() && !v.IsLazy() && !p.value.IsLazy() && value.Same(p.value, v)
	case textForm, keyForm:
		if v.Kind() == value.Integer && p.form == keyForm {
			n, ok := integerKey(p.text)
			return ok && n == v.Int()
		}
		if v.Kind() == value.String || v.Kind() == value.Model {
			return v.Text() == p.text
		}
		return p.printed != nil && p.printed.Matches(v)
	case arrayForm, tupleForm, setForm:
		if v.IsSequence() {
			return p.form != setForm && len(p.items) == v.Len() && slices.EqualFunc(p.items, v.Items(), (*Pattern).Matches)
		}
		if isZeroBased(v) {
			return p.form == arrayForm && len(p.items) == v.DomainSize() && slices.EqualFunc(p.items, v.Values(), (*Pattern).Matches)
		}
		return p.form != tupleForm && isListableSet(v) && p.matchesSet(v)
	case objectForm:
		return v.Kind() == value.Function && p.matchesObject(v)
	case mapForm:
		return isListedFunction(v) && p.matchesMap(v)
	}
	return false
}

func (p *Pattern) matchesObject(f value.Value) bool {
	if !p.partial && (f.IsLazy() || f.DomainSize() != len(p.keys)) {
		return false
	}
	for i, key := range p.keys {
		_, item, found := key.lookUpIn(f)
		if !found || !p.items[i].Matches(item) {
			return false
		}
	}
	return !p.spellsAKeyTwice(f)
}

// lookUpIn finds the pair of a function whose key matches the pattern.
func (p *Pattern) lookUpIn(f value.Value) (key, item value.Value, found bool) {
	const few = 8
	if !f.IsLazy() && (f.DomainSize() <= few || p.isOpen()) {
		return p.scan(f)
	}
	guesses, complete := p.Guesses()
	for _, key = range guesses {
		item, found = f.Lookup(key)
		if found {
			return key, item, true
		}
	}
	if complete || f.IsLazy() {
		return value.Value{}, value.Value{}, false
	}
	return p.scan(f)
}

func (p *Pattern) scan(f value.Value) (key, item value.Value, found bool) {
	keys := keysOf(f)
	for place, candidate := range f.Values() {
		if p.Matches(keys.at(place)) {
			return keys.at(place), candidate, true
		}
	}
	return key, item, false
}

func (p *Pattern) matchesSet(set value.Value) bool {
	if !p.value.IsDefined() {
		return covers(p.items, set.Elements())
	}
	added := value.Difference(set, p.value).Elements()
	if set.Size() != p.value.Size()+len(added) {
		return false
	}
	for _, element := range added {
		if !anyMatches(p.items, element) {
			return false
		}
	}
	for _, item := range p.items {
		if !slices.ContainsFunc(added, item.Matches) && len(item.elementsIn(p.value)) == 0 {
			return false
		}
	}
	return true
}

// elementsIn returns the elements of a set that match.
func (p *Pattern) elementsIn(set value.Value) []value.Value {
	const few = 16
	if !set.IsSmall(few) {
		if guesses, complete := p.Guesses(); complete {
			return slices.DeleteFunc(slices.Clone(guesses), func(guess value.Value) bool { return !set.Has(guess) })
		}
	}
	var found []value.Value
	for _, element := range set.Elements() {
		if p.Matches(element) {
			found = append(found, element)
		}
	}
	return found
}

func anyMatches(items []*Pattern, v value.Value) bool {
	return slices.ContainsFunc(items, func(item *Pattern) bool { return item.Matches(v) })
}

func (p *Pattern) matchesMap(f value.Value) bool {
	if p.value.IsDefined() {
		return p.matchesUpdatedFunction(f)
	}
	if f.DomainSize() != len(p.keys) {
		return false
	}
	keys, values := keysOf(f), f.Values()
	items, pairs := make([]*Pattern, len(values)), make([]value.Value, len(values))
	for i := range values {
		key, item := p.keys[i], p.items[i]
		items[i] = &Pattern{form: tupleForm, items: []*Pattern{key, item}, open: key.isOpen() || item.isOpen()}
		pairs[i] = value.NewSequence([]value.Value{keys.at(i), values[i]})
	}
	if !covers(items, pairs) {
		return false
	}
	return !slices.ContainsFunc(p.keys, (*Pattern).isOpen) || pairsOff(items, pairs)
}

// matchesUpdatedFunction checks the updated keys, and that the rest are as they were.
func (p *Pattern) matchesUpdatedFunction(f value.Value) bool {
	var updated []value.Value
	untouched := p.value.DomainSize()
	for i, key := range p.keys {
		if _, _, isOld := key.lookUpIn(p.value); isOld {
			untouched--
		}
		found, item, ok := key.lookUpIn(f)
		switch {
		case ok && p.items[i].Matches(item):
			updated = append(updated, found)
		case ok || p.items[i] == nil || !p.items[i].optional:
			return false
		}
	}
	for change := range value.Diff(p.value, f) {
		isUpdated := func(key value.Value) bool { return value.Same(key, change.Key) }
		if !change.New.IsDefined() || slices.ContainsFunc(updated, isUpdated) {
			continue
		}
		if !change.Old.IsDefined() || !value.Same(change.Old, change.New) {
			return false
		}
	}
	return f.DomainSize() == untouched+len(updated)
}
