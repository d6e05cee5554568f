package tla

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A step is the work of checking one line. A Replayer uses the same one for every line.
type step struct {
	*Replayer
	run *Run

	sources   *stateSet // the states from which the line is a step
	closure   stateSet  // room for those, if there are silent actions
	isInitial bool      // the line describes the initial state, so there are no sources
	// excuses has, by source, the properties that every silent way to it has broken.
	// It is empty if there are none.
	excuses []ruleSet

	found   stateSet
	source  int            // the one in hand
	origin  eval.State     // the source of the first that was found
	changed eval.Variables // between those two
	err     error

	// unkept are the properties that every way so far has broken, and witnesses has
	// for each a state or a step that breaks it.
	unkept     ruleSet
	stepRules  ruleSet // those with a part about each step
	witnesses  map[*rule]witness
	brokenRule *rule

	// These methods are bound once, which saves allocations for each line.
	take  func()
	yield func() bool
}

// A ruleSet has a bit for each of a Replayer's rules that is a property.
type ruleSet uint64

// mostProperties is the limit on properties, which is the size of a ruleSet.
const mostProperties = 64

// A witness is where a predicate is false.
type witness struct {
	predicate *eval.Predicate
	from, to  eval.State
}

func (s *step) attach(r *Replayer) {
	width := len(r.model.Variables)
	s.Replayer = r
	s.found.width, s.closure.width = width, width
	s.origin = make(eval.State, width)
	s.witnesses = map[*rule]witness{}
	s.take, s.yield = s.takeLine, s.takeSuccessor
	for i, x := range r.rules {
		if x.eachStep != nil {
			s.stepRules |= s.bit(i)
		}
	}
}

// bit returns the bit of a rule. Properties come last, so they are counted from the end.
func (s *step) bit(rule int) ruleSet { return 1 << (len(s.rules) - 1 - rule) }

func (s *step) begin(run *Run) {
	s.run = run
	s.found.reset()
	s.sources = &run.candidates
	s.isInitial = run.lines == 0 && s.line.isState
	s.excuses = s.excuses[:0]
	s.unkept = ^ruleSet(0)
	s.err, s.brokenRule = nil, nil
}

func (s *step) takeLine() {
	wasSingle := s.run.candidates.count == 1 && len(s.silent) == 0
	if s.isInitial {
		s.takeInitial()
	} else {
		if s.run.lines == 1 {
			s.startFromInit()
		}
		if len(s.silent) > 0 {
			s.closeUnderSilent()
		}
		s.takeSuccessors()
	}
	if s.found.count > 0 && s.err == nil {
		s.judge(wasSingle)
	}
}

// keep adds a state to a set, and reports whether there is room for more.
func (s *step) keep(set *stateSet, state eval.State) bool {
	set.add(state)
	if set.count > mostCandidates {
		s.err = errTooManyCandidates
	}
	return s.err == nil
}

func (s *step) takeInitial() {
	clear(s.origin)
	s.changed = eval.Everything
	if s.opts.Partial && s.adoptLogged() {
		s.unkept = 0
		return
	}
	s.init.Run(nil, &s.line.query, func() bool { return s.keep(&s.found, s.e.Next()) })
	for place := range s.found.count {
		s.unkept &= s.brokenInitially(s.found.at(place))
	}
}

// startFromInit makes every initial state a source.
func (s *step) startFromInit() {
	if s.initial == nil {
		all := &stateSet{width: s.found.width}
		s.init.Run(nil, &eval.Query{}, func() bool { return s.keep(all, s.e.Next()) })
		if s.err != nil {
			return
		}
		s.initial = all
	}
	s.sources = s.initial
	for place := range s.sources.count {
		s.excuses = append(s.excuses, s.brokenInitially(s.sources.at(place)))
	}
	if s.sources.count > 0 {
		s.run.first = s.sources.at(0)
	}
}

func (s *step) brokenInitially(state eval.State) (broken ruleSet) {
	for i, x := range s.rules {
		if x.initially != nil && !x.initially.HoldsIn(state, eval.Everything) {
			broken |= s.bit(i)
			s.witnesses[x] = witness{x.initially, slices.Clone(state), nil}
		}
	}
	return broken
}

// brokenByStep returns which of some properties the step that has been found breaks.
func (s *step) brokenByStep(from eval.State, among ruleSet) (broken ruleSet) {
	for i, x := range s.rules {
		if among&s.stepRules&s.bit(i) != 0 && !x.eachStep.HoldsOfStep() {
			broken |= s.bit(i)
			s.witnesses[x] = witness{x.eachStep, slices.Clone(from), slices.Clone(s.e.Next())}
		}
	}
	return broken
}

func (s *step) excusesOf(source int) ruleSet {
	if source < len(s.excuses) {
		return s.excuses[source]
	}
	return 0
}

// closeUnderSilent adds to the sources all that silent actions lead to.
func (s *step) closeUnderSilent() {
	s.closure.reset()
	var queue []int
	for place := range s.sources.count {
		s.closure.add(s.sources.at(place))
		queue = append(queue, place)
	}
	s.sources = &s.closure
	s.excuses = append(s.excuses, make([]ruleSet, s.closure.count-len(s.excuses))...)
	for ; len(queue) > 0 && s.err == nil; queue = queue[1:] {
		from, excuses := s.closure.at(queue[0]), s.excuses[queue[0]]
		for _, search := range s.silent {
			search.Run(from, &eval.Query{}, func() bool {
				s.e.MarkTaken()
				broken := excuses | s.brokenByStep(from, ^excuses)
				switch place, isNew := s.closure.add(s.e.Next()); {
				case isNew:
					s.excuses = append(s.excuses, broken)
					queue = append(queue, place)
				case s.excuses[place]&^broken != 0: // this way to it breaks less
					s.excuses[place] &= broken
					queue = append(queue, place)
				}
				if s.closure.count > mostCandidates {
					s.err = errTooManyCandidates
				}
				return s.err == nil
			})
		}
	}
}

// search returns the search for the steps that the line may be, or nil if it only stutters.
func (s *step) search() *eval.Search {
	switch {
	case s.line.stutters:
		return nil
	case s.line.action != nil:
		return s.line.action.search
	}
	return s.anyStep
}

func (s *step) takeSuccessors() {
	search := s.search()
	for s.source = 0; s.source < s.sources.count && s.err == nil; s.source++ {
		from := s.sources.at(s.source)
		query := s.line.from(from, s.run.first)
		if search != nil {
			search.Run(from, query, s.yield)
		}
		if s.line.action == nil && matches(query, from) {
			s.unkept &= s.excusesOf(s.source)
			s.keepSuccessor(from, from)
		}
	}
}

func (s *step) takeSuccessor() bool {
	from, excuses := s.sources.at(s.source), s.excusesOf(s.source)
	s.e.MarkTaken()
	if open := s.unkept & s.stepRules &^ excuses; open != 0 {
		excuses |= s.brokenByStep(from, open)
	}
	s.unkept &= excuses
	return s.keepSuccessor(from, s.e.Next())
}

func (s *step) keepSuccessor(from, to eval.State) bool {
	if s.found.count == 0 {
		copy(s.origin, from)
		s.changed = changesBetween(from, to)
	}
	return s.keep(&s.found, to)
}

// judge finds the first rule that every candidate breaks.
func (s *step) judge(wasSingle bool) {
	run, isSingle := s.run, s.found.count == 1
	for i, x := range s.rules {
		if x.always != nil {
			changed := eval.Everything
			if wasSingle && isSingle && run.holds[i] {
				changed = s.changed
			}
			holds := false
			for place := 0; place < s.found.count && !holds; place++ {
				holds = x.always.HoldsIn(s.found.at(place), changed)
			}
			if !holds && !run.broken[i] && s.brokenRule == nil {
				s.brokenRule = x
				s.witnesses[x] = witness{x.always, s.found.at(0), nil}
			}
			run.holds[i] = holds && isSingle
			// One that is broken along with the rule reported gets its turn at the next line.
			run.broken[i] = !holds && (run.broken[i] || s.brokenRule == x)
		}
		if s.unkept&s.bit(i) != 0 && s.brokenRule == nil {
			s.brokenRule = x
		}
	}
}

// adoptLogged takes the state that the line gives as the only candidate, and reports
// whether it gives all of one.
func (s *step) adoptLogged() bool {
	if !s.line.isWhole {
		return false
	}
	sample := s.sampleState()
	state := make(eval.State, len(sample))
	for index, wanted := range s.line.query.Wanted {
		var ok bool
		if value.Try(func() { state[index], ok = wanted.ReadLike(sample[index]) }) != nil || !ok {
			return false
		}
	}
	s.changed = eval.Everything
	if !s.isInitial && s.sources.count > 0 {
		copy(s.origin, sample)
		s.changed = changesBetween(sample, state)
	}
	clear(s.run.holds)
	s.found.add(state)
	return true
}

// sampleState returns a state whose values show what kinds the variables have. Its
// values are undefined if there is none.
func (s *step) sampleState() eval.State {
	if s.sources.count > 0 {
		return s.sources.at(0)
	}
	sample := make(eval.State, s.found.width)
	_ = s.e.Catch(workForAStep, func() { // without a sample, the likeliest reading serves
		s.init.Run(nil, &eval.Query{}, func() bool {
			copy(sample, s.e.Next())
			return false
		})
	})
	return sample
}
