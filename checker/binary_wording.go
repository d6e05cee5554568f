package checker

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

var binaryWording = map[spec.Rule]explanation{
	spec.TypeOK: {
		"{did}{in}, which is outside the declared processes, states or values",
		"TypeOK allows only the processes {processes}, the states working, proposed and decided, and the values 0 and 1.",
		"A name is spelled differently in the log, or a value is logged with another type, such as \"1\" or true for 1.",
	},
	spec.ProposeWorking: {
		"{did}{in}, but had proposed already",
		"propose({node}) needs states[{node}] = \"working\". A process proposes once:",
		"The process restarted and forgot its proposal.",
	},
	spec.DecideAllProposed: {
		"{did}{in} before {working} had proposed",
		"decide({node}) needs every process to have proposed:",
		"The process decided on a timeout, or on a quorum of proposals. This spec waits for all.",
	},
	spec.DecideProposed: {
		"{did}{in}, though it {had}",
		"decide({node}) needs states[{node}] = \"proposed\". A process decides once:",
		"The process restarted and forgot its decision.",
	},
	spec.NextNoAction: {
		"{did}{in} by no single action",
		"next is one process proposing or deciding, and the proposals never change.",
		"The log samples states instead of recording each, or a process lost its state.",
	},
	spec.Agreement: {
		"{did}{in}, but another process had decided otherwise",
		"All processes decide the same value, and the first decision fixes it:",
		"Processes pick from the proposals by different rules, or see different sets of them.",
	},
	spec.Integrity: {
		"{did}{in}, but nobody proposed the value decided",
		"A decision must be one of the proposals:",
		"A default value was decided, or a proposal was corrupted.",
	},
	spec.Validity: {
		"{did}{in}, but all proposals are for another value than the one decided",
		"If all proposals are the same, that is the decision:",
		"A default value was decided, or a proposal was corrupted.",
	},
	spec.Termination: {
		"{undecided} never decided{in}",
		"Under --require-chosen every process must have decided by the end of the log:",
		stalled,
	},
}

func (b *binary) explain(rec *trace.Record, rule spec.Rule, in *agreement, m binaryMove) *Violation {
	words := binaryWording[rule]
	blanks := blanks{
		"node": b.actor(rec, m), "did": b.did(rec, m), "in": b.within("instance", rec.Instance), "processes": list(b.processes),
		"working": list(b.inState(in.Binary, spec.Working)), "undecided": list(b.inState(in.Binary, spec.Working, spec.Proposed)),
	}
	blanks["had"] = "had decided already"
	if m.p >= 0 && in.PCS[m.p].State == spec.Working {
		blanks["had"] = "had not proposed"
	}
	v := &Violation{
		Position: rec.Position, Acceptor: b.actor(rec, m), State: b.diff(in.Binary, m.next), signature: string(rule),
		Message: blanks.fill(words.message), Reason: blanks.fill(words.reason), UsualCause: words.usualCause,
	}
	v.Mentions.Nodes = b.processes
	switch rule {
	case spec.TypeOK, spec.NextNoAction:
	case spec.Agreement, spec.DecideProposed, spec.Termination:
		v.Evidence = choicesMade(in.decided, "decided")
	default:
		v.Evidence = choicesMade(in.proposed, "proposed")
	}
	v.Evidence = v.Evidence[:min(len(v.Evidence), mostFacts)]
	if rule == spec.DecideAllProposed {
		v.need = b.need(rec)
	}
	return v
}

func (b *binary) actor(rec *trace.Record, m binaryMove) string {
	if m.p >= 0 {
		return b.processes[m.p]
	}
	return rec.Acceptor
}

func (b *binary) did(rec *trace.Record, m binaryMove) string {
	switch m.action {
	case trace.Propose:
		return b.actor(rec, m) + " proposed " + show(m.v)
	case trace.Decide:
		return b.actor(rec, m) + " decided " + show(m.v)
	}
	return "the state changed"
}

func (b *binary) diff(before, after spec.Binary) []Variable {
	return compare(b.picture(before), b.picture(after))
}

func (b *binary) picture(s spec.Binary) picture {
	var states, proposals, decisions picture
	term := func(v spec.Value) Term { return Term{Text: string(v), JSON: string(v)} }
	for i, p := range s.PCS {
		states = append(states, cell{"states", b.processes[i], term(spec.StringValue(p.State))})
		proposals = append(proposals, cell{"proposals", b.processes[i], Term{Text: string(cmp.Or(p.Proposal, "?")), JSON: string(cmp.Or(p.Proposal, "null"))}})
		decisions = append(decisions, cell{"decisions", b.processes[i], term(cmp.Or(p.Decision, "-1"))})
	}
	return slices.Concat(states, proposals, picture{{Name: "pset", Term: setTerm(slices.Sorted(slices.Values(s.PSet)))}}, decisions)
}
