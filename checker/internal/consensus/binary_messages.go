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

var binaryMessages = map[spec.Rule]prose.Explanation{
	spec.TypeOK: {
		Message:    "{did}{in}, which is outside the declared processes, states or values",
		Reason:     "TypeOK allows only the processes {processes}, the states working, proposed and decided, and the values 0 and 1.",
		UsualCause: "A name is spelled differently in the log, or a value is logged with another type, such as \"1\" or true for 1.",
	},
	spec.ProposeWorking: {
		Message:    "{did}{in}, but had proposed already",
		Reason:     "propose({node}) needs states[{node}] = \"working\". A process proposes once:",
		UsualCause: "The process restarted and forgot its proposal.",
	},
	spec.DecideAllProposed: {
		Message:    "{did}{in} before {working} had proposed",
		Reason:     "decide({node}) needs every process to have proposed:",
		UsualCause: "The process decided on a timeout, or on a quorum of proposals. This spec waits for all.",
	},
	spec.DecideProposed: {
		Message:    "{did}{in}, though it {had}",
		Reason:     "decide({node}) needs states[{node}] = \"proposed\". A process decides once:",
		UsualCause: "The process restarted and forgot its decision.",
	},
	spec.NextNoAction: {
		Message:    "{did}{in} by no single action",
		Reason:     "next is one process proposing or deciding, and the proposals never change.",
		UsualCause: "The log samples states instead of recording each, or a process lost its state.",
	},
	spec.Agreement: {
		Message:    "{did}{in}, but another process had decided otherwise",
		Reason:     "All processes decide the same value, and the first decision fixes it:",
		UsualCause: "Processes pick from the proposals by different rules, or see different sets of them.",
	},
	spec.Integrity: {
		Message:    "{did}{in}, but nobody proposed the value decided",
		Reason:     "A decision must be one of the proposals:",
		UsualCause: "A default value was decided, or a proposal was corrupted.",
	},
	spec.Validity: {
		Message:    "{did}{in}, but all proposals are for another value than the one decided",
		Reason:     "If all proposals are the same, that is the decision:",
		UsualCause: "A default value was decided, or a proposal was corrupted.",
	},
	spec.Termination: {
		Message:    "{undecided} never decided{in}",
		Reason:     "Under --require-chosen every process must have decided by the end of the log:",
		UsualCause: prose.Stalled,
	},
}

func (b *binary) explain(rec *trace.Record, rule spec.Rule, in *agreement, m binaryMove) *machine.Fault {
	words := binaryMessages[rule]
	args := prose.TemplateArgs{
		"node": m.node, "did": m.String(), "in": b.Within("instance", rec.Instance), "processes": prose.List(b.processes),
		"working": prose.List(b.inState(in.Binary, spec.Working)), "undecided": prose.List(b.inState(in.Binary, spec.Working, spec.Proposed)),
	}
	args["had"] = "had decided already"
	if m.p >= 0 && in.PCS[m.p].State == spec.Working {
		args["had"] = "had not proposed"
	}
	v := &machine.Fault{Signature: string(rule), Violation: &result.Violation{
		Position: rec.Position, Acceptor: m.node, State: b.diff(in.Binary, m.next),
		Message: args.Fill(words.Message), Reason: args.Fill(words.Reason), UsualCause: words.UsualCause,
	}}
	v.Mentions.Nodes = b.processes
	switch rule {
	case spec.TypeOK, spec.NextNoAction:
	case spec.Agreement, spec.DecideProposed, spec.Termination:
		v.Evidence = choicesMade(in.decided, "decided")
	default:
		v.Evidence = choicesMade(in.proposed, "proposed")
	}
	v.Evidence = v.Evidence[:min(len(v.Evidence), prose.MostFacts)]
	if rule == spec.DecideAllProposed {
		v.Lacks = b.Lacks(rec)
	}
	return v
}

func (m binaryMove) String() string {
	switch m.action {
	case trace.Propose:
		return m.node + " proposed " + prose.Show(m.v)
	case trace.Decide:
		return m.node + " decided " + prose.Show(m.v)
	}
	return "the state changed"
}

func (b *binary) diff(before, after spec.Binary) []result.Variable {
	return prose.Compare(b.snapshot(before), b.snapshot(after))
}

func (b *binary) snapshot(s spec.Binary) prose.Snapshot {
	var states, proposals, decisions prose.Snapshot
	term := func(v spec.Value) result.Term { return result.Term{Text: string(v), JSON: string(v)} }
	for i, p := range s.PCS {
		states = append(states, prose.Cell{Name: "states", Acceptor: b.processes[i], Term: term(spec.StringValue(p.State))})
		proposals = append(proposals, prose.Cell{Name: "proposals", Acceptor: b.processes[i], Term: result.Term{Text: string(cmp.Or(p.Proposal, "?")), JSON: string(cmp.Or(p.Proposal, "null"))}})
		decisions = append(decisions, prose.Cell{Name: "decisions", Acceptor: b.processes[i], Term: term(cmp.Or(p.Decision, "-1"))})
	}
	return slices.Concat(states, proposals, prose.Snapshot{{Name: "pset", Term: prose.SetTerm(slices.Sorted(slices.Values(s.PSet)))}}, decisions)
}
