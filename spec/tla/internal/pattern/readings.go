package pattern

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// mostReadings is the limit on the ways in which the parts of a pattern are combined.
const mostReadings = 256

type readings struct {
	values   []value.Value
	complete bool
	isCut    bool // there were too many ways to combine the parts
	// isPlain leaves out the readings in which a part is an array for a function on 0..n.
	isPlain bool
	room    [2]value.Value
}

// Guesses returns values that match. If complete is set, there are no others.
// The slice must not be changed.
func (p *Pattern) Guesses() (values []value.Value, complete bool) {
	if p == nil {
		return nil, false
	}
	if p.guesses == nil {
		p.guesses = p.listReadings(true, false)
		if p.guesses.isCut {
			p.guesses = p.listReadings(true, true)
		}
	}
	return p.guesses.values, p.guesses.complete
}

// OnlyGuess returns the one value that matches, if Guesses has found that there is just one.
func (p *Pattern) OnlyGuess() value.Value {
	if p == nil || p.guesses == nil || !p.guesses.complete || len(p.guesses.values) != 1 {
		return value.Value{}
	}
	return p.guesses.values[0]
}

// GuessesIn is Guesses for a value that must be in a set. If that is SUBSET S, then S
// tells whether each item is a string or a model value, which leaves few readings.
func (p *Pattern) GuessesIn(set value.Value) (values []value.Value, complete bool) {
	values, complete = p.Guesses()
	if complete || p == nil || p.open || p.form != arrayForm && p.form != setForm {
		return values, complete
	}
	elements, ok := set.SubsetsOf()
	if !ok {
		return values, complete
	}
	r := &readings{complete: true}
	choices := r.choices(p.items)
	for i, choice := range choices {
		choices[i] = slices.DeleteFunc(slices.Clone(choice), func(v value.Value) bool { return !elements.Has(v) })
	}
	r.addSets(p, choices)
	return r.values, r.complete
}

func (p *Pattern) listReadings(mayBeZeroBased, isPlain bool) *readings {
	r := &readings{complete: true, isPlain: isPlain}
	r.values = r.room[:0]
	switch p.form {
	case exactForm:
		r.values = append(r.values, p.value)
	case textForm, keyForm:
		if p.printed != nil {
			var values []value.Value
			values, r.complete = p.printed.Guesses()
			r.values = append(r.values, values...)
		}
		if model, found := p.names.FindModel(p.text); found {
			r.values = append(r.values, model)
		}
		if n, ok := integerKey(p.text); ok && p.form == keyForm {
			r.values = append(r.values, value.Int(n))
		}
		r.values = append(r.values, p.names.String(p.text))
	case arrayForm:
		choices := r.choices(p.items)
		r.combine(choices, value.NewSequence)
		if mayBeZeroBased && len(choices) > 0 {
			r.combine(choices, zeroBased)
		}
		r.addSets(p, choices)
	case tupleForm:
		r.combine(r.choices(p.items), value.NewSequence)
	case setForm:
		r.addSets(p, r.choices(p.items))
	case objectForm, mapForm:
		r.addFunctions(p)
	}
	r.complete = r.complete && !p.open
	return r
}

// choices returns the readings of each part.
func (r *readings) choices(parts []*Pattern) [][]value.Value {
	choices := make([][]value.Value, len(parts))
	for i, part := range parts {
		var values []value.Value
		var complete bool
		if r.isPlain && part != nil && len(part.items) > 0 {
			plain := part.listReadings(false, true)
			values, complete = plain.values, plain.complete
		} else {
			values, complete = part.Guesses()
		}
		choices[i] = values
		r.complete = r.complete && complete
	}
	return choices
}

func countCombinations(choices [][]value.Value) int {
	count := 1
	for _, choice := range choices {
		count = min(count*len(choice), mostReadings+1)
	}
	return count
}

// combine adds what build makes of each way to pick one of each choice. If the ways
// are too many, it picks alike for all: each first reading, each second, and so on.
func (r *readings) combine(choices [][]value.Value, build func(picked []value.Value) value.Value) {
	const mostAlike = 4
	count := countCombinations(choices)
	alike := count > mostReadings
	if alike {
		count, r.complete, r.isCut = mostAlike, false, true
	}
	for way := range count {
		picked := make([]value.Value, len(choices))
		rest := way
		for i, choice := range choices {
			if alike {
				picked[i] = choice[min(way, len(choice)-1)]
				continue
			}
			picked[i] = choice[rest%len(choice)]
			rest /= len(choice)
		}
		v := build(picked)
		if v.IsDefined() && !slices.ContainsFunc(r.values, func(other value.Value) bool { return value.Same(v, other) }) {
			r.values = append(r.values, v)
		}
	}
}

// addSets allows for one item matching several elements, as "a" does in {a, "a"}.
func (r *readings) addSets(p *Pattern, choices [][]value.Value) {
	const mostForSubsets = 8
	count := 1
	for _, choice := range choices {
		count = min(count*(1<<min(len(choice), mostForSubsets+1)-1), mostReadings+1)
	}
	if count == 0 {
		return
	}
	if count == 1 || count > mostReadings {
		r.complete = r.complete && count == 1
		r.isCut = r.isCut || count > 1
		r.combine(choices, p.setOf)
		return
	}
	for i, choice := range choices {
		choices[i] = nonEmptySubsets(choice)
	}
	r.combine(choices, func(subsets []value.Value) value.Value {
		var elements []value.Value
		for _, subset := range subsets {
			elements = append(elements, subset.Elements()...)
		}
		return p.setOf(elements)
	})
}

func nonEmptySubsets(values []value.Value) []value.Value {
	return value.PowerSet(value.NewSet(slices.Clone(values))).Elements()[1:]
}

func (r *readings) addFunctions(p *Pattern) {
	r.combine(r.choices(slices.Concat(p.keys, p.items)), func(picked []value.Value) value.Value {
		return p.functionOf(picked[:len(p.keys)], picked[len(p.keys):])
	})
}

// setOf returns the set that has a reading of each item.
func (p *Pattern) setOf(elements []value.Value) value.Value {
	if p.value.IsDefined() {
		return value.Union(p.value, value.NewSet(elements))
	}
	return value.NewSet(elements)
}

// functionOf returns the function that has a reading of each key and item, or no
// value if two keys were read alike.
func (p *Pattern) functionOf(keys, values []value.Value) value.Value {
	f := value.FunctionOf(keys, values)
	if len(f.Values()) < len(keys) {
		return value.Value{}
	}
	if !p.value.IsDefined() {
		return f
	}
	f = value.Merge(f, p.value)
	for i, item := range p.items {
		if item.optional {
			f = f.Without(keys[i])
		}
	}
	return f
}

// Likeliest returns the most plausible reading: a model value where one has the name,
// an array as a sequence, and a key of digits as an integer. There is none if the
// pattern leaves something unknown.
func (p *Pattern) Likeliest() (value.Value, bool) { return p.ReadLike(value.Value{}) }

// ReadLike is Likeliest, but takes the kinds from a sample where that has them.
func (p *Pattern) ReadLike(sample value.Value) (value.Value, bool) {
	v := p.read(sample)
	return v, v.IsDefined()
}

func (p *Pattern) read(sample value.Value) value.Value {
	if p == nil || p.partial || p.form == impossibleForm {
		return value.Value{}
	}
	switch p.form {
	case exactForm:
		return p.value
	case textForm, keyForm:
		if p.printed != nil && sample.Kind() != value.String {
			if v := p.printed.read(sample); v.IsDefined() {
				return v
			}
		}
		guesses, _ := p.Guesses()
		for _, guess := range guesses {
			if guess.Kind() == sample.Kind() {
				return guess
			}
		}
		return guesses[0]
	case objectForm, mapForm:
		return p.readFunction(sample)
	}
	var samples []value.Value
	switch {
	case isListableSet(sample):
		samples = sample.Elements()
	case sample.IsSequence():
		samples = sample.Items()
	case isZeroBased(sample):
		samples = sample.Values()
	}
	isSet := p.form == setForm || p.form == arrayForm && sample.Kind() == value.Set
	items := make([]value.Value, len(p.items))
	for i, item := range p.items {
		if !isSet && i < len(samples) {
			items[i] = item.read(samples[i])
		} else {
			items[i] = item.read(item.closest(samples))
		}
		if !items[i].IsDefined() {
			return value.Value{}
		}
	}
	if isSet {
		return p.setOf(items)
	}
	if p.form == arrayForm && len(items) > 0 && isZeroBased(sample) {
		return zeroBased(items)
	}
	return value.NewSequence(items)
}

// closest returns a sample that matches, or else one with the same keys, or else any.
func (p *Pattern) closest(samples []value.Value) (best value.Value) {
	const mostTried = 64
	for _, sample := range samples[:min(len(samples), mostTried)] {
		if p.Matches(sample) {
			return sample
		}
		if !best.IsDefined() || p.hasKeysOf(sample) {
			best = sample
		}
	}
	return best
}

func (p *Pattern) hasKeysOf(f value.Value) bool {
	if p == nil || p.form != objectForm || !isListedFunction(f) || f.DomainSize() != len(p.keys) {
		return false
	}
	return !slices.ContainsFunc(p.keys, func(key *Pattern) bool {
		_, _, found := key.lookUpIn(f)
		return !found
	})
}

func (p *Pattern) readFunction(sample value.Value) value.Value {
	if !isListedFunction(sample) {
		sample = value.NewSequence(nil)
	}
	keys, values := make([]value.Value, len(p.keys)), make([]value.Value, len(p.keys))
	for i, key := range p.keys {
		sampleKey, sampleItem, found := key.lookUpIn(sample)
		if !found {
			sampleKey, sampleItem = key.closest(sample.Domain().Elements()), p.items[i].closest(sample.Values())
		}
		keys[i], values[i] = key.read(sampleKey), p.items[i].read(sampleItem)
		if !keys[i].IsDefined() || !values[i].IsDefined() {
			return value.Value{}
		}
	}
	return p.functionOf(keys, values)
}
