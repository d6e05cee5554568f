package paxos

import (
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A Cause is one way to break a rule.
type Cause uint8

const (
	UndeclaredAcceptor Cause = iota + 1
	undeclaredValue
	badBallot
	PromiseLowered
	promiseLost
	BelowPromise
	BelowOwnVote
	ChangedVote
	TwoValues
	splitState
	FewPromises
	ChosenEarlier
	MayBeChosen
	nowUnsafe
	firstBallotUnpromised
	notShown
	notProposed
	voteVanished
	severalMoved
	severalActions
	maxBalBehind
	SecondChoice
	unchosen
	LearnedAnother
	LearnedEarly
	LearnedUnvoted
	CountedOldTerm
	UnknownSnapshot
	learnersDisagree
	beliefDisproved
	ballotDisproved
	NoQuorumPromised
	Preempted
	abandoned
	AwaitingVotes

	// The causes below narrow one of those above, and differ from it in words only.

	ChosenAndUnpromised
	learnRuledOut
	MismatchedLog
	DeposedLeader
)

// Messages are how one kind of system talks. Their templates have blanks:
//
//	{node} {did} {ballot} {value}  the step; {did} is one of the actions below
//	{b} {v}                        the vote that is in question
//	{c} {w} {who}                  the finding's ballot, value and acceptors
//	{in} {instance}                " in instance 7" and "instance 7"
//	{guard} {phase1} {phase2}      the conjunct that failed, and the quorums
//	{acceptors} {first} {logged} {raised} {safe}
type Messages struct {
	Node    string // what goes before a name
	Actions map[trace.Action]string
	Causes  map[Cause]prose.Explanation
	// widely is what is added to the words for a promise over many instances.
	widely string

	// The rest is for a protocol that is translated into moves, and may be nil.

	Show    func(spec.Value) string     // returns a value as people read it
	Payload func(spec.Value) spec.Value // returns the part of a value that was logged
	Narrow  func(*Move, Finding) Cause  // returns the cause whose words fit best
	// Suggest takes the place of the settings that are suggested for Paxos.
	Suggest func(*Machine, *Move, Finding) *machine.Suggestion
}

const (
	lostState = "The acceptor restarted without its stored state, or replied before the state was durable."
	ignored   = "One of two: an acceptor lost its earlier vote or left it out of its promise, or the proposer did not adopt the highest vote among its promises."
	tooFew    = "The proposer started phase 2 with too few promises: its quorum is too small, or it counted a reply twice or from an older ballot."
)

// DefaultMessages speak of acceptors, ballots and votes.
var DefaultMessages = Messages{
	widely: ", over many instances",
	Actions: map[trace.Action]string{
		trace.IncreaseMaxBal: "promised ballot {ballot}",
		trace.VoteFor:        "voted for {value} in ballot {ballot}",
		trace.Learn:          "learned {value}",
		trace.Propose:        "proposed {value}",
		trace.Choose:         "completed a quorum for {value} in ballot {ballot}",
		trace.AcceptorState:  "stored a new state",
		trace.WholeState:     "was logged",
	},
	Causes: map[Cause]prose.Explanation{
		UndeclaredAcceptor: {
			Message:    "{node} took a step{in}, but is not one of the acceptors",
			Reason:     "TypeOK allows only the acceptors {acceptors}.",
			UsualCause: "A name is spelled differently in the log, or the membership changed without a header that has \"from\".",
		},
		undeclaredValue: prose.ValueNotDeclared,
		badBallot: {
			Message:    "{node} used {logged} as a ballot{in}, which is out of range",
			Reason:     "TypeOK allows no negative ballot, and no vote below the first ballot, {first}. Whatever noBallot names counts as -1.",
			UsualCause: "A ballot was used before it was set, overflowed, or is logged as a signed number.",
		},
		PromiseLowered: {
			Message:    "{node} {did}{in} after it had reached ballot {c}",
			Reason:     "IncreaseMaxBal({node}, {ballot}) needs {ballot} > maxBal[{node}], which is {c}. A proposer relies on a promise never being taken back:",
			UsualCause: lostState + " Or it logs the ballot that it was asked for, not the one that it granted.",
		},
		promiseLost: {
			Message:    "{node} no longer has its promise of ballot {c}{in}",
			Reason:     "maxBal[{node}] went from {c} to -1, and no action of Next lowers it. A proposer relies on a promise never being taken back:",
			UsualCause: lostState,
		},
		BelowPromise: {
			Message:    "{node} {did}{in} after it had promised ballot {c}",
			Reason:     "VoteFor({node}, {ballot}, {value}) needs maxBal[{node}] ≤ {ballot}, but it is {c}. The proposer of ballot {c} was told that no such vote would come:",
			UsualCause: "The acceptor does not compare an accept request with its promise, or lost the promise in a restart.",
		},
		BelowOwnVote: {
			Message:    "{node} {did}{in} after it had voted in ballot {c}",
			Reason:     "VoteFor({node}, {ballot}, {value}) needs maxBal[{node}] ≤ {ballot}, but it is {c}, because a vote is also a promise:",
			UsualCause: "Accepting a value does not raise the acceptor's promise, or the acceptor lost the newer vote in a restart.",
		},
		ChangedVote: {
			Message:    "{node} {did}{in}, where it had already voted for {w}",
			Reason:     "VoteFor({node}, {ballot}, {value}) needs DidNotVoteIn({node}, {ballot}). An acceptor has one vote in each ballot:",
			UsualCause: "A proposer used the same ballot again after a restart, or the log leaves out the instance or the group, so that separate slots look like one.",
		},
		TwoValues: {
			Message:    "{node} {did}{in}, where {who} had voted for {w}",
			Reason:     "VoteFor({node}, {ballot}, {value}) needs every other vote in ballot {ballot} to be for {value} too. A ballot carries one value:",
			UsualCause: "One of three: two proposers share a ballot, one used it twice, or a value was changed on its way or is logged in two forms.",
		},
		splitState: {
			Message:    "the state has votes for two values in ballot {c}{in}",
			Reason:     "A ballot carries one value, but here {w} is the second:",
			UsualCause: "Two proposers share a ballot, or one used it twice.",
		},
		FewPromises: {
			Message:    "{node} {did}{in} before a quorum had promised that ballot",
			Reason:     "{guard}, and that needs promises of ballot {b} or higher from {phase1}. It had them from {who}, so a lower ballot could still choose another value:",
			UsualCause: tooFew + " Or an acceptor's promise is missing from the log.",
		},
		ChosenEarlier: {
			Message:    "{node} {did}{in}, where {v} is not safe",
			Reason:     "{guard}. Only {w} is safe at {b}, because it was chosen in ballot {c}:",
			UsualCause: ignored,
		},
		ChosenAndUnpromised: {
			Message:    "{node} {did}{in}, where {v} is not safe",
			Reason:     "{guard}. No quorum had promised {b}, and only {w} is safe there, because it was chosen in ballot {c}:",
			UsualCause: tooFew,
		},
		MayBeChosen: {
			Message:    "{node} {did}{in}, where {v} is not safe",
			Reason:     "{guard}. But {w} may yet be chosen in ballot {c}: no quorum has moved past that ballot without voting in it, so the proposer had to keep {w}:",
			UsualCause: ignored,
		},
		nowUnsafe: {
			Message:    "{node} {did}{in}, after which the vote for {v} in ballot {b} is not safe",
			Reason:     "Every vote must stay safe, but SafeAt({b}, {v}) is false after this step, so another value could be chosen in a lower ballot:",
			UsualCause: lostState,
		},
		firstBallotUnpromised: {
			Message:    "{node} {did}{in} before a quorum had promised that ballot",
			Reason:     "{guard}, and that needs promises from {phase1}, even in the first ballot. It had them from {who}:",
			UsualCause: "The first leader skips phase 1, which is safe. VoteProof allows this vote, and Voting does not.",
		},
		notShown: {
			Message:    "{node} {did}{in}, but no single quorum shows that {v} is safe there",
			Reason:     "{guard}: a quorum that has promised {b}, and whose latest vote below {b} is for {v} if it has any. {who} promised, and their latest votes were:",
			UsualCause: "The proposer combined what several quorums told it, which is safe. VoteProof allows this vote, and Voting does not.",
		},
		notProposed: {
			Message:    "{node} {did}{in}, but nobody had proposed {value}",
			Reason:     "Under --require-proposed a vote needs an earlier Propose of its value, for its instance or for none.",
			UsualCause: "The value was changed on its way, or the leader made it up as a no-op and logged no Propose.",
		},
		voteVanished: {
			Message:    "{node} no longer has its vote for {w} in ballot {c}{in}",
			Reason:     "No action of Next takes a vote back. A later proposer must hear of it, since it may have helped to choose {w}:",
			UsualCause: lostState,
		},
		severalMoved: {
			Message:    "{who} changed at once{in}",
			Reason:     "Next is one action of one acceptor, and no single action leads from the last state to this one.",
			UsualCause: "The log samples states instead of recording each, or starts mid-run.",
		},
		severalActions: {
			Message:    "{node} took several steps at once{in}",
			Reason:     "Next is one promise or one vote, and a vote sets maxBal to its own ballot. No single action leads from the last state to this one.",
			UsualCause: "The log samples states instead of recording each, or starts mid-run.",
		},
		maxBalBehind: {
			Message:    "{node} has a vote in ballot {c}{in}, but its maxBal is {logged}",
			Reason:     "VoteFor sets maxBal to the ballot of the vote, and it never goes down. As it is, {node} could still vote in a lower ballot.",
			UsualCause: "Accepting a value does not raise the acceptor's promise, or the promise was lost in a restart.",
		},
		SecondChoice: {
			Message:    "{v} was chosen in ballot {b}{in}, though {w} had been chosen in ballot {c}",
			Reason:     "Consensus lets chosen go from no value to one, and never change again. Each of the two now has a quorum of votes:",
			UsualCause: "An earlier illegal step. With all checks on, the first one is reported.",
		},
		unchosen: {
			Message:    "{w} is no longer chosen{in}",
			Reason:     "Consensus lets chosen go from no value to one, and never change again. Votes that chose {w} in ballot {c} are gone:",
			UsualCause: lostState,
		},
		LearnedAnother: {
			Message:    "{node} {did}{in}, but {w} was chosen",
			Reason:     "Only the chosen value may be learned, and a quorum voted for {w} in ballot {c}:",
			UsualCause: "The learner counted votes of different ballots or values together, or was sent a stale value.",
		},
		LearnedEarly: {
			Message:    "{node} {did}{in} before a quorum had voted for it",
			Reason:     "A value is chosen once {phase2} has voted for it in one ballot. The best it has is the votes of {who} in ballot {c}:",
			UsualCause: "The learner's quorum is too small, or it counted a vote twice or added up votes of different ballots. Or an acceptor replied before its vote was stored and logged.",
		},
		LearnedUnvoted: {
			Message:    "{node} {did}{in}, but nobody had voted for it",
			Reason:     "A value is chosen once {phase2} has voted for it in one ballot.",
			UsualCause: "The proposer announced its own value instead of the one accepted, votes and learns log the value in different forms, or the votes are missing from the log.",
		},
		learnRuledOut: {
			Message:    "{node} {did}{in}, but no quorum can have voted for it",
			Reason:     "A value is chosen once {phase2} has voted for it in one ballot. Whatever happened before the log began, the acceptors' promises and votes leave no room for that:",
			UsualCause: "The learner did not wait for a quorum, an acceptor lost its vote, or votes and learns log the value in different forms.",
		},
		learnersDisagree: {
			Message:    "{node} {did}{in}, but {w} had been learned",
			Reason:     "Only one value is chosen, whatever happened before the log began:",
			UsualCause: "Two values were chosen, or a learner did not wait for a quorum.",
		},
		beliefDisproved: {
			Message:    "{node} {did}{in}, which shows that {w} was learned without being chosen",
			Reason:     "Whatever happened before the log began, no quorum can have voted for {w} in a run that has this step:",
			UsualCause: "Two values were chosen, or a learner did not wait for a quorum.",
		},
		ballotDisproved: {
			Message:    "{node} {did}{in}, which cannot be if the value of ballot {c} was rightly learned",
			Reason:     "Whatever happened before the log began, no quorum can have voted in ballot {c} in a run that has this step:",
			UsualCause: "Two values were chosen, or a learner did not wait for a quorum.",
		},
		NoQuorumPromised: {
			Message:    "nothing was chosen{in}: no quorum promised any ballot",
			Reason:     "No value is safe at a ballot until {phase1} has promised it (VT4). There were promises from {who}:",
			UsualCause: "Too few acceptors were reachable, or the proposer gave up or never started.",
		},
		Preempted: {
			Message: "nothing was chosen{in}: {raised} ballots kept pre-empting each other",
			Reason: "Progress needs a quorum that stays in one ballot until it has voted (LiveAssumption), and each ballot was overtaken first. " +
				"A quorum now stands at ballot {c}, where {who} have yet to vote for {safe}:",
			UsualCause: "Proposers are duelling. Elect one leader, or back off for a random time.",
		},
		abandoned: {
			Message: "nothing was chosen{in}: ballots pre-empted each other",
			Reason: "Progress needs a quorum that stays in one ballot until it has voted (LiveAssumption). " +
				"Too many acceptors have left ballot {c} for it to choose, and no quorum has promised a higher one:",
			UsualCause: "Proposers are duelling. Elect one leader, or back off for a random time.",
		},
		AwaitingVotes: {
			Message:    "nothing was chosen{in}: a quorum stands at ballot {c}, and {who} have yet to vote for {safe}",
			Reason:     "A value is safe at ballot {c} (VT4), and is chosen once {phase2} votes for it before a higher ballot starts (LiveAssumption):",
			UsualCause: prose.Stalled,
		},
	},
}
