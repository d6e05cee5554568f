// Package outline tells what the text of a next-state relation shows of its actions.
//
// It works on a tree of [Node]s, which has the shape of the relation with its operators
// expanded, and no code. From that it lists each [Action] with the names that a line of a
// log may give for it, finds those that change nothing (readonly.go), and follows the
// variables that \E binds to the parameters that they are passed to (picks.go).
//
// Nothing is evaluated, so each answer holds in every state. Where the text leaves a
// doubt, an action is not read-only and a pick is left out.
//
// Start with [Actions].
package outline

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// An Action is an operator with primes that the next-state relation reaches.
type Action struct {
	Name       string
	Definition *syntax.Definition
	Number     int // among the actions of its relation, from 1; 0 if only recursion reaches it
	// Arguments are the names that a line may give: its parameters, and then the
	// variables that \E binds within it.
	Arguments []string
	// IsHalf is set if it is only ever a part of \cdot, so that no step goes through it.
	IsHalf bool
	// Dispatches is set if it only chooses among other actions.
	Dispatches bool
	// IsReadOnly is set if its syntax shows that no step through it changes a variable.
	IsReadOnly bool
	Taken      bool // a step has gone through it
}

// A Node is a part of a relation.
type Node struct {
	Kind     Kind
	Expr     syntax.Expr // nil if the source has no expression for it alone
	IsPure   bool        // it reads no primed variable
	Children []*Node
	Reaches  map[string]bool // the actions at or below it

	Action *Action  // that it calls, or nil; all the calls of one name share it
	Bound  []string // the variables of \E
	Keeps  []int    // the variables of UNCHANGED, or the x of x' = x
}

// A Kind says how a step goes through the children of a node.
type Kind uint8

// The kinds.
const (
	Other       Kind = iota // any number of times, as with \A
	EachChild               // a conjunction
	OneChild                // a disjunction, IF, CASE, \E or a call
	Composition             // \cdot, whose halves are no steps
)

// Actions fills in those of a relation over some number of variables, and returns them
// in the order of their first use.
func Actions(relation *Node, variables int) (actions []*Action) {
	var visit func(*Node)
	visit = func(n *Node) {
		if a := n.Action; a != nil {
			if a.Number == 0 {
				actions = append(actions, a)
				a.Number = len(actions)
				a.IsHalf = !relation.Reaches[a.Name]
				a.IsReadOnly = relation.keepsAll(variables, a.Name)
				for _, param := range a.Definition.Params {
					a.Arguments = append(a.Arguments, param.Text)
				}
			}
			a.addBoundNames(n)
		}
		for _, child := range n.Children {
			visit(child)
		}
	}
	visit(relation)
	return actions
}

// addBoundNames adds the variables that \E binds at or below a node to those of an action.
func (a *Action) addBoundNames(n *Node) {
	if n.Kind != EachChild && n.Kind != OneChild {
		return
	}
	for _, name := range n.Bound {
		if !slices.Contains(a.Arguments, name) {
			a.Arguments = append(a.Arguments, name)
		}
	}
	for _, child := range n.Children {
		a.addBoundNames(child)
	}
}
