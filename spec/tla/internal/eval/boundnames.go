package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// This file lets a line name the variables that \E binds within its action. They are
// further arguments of the query, after the parameters of the action.

// A boundName is such a variable, with its position among the arguments.
type boundName struct {
	text     string
	position int
}

// isTransparent reports whether one way through a node binds each variable below it
// once at most.
func (n *node) isTransparent() bool {
	return n.kind == conjunction || n.kind == disjunction || n.kind == choice || n.kind == call || n.kind == exists
}

// never is the distance to a variable that is not bound.
const never = 1 << 30

// distanceTo says how far below a node a variable is bound. Of several with one name,
// the one behind the fewest calls is meant, and then one that bears on the next state.
func (n *node) distanceTo(name string) int {
	if !n.isTransparent() {
		return never
	}
	if slices.ContainsFunc(n.binders, func(b *binder) bool { return b.placeOf(name) >= 0 }) {
		if n.isPure() {
			return 1
		}
		return 0
	}
	nearest := never
	for _, child := range n.children {
		nearest = min(nearest, child.distanceTo(name))
	}
	if n.name != "" {
		nearest += 2
	}
	return min(nearest, never)
}

// placeOf returns the place of a name among those of a binder, or -1.
func (b *binder) placeOf(name string) int {
	return slices.IndexFunc(b.bound.Names, func(own *syntax.Name) bool { return own.Text == name })
}

// linkBinding is link for the ways through a node that bind some variables as the query has them.
func (l *linker) linkBinding(n *node, owed []boundName, next branch) branch {
	if len(owed) == 0 {
		return l.link(n, false, next)
	}
	if slices.ContainsFunc(owed, func(name boundName) bool { return n.distanceTo(name.text) == never }) {
		return deadEnd
	}
	switch n.kind {
	case conjunction:
		shares := make([][]boundName, len(n.children))
		for _, name := range owed {
			nearest := slices.IndexFunc(n.children, func(child *node) bool { return child.distanceTo(name.text) == n.distanceTo(name.text) })
			shares[nearest] = append(shares[nearest], name)
		}
		for i, child := range slices.Backward(n.children) {
			next = l.linkBinding(child, shares[i], next)
		}
		return next
	case disjunction:
		var branches []branch
		for _, child := range n.children {
			branches = append(branches, l.linkBinding(child, owed, next))
		}
		return allOf(branches)
	case choice:
		return l.linkBindingChoice(n, owed, next)
	case call:
		return l.entering(n, l.linkBinding(n.children[0], owed, next))
	default:
		return l.linkBindingExists(n, owed, next)
	}
}

func (l *linker) linkBindingChoice(n *node, owed []boundName, next branch) branch {
	arms := make([]branch, len(n.children))
	for i, arm := range n.children {
		arms[i] = l.linkBinding(arm, owed, next)
		if l.records && slices.ContainsFunc(owed, func(name boundName) bool { return arm.distanceTo(name.text) == never }) {
			arms[i] = func() bool {
				l.recorder.noteUnbound(n, arm, owed)
				return true
			}
		}
	}
	return ifThenElse(l.predicate(n.where(), n.value), arms[0], arms[1])
}

// noteUnbound notes that an IF or a CASE takes an arm which lacks a logged variable.
func (r *recorder) noteUnbound(n, arm *node, owed []boundName) {
	f := r.note(blame.OutOfBounds, n, r.here(n))
	if f == nil {
		return
	}
	r.addParts(f, n, nil)
	for _, name := range owed {
		if arm.distanceTo(name.text) == never {
			logged := r.query.argument(name.position).String()
			f.Differences = append(f.Differences, pattern.Difference{Path: name.text, Allowed: "none, since the branch that applies here does not choose it", Logged: logged})
		}
	}
}

func (l *linker) linkBindingExists(n *node, owed []boundName, next branch) branch {
	own := make([][]boundName, len(n.binders))
	var rest []boundName
	for _, name := range owed {
		if i := slices.IndexFunc(n.binders, func(b *binder) bool { return b.placeOf(name.text) >= 0 }); i >= 0 {
			own[i] = append(own[i], name)
		} else {
			rest = append(rest, name)
		}
	}
	body := l.linkBinding(n.children[0], rest, next)
	for i, b := range slices.Backward(n.binders) {
		if len(own[i]) == 0 {
			body = l.linkBinder(n, b, nil, body)
		} else {
			body = l.linkLoggedBinder(n, b, own[i], body)
		}
	}
	return body
}

// linkLoggedBinder runs a body for the elements that fit what a line gives for the names of a binder.
func (l *linker) linkLoggedBinder(n *node, b *binder, logged []boundName, body branch) branch {
	return func() bool {
		wanted := l.query.argument(logged[0].position)
		if b.bound.IsTuple {
			items := make([]*pattern.Pattern, len(b.parts))
			for _, name := range logged {
				items[b.placeOf(name.text)] = l.query.argument(name.position)
			}
			wanted = pattern.Tuple(items)
		}
		set := b.set.run()
		l.at = b.place
		return l.tryGuesses(n, b, set, logged[0].position, l.elementsFitting(wanted, set), body)
	}
}
