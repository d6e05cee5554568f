package outline

import (
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// This file says where the variables that \E binds end up. Quint's traces name what a
// step has picked by such a variable, and not by the parameter that it is passed to.

// A callSite is one use of an action.
type callSite struct {
	passed []string // for each parameter, the bound variable that it is given, or ""
	around []string // the variables that are bound on the way there
}

// Picks returns, for each action, the argument that a picked name is known to stand for.
// A name is left out wherever it may mean something else.
func Picks(relation *Node) map[*Action]map[string]string {
	sites := map[*Action][]callSite{}
	relation.findCallSites(sites, map[string]string{}, nil)
	picks := map[*Action]map[string]string{}
	for a, calls := range sites {
		picks[a] = a.picks(calls)
	}
	return picks
}

// findCallSites takes the bound variable that each name in scope stands for, if any.
func (n *Node) findCallSites(sites map[*Action][]callSite, origins map[string]string, around []string) {
	if n.IsPure {
		return
	}
	inner := origins
	if len(n.Bound) > 0 || n.Action != nil {
		inner = maps.Clone(origins)
	}
	for _, name := range n.Bound {
		inner[name] = name
	}
	around = append(slices.Clip(around), n.Bound...)
	if n.Action != nil {
		site := callSite{around: around}
		for i, param := range n.Action.Definition.Params {
			inner[param.Text] = origins[n.nameOfArgument(i)]
			site.passed = append(site.passed, inner[param.Text])
		}
		sites[n.Action] = append(sites[n.Action], site)
	}
	for _, child := range n.Children {
		child.findCallSites(sites, inner, around)
	}
}

// nameOfArgument returns "" unless that argument of a call is a bare name.
func (n *Node) nameOfArgument(position int) string {
	apply, isApply := n.Expr.(*syntax.Apply)
	if !isApply || position >= len(apply.Args) {
		return ""
	}
	arg, isApply := apply.Args[position].(*syntax.Apply)
	if !isApply || len(arg.Args)+len(arg.Prefix) > 0 {
		return ""
	}
	return arg.Name
}

func (a *Action) picks(sites []callSite) map[string]string {
	always := func(holds func(callSite) bool) bool {
		return !slices.ContainsFunc(sites, func(site callSite) bool { return !holds(site) })
	}
	picks := map[string]string{}
	params, within := a.Arguments[:len(a.Definition.Params)], a.Arguments[len(a.Definition.Params):]
	for i, param := range params {
		origin := sites[0].passed[i]
		if origin != "" && !slices.Contains(within, origin) && always(func(site callSite) bool { return site.passed[i] == origin }) {
			picks[origin] = param
		}
		// The spec may well bind another name than the trace has.
		if always(func(site callSite) bool { return site.passed[i] != "" && !slices.Contains(site.around, param) }) {
			picks[param] = param
		}
	}
	for _, name := range within {
		if !a.Dispatches && always(func(site callSite) bool { return !slices.Contains(site.around, name) }) {
			picks[name] = name
		}
	}
	return picks
}
