package value

import (
	"math"
	"slices"
	"sync"
)

// A product is the functions that take their value at each key from a set of its
// own. That makes [S -> T], [a : S] and S \X T.
type product struct {
	sets Value // a function in flatForm, from the keys to the sets
	// uniform stands in for sets if the keys are many, and all have one set.
	uniform *uniform
}

// A uniform is [S -> T] for a large S. Its function from the keys to T is seldom needed.
type uniform struct {
	domain   Value
	codomain bound
	sets     func() Value
}

func (s *product) factors() Value {
	if s.uniform != nil {
		return s.uniform.sets()
	}
	return s.sets
}

// Product returns the functions with the domain of sets, whose value at each key
// is in the set that sets has there.
func Product(sets Value) Value {
	for _, set := range sets.Values() {
		set.asSet()
	}
	if sets.object.form != flatForm {
		sets = NewFunction(sets.Domain(), sets.Values())
	}
	return ruleSet(&product{sets: sets})
}

// Functions is [domain -> codomain].
func Functions(domain, codomain Value) Value {
	if domain.IsListable() {
		sets := func() Value { return NewFunction(domain, slices.Repeat([]Value{codomain}, domain.Size())) }
		if domain.Size() < smallestTree {
			return Product(sets())
		}
		codomain.asSet()
		return ruleSet(&product{uniform: &uniform{domain, bound{set: codomain}, sync.OnceValue(sets)}})
	}
	values := &bound{set: codomain}
	has := func(v Value) bool {
		return v.Kind() == Function && (v.IsLazy() || v.DomainSize() > MaxListed) && Same(v.Domain(), domain) && values.holds(v.asListedFunction())
	}
	return InfiniteSet(has, func() string { return "[" + domain.String() + " -> " + codomain.String() + "]" })
}

func (s *product) has(v Value) bool {
	if u := s.uniform; u != nil {
		return v.object.kind == Function && !v.IsLazy() && Same(v.Domain(), u.domain) && u.codomain.holds(v.object)
	}
	o, sets := v.object, s.sets.object
	if o.kind != Function || o.form == ruleForm || o.length() != len(sets.items) {
		return false
	}
	if o.domain != sets.domain && (o.domain == nil || sets.domain == nil || !Same(v.Domain(), s.factors().Domain())) {
		return false
	}
	for i, set := range sets.items {
		if !set.Has(o.at(i)) {
			return false
		}
	}
	return true
}

func (s *product) isCountExact() bool { return false }

func (s *product) count() int {
	if u := s.uniform; u != nil {
		n := u.codomain.set.count()
		if n <= 1 || n == infinite {
			return n
		}
		return infinite - 1
	}
	total := 1.0
	isInfinite := false
	for _, set := range s.factors().object.items {
		n := set.count()
		if n == 0 {
			return 0
		}
		isInfinite = isInfinite || n == infinite
		total *= float64(n)
	}
	switch {
	case isInfinite:
		return infinite
	case total > math.MaxInt32:
		return infinite - 1
	}
	return int(total)
}

func (s *product) list() []Value {
	if s.count() == 0 { // another factor may be infinite
		return nil
	}
	return slices.Collect(s.walk(func(int) {}))
}

func (s *product) format(p *printer) {
	sets := s.factors().object.items
	switch {
	case s.factors().IsRecord():
		p.fields(s.factors(), " : ")
	case s.factors().IsSequence() && len(sets) > 1:
		p.list("(", sets, ` \X `, ")")
	case len(sets) == 0:
		p.text("{<<>>}")
	default:
		p.list("[", []Value{s.factors().Domain(), sets[0]}, " -> ", "]")
	}
}

// Factors returns the function from which [Product] made a set, if it did.
func (v Value) Factors() (Value, bool) {
	if s, ok := v.ruleOf().(*product); ok {
		return s.factors(), true
	}
	return Value{}, false
}
