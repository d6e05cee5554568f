package eval

import "github.com/tracecheck/tracecheck/spec/tla/internal/profile"

// This file puts a meter on the conjuncts of actions and predicates. That may happen
// between any two steps: each search and predicate sees it, and wraps its code anew.

// StartMeter makes e count what each conjunct costs from now on, unless it does already.
func (e *Evaluator) StartMeter(isTimed bool) {
	if e.meter == nil {
		e.meter = profile.NewMeter(e.TotalWork, isTimed)
	}
}

// Meter returns nil unless one has been started.
func (e *Evaluator) Meter() *profile.Meter { return e.meter }

// TotalWork returns the work of every Catch so far.
func (e *Evaluator) TotalWork() int { return e.earlierWork + e.WorkDone() }

// metered wraps the branch of a node that has a cost of its own. The branch goes on into
// the later conjuncts, which take the meter over while they run.
func (l *linker) metered(n *node, run branch) branch {
	if l.meter == nil || l.records {
		return run
	}
	onlyJoins := !n.isPure() && (n.kind == conjunction || n.kind == disjunction || n.kind == call)
	span := n.where()
	if onlyJoins || span.File == nil {
		return run
	}
	return l.meter.Wrap(span, run)
}

// unmetered wraps what is done with a step once it is found, which is no cost of its conjuncts.
func (e *Evaluator) unmetered(found branch) branch {
	if e.meter == nil {
		return found
	}
	return e.meter.Exempt(found)
}

func (p *Predicate) startMeter() {
	p.meter = p.e.meter
	for i := range p.conjuncts {
		c := &p.conjuncts[i]
		c.holds = p.meter.Wrap(c.span, c.holds)
	}
}
