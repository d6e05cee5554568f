package ledger

import (
	"iter"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
)

// A Pos is where a step was logged. The ledger only stores it.
type Pos uint64

// A Vote is a vote and where it was cast.
type Vote struct {
	Ballot Bal
	Value  spec.Value
	At     Pos
}

// A round is a ballot in which someone has voted. It holds the first value that
// was voted for, and all the voters.
type round = entry[Set]

// An Instance is one run of the specification. Members are given by their
// places in its Config.
type Instance struct {
	*Config
	*Ballots
	Name string

	// MaxBal is changed through SetMaxBal, and SetAt says by which step.
	MaxBal []Bal
	SetAt  []Pos
	// Behind holds the members whose maxBal is below one of their votes.
	Behind Set
	// Chosen has each chosen value with the vote that first completed a quorum.
	Chosen []Vote
	Notes

	votes        []sortedList[Pos] // by member
	rounds       sortedList[Set]
	topValue     spec.Value // the value of the highest vote
	highestOther Bal        // the highest round with a value other than topValue
	scans        []scanResult
	lastSafe     Vote          // the last vote found safe, until a step could change that
	illegal      *illegalState // nil for as long as the run is legal

	first   Bal   // the ballot that needs no promises
	scratch []Bal // memory that queries reuse
	groupState
}

// Notes is what an instance remembers beside its variables.
type Notes struct {
	Last    Pos    // its latest step
	Counted bool   // whether it has a step that is about it alone
	Raised  uint64 // how many of its steps started a higher ballot
	highest Bal
	// Learned has the first few nodes that learned each value.
	Learned []Learning

	// The other fields are for logs that lack their beginning.

	Assumed  bool // a step rested on an assumption
	Believed Vote // a value learned that no logged quorum has voted for
	Known    Set  // the members whose maxBal is exact, and not just a lower bound
	Listed   Set  // the members whose votes are all in the ledger
	// ceiling is the highest ballot in which a known member may have voted
	// before the log began.
	ceiling []Bal
	// BelievedBallots has the ballots, in ascending order, that were learned
	// without a logged quorum.
	BelievedBallots []Vote
	narrowed        bool // whether unlogged votes were ruled out since BelievedBallots was last checked
	lastQuorum      Bal  // where MayBeChosen last found a quorum possible, and looks first
}

// A Learning is a node taking a value for chosen. If it has no Value, it is of
// whatever its Ballot holds.
type Learning struct {
	Node   string
	Value  spec.Value
	Ballot Bal
	At     Pos
}

// illegalState is the part of an instance that only illegal steps bring about.
type illegalState struct {
	splits   map[Bal]*split
	flaws    Flaws
	lowered  Set // the members whose maxBal ever went down
	stillLow Set // those of them that have not caught up again
	chosen   map[spec.Value]bool
	unchosen []Vote       // choices undone by votes that vanished
	stored   map[int]Vote // a member's last vote, where that is not its highest
}

// A split is a round with votes for several values.
type split struct {
	values  []spec.Value // in the order first seen
	voters  map[spec.Value]Set
	doubled Set // the members with several votes in it
}

// ensureIllegal returns the illegal state, which it creates at the first call.
func (in *Instance) ensureIllegal() *illegalState {
	if in.illegal == nil {
		in.illegal = &illegalState{splits: map[Bal]*split{}, chosen: map[spec.Value]bool{}, stored: map[int]Vote{}}
		for _, c := range in.Chosen {
			in.illegal.chosen[c.Value] = true
		}
	}
	return in.illegal
}

// reset puts the instance in the state Init, and keeps its memory.
func (in *Instance) reset(config *Config) {
	n := len(config.Members)
	in.Config = config
	in.MaxBal = zeroed(in.MaxBal, n)
	in.SetAt = zeroed(in.SetAt, n)
	in.Notes = Notes{Learned: in.Learned[:0], ceiling: in.ceiling[:0]}
	in.votes = slices.Grow(in.votes[:0], n)[:n]
	in.illegal = nil
	in.clearVotes()
}

func (in *Instance) clearVotes() {
	for a := range in.votes {
		in.votes[a].clear()
	}
	in.rounds.clear()
	in.Chosen = in.Chosen[:0]
	in.scans = in.scans[:0]
	in.topValue = ""
	in.highestOther = None
	in.Behind = 0
	in.lastSafe = Vote{}
}

// zeroed returns n zero values, in the memory of s if they fit.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// First returns the ballot that needs no promises.
func (in *Instance) First() Bal { return in.first }

// Touch notes a step of the instance's own, in ballot b if it has one.
func (in *Instance) Touch(b Bal, at Pos) {
	in.Last = at
	if in.Less(in.highest, b) {
		in.highest = b
		in.Raised++
	}
}

// SetMaxBal sets maxBal[a], up or down.
func (in *Instance) SetMaxBal(a int, b Bal, at Pos) {
	if b != in.MaxBal[a] {
		in.moveMaxBal(a, b, at)
	}
}

func (in *Instance) moveMaxBal(a int, b Bal, at Pos) {
	switch {
	case in.Less(b, in.MaxBal[a]):
		in.lastSafe = Vote{}
		in.ensureIllegal().lowered |= Only(a)
		in.illegal.stillLow |= Only(a)
	case in.illegal != nil && !in.Less(b, in.TopBallot()):
		in.illegal.stillLow &^= Only(a)
	}
	in.MaxBal[a], in.SetAt[a] = b, at
	in.fromRange &^= Only(a)
	in.updateBehind(a)
}

// updateBehind brings Behind up to date for one member.
func (in *Instance) updateBehind(a int) {
	in.Behind &^= Only(a)
	if in.votes[a].top != nil && in.Less(in.MaxBal[a], in.votes[a].top.ballot) {
		in.Behind |= Only(a)
	}
}

// AddVote adds a vote that a has not cast before, and leaves maxBal alone. It
// reports whether that adds a value to chosen.
func (in *Instance) AddVote(a int, vote Vote) (chose bool) {
	r := in.record(a, vote)
	if in.Less(in.MaxBal[a], vote.Ballot) {
		in.Behind |= Only(a)
	}
	if vote.Ballot != in.lastSafe.Ballot {
		in.lastSafe.Ballot = None
	}
	if len(in.scans) > 0 {
		in.recheckScans(r)
	}
	if !in.Phase2.In(r.data) || in.IsChosen(vote.Value) {
		return false
	}
	// After an illegal step, the voters of a round may be split between values.
	if in.illegal != nil && !in.Phase2.In(in.votersFor(r, vote.Value)) {
		return false
	}
	if len(in.Chosen) > 0 || in.illegal != nil {
		in.ensureIllegal().chosen[vote.Value] = true
	}
	in.Chosen = append(in.Chosen, vote)
	return true
}

// record adds a vote to its round and to the member's votes, and returns the round.
func (in *Instance) record(a int, vote Vote) *round {
	r, v := in.rounds.top, vote.Value
	if r != nil && r.ballot == vote.Ballot && r.value == v && in.illegal == nil {
		v = r.value // the votes of a round share one copy of the string
	} else {
		r = in.roundFor(a, vote.Ballot, v)
	}
	r.data |= Only(a)
	in.votes[a].add(in.Ballots, vote.Ballot, v, vote.At)
	return r
}

// roundFor returns the round of a vote, and adds the round if it is new. It is
// the slow path, for a vote that does more than join the highest round.
func (in *Instance) roundFor(a int, b Bal, v spec.Value) *round {
	switch top := in.TopBallot(); {
	case v == in.topValue:
	case in.Less(b, top):
		in.highestOther = in.Max(in.highestOther, b)
	default:
		in.highestOther = top
		in.topValue = v
	}

	r := in.round(b)
	switch {
	case r == nil:
		r = in.rounds.add(in.Ballots, b, v, 0)
	case r.value != v || in.split(r) != nil:
		in.recordSplit(r, a, v)
	}
	return r
}

func (in *Instance) recordSplit(r *round, a int, v spec.Value) {
	s := in.ensureIllegal().splits[r.ballot]
	if s == nil {
		s = &split{values: []spec.Value{r.value}, voters: map[spec.Value]Set{r.value: r.data}}
		in.illegal.splits[r.ballot] = s
		in.illegal.flaws |= TwoValues
	}
	if s.voters[v] == 0 {
		s.values = append(s.values, v)
	}
	s.voters[v] |= Only(a)
	if r.data.Has(a) {
		s.doubled |= Only(a)
		in.illegal.flaws |= TwoVotes
	}
}

// Retain takes back every vote that keep rejects.
func (in *Instance) Retain(keep func(a int, vote Vote) bool) {
	type cast struct {
		a int
		Vote
	}
	var kept []cast
	for a := range in.votes {
		for vote := range in.Votes(a) {
			if keep(a, vote) {
				kept = append(kept, cast{a, vote})
			}
		}
	}
	slices.SortStableFunc(kept, func(x, y cast) int { return int(int64(x.At - y.At)) })

	illegal := in.ensureIllegal()
	before := slices.Clone(in.Chosen)
	in.clearVotes()
	clear(illegal.splits)
	clear(illegal.chosen)
	illegal.flaws = 0
	for _, c := range kept {
		in.AddVote(c.a, c.Vote)
	}
	undone := slices.DeleteFunc(before, func(c Vote) bool { return in.IsChosen(c.Value) })
	illegal.unchosen = append(illegal.unchosen, undone...)
}

// Unchosen returns the choices that Retain has undone.
func (in *Instance) Unchosen() []Vote {
	if in.illegal == nil {
		return nil
	}
	return in.illegal.unchosen
}

// Votes yields votes[a], the highest first.
func (in *Instance) Votes(a int) iter.Seq[Vote] { return in.VotesBelow(a, Unbounded) }

// VotesBelow yields a's votes in ballots below b, the highest first.
func (in *Instance) VotesBelow(a int, b Bal) iter.Seq[Vote] {
	return func(yield func(Vote) bool) {
		own := &in.votes[a]
		for c := own.previous(own.seek(in.Ballots, b, "")); own.at(c) != nil; c = own.previous(c) {
			r := own.at(c)
			if !yield(Vote{r.ballot, r.value, r.data}) {
				return
			}
		}
	}
}

// VoteCount returns the size of votes[a].
func (in *Instance) VoteCount(a int) int { return in.votes[a].size }

// HighestVote returns a's highest vote, whose ballot is None if it has none.
func (in *Instance) HighestVote(a int) Vote {
	if r := in.votes[a].top; r != nil {
		return Vote{r.ballot, r.value, r.data}
	}
	return Vote{}
}

// Stored returns the last vote that a's storage is known to hold.
func (in *Instance) Stored(a int) Vote {
	if in.illegal != nil {
		if vote, ok := in.illegal.stored[a]; ok {
			return vote
		}
	}
	return in.HighestVote(a)
}

// Store notes the last vote that a's storage holds.
func (in *Instance) Store(a int, vote Vote) {
	if high := in.HighestVote(a); high.Ballot != vote.Ballot || high.Value != vote.Value {
		in.ensureIllegal().stored[a] = vote
	} else if in.illegal != nil {
		delete(in.illegal.stored, a)
	}
}

// Learn notes that a node has learned a value.
func (in *Instance) Learn(l Learning) {
	const mostPerValue, most = 9, 64
	same := 0
	for i := range in.Learned {
		if in.Learned[i].Value == l.Value && in.Learned[i].Ballot == l.Ballot {
			same++
			if in.Learned[i].Node == l.Node {
				return
			}
		}
	}
	if same < mostPerValue && len(in.Learned) < most {
		in.Learned = append(in.Learned, l)
	}
}
