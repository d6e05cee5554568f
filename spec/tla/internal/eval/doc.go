// Package eval evaluates the expressions and actions of a [model.Spec].
//
// An [Evaluator] compiles expressions to Go closures. Operators are expanded where
// they are used, as TLA+ defines them, so arguments are lazy and can be primed. Each
// bound variable gets a register of its own, and only recursion has to save any.
// What depends on no variable is computed once.
//
// An action is first made a tree of conjunctions, disjunctions, quantifiers and
// assignments (action.go), which runs from left to right as in TLC. That tree is
// linked once for each action that a log names, without the branches that cannot
// reach it (link.go). To explain a failure it is linked once more, with a recorder
// that keeps the branch that got furthest (explain.go). A guard that does not depend on a
// loop is tested before it (guards.go). A property [][A]_v is tested on the tree of A,
// with what the step in hand gives away (refinement.go).
//
// On a small state, calls are most of the cost. operand.go and path.go read arguments and
// fields with few of them, and deterministic.go runs a row of conjuncts in one loop.
//
// What an Evaluator remembers is filed under values, which never change: the results of
// definitions (cache.go), the indexes of large sets, and the tables by which a loop over a
// large set looks again only at what has changed (sweep.go, tracking.go). Function
// constructors, sums, the operators on sets and the indexes of joins are such loops too. So it
// may be given any state at any time. Code that reads a variable or a kept result without
// running its code must not do so while a table is being filled. [NewPlain] remembers
// nothing, and a test holds the two modes to each other.
//
// What needs no code lies in the packages below: tables keeps those tables, outline lists
// the actions, blame ranks the findings of a recorder, and symmetry permutes states.
//
// An Evaluator belongs to one goroutine. Its methods fail by panicking, so they
// must be called within [Evaluator.Catch].
//
// Start with evaluator.go, then compile.go and expand.go.
package eval
