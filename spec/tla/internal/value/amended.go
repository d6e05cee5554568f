package value

// An amended set is one that cannot be listed, with a few elements taken out or put in.
// A variable that starts as Nat and changes at each step stays one of these.
type amended struct {
	base    Value // it is not amended itself
	removed Value // elements of base
	added   Value // no elements of base
}

// amendmentsOf returns any set as an amended one.
func amendmentsOf(set Value) amended {
	if s, ok := set.ruleOf().(*amended); ok {
		return *s
	}
	return amended{set, EmptySet, EmptySet}
}

func (s amended) value() Value {
	if s.removed.count()+s.added.count() == 0 {
		return s.base
	}
	return ruleSet(&s)
}

// split returns the elements of a set that are in the base, and the others.
func (s amended) split(set Value) (inside, outside Value) {
	inside = Filter(set, s.base.Has, nil)
	return inside, Difference(set, inside)
}

func (s amended) plus(set Value) Value {
	inside, outside := s.split(set)
	return amended{s.base, Difference(s.removed, inside), Union(s.added, outside)}.value()
}

func (s amended) minus(set Value) Value {
	inside, outside := s.split(set)
	return amended{s.base, Union(s.removed, inside), Difference(s.added, outside)}.value()
}

func (s *amended) has(v Value) bool { return s.added.Has(v) || s.base.Has(v) && !s.removed.Has(v) }

func (s *amended) isCountExact() bool { return s.base.ruleOf().isCountExact() }

func (s *amended) count() int {
	n := s.base.count()
	if n >= infinite-1 {
		return n
	}
	if s.isCountExact() {
		n -= s.removed.count()
	}
	return n + min(s.added.count(), infinite-1-n)
}

// list is only needed once enough has been removed to bring the count within the limit.
func (s *amended) list() []Value {
	return Union(Difference(SortedSet(s.base.ruleOf().list()), s.removed), s.added).Elements()
}

func (s *amended) format(p *printer) {
	if s.added.count() > 0 {
		p.list("(", []Value{amended{s.base, s.removed, EmptySet}.value(), s.added}, ` \cup `, ")")
		return
	}
	p.list("(", []Value{s.base, s.removed}, ` \ `, ")")
}
