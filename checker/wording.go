package checker

import (
	"maps"

	"github.com/tracecheck/tracecheck/trace"
)

// A cause is one way to break a rule.
type cause uint8

const (
	undeclaredAcceptor cause = iota + 1
	undeclaredValue
	badBallot
	promiseLowered
	promiseLost
	belowPromise
	belowOwnVote
	changedVote
	twoValues
	splitState
	fewPromises
	chosenEarlier
	mayBeChosen
	nowUnsafe
	firstBallotUnpromised
	notShown
	notProposed
	voteVanished
	severalMoved
	severalActions
	maxBalBehind
	secondChoice
	unchosen
	learnedAnother
	learnedEarly
	learnedUnvoted
	countedOldTerm
	unknownSnapshot
	learnersDisagree
	beliefDisproved
	ballotDisproved
	noQuorumPromised
	preempted
	abandoned
	awaitingVotes

	// The causes below narrow one of those above, and differ from it in words only.

	chosenAndUnpromised
	learnRuledOut
	mismatchedLog
	deposedLeader
)

// A wording is how one kind of system talks. Its texts have blanks:
//
//	{node} {did} {ballot} {value}  the step; {did} is one of the actions below
//	{b} {v}                        the vote that is in question
//	{c} {w} {who}                  the finding's ballot, value and acceptors
//	{in} {instance}                " in instance 7" and "instance 7"
//	{guard} {phase1} {phase2}      the conjunct that failed, and the quorums
//	{acceptors} {first} {logged} {raised} {safe}
type wording struct {
	node     string // what goes before a name
	instance string
	ballot   string
	noVotes  string // what a PASS says of a log that has none
	noLearns string
	actions  map[trace.Action]string
	causes   map[cause]explanation
}

type explanation struct{ message, reason, usualCause string }

const (
	lostState = "The acceptor restarted without its stored state, or replied before the state was durable."
	ignored   = "One of two: an acceptor lost its earlier vote or left it out of its promise, or the proposer did not adopt the highest vote among its promises."
	tooFew    = "The proposer started phase 2 with too few promises: its quorum is too small, or it counted a reply twice or from an older ballot."
	stalled   = "The log ends before the instance does, or messages were lost and nobody retried."
)

var paxosWording = wording{
	instance: "instance",
	ballot:   "ballot",
	noVotes:  "the log has no votes, so only promises were checked",
	noLearns: "the log has no Learn, so what nodes took for chosen was not checked",
	actions: map[trace.Action]string{
		trace.IncreaseMaxBal: "promised ballot {ballot}",
		trace.VoteFor:        "voted for {value} in ballot {ballot}",
		trace.Learn:          "learned {value}",
		trace.Propose:        "proposed {value}",
		trace.Choose:         "completed a quorum for {value} in ballot {ballot}",
		trace.AcceptorState:  "stored a new state",
		trace.WholeState:     "was logged",
	},
	causes: map[cause]explanation{
		undeclaredAcceptor: {
			"{node} took a step{in}, but is not one of the acceptors",
			"TypeOK allows only the acceptors {acceptors}.",
			"A name is spelled differently in the log, or the membership changed without a header that has \"from\".",
		},
		undeclaredValue: {
			"{node} used the value {v}{in}, which is not one of the declared values",
			"TypeOK allows only the values that the setting values lists.",
			"A value was corrupted, or is logged with another type, such as \"1\" for 1.",
		},
		badBallot: {
			"{node} used {logged} as a ballot{in}, which is out of range",
			"TypeOK allows no negative ballot, and no vote below the first ballot, {first}. Whatever noBallot names counts as -1.",
			"A ballot was used before it was set, overflowed, or is logged as a signed number.",
		},
		promiseLowered: {
			"{node} {did}{in} after it had reached ballot {c}",
			"IncreaseMaxBal({node}, {ballot}) needs {ballot} > maxBal[{node}], which is {c}. A proposer relies on a promise never being taken back:",
			lostState + " Or it logs the ballot that it was asked for, not the one that it granted.",
		},
		promiseLost: {
			"{node} no longer has its promise of ballot {c}{in}",
			"maxBal[{node}] went from {c} to -1, and no action of Next lowers it. A proposer relies on a promise never being taken back:",
			lostState,
		},
		belowPromise: {
			"{node} {did}{in} after it had promised ballot {c}",
			"VoteFor({node}, {ballot}, {value}) needs maxBal[{node}] ≤ {ballot}, but it is {c}. The proposer of ballot {c} was told that no such vote would come:",
			"The acceptor does not compare an accept request with its promise, or lost the promise in a restart.",
		},
		belowOwnVote: {
			"{node} {did}{in} after it had voted in ballot {c}",
			"VoteFor({node}, {ballot}, {value}) needs maxBal[{node}] ≤ {ballot}, but it is {c}, because a vote is also a promise:",
			"Accepting a value does not raise the acceptor's promise, or the acceptor lost the newer vote in a restart.",
		},
		changedVote: {
			"{node} {did}{in}, where it had already voted for {w}",
			"VoteFor({node}, {ballot}, {value}) needs DidNotVoteIn({node}, {ballot}). An acceptor has one vote in each ballot:",
			"A proposer used the same ballot again after a restart, or the log leaves out the instance, so that separate slots look like one.",
		},
		twoValues: {
			"{node} {did}{in}, where {who} had voted for {w}",
			"VoteFor({node}, {ballot}, {value}) needs every other vote in ballot {ballot} to be for {value} too. A ballot carries one value:",
			"One of three: two proposers share a ballot, one used it twice, or a value was changed on its way or is logged in two forms.",
		},
		splitState: {
			"the state has votes for two values in ballot {c}{in}",
			"A ballot carries one value, but here {w} is the second:",
			"Two proposers share a ballot, or one used it twice.",
		},
		fewPromises: {
			"{node} {did}{in} before a quorum had promised that ballot",
			"{guard}, and that needs promises of ballot {b} or higher from {phase1}. It had them from {who}, so a lower ballot could still choose another value:",
			tooFew + " Or an acceptor's promise is missing from the log.",
		},
		chosenEarlier: {
			"{node} {did}{in}, where {v} is not safe",
			"{guard}. Only {w} is safe at {b}, because it was chosen in ballot {c}:",
			ignored,
		},
		chosenAndUnpromised: {
			"{node} {did}{in}, where {v} is not safe",
			"{guard}. No quorum had promised {b}, and only {w} is safe there, because it was chosen in ballot {c}:",
			tooFew,
		},
		mayBeChosen: {
			"{node} {did}{in}, where {v} is not safe",
			"{guard}. But {w} may yet be chosen in ballot {c}: no quorum has moved past that ballot without voting in it, so the proposer had to keep {w}:",
			ignored,
		},
		nowUnsafe: {
			"{node} {did}{in}, after which the vote for {v} in ballot {b} is not safe",
			"Every vote must stay safe, but SafeAt({b}, {v}) is false after this step, so another value could be chosen in a lower ballot:",
			lostState,
		},
		firstBallotUnpromised: {
			"{node} {did}{in} before a quorum had promised that ballot",
			"{guard}, and that needs promises from {phase1}, even in the first ballot. It had them from {who}:",
			"The first leader skips phase 1, which is safe. VoteProof allows this vote, and Voting does not.",
		},
		notShown: {
			"{node} {did}{in}, but no single quorum shows that {v} is safe there",
			"{guard}: a quorum that has promised {b}, and whose latest vote below {b} is for {v} if it has any. {who} promised, and their latest votes were:",
			"The proposer combined what several quorums told it, which is safe. VoteProof allows this vote, and Voting does not.",
		},
		notProposed: {
			"{node} {did}{in}, but nobody had proposed {value}",
			"Under --require-proposed a vote needs an earlier Propose of its value, for its instance or for none.",
			"The value was changed on its way, or the leader made it up as a no-op and logged no Propose.",
		},
		voteVanished: {
			"{node} no longer has its vote for {w} in ballot {c}{in}",
			"No action of Next takes a vote back. A later proposer must hear of it, since it may have helped to choose {w}:",
			lostState,
		},
		severalMoved: {
			"{who} changed at once{in}",
			"Next is one action of one acceptor, and no single action leads from the last state to this one.",
			"The log samples states instead of recording each, or starts mid-run.",
		},
		severalActions: {
			"{node} took several steps at once{in}",
			"Next is one promise or one vote, and a vote sets maxBal to its own ballot. No single action leads from the last state to this one.",
			"The log samples states instead of recording each, or starts mid-run.",
		},
		maxBalBehind: {
			"{node} has a vote in ballot {c}{in}, but its maxBal is {logged}",
			"VoteFor sets maxBal to the ballot of the vote, and it never goes down. As it is, {node} could still vote in a lower ballot.",
			"Accepting a value does not raise the acceptor's promise, or the promise was lost in a restart.",
		},
		secondChoice: {
			"{v} was chosen in ballot {b}{in}, though {w} had been chosen in ballot {c}",
			"Consensus lets chosen go from no value to one, and never change again. Each of the two now has a quorum of votes:",
			"An earlier illegal step. With all checks on, the first one is reported.",
		},
		unchosen: {
			"{w} is no longer chosen{in}",
			"Consensus lets chosen go from no value to one, and never change again. Votes that chose {w} in ballot {c} are gone:",
			lostState,
		},
		learnedAnother: {
			"{node} {did}{in}, but {w} was chosen",
			"Only the chosen value may be learned, and a quorum voted for {w} in ballot {c}:",
			"The learner counted votes of different ballots or values together, or was sent a stale value.",
		},
		learnedEarly: {
			"{node} {did}{in} before a quorum had voted for it",
			"A value is chosen once {phase2} has voted for it in one ballot. The best it has is the votes of {who} in ballot {c}:",
			"The learner's quorum is too small, or it counted a vote twice or added up votes of different ballots. Or an acceptor replied before its vote was stored and logged.",
		},
		learnedUnvoted: {
			"{node} {did}{in}, but nobody had voted for it",
			"A value is chosen once {phase2} has voted for it in one ballot.",
			"The proposer announced its own value instead of the one accepted, votes and learns log the value in different forms, or the votes are missing from the log.",
		},
		learnRuledOut: {
			"{node} {did}{in}, but no quorum can have voted for it",
			"A value is chosen once {phase2} has voted for it in one ballot. Whatever happened before the log began, the acceptors' promises and votes leave no room for that:",
			"The learner did not wait for a quorum, an acceptor lost its vote, or votes and learns log the value in different forms.",
		},
		learnersDisagree: {
			"{node} {did}{in}, but {w} had been learned",
			"Only one value is chosen, whatever happened before the log began:",
			"Two values were chosen, or a learner did not wait for a quorum.",
		},
		beliefDisproved: {
			"{node} {did}{in}, which shows that {w} was learned without being chosen",
			"Whatever happened before the log began, no quorum can have voted for {w} in a run that has this step:",
			"Two values were chosen, or a learner did not wait for a quorum.",
		},
		ballotDisproved: {
			"{node} {did}{in}, which cannot be if the value of ballot {c} was rightly learned",
			"Whatever happened before the log began, no quorum can have voted in ballot {c} in a run that has this step:",
			"Two values were chosen, or a learner did not wait for a quorum.",
		},
		noQuorumPromised: {
			"nothing was chosen{in}: no quorum promised any ballot",
			"No value is safe at a ballot until {phase1} has promised it (VT4). There were promises from {who}:",
			"Too few acceptors were reachable, or the proposer gave up or never started.",
		},
		preempted: {
			"nothing was chosen{in}: {raised} ballots kept pre-empting each other",
			"Progress needs a quorum that stays in one ballot until it has voted (LiveAssumption), and each ballot was overtaken first. " +
				"A quorum now stands at ballot {c}, where {who} have yet to vote for {safe}:",
			"Proposers are duelling. Elect one leader, or back off for a random time.",
		},
		abandoned: {
			"nothing was chosen{in}: ballots pre-empted each other",
			"Progress needs a quorum that stays in one ballot until it has voted (LiveAssumption). " +
				"Too many acceptors have left ballot {c} for it to choose, and no quorum has promised a higher one:",
			"Proposers are duelling. Elect one leader, or back off for a random time.",
		},
		awaitingVotes: {
			"nothing was chosen{in}: a quorum stands at ballot {c}, and {who} have yet to vote for {safe}",
			"A value is safe at ballot {c} (VT4), and is chosen once {phase2} votes for it before a higher ballot starts (LiveAssumption):",
			stalled,
		},
	},
}

const raftLostState = "The node restarted without its stored term, vote or log, or replied before they were durable."

var raftWording = wording{
	node:     "node ",
	instance: "index",
	ballot:   "term",
	noVotes:  "the log has no acknowledged entry, so only terms were checked",
	noLearns: "the log has no Commit, so what nodes took for committed was not checked",
	actions: map[trace.Action]string{
		trace.IncreaseMaxBal: "moved to term {ballot}",
		trace.VoteFor:        "acknowledged {value} in term {ballot}",
		trace.Append:         "stored {value} in term {ballot}",
		trace.Learn:          "committed {value}",
		trace.Choose:         "completed a quorum for {value} in term {ballot}",
	},
	causes: over(paxosWording.causes, map[cause]explanation{
		undeclaredAcceptor: {
			"{node} is not one of the nodes in the header",
			"TypeOK allows only the nodes {acceptors}. Membership changes are not supported for Raft.",
			"A node was added to the cluster, or its name is spelled differently in the log.",
		},
		promiseLowered: {
			"{node} went back from term {c} to term {ballot}",
			"A node's term never goes down (IncreaseMaxBal needs {ballot} > maxBal). It could now help to elect a second leader, or follow a deposed one:",
			raftLostState,
		},
		belowPromise: raftStaleTerm, belowOwnVote: raftStaleTerm,
		changedVote: {
			"{node} replaced {w} with {value}{in}, both in term {ballot}",
			"A leader never changes an entry within its term (VoteFor needs DidNotVoteIn):",
			"Two leaders were elected in one term, or a leader lost its log in a restart and went on.",
		},
		twoValues: {
			"{node} stored {value}{in} in term {ballot}, where {who} had stored {w}",
			"A term has one leader, so its followers' logs agree (VoteFor needs one value for each ballot):",
			"Two leaders were elected in one term, the leader lost its log in a restart and went on, or the entry was changed on its way.",
		},
		mismatchedLog: {
			"{node} has {value}{in} in a log that reaches term {ballot}, where {who} have {w}",
			"Logs that have entries of one term agree on all that lies below them (VoteFor needs one value for each ballot):",
			"A follower appended behind an entry that the leader's log does not have: the check of the previous entry's term was skipped, or a conflicting entry was not removed.",
		},
		chosenAndUnpromised: {
			"{node} stored {v}{in} in term {b}, over {w}, which a quorum had stored in term {c}",
			"No quorum had reached term {b}, and a leader holds every entry that a quorum stored in an earlier term (VoteFor needs SafeAt):",
			"The election quorum is too small, or a node granted its vote before storing the term.",
		},
		deposedLeader: {
			"{node} committed {instance} in term {c}, on copies that were stored in a later term",
			"{who} hold {value}, but some had left term {c} when they stored it. Such a copy does not count for that term's leader (Learn needs it chosen):",
			"A node acknowledged an entry to a deposed leader, after it had moved to a later term. A write that was still under way at the election can do that.",
		},
		fewPromises: {
			"{node} stored an entry of term {b}{in} before a quorum had reached that term",
			"A leader is elected by {phase1}, whose members each store the term first (VoteFor needs SafeAt). Term {b} had been reached by {who}:",
			"The election quorum is too small, or a node granted its vote before storing the term. Or the log lacks the Term records of the voters.",
		},
		chosenEarlier: {
			"{node} stored {v}{in} in term {b}, over {w}, which a quorum had stored in term {c}",
			"A leader holds every entry that a quorum stored in an earlier term (VoteFor needs SafeAt):",
			raftStaleLeader,
		},
		mayBeChosen: {
			"{node} stored {v}{in} in term {b}, though {w} from term {c} may be committed",
			"Every quorum that has reached term {b} has a node that stored {w}, so it could not have elected a leader that lacks it (VoteFor needs SafeAt):",
			raftStaleLeader,
		},
		learnedAnother: {
			"{node} committed {value}{in}, but a quorum had stored {w}",
			"Only the entry that a quorum stored in one term may be committed (Learn needs it chosen):",
			"A follower advanced its commit index over entries that it had not matched with the leader's.",
		},
		learnedEarly: {
			"{node} committed {instance} before a quorum had stored it",
			"An entry is committed once {phase2} has stored it, or an entry after it, from the leader of the current term (Learn needs it chosen). " +
				"The best that {value} has is {who} in term {c}:",
			raftEarlyCommit,
		},
		learnedUnvoted: {
			"{node} committed {instance} before a quorum had stored it",
			"An entry is committed once {phase2} has stored it, or an entry after it, from the leader of the current term (Learn needs it chosen). No node has done that for {value}.",
			raftEarlyCommit,
		},
		unknownSnapshot: {
			"{node} stored a snapshot up to {instance}, ending in {value} that no node had stored",
			"A snapshot holds only committed entries, so a quorum must have stored its last one (Learn needs it chosen).",
			"The snapshot has the wrong index or term, its entries were preloaded, or the log starts mid-run.",
		},
		noQuorumPromised: {
			"nothing was committed{in}: no quorum reached any term",
			"A leader is elected by {phase1} (VT4). Terms were stored by {who}:",
			"Too few nodes were reachable to elect a leader.",
		},
		countedOldTerm: {
			"{node} committed {instance} before an entry of its own term reached a quorum",
			"{who} hold {value}, but some got it in a later term. Such copies count only once an entry of that later term follows them; " +
				"until then a new leader may overwrite them (Learn needs it chosen):",
			"A leader counted the copies of an older term's entry, as in Figure 8 of the Raft paper.",
		},
		secondChoice: {
			"a quorum stored {v}{in} in term {b}, though a quorum had stored {w} in term {c}",
			"An index is committed with one entry only (Consensus.Next):",
			"An earlier illegal step. With all checks on, the first one is reported.",
		},
		preempted: {
			"{instance} was never committed: {raised} terms kept pre-empting each other",
			"A leader must last until its entry reaches a quorum (LiveAssumption). A quorum now stands at term {c}, where {who} have yet to store {safe}:",
			"Elections keep interrupting each other. Check the election timeout.",
		},
		awaitingVotes: {
			"{instance} was never committed: a quorum stands at term {c}, and {who} have yet to store {safe}",
			"The entry is committed once {phase2} stores it before a higher term starts (LiveAssumption):",
			stalled,
		},
	}),
}

const (
	raftStaleLeader = "One of three: a leader was elected without an up-to-date log, a node lost entries that it had acknowledged, or a follower kept an entry that the leader's log does not have."
	raftEarlyCommit = "The commit quorum is too small, or a follower acknowledged an entry before storing it, or lost it."
)

var raftStaleTerm = explanation{
	"{node} stored an entry of term {ballot}{in} after it had reached term {c}",
	"A node rejects leaders of earlier terms (VoteFor needs maxBal ≤ {ballot}):",
	raftLostState,
}

func over(base, own map[cause]explanation) map[cause]explanation {
	all := maps.Clone(base)
	maps.Copy(all, own)
	return all
}
