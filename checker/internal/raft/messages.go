package raft

import (
	"maps"

	"github.com/tracecheck/tracecheck/checker/internal/paxos"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/trace"
)

const raftLostState = "The node restarted without its stored term, vote or log, or replied before they were durable."

var messages = paxos.Messages{
	Show:    showEntry,
	Payload: payloadOf,
	Narrow:  narrowRaft,
	Suggest: suggestBootstrap,
	Node:    "node ",
	Actions: map[trace.Action]string{
		trace.IncreaseMaxBal: "moved to term {ballot}",
		trace.VoteFor:        "acknowledged {value} in term {ballot}",
		trace.Append:         "stored {value} in term {ballot}",
		trace.Learn:          "committed {value}",
		trace.Choose:         "completed a quorum for {value} in term {ballot}",
	},
	Causes: overriding(paxos.DefaultMessages.Causes, map[paxos.Cause]prose.Explanation{
		paxos.PromiseLowered: {
			Message:    "{node} went back from term {c} to term {ballot}",
			Reason:     "A node's term never goes down (IncreaseMaxBal needs a higher one). It could now help to elect a second leader, or follow a deposed one:",
			UsualCause: raftLostState,
		},
		paxos.BelowPromise: raftStaleTerm, paxos.BelowOwnVote: raftStaleTerm,
		paxos.ChangedVote: {
			Message:    "{node} replaced {w} with {value}{in}, both in term {ballot}",
			Reason:     "A leader never changes an entry within its term (VoteFor needs DidNotVoteIn):",
			UsualCause: "Two leaders were elected in one term, or a leader lost its log in a restart and went on.",
		},
		paxos.TwoValues: {
			Message:    "{node} stored {value}{in} in term {ballot}, where {who} had stored {w}",
			Reason:     "A term has one leader, so its followers' logs agree (VoteFor needs one entry for each term):",
			UsualCause: "Two leaders were elected in one term, the leader lost its log in a restart and went on, or the entry was changed on its way.",
		},
		paxos.MismatchedLog: {
			Message:    "{node} has {value}{in} in a log that reaches term {ballot}, where {who} have {w}",
			Reason:     "Logs that have entries of one term agree on all that lies below them (VoteFor needs one entry for each term):",
			UsualCause: "A follower appended behind an entry that the leader's log does not have: the check of the previous entry's term was skipped, or a conflicting entry was not removed.",
		},
		paxos.ChosenAndUnpromised: {
			Message:    "{node} stored {v}{in} in term {b}, over {w}, which a quorum had stored in term {c}",
			Reason:     "No quorum had reached term {b}, and a leader holds every entry that a quorum stored in an earlier term (VoteFor needs SafeAt):",
			UsualCause: "The election quorum is too small, or a node granted its vote before storing the term.",
		},
		paxos.DeposedLeader: {
			Message:    "{node} committed {instance} in term {c}, on copies that were stored in a later term",
			Reason:     "{who} hold {value}, but some had left term {c} when they stored it. Such a copy does not count for that term's leader (Learn needs it chosen):",
			UsualCause: "A node acknowledged an entry to a deposed leader, after it had moved to a later term. A write that was still under way at the election can do that.",
		},
		paxos.FewPromises: {
			Message:    "{node} stored an entry of term {b}{in} before a quorum had reached that term",
			Reason:     "A leader is elected by {phase1}, whose members each store the term first (VoteFor needs SafeAt). Term {b} had been reached by {who}:",
			UsualCause: "The election quorum is too small, or a node granted its vote before storing the term. Or the log lacks the Term records of the voters.",
		},
		paxos.ChosenEarlier: {
			Message:    "{node} stored {v}{in} in term {b}, over {w}, which a quorum had stored in term {c}",
			Reason:     "A leader holds every entry that a quorum stored in an earlier term (VoteFor needs SafeAt):",
			UsualCause: raftStaleLeader,
		},
		paxos.MayBeChosen: {
			Message:    "{node} stored {v}{in} in term {b}, though {w} from term {c} may be committed",
			Reason:     "Every quorum that has reached term {b} has a node that stored {w}, so it could not have elected a leader that lacks it (VoteFor needs SafeAt):",
			UsualCause: raftStaleLeader,
		},
		paxos.LearnedAnother: {
			Message:    "{node} committed {value}{in}, but a quorum had stored {w}",
			Reason:     "Only the entry that a quorum stored in one term may be committed (Learn needs it chosen):",
			UsualCause: "A follower advanced its commit index over entries that it had not matched with the leader's.",
		},
		paxos.LearnedEarly: {
			Message: "{node} committed {instance} before a quorum had stored it",
			Reason: "An entry is committed once {phase2} has stored it, or an entry after it, from the leader of the current term (Learn needs it chosen). " +
				"The best that {value} has is {who} in term {c}:",
			UsualCause: raftEarlyCommit,
		},
		paxos.LearnedUnvoted: {
			Message:    "{node} committed {instance} before a quorum had stored it",
			Reason:     "An entry is committed once {phase2} has stored it, or an entry after it, from the leader of the current term (Learn needs it chosen). No node has done that for {value}.",
			UsualCause: raftEarlyCommit,
		},
		paxos.UnknownSnapshot: {
			Message:    "{node} stored a snapshot up to {instance}, ending in {value} that no node had stored",
			Reason:     "A snapshot holds only committed entries, so a quorum must have stored its last one (Learn needs it chosen).",
			UsualCause: "The snapshot has the wrong index or term, its entries were preloaded, or the log starts mid-run.",
		},
		paxos.NoQuorumPromised: {
			Message:    "nothing was committed{in}: no quorum reached any term",
			Reason:     "A leader is elected by {phase1} (VT4). Terms were stored by {who}:",
			UsualCause: "Too few nodes were reachable to elect a leader.",
		},
		paxos.CountedOldTerm: {
			Message: "{node} committed {instance} before an entry of its own term reached a quorum",
			Reason: "{who} hold {value}, but some got it in a later term. Such copies count only once an entry of that later term follows them; " +
				"until then a new leader may overwrite them (Learn needs it chosen):",
			UsualCause: "A leader counted the copies of an older term's entry, as in Figure 8 of the Raft paper.",
		},
		paxos.SecondChoice: {
			Message:    "a quorum stored {v}{in} in term {b}, though a quorum had stored {w} in term {c}",
			Reason:     "An index is committed with one entry only (Consensus.Next):",
			UsualCause: "An earlier illegal step. With all checks on, the first one is reported.",
		},
		paxos.Preempted: {
			Message:    "{instance} was never committed: {raised} terms kept pre-empting each other",
			Reason:     "A leader must last until its entry reaches a quorum (LiveAssumption). A quorum now stands at term {c}, where {who} have yet to store {safe}:",
			UsualCause: "Elections keep interrupting each other. Check the election timeout.",
		},
		paxos.AwaitingVotes: {
			Message:    "{instance} was never committed: a quorum stands at term {c}, and {who} have yet to store {safe}",
			Reason:     "The entry is committed once {phase2} stores it before a higher term starts (LiveAssumption):",
			UsualCause: prose.Stalled,
		},
	}),
}

var raftStaleTerm = prose.Explanation{
	Message:    "{node} stored an entry of term {ballot}{in} after it had reached term {c}",
	Reason:     "A node rejects leaders of earlier terms (VoteFor needs a term of at most {ballot}):",
	UsualCause: raftLostState,
}

func overriding(base, own map[paxos.Cause]prose.Explanation) map[paxos.Cause]prose.Explanation {
	all := maps.Clone(base)
	maps.Copy(all, own)
	return all
}

const (
	raftStaleLeader = "One of three: a leader was elected without an up-to-date log, a node lost entries that it had acknowledged, or a follower kept an entry that the leader's log does not have."
	raftEarlyCommit = "The commit quorum is too small, or a follower acknowledged an entry before storing it, or lost it."
)
