package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file holds a step to the arguments that were logged for its action.

// The verdicts on the arguments of a call, as its register keeps them.
var (
	argumentsFit    = value.Int(0)
	argumentsDiffer = value.Int(1)
	argumentsUnsure = value.Int(2) // one has no value until the body has run
)

func (q *Query) argument(position int) *pattern.Pattern {
	if position < len(q.Args) {
		return q.Args[position]
	}
	return nil
}

// judgeArguments compares the arguments of a call with those of the query. Before
// the body has run, an argument may read an unset variable or lack its guard.
func (e *Evaluator) judgeArguments(n *node, early bool) value.Value {
	verdict := argumentsFit
	for i, arg := range n.args {
		wanted := e.query.argument(i)
		var v value.Value
		switch {
		case wanted == nil || arg == nil:
			continue
		case arg.register != nil:
			v = *arg.register
		case !early:
			v = arg.run()
		case arg.next != 0 || !e.try(func() { v = arg.run() }):
			verdict = argumentsUnsure
			continue
		}
		if !wanted.Matches(v) {
			return argumentsDiffer
		}
	}
	return verdict
}

func (l *linker) linkTarget(n *node, required bool, next branch) branch {
	e := l.Evaluator
	mustFit := required && !n.children[0].reaches[l.target]
	if mustFit && !l.records && !l.plain && !slices.ContainsFunc(n.args, isComputed) {
		return l.linkBoundTarget(n, l.linkBinding(n.children[0], l.bound, next))
	}
	body := l.linkBinding(n.children[0], l.bound, func() bool {
		verdict := *n.verdict
		if verdict == argumentsUnsure {
			verdict = e.judgeArguments(n, false)
			if verdict != argumentsFit && l.records {
				e.recorder.noteArguments(n)
			}
		}
		if verdict != argumentsFit {
			return mustFit || next()
		}
		e.matched++
		goOn := next()
		e.matched--
		return goOn
	})
	if len(l.bound) > 0 && !mustFit { // another call may be the one that was logged
		body = allOf([]branch{body, l.link(n.children[0], false, next)})
	}
	return func() bool {
		*n.verdict = e.judgeArguments(n, true)
		if l.records {
			return e.recorder.enterTarget(n, mustFit, body)
		}
		return mustFit && *n.verdict == argumentsDiffer || body()
	}
}

func isComputed(argument *code) bool { return argument == nil || argument.register == nil }

// linkBoundTarget is linkTarget for the only call that can be the logged one, if its
// arguments are bound variables. Those can be judged before its body.
//
//go:noinline
func (l *linker) linkBoundTarget(n *node, body branch) branch {
	e := l.Evaluator
	var registers []*value.Value
	for _, argument := range n.args {
		registers = append(registers, argument.register)
	}
	return func() bool {
		for i, wanted := range e.query.Args {
			if i >= len(registers) {
				break
			}
			if v := *registers[i]; v != wanted.OnlyGuess() && !wanted.Matches(v) {
				return true
			}
		}
		e.matched++
		goOn := body()
		e.matched--
		return goOn
	}
}

// A hint says that an argument of the target is a bound variable, or a field of it.
type hint struct {
	position int
	key      value.Value // undefined for the variable itself
}

// hintsFor returns the hints that hold for every call of the target below a node.
func (l *linker) hintsFor(b *binder, body *node) (hints []hint) {
	first := true
	body.walk(func(n *node) {
		if n.action == nil || n.name != l.target {
			return
		}
		var own []hint
		for position, arg := range n.args {
			switch {
			case arg == nil:
			case arg.register == b.register:
				own = append(own, hint{position: position})
			case arg.field != nil && arg.field.register == b.register:
				own = append(own, hint{position, arg.field.key})
			}
		}
		if first {
			hints, first = own, false
		}
		hints = slices.DeleteFunc(hints, func(h hint) bool { return !slices.Contains(own, h) })
	})
	return hints
}

func (l *linker) linkExists(n *node, required bool, next branch) branch {
	body := l.link(n.children[0], required, next)
	for _, b := range slices.Backward(n.binders) {
		var hints []hint
		if required {
			hints = l.hintsFor(b, n.children[0])
		}
		body = l.linkBinder(n, b, hints, body)
	}
	return body
}

// linkBinder tests a logged argument for membership instead of listing the bound.
//
//go:noinline
func (l *linker) linkBinder(n *node, b *binder, hints []hint, body branch) branch {
	e := l.Evaluator
	if l.records {
		unnarrowed := *b // so that the element that comes nearest is seen
		unnarrowed.narrowing = nil
		b = &unnarrowed
	}
	isRuledOut := e.ruleOut(n, b)
	general := func(set value.Value) bool {
		keys, values := make([]value.Value, 0, fewFields), make([]value.Value, 0, fewFields)
		for _, h := range hints {
			argument := e.query.argument(h.position)
			guesses, complete := argument.Guesses()
			if !complete && !h.key.IsDefined() {
				guesses, complete = argument.GuessesIn(set)
			}
			if !h.key.IsDefined() && argument.IsPartial() {
				guesses, complete = e.elementsFitting(argument, set), true
			}
			switch {
			case !complete:
			case !h.key.IsDefined():
				return l.tryGuesses(n, b, set, h.position, guesses, body)
			case len(guesses) == 1 && !l.records && e.isIndexed(set):
				keys, values = append(keys, h.key), append(values, guesses[0])
			}
		}
		if len(keys) > 0 {
			return e.forSet(b, e.narrowed(b, set, keys, values), body)
		}
		if b.partners != nil && !l.records && !set.IsSmall(tables.Smallest-1) {
			if some := b.partners(); some.IsDefined() {
				return e.forEach(b, some, body)
			}
		}
		if l.records && set.IsSmall(0) {
			e.recorder.noteBound(n, b, set, -1)
		}
		return !l.records && isRuledOut(set) || e.forEach(b, set, body)
	}
	set := e.operandOf(b.set)
	if len(hints) == 0 || hints[0].key.IsDefined() || l.records || l.plain {
		return func() bool {
			elements := set.get()
			e.at = b.place
			return general(elements)
		}
	}
	return (&loggedBinder{e, b, set, hints[0].position, body, general}).branch()
}

// A loggedBinder is a bound variable that is an argument of the target.
type loggedBinder struct {
	e        *Evaluator
	binder   *binder
	set      operand
	position int
	body     branch
	general  func(set value.Value) bool
}

// branch saves the search of the hints if the logged argument has just one reading.
//
//go:noinline
func (b *loggedBinder) branch() branch {
	return func() bool {
		set := b.set.get()
		b.e.at = b.binder.place
		element := b.e.query.argument(b.position).OnlyGuess()
		if !element.IsDefined() {
			return b.general(set)
		}
		if !set.Has(element) {
			return true
		}
		b.e.assign(b.binder, element)
		return b.body()
	}
}

// elementsFitting returns the elements of a set that match a pattern, and perhaps some
// values that match but are no elements.
func (e *Evaluator) elementsFitting(p *pattern.Pattern, set value.Value) []value.Value {
	if guesses, complete := p.GuessesIn(set); complete {
		return guesses
	}
	set = p.Narrow(set)
	if e.isIndexed(set) {
		if keys, values := p.KnownFields(); len(keys) > 0 {
			set = e.indexes.WithFields(set, keys, values)
		}
	}
	var fitting []value.Value
	elements := set.Elements()
	e.spend(len(elements))
	for _, element := range elements {
		if p.Matches(element) {
			fitting = append(fitting, element)
		}
	}
	return fitting
}

func (l *linker) tryGuesses(n *node, b *binder, set value.Value, position int, guesses []value.Value, body branch) bool {
	found := false
	for _, guess := range guesses {
		if !set.Has(guess) {
			continue
		}
		found = true
		l.assign(b, guess)
		if !body() {
			return false
		}
	}
	if !found && l.records {
		l.recorder.noteBound(n, b, set, position)
	}
	return true
}
