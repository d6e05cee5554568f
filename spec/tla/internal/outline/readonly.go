package outline

import "slices"

// This file tells, from its syntax alone, whether an action changes nothing.

// keepsAll reports whether every step through an action surely keeps every variable.
func (n *Node) keepsAll(variables int, action string) bool {
	for index := range variables {
		if !n.keeps(index, action) {
			return false
		}
	}
	return true
}

// keeps reports whether a variable is surely unchanged on each way through a node that
// calls an action, or on every way if that is "".
func (n *Node) keeps(variable int, through string) bool {
	if through != "" && !n.Reaches[through] {
		return true // there is no such way
	}
	allKeep := func(through string) bool {
		return !slices.ContainsFunc(n.Children, func(child *Node) bool { return !child.keeps(variable, through) })
	}
	if n.Action != nil && n.Action.Name == through {
		through = ""
	}
	switch n.Kind {
	case EachChild:
		return slices.ContainsFunc(n.Children, func(child *Node) bool { return child.keeps(variable, "") }) ||
			through != "" && allKeep(through)
	case OneChild:
		return allKeep(through)
	case Composition:
		return allKeep("")
	default: // \A may have no elements, so its body says nothing for sure
		return slices.Contains(n.Keeps, variable)
	}
}
