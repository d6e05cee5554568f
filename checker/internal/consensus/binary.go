package consensus

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// binary is the machine for binary consensus. Its states are small, so it runs
// the definitions of package spec as they are.
type binary struct {
	*machine.Group
	processes []string
	instances table[agreement]
}

// An agreement is one instance of binary consensus.
type agreement struct {
	spec.Binary
	proposed, decided []choice // each process's first
	last              trace.Position
}

// A binaryMove is what a record does: an action of process p, or something else.
type binaryMove struct {
	action trace.Action
	p      int
	node   string // the name of p, or else the one that was logged
	v      spec.Value
	next   spec.Binary
	broken []spec.Rule // of Next, and TypeOK
}

func newBinary(g *machine.Group) machine.Machine {
	return &binary{Group: g, processes: g.First.Members}
}

func (b *binary) instance(name string) *agreement {
	return b.instances.get(name, func() *agreement { return &agreement{Binary: spec.BinaryInit(len(b.processes))} })
}

func (b *binary) Step(rec *trace.Record) error {
	if rec.Action != trace.Propose && rec.Action != trace.Decide && rec.Action != trace.WholeState {
		return machine.Unsupported(rec, b.Spec)
	}
	in := b.instance(rec.Instance)
	m := b.move(in.Binary, rec)
	rules := slices.DeleteFunc(m.broken, func(r spec.Rule) bool { return r != spec.TypeOK && !b.Opts.Includes(result.Next) })
	if after := m.next.Inv(); after != nil && b.Opts.Includes(result.Invariants) {
		before := in.Inv()
		rules = append(rules, slices.DeleteFunc(after, func(r spec.Rule) bool { return slices.Contains(before, r) })...)
	}
	if len(rules) > 0 {
		b.Violate(rec.Instance, rules, func(first spec.Rule) *machine.Fault { return b.explain(rec, first, in, m) })
	}
	if b.Watches(rec.Instance) {
		b.Watch.See(machine.Event{
			At: rec.Position, Action: m.action, Acceptor: m.node, Value: m.v, Record: rec,
			Chose: m.action == trace.Decide && len(in.decided) == 0,
			Describe: func() result.Moment {
				return result.Moment{Message: m.String(), Value: prose.Show(m.v), State: b.diff(in.Binary, m.next)}
			},
		})
	}
	for p, now := range m.next.PCS {
		if was := in.PCS[p]; was.State == spec.Working && now.State == spec.Proposed && len(in.proposed) < len(b.processes) {
			in.proposed = append(in.proposed, choice{rec.Position, b.processes[p], now.Proposal})
		} else if now.Decision != was.Decision && now.Decision != "" && len(in.decided) <= len(b.processes) {
			in.decided = append(in.decided, choice{rec.Position, b.processes[p], now.Decision})
		}
	}
	in.Binary, in.last = m.next, rec.Position
	return nil
}

func isBit(v spec.Value) bool { return v == "0" || v == "1" }

func (b *binary) move(s spec.Binary, rec *trace.Record) binaryMove {
	if rec.Action == trace.WholeState {
		return b.moveTo(s, rec)
	}
	m := binaryMove{action: rec.Action, p: slices.Index(b.processes, rec.Acceptor), node: rec.Acceptor, v: prose.Short(rec.Value), next: s}
	switch {
	case m.p < 0 || !isBit(m.v):
		m.broken = []spec.Rule{spec.TypeOK}
	case m.action == trace.Propose && (s.PCS[m.p].State == spec.Working || s.PCS[m.p].Proposal != m.v):
		m.next, m.broken = s.Propose(m.p, m.v)
	case m.action == trace.Decide && s.PCS[m.p].Decision != m.v:
		m.next, m.broken = s.Decide(m.p, m.v)
	}
	return m
}

// moveTo finds the action that leads to a whole state.
func (b *binary) moveTo(s spec.Binary, rec *trace.Record) binaryMove {
	next, typed := b.read(s, rec.State)
	m := binaryMove{action: trace.WholeState, p: -1, node: rec.Acceptor, next: next}
	if !typed {
		m.next, m.broken = s, []spec.Rule{spec.TypeOK}
		return m
	}
	s.PCS = slices.Clone(s.PCS)
	for p := range s.PCS { // Init leaves the proposals open
		s.PCS[p].Proposal = cmp.Or(s.PCS[p].Proposal, next.PCS[p].Proposal)
	}
	if sameBinary(s, next) {
		return m
	}
	for p, now := range next.PCS {
		action, v, apply := trace.Propose, s.PCS[p].Proposal, s.Propose
		if now.State == spec.Decided {
			action = trace.Decide
			v = now.Decision
			apply = s.Decide
		}
		if after, broken := apply(p, v); now != s.PCS[p] && v != "" && sameBinary(after, next) {
			return binaryMove{action, p, b.processes[p], v, next, broken}
		}
	}
	m.broken = []spec.Rule{spec.NextNoAction}
	return m
}

// read returns s with the variables that a record gives, and whether TypeOK holds.
func (b *binary) read(s spec.Binary, logged *trace.State) (next spec.Binary, typed bool) {
	for _, name := range machine.ProcessesIn(logged) {
		if !slices.Contains(b.processes, name) {
			return s, false
		}
	}
	next = spec.Binary{PCS: slices.Clone(s.PCS), PSet: s.PSet}
	if logged.PSet != nil {
		next.PSet = logged.PSet
	}
	typed = !slices.ContainsFunc(next.PSet, func(v spec.Value) bool { return !isBit(v) })
	given := func(values map[string]spec.Value, name string, old spec.Value) spec.Value {
		v := cmp.Or(values[name], old)
		if v == "-1" || v == "null" {
			return ""
		}
		typed = typed && (v == "" || isBit(v))
		return v
	}
	for i, name := range b.processes {
		p := &next.PCS[i]
		*p = spec.Process{State: cmp.Or(logged.States[name], p.State), Proposal: given(logged.Proposals, name, p.Proposal), Decision: given(logged.Decisions, name, p.Decision)}
		typed = typed && slices.Contains([]string{spec.Working, spec.Proposed, spec.Decided}, p.State)
	}
	return next, typed
}

func sameBinary(x, y spec.Binary) bool {
	return slices.Equal(x.PCS, y.PCS) && slices.Equal(slices.Sorted(slices.Values(x.PSet)), slices.Sorted(slices.Values(y.PSet)))
}

// Ready holds a decision back until every process has proposed.
func (b *binary) Ready(rec *trace.Record) bool {
	s := b.instance(rec.Instance).Binary
	return b.move(s, rec).action != trace.Decide || len(b.inState(s, spec.Working)) == 0
}

func (b *binary) Lacks(rec *trace.Record) *machine.Dependency {
	working, instance := b.inState(b.instance(rec.Instance).Binary, spec.Working), rec.Instance
	if len(working) == 0 || slices.Contains(working, rec.Acceptor) {
		return &machine.Dependency{}
	}
	return &machine.Dependency{SatisfiedBy: func(later *trace.Record) bool {
		if later.Action == trace.Propose && later.Instance == instance {
			working = slices.DeleteFunc(working, func(name string) bool { return name == later.Acceptor })
		}
		return len(working) == 0
	}}
}

func (b *binary) inState(s spec.Binary, states ...string) (names []string) {
	for p, process := range s.PCS {
		if slices.Contains(states, process.State) {
			names = append(names, b.processes[p])
		}
	}
	return names
}

func (b *binary) Finish() {
	for _, name := range b.instances.names {
		in := b.instances.byName[name]
		b.Result.Instances++
		if len(in.decided) > 0 {
			b.Result.Chosen++
		}
		if b.RequireChosen && !in.Termination() && b.ChecksTheEnd() {
			b.Violate(name, []spec.Rule{spec.Termination}, func(spec.Rule) *machine.Fault {
				return b.explain(&trace.Record{Position: in.last, Instance: name}, spec.Termination, in, binaryMove{p: -1, next: in.Binary})
			})
		}
	}
}

func (b *binary) Harm(instance string) *result.Outcome {
	return disagreement(b.Group, instance, b.instance(instance).decided, "decided")
}

func (b *binary) Summarize(s *result.Story) bool {
	in := b.instances.byName[s.Instance]
	if in == nil {
		return false
	}
	s.Acceptors = b.processes
	s.State = b.diff(in.Binary, in.Binary)
	s.Standing = "every process has decided"
	if !in.Termination() {
		s.Standing = "there is no decision from " + prose.List(b.inState(in.Binary, spec.Working, spec.Proposed))
	}
	return true
}
