package raftfacts

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file words the findings that take the logs of several nodes.

const twoLeadersCause = "Two leaders were elected in one term, the leader lost its log in a restart and went on, or one node was forced to start a cluster of its own."

// holdersOf returns the nodes whose logs end up with an entry.
func (f *Facts) holdersOf(e *entry) (names []string) {
	for _, n := range f.nodeList {
		if n.at(e.index) == e {
			names = append(names, n.name)
		}
	}
	return names
}

// outvoted names the node that alone has one entry, if several have another.
func (f *Facts) outvoted(odd, usual *entry) string {
	few, many := f.holdersOf(odd), f.holdersOf(usual)
	if len(few) != 1 || len(many) < 2 {
		return ""
	}
	return fmt.Sprintf("%s: it differs from %s.", describeNodes(few), describeNodes(many))
}

func (f *Facts) foundTwins(e, other *entry) {
	f.found(finding{rule: spec.VoteForOneValue, index: e.index, tell: func() account {
		e, other := f.oddAndUsual(e, other)
		a := account{
			witness:    e.stored,
			message:    fmt.Sprintf("stored %s at index %d, where node %s stored %s", e, e.index, other.stored.node.name, other),
			reason:     "A term has one leader, so all logs agree on its entries",
			evidence:   []result.Evidence{f.evidence(other.stored, "stored %s", other)},
			usualCause: twoLeadersCause,
			suspect:    f.outvoted(e, other),
			voters:     e.before(),
			suggests:   f.suggestBootstrap(e),
		}
		if r := f.resumptions[e]; f.isResumed(e, other) {
			a.witness = r.stored
			a.evidence = append(a.evidence, f.evidence(r.witness, "went on as the leader of term %s", e.term))
			a.usualCause = resumedCause
			a.suspect = resumedSuspect(r.node)
		}
		if a.node == other.stored.node {
			a.message = fmt.Sprintf("stored %s at index %d, where it had stored %s", e, e.index, other)
		}
		if e.value == other.value && e.parent != nil && other.parent != nil {
			a.message = fmt.Sprintf("stored %s at index %d after another entry than node %s did", e, e.index, other.stored.node.name)
			a.reason = "Logs that share an entry agree on all the entries before it"
			a.usualCause = "A node did not check the entry before the new ones. " + twoLeadersCause
		}
		return a
	}})
}

func (f *Facts) foundSecondStart(e *entry) {
	lowest := e.term.lowest
	f.found(finding{rule: spec.VoteForOneValue, index: lowest.index, tell: func() account {
		return account{
			witness:    e.stored,
			message:    fmt.Sprintf("has term %s start at index %d, although that term has an entry at index %d", e.term, e.index, lowest.index),
			reason:     "A term has one leader, which starts it at the end of its log",
			evidence:   []result.Evidence{f.evidence(lowest.stored, "stored %s at index %d", lowest, lowest.index)},
			usualCause: twoLeadersCause,
			voters:     lowest.before(),
		}
	}})
}

func (f *Facts) foundTwoCommitted(usual, odd *entry) {
	f.found(finding{rule: spec.ConsensusNext, index: odd.index, tell: func() account {
		if usual.index == odd.index && usual.committers < odd.committers {
			usual, odd = odd, usual
		}
		return account{
			witness:    odd.committed,
			message:    fmt.Sprintf("committed %s at index %d, but node %s committed %s at index %d", odd, odd.index, usual.committed.node.name, usual, usual.index),
			reason:     "No one log can hold both, so the nodes have applied different histories",
			evidence:   []result.Evidence{f.evidence(usual.committed, "committed %s at index %d", usual, usual.index)},
			usualCause: "The cluster has split in two, or nodes lost entries that they had acknowledged.",
			suspect:    f.outvoted(odd, usual),
			voters:     odd.before(),
		}
	}})
}

// foundIncompleteLeader takes the lowest entry of a term whose leader lacked
// what c had committed at an index.
func (f *Facts) foundIncompleteLeader(first *entry, index uint64, c commit) {
	f.found(finding{rule: spec.VoteForSafeAt, index: index, tell: func() account {
		a := account{
			witness:    first.stored,
			message:    fmt.Sprintf("stored an entry of term %s at index %d, so the leader of that term lacked the committed entry at index %d", first.term, first.index, index),
			reason:     "A new leader must hold every committed entry, or writes that clients were told of are lost",
			evidence:   []result.Evidence{f.evidence(c.witness, "had committed up to index %d by term %s", c.index, c.by)},
			usualCause: "Nodes lost entries that they had acknowledged (no fsync, or a restore from an older copy), a node voted for a candidate with an older log, or the entry was committed without a quorum.",
			voters:     first.before(),
		}
		for _, e := range f.entriesAt(index) {
			if e.isCommitted() && e.term != first.term && len(f.holdersOf(e)) > 0 {
				a.evidence = append(a.evidence, f.evidence(e.stored, "stored %s at index %d; it is still on %s", e, index, describeNodes(f.holdersOf(e))))
			}
		}
		for _, n := range f.nodeList {
			if n.cutAt.node != nil {
				a.evidence = append(a.evidence, f.evidence(n.cutAt, "stored an earlier entry again, which cut off committed ones behind it"))
			}
		}
		return a
	}})
}

func (f *Facts) foundOtherVoters(stated statedVoters, e *entry, known *trace.RaftDetail) {
	f.forced = append(f.forced, stated.node)
	f.found(finding{rule: spec.RaftConfigStep, index: e.index, tell: func() account {
		return account{
			witness:    stated.witness,
			message:    fmt.Sprintf("has the voters %s at index %d, where the log gives %s", describeVoters(stated.RaftDetail), e.index, describeVoters(known)),
			reason:     "The voters at an index follow from the entries up to it, so they are the same on every node.",
			usualCause: `The voters were forced, as by peers.json, a change was not logged with "voters", the declared acceptors are not the first voters, or the node applied a change that others rejected.`,
			voters:     e.after,
		}
	}})
}

func (f *Facts) foundDisjointQuorums(e *entry, ofOld, ofNew []string) {
	f.found(finding{rule: spec.RaftConfigStep, index: e.index, tell: func() account {
		return account{
			witness:    e.stored,
			message:    fmt.Sprintf("changed the voters from %s to %s in one step, at index %d", describeVoters(&e.before().RaftDetail), describeVoters(&e.after.RaftDetail), e.index),
			reason:     fmt.Sprintf("While the change spreads, %s under the old voters and %s under the new could each elect a leader.", describeNodes(ofOld), describeNodes(ofNew)),
			usualCause: `Several voters were changed at once with no joint step, or a joint step was logged without "outgoing".`,
			voters:     e.before(),
		}
	}})
}

// foundOverlap takes a change, and the one before it that was still pending.
func (f *Facts) foundOverlap(e, earlier *entry, w witness, why string) {
	f.found(finding{rule: spec.RaftOneChange, index: e.index, harms: f.exposedBy(e, earlier), tell: func() account {
		return account{
			witness:    w,
			message:    fmt.Sprintf("stored a change of voters at index %d in term %s, when %s the change at index %d", e.index, e.term, why, earlier.index),
			reason:     "With two changes pending, the voters before the first and those after the second can each elect a leader",
			evidence:   []result.Evidence{f.evidence(earlier.stored, "stored the earlier change")},
			usualCause: "The leader did not wait for the earlier change or forgot in an election that one was pending, or one node was forced to start a cluster of its own.",
			voters:     e.before(),
			suggests:   f.suggestApply(),
		}
	}})
}

// suggestApply is the hint for a run that changes its voters and does not say when.
func (f *Facts) suggestApply() []machine.Suggestion {
	if !f.hasChanges || f.group.Reconfigure != "" {
		return nil
	}
	return []machine.Suggestion{{
		Settings: trace.Settings{Reconfigure: trace.OnApply},
		Flags:    "--reconfigure apply",
		Sign:     "The voters change, and nothing says when a change takes effect.",
		Assumes:  "it does so when the entry is applied, as in etcd",
		Confirm:  func(_ *machine.Suggestion, t *machine.Trial) bool { return t.Clean() && !t.Result.Stopped },
	}}
}

func (f *Facts) foundNoQuorum(e *entry) {
	f.found(finding{rule: spec.LearnChosen, index: e.index, tell: func() account {
		acknowledged := f.acknowledgersOf(e)
		a := account{
			witness:    e.committed,
			message:    fmt.Sprintf("committed index %d before a quorum had stored it", e.index),
			reason:     fmt.Sprintf("The voters there are %s. In its own term, only %s acknowledged %s, and no later term made up for that", describeVoters(&e.before().RaftDetail), describeNodes(acknowledged), e),
			evidence:   []result.Evidence{f.evidence(e.stored, "stored %s", e)},
			usualCause: "Other nodes acknowledged the entry and then lost it (no fsync, or a restore from an older copy), or replied before it was stored and logged. Or the leader counted copies of an older term's entry.",
			voters:     e.before(),
			suggests:   f.suggestApply(),
		}
		for _, rival := range f.committedAt(e.index) {
			if rival != e {
				a.evidence = append(a.evidence, f.evidence(rival.committed, "committed %s there instead, so the nodes have applied different histories", rival))
			}
		}
		outsiders := slices.DeleteFunc(acknowledged, isAmong(members(e.before())))
		switch {
		case len(outsiders) > 0:
			a.usualCause = outsiderCause
			a.suspect = outsiderSuspect(outsiders)
		case len(e.before().Outgoing) > 0:
			a.usualCause = "The leader counted only one half of the joint configuration. Or a voter lost the entry, or replied before it was stored and logged."
		}
		return a
	}})
}

func (f *Facts) acknowledgersOf(e *entry) (names []string) {
	for _, n := range f.nodeList {
		if f.hasAcknowledged(n.name, e, e.term) {
			names = append(names, n.name)
		}
	}
	return names
}

func (f *Facts) foundUnchosen(e *entry) {
	f.found(finding{rule: spec.ConsensusSuccess, index: e.index, tell: func() account {
		return account{
			witness:    e.stored,
			message:    fmt.Sprintf("stored %s at index %d, which never reached a quorum", e, e.index),
			reason:     fmt.Sprintf("It was acknowledged by %s.", describeNodes(f.acknowledgersOf(e))),
			usualCause: "The logs end before the cluster had settled.",
			voters:     e.before(),
		}
	}})
}

// ballotsCast lists the votes that are on record for a term.
func (f *Facts) ballotsCast(t *term) (evidence []result.Evidence) {
	for _, n := range f.nodeList {
		if p := t.partOf(n); p != nil && f.isVote(p.vote) {
			evidence = append(evidence, f.evidence(p.votedAt, "voted for %s", p.vote))
		}
	}
	return evidence
}

// rankOf returns the index at which a finding about a term's election ranks.
func rankOf(t *term) uint64 {
	if t.lowest == nil {
		return 0
	}
	return t.lowest.index
}

func (f *Facts) foundTwoLeaders(t *term, electorate *configuration) {
	rightful, usurper := t.leads[0], t.leads[1]
	if !f.mayHaveWon(rightful.node.name, t, electorate) && f.mayHaveWon(usurper.node.name, t, electorate) {
		rightful, usurper = usurper, rightful
	}
	f.found(finding{rule: spec.RaftElected, index: rankOf(t), ofATerm: true, factsOnly: true, tell: func() account {
		return account{
			witness:    usurper.witness,
			message:    fmt.Sprintf("became leader of term %s, and so did node %s", t, rightful.node.name),
			reason:     "Two leaders of one term can commit different entries",
			evidence:   append([]result.Evidence{f.evidence(rightful.witness, "became leader")}, f.ballotsCast(t)...),
			usualCause: "A node voted twice, a candidate miscounted its votes, or the nodes disagree on who the voters are.",
		}
	}})
}

func (f *Facts) foundNoWinner(t *term, electorate *configuration) {
	f.found(finding{rule: spec.RaftElected, index: rankOf(t), ofATerm: true, factsOnly: true, tell: func() account {
		a := account{
			reason:     "A leader needs the votes of a quorum of " + describeVoters(&electorate.RaftDetail),
			evidence:   f.ballotsCast(t),
			usualCause: "A candidate counted a vote twice or counted a node that is no voter, or a node voted and then lost the record of it.",
			suggests:   f.suggestApply(),
		}
		if len(t.leads) > 0 {
			a.witness = t.leads[0].witness
			a.message = fmt.Sprintf("became leader of term %s, although no quorum can have voted for it", t)
		} else {
			a.witness = t.lowest.stored
			a.message = fmt.Sprintf("stored an entry of term %s at index %d, although nobody can have won that term", t, t.lowest.index)
		}
		return a
	}})
}
