package spec

import "slices"

// The values of states[p] in binary consensus.
const (
	Working  = "working"
	Proposed = "proposed"
	Decided  = "decided"
)

// A Process is one process's share of the variables states, proposals and
// decisions. A proposal that is not known yet and the decision -1 are "".
type Process struct {
	State    string
	Proposal Value
	Decision Value
}

// Binary is a state of binary consensus, in which every process proposes 0 or
// 1 and then all decide one of the proposals.
type Binary struct {
	PCS  []Process
	PSet []Value
}

// BinaryInit is init for n processes. The specification fixes the proposals
// from the start; a log reveals each when it is made.
func BinaryInit(n int) Binary {
	return Binary{PCS: slices.Repeat([]Process{{State: Working}}, n)}
}

// Propose is the action by which process p proposes v.
//
//	propose(p) ≜ ∧ states[p] = "working"
//	             ∧ states' = [states EXCEPT ![p] = "proposed"]
//	             ∧ pset' = pset ∪ {proposals[p]}
//	             ∧ UNCHANGED ⟨proposals, decisions⟩
func (s Binary) Propose(p int, v Value) (Binary, []Rule) {
	next := Binary{PCS: slices.Clone(s.PCS), PSet: union(s.PSet, v)}
	next.PCS[p].State, next.PCS[p].Proposal = Proposed, v
	return next, broken([]conjunct{
		{ProposeWorking, s.PCS[p].State == Working},
		{NextNoAction, implies(s.PCS[p].State == Working, s.PCS[p].Proposal == "" || s.PCS[p].Proposal == v)},
	})
}

// Decide is the action by which process p decides v. CHOOSE picks the same
// member of pset every time, so its line is two conjuncts here, named for the
// properties that they give.
//
//	decide(p) ≜ ∧ ¬∃ r ∈ PCS : states[r] = "working"
//	            ∧ states[p] = "proposed" ∧ decisions[p] = -1
//	            ∧ states' = [states EXCEPT ![p] = "decided"]
//	            ∧ decisions' = [decisions EXCEPT ![p] = CHOOSE x ∈ pset : TRUE]
func (s Binary) Decide(p int, v Value) (Binary, []Rule) {
	next := Binary{PCS: slices.Clone(s.PCS), PSet: s.PSet}
	next.PCS[p].State, next.PCS[p].Decision = Decided, v
	undecided := forAll(s.PCS, func(r Process) bool { return r.Decision == "" })
	return next, broken([]conjunct{
		{DecideAllProposed, !exists(s.PCS, func(r Process) bool { return r.State == Working })},
		{DecideProposed, s.PCS[p].State == Proposed && s.PCS[p].Decision == ""},
		{Agreement, undecided || exists(s.PCS, func(r Process) bool { return r.Decision == v })},
		{Integrity, slices.Contains(s.PSet, v)},
	})
}

// Agreement ≜ ∀ p1, p2 ∈ PCS : ¬(decisions[p1] = 0 ∧ decisions[p2] = 1)
func (s Binary) Agreement() bool {
	decided := func(v Value) bool { return exists(s.PCS, func(p Process) bool { return p.Decision == v }) }
	return !decided("0") || !decided("1")
}

// Integrity ≜ ∀ p ∈ PCS : states[p] = "decided" ⇒ ∃ r ∈ PCS : proposals[r] = decisions[p]
func (s Binary) Integrity() bool {
	return forAll(s.PCS, func(p Process) bool {
		return implies(p.State == Decided, exists(s.PCS, func(r Process) bool { return r.Proposal == p.Decision }))
	})
}

// Validity says that if all processes that propose a value propose v, every
// decision is v. The published formula starts with ∃ v, which makes it true in
// every state; this follows its prose.
//
//	validity ≜ ∀ v ∈ {0, 1} : (∀ p ∈ PCS : proposals[p] = v)
//	             ⇒ ∀ q ∈ PCS : states[q] = "decided" ⇒ decisions[q] = v
func (s Binary) Validity() bool {
	proposers := filter(s.PCS, func(p Process) bool { return p.Proposal != "" })
	return forAll([]Value{"0", "1"}, func(v Value) bool {
		return implies(len(proposers) > 0 && forAll(proposers, func(p Process) bool { return p.Proposal == v }),
			forAll(s.PCS, func(q Process) bool { return implies(q.State == Decided, q.Decision == v) }))
	})
}

// Termination reports that every process has decided.
func (s Binary) Termination() bool {
	return forAll(s.PCS, func(p Process) bool { return p.State == Decided })
}

// Inv returns the invariants that are false in s.
func (s Binary) Inv() []Rule {
	return broken([]conjunct{
		{Agreement, s.Agreement()},
		{Integrity, s.Integrity()},
		{Validity, s.Validity()},
	})
}
