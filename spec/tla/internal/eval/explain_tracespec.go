package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// This file explains a step of a specification that reads its own log. No line names an
// action there. Each action begins or ends with conjuncts that compare the line with what
// it stands for, so the action that was meant is the one that agrees most with the line.

// A TraceExplainer explains the steps of a specification that reads its own log.
type TraceExplainer struct {
	search *Search
	// constraints is the action constraints alone, or nil if they use no action.
	constraints branch
	actions     map[string]bool // of the next-state relation
	cursor      model.Variables
	silent      map[*node]bool
}

// TraceExplainer returns the explainer of the steps that meet some constraints. The cursor is
// the variables that say which line is next.
func (r *Relation) TraceExplainer(cursor model.Variables, actionConstraints, constraints []*syntax.Name) *TraceExplainer {
	e, trees := r.e, []*node{r.tree}
	for _, name := range actionConstraints {
		trees = append(trees, e.buildThunk(e.named(name), scope{}))
	}
	t := &TraceExplainer{actions: r.tree.reaches, cursor: cursor, silent: map[*node]bool{}}
	if alone := newNode(conjunction, nil, scope{}, trees[1:]...); hasActionOf(alone, r.tree) {
		t.constraints = (&linker{Evaluator: e, records: true}).link(alone, false, func() bool {
			e.recorder.finishInTraceSpec()
			return e.recorder.firstFalseGuard != nil
		})
	}
	for _, name := range constraints {
		trees = append(trees, e.buildThunk(e.named(name), scope{primed: true}))
	}
	bounded := &Relation{e: e, tree: newNode(conjunction, nil, scope{}, trees...)}
	t.search = bounded.Search("")
	return t
}

// hasActionOf reports whether a node reaches an action that another does.
func hasActionOf(n, other *node) bool {
	for name := range n.reaches {
		if other.reaches[name] {
			return true
		}
	}
	return false
}

// Explain is like [Search.Explain].
func (t *TraceExplainer) Explain(from model.State, best *blame.Finding) {
	if t.explainConstraints(from, best) {
		return
	}
	r := t.search.relation.e.record(best)
	r.trace = t
	t.search.follow(from, &Query{}, r)
}

// explainConstraints reports whether the action constraints allow no step at all. Where
// they pick the action that a line stands for, it is that one which is not enabled, and a
// step of another has nothing to do with it.
func (t *TraceExplainer) explainConstraints(from model.State, best *blame.Finding) (allowNone bool) {
	if t.constraints == nil {
		return false
	}
	e, found := t.search.relation.e, *best
	e.start(from, &Query{})
	e.record(&found).trace = t
	e.try(func() { allowNone = t.constraints() }) // they may need a variable that only Next gives
	clear(e.next)
	e.recorder, e.calls = nil, nil
	if allowNone {
		*best = found
	}
	return allowNone
}

// scoreInTraceSpec says how near a branch that fails at a node has come to taking the line.
func (r *recorder) scoreInTraceSpec(n *node) blame.Score {
	progress := r.fitted*blame.WeightOfAFit + r.progress
	isOnLineAlone := (n.current|n.next)&^r.trace.cursor == 0
	hasFitted := r.fitted > 0 && !r.isSilent()
	switch {
	case isOnLineAlone && hasFitted:
		return blame.AtTheLine.With(progress)
	case isOnLineAlone:
		return blame.AtAnotherEvent.With(progress)
	case hasFitted:
		return blame.AtTheState.With(progress)
	}
	return blame.BesideTheLine.With(progress)
}

// isSilent reports whether the branch in hand is in an action that leaves the cursor where it is.
func (r *recorder) isSilent() bool {
	return slices.ContainsFunc(r.calls, r.trace.keepsCursor)
}

func (t *TraceExplainer) keepsCursor(call *node) bool {
	if isSilent, found := t.silent[call]; found {
		return isSilent
	}
	var keeps, moves bool
	call.walk(func(n *node) {
		if slices.ContainsFunc(n.variables, t.cursor.Has) {
			isKept := n.kind == unchanged || n.kind == assignment && n.value.variable != nil
			keeps, moves = keeps || isKept, moves || !isKept
		}
	})
	t.silent[call] = keeps && !moves
	return keeps && !moves
}

// fits returns 1 if a condition that holds has compared the line with something, and otherwise 0.
func (r *recorder) fits(u uses) int {
	if r.trace != nil && u.readsLine {
		return 1
	}
	return 0
}

// pastCondition follows the arm of IF or CASE whose condition holds.
func (r *recorder) pastCondition(n *node, arm branch) bool {
	fits := r.fits(n.value.uses)
	r.fitted += fits
	goOn := arm()
	r.fitted -= fits
	return goOn
}

// isGuardOnState reports whether a false conjunct is a guard on the state, and so
// says nothing of which action the line stands for.
func (r *recorder) isGuardOnState(n *node) bool {
	return r.trace != nil && n.current&^r.trace.cursor != 0
}

// finishInTraceSpec ends a branch that has gone on past a false guard.
func (r *recorder) finishInTraceSpec() {
	if r.firstFalseGuard != nil && r.fitted > 0 && !r.isSilent() {
		r.blameFalseGuard(blame.ButForTheState, 1<<24)
	}
}
