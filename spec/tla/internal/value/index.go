package value

import "slices"

// Indexes finds the elements of large sets by their hashes, and records by their fields.
// It keeps one index for all the versions of a set, and moves it from one to any other
// by their [Diff]. It belongs to one goroutine, and its zero value is ready to use.
type Indexes struct {
	// An index that has not been used for two
	// generations is dropped.
	recent, older map[lineage]*index
	added         int    // the sizes of the sets that are new in this generation
	last          *index // the one that was used last
	lastLineage   lineage

	// These are taken out while in use, since to compare a lazy value may start another search.
	spareRecord *object
	spareList   []Value
}

// A lineage is the versions that share an index.
type lineage struct {
	origin *object
	family *family // nil until it has had many edits
}

// lineageOf tells apart the families that have moved far from their origin, as those of
// two groups do from one large initial value.
func lineageOf(o *object) lineage {
	const manyEdits = 256
	if kin := o.family(); kin != nil && kin.edits.Load() >= manyEdits {
		return lineage{o.origin(), kin}
	}
	return lineage{origin: o.origin()}
}

type index struct {
	set     Value // the version that it describes; undefined if there is none
	members []member
	byHash  chains
	fields  []*fieldIndex

	wanted Value // another version, which is being asked about
	misses int   // how often in a row it has been
	cost   int   // the changes of the last move
}

// A member is an element of some version that an index has described.
type member struct {
	element   Value
	isPresent bool
}

// A fieldIndex has the places of the members by the hash of one field.
type fieldIndex struct {
	key Value
	chains
}

// IsIndexable reports whether a set is large enough for an index to pay.
func (v Value) IsIndexable() bool {
	return v.Kind() == Set && v.isExplicit() && v.object.length() >= smallestTree
}

// In is [In]. It moves an index only for a version that is asked about many times.
func (all *Indexes) In(element, set Value) bool {
	const fewestMisses, changesForAMiss = 16, 8
	if set.asSet().form != treeForm || element.object.kind < Function {
		return In(element, set)
	}
	x := all.of(set)
	if x.set != set {
		if x.wanted != set {
			x.wanted, x.misses = set, 0
		}
		x.misses++
		if x.misses < fewestMisses+x.cost/changesForAMiss {
			return In(element, set)
		}
		x.moveTo(set)
	}
	place := x.find(element)
	return place >= 0 && x.members[place].isPresent
}

// HasRecord is In for the record with the domain of shape and some values. It does not
// keep the slice, and seldom allocates the record.
func (all *Indexes) HasRecord(set, shape Value, values []Value) bool {
	if x := all.last; x != nil && x.set == set && set.asSet().form == treeForm {
		place, count := x.byHash.find(shape.HashWith(values))
		if count == 0 {
			return false
		}
		m := x.members[place]
		if o := m.element.object; o.domain == shape.object.domain && slices.Equal(o.items, values) {
			return m.isPresent
		}
	}
	if set.asSet().form == ruleForm { // a rule may keep what it is asked about
		record, fields := shape.Like()
		copy(fields, values)
		return In(record, set)
	}
	record := all.spareRecord
	all.spareRecord = nil
	if record == nil {
		record = new(object)
	}
	*record = object{kind: Function, form: flatForm, items: values, domain: shape.object.domain}
	isIn := all.In(Value{object: record}, set)
	all.spareRecord = record
	return isIn
}

// WithFields narrows down an indexable set. It returns a subset that has every
// element with the given values at the given keys.
func (all *Indexes) WithFields(set Value, keys, values []Value) Value {
	x := all.of(set)
	x.moveTo(set)
	var best *fieldIndex
	var last, fewest int
	for i, key := range keys {
		field := x.field(key)
		if place, count := field.find(values[i].Hash()); i == 0 || count < fewest {
			best, last, fewest = field, place, count
		}
	}
	if fewest > set.count()/16 {
		return set
	}
	found := all.spareList[:0]
	all.spareList = nil
	for place := last; place >= 0; place = best.before(place) {
		if m := x.members[place]; m.isPresent && mayHaveFields(m.element, keys, values) {
			found = append(found, m.element)
		}
	}
	slices.Reverse(found) // the order in which they came is often that of the set
	slices.SortFunc(found, Compare)
	all.spareList = found
	return CopiedSet(found)
}

// mayHaveFields is false only if a record has another simple value of the same kind at
// one of the keys, and every key before that has its value.
func mayHaveFields(record Value, keys, values []Value) bool {
	for i, key := range keys {
		place := record.object.peek(key)
		if place < 0 {
			return true
		}
		if has, wanted := record.object.items[place], values[i]; has != wanted {
			return has.Kind() != wanted.Kind() || has.Kind() >= Function || has.number == wanted.number
		}
	}
	return true
}

func (all *Indexes) of(set Value) *index {
	const mostAdded, fewestKept = 1 << 17, 8
	key := lineageOf(set.object)
	if key == all.lastLineage {
		return all.last
	}
	x := all.recent[key]
	if x != nil {
		all.last, all.lastLineage = x, key
		return x
	}
	if all.recent == nil || all.added > mostAdded && len(all.recent) >= fewestKept {
		all.recent, all.older, all.added = map[lineage]*index{}, all.recent, 0
	}
	x = all.older[key]
	if x == nil {
		x = &index{cost: set.count()}
		all.added += set.count()
	}
	all.recent[key] = x
	all.last, all.lastLineage = x, key
	return x
}

func (x *index) moveTo(set Value) {
	from := x.set
	if from == set {
		return
	}
	if isMostlyAbsent := len(x.members) > 4*set.count()+4096; isMostlyAbsent || !from.IsDefined() {
		*x = index{}
		from = EmptySet
	}
	x.set, x.cost = Value{}, 0 // in case an element has no hash, and the move fails halfway
	for change := range Diff(from, set) {
		place := x.admit(change.Key)
		x.members[place].isPresent = change.New.IsDefined()
		x.cost++
	}
	x.set = set
}

// find returns the place of a member, or else -1.
func (x *index) find(element Value) int {
	place, _ := x.byHash.find(element.Hash())
	for place >= 0 && !Same(x.members[place].element, element) {
		place = x.byHash.before(place)
	}
	return place
}

// admit makes an element a member if it is not one, and returns its place.
func (x *index) admit(element Value) int {
	place := x.find(element)
	if place >= 0 {
		return place
	}
	place = len(x.members)
	x.members = append(doubledIfFull(x.members), member{element: element})
	x.byHash.add(element.Hash(), place)
	for _, field := range x.fields {
		field.file(element, place)
	}
	return place
}

func (x *index) field(key Value) *fieldIndex {
	for _, field := range x.fields {
		if Same(field.key, key) {
			return field
		}
	}
	field := &fieldIndex{key: key}
	for place, m := range x.members {
		field.file(m.element, place)
	}
	x.fields = append(x.fields, field)
	return field
}

func (field *fieldIndex) file(element Value, place int) {
	if element.object.kind != Function {
		return
	}
	if v, found := element.Lookup(field.key); found {
		field.add(v.Hash(), place)
	}
}
