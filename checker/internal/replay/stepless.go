package replay

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
)

// mostListed is how many files without steps are named.
const mostListed = 20

// steplessFiles names the files of bundles, and the binary files, that gave no step.
func (r *Run) steplessFiles() string {
	n := len(r.stepless)
	if n == 1 {
		return r.stepless[0] + " has no steps"
	}
	names := strings.Join(r.stepless[:min(n, mostListed)], ", ")
	if n > mostListed {
		names += fmt.Sprintf(" and %d more", n-mostListed)
	}
	return fmt.Sprintf("%d files have no steps: %s", n, names)
}

// refuseUnreadAcceptors returns an error if a declared acceptor has no step
// while some file gave none, since that file may be its log. If a step is of an acceptor
// that is not declared, the likelier cause is a wrong name, which the violation tells.
func (p *Pass) refuseUnreadAcceptors() error {
	if len(p.run.stepless) == 0 || !p.run.guesses.complete || p.plan.proposersAreNodes || p.BrokeTypeOK && len(p.Result.Violations) > 0 {
		return nil
	}
	silent := map[string]bool{}
	for _, g := range p.GroupList {
		if g.Inferred || g.Partial || engine.KindOf(p.plan.Settings.Spec).NoAcceptors {
			continue
		}
		for _, name := range g.Acceptors {
			silent[name] = true
		}
		for _, membership := range g.Membership {
			for _, name := range membership.Acceptors {
				if _, used := p.Coverage.Active[name]; used {
					silent[name] = true
				}
			}
		}
	}
	for _, acting := range p.run.guesses.acceptors {
		for name := range acting {
			delete(silent, name)
		}
	}
	maps.DeleteFunc(silent, func(name string, _ bool) bool { return p.Coverage.Active[name] })
	if len(silent) == 0 {
		return nil
	}
	return fmt.Errorf("no step of %s was read, and %s; if a node's log is in a form that is not read, convert or map it, "+
		"and if the node logged nothing, pass --partial", prose.List(slices.Sorted(maps.Keys(silent))), p.run.steplessFiles())
}
