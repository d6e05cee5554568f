package raftfacts

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
)

// A finding is a broken rule that has yet to be reported.
type finding struct {
	rule    spec.Rule
	index   uint64
	ofATerm bool // it is about a term, and the index only gives its rank
	// factsOnly is set if the refinement of VoteProof cannot find it.
	factsOnly bool
	// harms reports whether it can have caused harm at an index below its own. It may be nil.
	harms func(index uint64) bool
	tell  func() account // is only called if it is reported
}

// An account is a finding in words.
type account struct {
	witness
	message    string // continues the name of the witness's node
	reason     string
	evidence   []result.Evidence
	usualCause string
	suspect    string
	voters     *configuration
	suggests   []machine.Suggestion
}

// causesFirst ranks the findings at one index.
var causesFirst = []spec.Rule{
	spec.TypeOK, spec.RaftWipe, spec.IncreaseMaxBalHigher, spec.RaftOneVote, spec.RaftLog, spec.RaftElected, spec.RaftConfigStep, spec.RaftOneChange,
	spec.VoteForOneValue, spec.LearnChosen, spec.VoteForSafeAt, spec.RaftKeepCommitted, spec.ConsensusNext, spec.RaftSameState, spec.ConsensusSuccess,
}

// kindOf says which of the kinds of check a rule belongs to.
func kindOf(rule spec.Rule) result.Checks {
	switch rule {
	case spec.TypeOK, spec.RaftLog, spec.ConsensusSuccess:
		return result.Next | result.Invariants | result.Refinement
	case spec.VoteForOneValue, spec.VoteForSafeAt, spec.RaftSameState:
		return result.Next | result.Invariants
	case spec.LearnChosen, spec.ConsensusNext:
		return result.Refinement
	}
	return result.Next
}

// found keeps a finding until all the facts are in.
func (f *Facts) found(x finding) {
	if f.group.Opts.Includes(kindOf(x.rule)) {
		f.findings = append(f.findings, x)
	}
}

// foundAtOnce reports a finding with the step in hand while the steps are translated.
func (f *Facts) foundAtOnce(x finding) {
	if f.Translated && f.group.Opts.Includes(kindOf(x.rule)) {
		f.report(x)
		return
	}
	f.found(x)
}

// reportFindings reports the first finding at each index, from the lowest up.
func (f *Facts) reportFindings() {
	slices.SortStableFunc(f.findings, func(a, b finding) int {
		return cmp.Or(cmp.Compare(a.index, b.index), cmp.Compare(slices.Index(causesFirst, a.rule), slices.Index(causesFirst, b.rule)))
	})
	f.putCauseFirst()
	for _, x := range f.findings {
		if f.group.Done() {
			return
		}
		if f.isLeftToFacts(x) && (x.ofATerm || !f.group.HasFailed(x.instance())) {
			f.report(x)
		}
	}
}

// isLeftToFacts is false of a finding that the refinement of VoteProof has reported.
func (f *Facts) isLeftToFacts(x finding) bool {
	return x.factsOnly || !f.Translated || f.PartlyTranslated && !x.ofATerm
}

func (x finding) instance() string {
	if x.ofATerm {
		return ""
	}
	return strconv.FormatUint(x.index, 10)
}

func (f *Facts) report(x finding) {
	f.group.Violate(x.instance(), []spec.Rule{x.rule}, func(spec.Rule) *machine.Fault {
		a := x.tell()
		v := &result.Violation{
			Position:   f.position(a.witness),
			Acceptor:   a.node.name,
			Message:    "node " + a.node.name + " " + a.message + f.group.Within("index", ""),
			Reason:     cmp.Or(a.reason, x.rule.Meaning()),
			Evidence:   a.evidence,
			UsualCause: a.usualCause,
			Suspect:    a.suspect,
		}
		if !strings.HasSuffix(v.Reason, ".") {
			v.Reason += ":" // which becomes a full stop if no evidence follows
		}
		if !x.ofATerm && x.rule != spec.RaftSameState { // states can differ where the logs agree
			v.Logs = f.view(x.index, a.voters)
			v.Mentions = mentionsIn(v.Logs)
		}
		// The reason names the nodes that were counted. So a shrunk log cannot fail
		// merely because their records were left out.
		return &machine.Fault{Violation: v, Signature: string(x.rule) + a.reason, Suggestions: a.suggests}
	})
}
