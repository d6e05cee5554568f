package eval

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A recorder follows a search that is known to fail, and keeps the best finding.
// Unlike a plain search, it compares the logged variables only at the end of a branch.
type recorder struct {
	*Evaluator
	best *blame.Finding

	target    *node // the call of the logged action, once the branch is in it
	isNamed   bool  // the line names an action
	progress  int   // the conjuncts that the branch has passed
	within    []string
	givenBy   []*node // by variable
	ambiguous syntax.Span
	// firstFalseGuard is nil unless the branch has gone on past some false guards.
	firstFalseGuard *blame.Finding
	falseGuards     int
	// forced, unless it is nil, is given the state at the end of each such branch.
	forced func(model.State)

	// trace is nil unless the specification reads its own log. Then fitted counts the
	// conjuncts about the line that the branch has passed.
	trace  *TraceExplainer
	fitted int
}

// Explain runs a search that found nothing again, and improves on best if it can.
func (s *Search) Explain(from model.State, q *Query, best *blame.Finding) {
	s.follow(from, q, s.relation.e.record(best))
}

// Force yields each state that fits a query, and that a step would lead to but for a
// false guard or two. The state is valid only within yield.
func (s *Search) Force(from model.State, q *Query, yield func(model.State)) {
	r := s.relation.e.record(&blame.Finding{})
	r.forced = yield
	s.follow(from, q, r)
}

func (s *Search) follow(from model.State, q *Query, r *recorder) {
	e := s.relation.e
	r.isNamed = s.target != ""
	e.start(from, q)
	if s.explain == nil {
		s.explain = s.link(true, func() bool { return e.recorder.finish() })
	}
	s.explain()
	e.recorder = nil
}

func (e *Evaluator) record(best *blame.Finding) *recorder {
	e.recorder = &recorder{Evaluator: e, best: best, givenBy: make([]*node, len(e.next))}
	return e.recorder
}

// here returns the score of a branch that fails at a node.
func (r *recorder) here(n *node) blame.Score {
	if r.trace != nil {
		return r.scoreInTraceSpec(n)
	}
	if r.isNamed && r.target == nil {
		return blame.BeforeTheAction.With(r.progress)
	}
	return blame.WithinTheAction.With(r.progress)
}

// note starts a finding at a node, or returns nil if there is a better one.
func (r *recorder) note(cause blame.Cause, n *node, reached blame.Score) *blame.Finding {
	if n.site == 0 {
		r.sites++
		n.site = r.sites
	}
	if r.trace != nil && r.firstFalseGuard == nil && reached == r.best.Score && n.site != r.best.Site {
		r.best.IsTied = true
	}
	if r.firstFalseGuard != nil || !reached.Beats(r.best.Score) {
		return nil
	}
	*r.best = blame.Finding{
		Cause: cause, Conjunct: n.where(), Involves: n.current | n.next, Score: reached, Ambiguous: r.ambiguous,
		Call: r.callOf(r.blamedCall()), From: slices.Clone(r.current), To: slices.Clone(r.next),
		Site: n.site, ReadsLine: n.readsLine,
	}
	if r.isNamed && r.target == nil {
		r.best.Call = blame.Call{} // the branch has yet to reach the action that the line names
	}
	for _, c := range r.calls {
		if c.action.Definition.Encloses(n.where()) || c == r.blamedCall() {
			r.best.Within = append(r.best.Within, c.name)
		}
	}
	r.best.Within = append(r.best.Within, r.within...)
	return r.best
}

// blamedCall returns the call that names the branch in hand. That is an action of the
// next-state relation, if the branch is in one, rather than a constraint around it.
func (r *recorder) blamedCall() *node {
	if r.trace != nil {
		actions := r.trace.actions
		if i := slices.IndexFunc(r.calls, func(n *node) bool { return actions[n.name] && !n.action.Dispatches }); i >= 0 {
			return r.calls[i]
		}
	}
	return cmp.Or(r.target, r.principalCall())
}

// test goes on past a conjunct that holds, and otherwise notes why it does not.
func (r *recorder) test(n *node, holds bool, next branch) bool {
	if !holds {
		r.blame(n, nil)
		r.passOver(n, next)
		return true
	}
	fits := r.fits(n.uses)
	r.progress, r.fitted = r.progress+1, r.fitted+fits
	goOn := next()
	r.progress, r.fitted = r.progress-1, r.fitted-fits
	return goOn
}

// passOver goes on past a false guard, to see whether the branch would give the logged
// state. That tells which action a line without one was meant to be.
func (r *recorder) passOver(n *node, next branch) {
	const mostFalseGuards = 2
	if r.query.Wanted == nil && r.forced == nil && !r.isGuardOnState(n) || r.falseGuards == mostFalseGuards || !n.isPure() {
		return
	}
	before := *r
	if r.firstFalseGuard == nil {
		r.best = &blame.Finding{}
		r.blame(n, nil)
		r.best, r.firstFalseGuard = before.best, r.best
	}
	r.falseGuards++
	state, calls, matched := slices.Clone(r.next), len(r.calls), r.matched
	r.try(func() { next() })
	copy(r.next, state)
	r.calls, r.matched = r.calls[:calls], matched
	*r = before
}

// blame finds the innermost conjunct that makes a node false. The bound variables
// are those of the quantifiers on the way.
func (r *recorder) blame(n *node, bound binders) {
	if r.firstFalseGuard != nil || r.forced != nil {
		return
	}
	switch n.kind {
	case conjunction:
		fits := 0
		for i, child := range n.children {
			if !r.testOf(child)() {
				r.progress, r.fitted = r.progress+i, r.fitted+fits
				r.blame(child, bound)
				r.progress, r.fitted = r.progress-i, r.fitted-fits
				return
			}
			fits += r.fits(child.uses)
		}
	case disjunction:
		if r.fits(n.uses) > 0 && !slices.ContainsFunc(n.children, func(child *node) bool { return child.kind == leaf }) {
			for _, child := range n.children { // each may stand for another event
				r.blame(child, bound)
			}
			return
		}
	case call:
		clearAll(n.own)
		within := r.within
		if n.name != "" {
			r.within = append(slices.Clip(within), n.name)
		}
		r.blame(n.children[0], bound)
		r.within = within
		return
	case choice:
		arm := n.children[1]
		if n.value.run().Bool() {
			arm = n.children[0]
		}
		if arm.kind != leaf || !arm.value.literal.IsDefined() {
			r.blame(arm, bound)
			return
		}
	case forAll, exists:
		if r.blameElements(n, bound) {
			return
		}
	default:
	}
	r.noteConjunct(n, bound)
}

// blameElements blames the first element that fails \A, or the one that comes nearest
// to satisfying \E. It reports whether there is any.
func (r *recorder) blameElements(n *node, bound binders) (found bool) {
	body := n.children[0]
	if n.kind == exists && body.kind != conjunction && body.kind != call {
		return false // no element gets further than another
	}
	holds := r.testOf(body)
	r.loop(n.binders, func() bool {
		if holds() {
			return true
		}
		found = true
		r.blame(body, slices.Concat(bound, n.binders))
		return n.kind == exists
	})()
	return found
}

func (r *recorder) noteConjunct(n *node, bound binders) {
	if f := r.note(blame.FalseConjunct, n, r.here(n)); f != nil {
		r.addParts(f, n, bound)
	}
}

// A part is a piece of a conjunct, compiled to explain it.
type part struct {
	text string
	code *code
}

// addParts gives a finding the values of the pieces of a conjunct, and of some bound variables.
func (e *Evaluator) addParts(f *blame.Finding, n *node, bound binders) {
	const mostParts = 10
	add := func(text string, v value.Value) {
		if text != v.String() && len(f.Parts) < mostParts {
			f.AddPart(text, v)
		}
	}
	if n.parts == nil && n.expr != nil {
		for _, piece := range blame.Pieces(e.spec.Program, n.expr) {
			n.parts = append(n.parts, part{piece.Where().Text(), e.compile(piece, n.scope)})
		}
	}
	for _, p := range n.parts {
		e.try(func() { add(p.text, p.code.run()) })
	}
	for name, register := range bound.variables {
		add(name, *register)
	}
}

func (r *recorder) give(n *node, index int, v value.Value, next branch) bool {
	r.next[index], r.givenBy[index] = v, n
	goOn := r.test(n, true, next)
	r.next[index] = value.Value{}
	return goOn
}

const mostDifferences = 8

// finish compares the state at the end of a branch with the logged one.
func (r *recorder) finish() bool {
	if r.trace != nil {
		r.finishInTraceSpec()
		return true
	}
	var differences []pattern.Difference
	var differing model.Variables
	first, changes := -1, false
	for index, wanted := range r.query.Wanted {
		changes = changes || wanted != nil && r.current[index].IsDefined() && !wanted.Matches(r.current[index])
		if !wanted.Matches(r.next[index]) {
			differences = append(differences, wanted.Differences(r.next[index], r.spec.Variables[index].Name.Text, mostDifferences)...)
			differing |= model.Only(index)
			if first < 0 {
				first = index
			}
		}
	}
	switch {
	case r.forced != nil:
		if first < 0 {
			r.forced(r.next)
		}
	case r.firstFalseGuard != nil && first < 0 && (changes || r.isNamed):
		r.blameFalseGuard(blame.AllButAGuard, 1000)
	case first >= 0:
		if f := r.note(blame.OtherState, r.givenBy[first], blame.AtOtherState.With(-len(differences))); f != nil {
			f.Differences = differences[:min(len(differences), mostDifferences)]
			f.Involves |= differing
			if r.givenBy[first].kind == unchanged {
				f.Involves = differing
			}
		}
	}
	return true
}

// blameFalseGuard makes the first false guard the best finding, if the branch that went on
// past it beats that. Each false guard costs the branch some progress.
func (r *recorder) blameFalseGuard(stage blame.Stage, penalty int) {
	reached := stage.With(r.firstFalseGuard.Score.Progress - penalty*r.falseGuards)
	if reached.Beats(r.best.Score) {
		*r.best = *r.firstFalseGuard
		r.best.Score = reached
	}
}

func (r *recorder) enterTarget(n *node, mustFit bool, body branch) bool {
	if *n.verdict == argumentsDiffer {
		r.noteArguments(n)
		return mustFit || body()
	}
	outer := r.target
	r.target = n
	goOn := body()
	r.target = outer
	return goOn
}

// noteArguments notes a call of the logged action with other arguments.
func (r *recorder) noteArguments(n *node) {
	var differences []pattern.Difference
	for i, v := range r.callOf(n).Args {
		if wanted := r.query.argument(i); v.IsDefined() && !wanted.Matches(v) {
			differences = append(differences, wanted.Differences(v, n.action.Definition.Params[i].Text, mostDifferences)...)
		}
	}
	if f := r.note(blame.OutOfBounds, n, blame.AtOtherArguments.With(-len(differences))); f != nil {
		f.Call = blame.Call{}
		f.Differences = differences
		f.Involves = 0
		for _, arg := range n.args {
			if arg != nil {
				f.Involves |= arg.current
			}
		}
	}
}

// noteBound notes a bound of \E that is empty, or lacks the argument at a position.
func (r *recorder) noteBound(n *node, b *binder, set value.Value, position int) {
	f := r.note(blame.OutOfBounds, n, r.here(&node{uses: b.set.uses}))
	if f == nil {
		return
	}
	f.Conjunct = b.bound.Set.Where()
	if name := b.bound.Names[0].Span; !b.bound.IsTuple && name.File == f.Conjunct.File {
		f.Conjunct.Start = name.Start
	}
	f.Involves = b.set.current
	f.AddPart(b.bound.Set.Where().Text(), set)
	if position < 0 {
		f.Cause = blame.FalseConjunct
		return
	}
	f.Call = blame.Call{}
	f.Differences = []pattern.Difference{{Path: b.bound.Names[0].Text, Allowed: "an element of " + set.String(), Logged: r.query.argument(position).String()}}
}

// noteSelection notes x' \in S where S is empty, or lacks the logged value.
func (r *recorder) noteSelection(n *node, index int, set value.Value) {
	if r.query.Wanted == nil || r.query.Wanted[index] == nil {
		r.noteConjunct(n, nil)
		return
	}
	if f := r.note(blame.OtherState, n, blame.AtOtherState.With(-1)); f != nil {
		f.Differences = []pattern.Difference{{Path: r.spec.Variables[index].Name.Text, Allowed: "an element of " + set.String(), Logged: r.query.Wanted[index].String()}}
	}
}
