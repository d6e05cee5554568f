package record

import (
	"fmt"
	"strconv"
	"time"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/field"
)

// An Action is the kind of a [Record].
type Action uint8

// The actions, with the fields of a Record that each one uses beside Acceptor.
const (
	Header         Action = iota + 1 // Settings; it is no step
	IncreaseMaxBal                   // Ballot
	VoteFor                          // Ballot, Value
	Learn                            // Value, or Ballot if Value is ""
	Propose                          // Value
	WholeState                       // State
	AcceptorState                    // Ballot is maxBal; State.LastVote
	Choose                           // Value
	Decide                           // Value
	Term                             // Ballot is the term
	Append                           // Index, Ballot, Value
	Commit                           // Index
	Snapshot                         // Index, Ballot
	Lead                             // Ballot is the term that the node has won
	Step                             // Step, of a user's own specification
	Checksum                         // Index, and Value is a digest of the state that applying it gave
	Wipe                             // nothing: the node's storage was erased
)

var actionNames = [...]string{
	Header: "Header", IncreaseMaxBal: "IncreaseMaxBal", VoteFor: "VoteFor", Learn: "Learn", Propose: "Propose",
	WholeState: "WholeState", AcceptorState: "AcceptorState", Choose: "Choose", Decide: "Decide",
	Term: "Term", Append: "Append", Commit: "Commit", Snapshot: "Snapshot", Lead: "Lead", Step: "Step",
	Checksum: "Checksum", Wipe: "Wipe",
}

// String returns the name that a log gives the action.
func (a Action) String() string {
	if a == 0 || int(a) >= len(actionNames) {
		return "Action(" + strconv.Itoa(int(a)) + ")"
	}
	return actionNames[a]
}

// A Record is one step of a run, or a header.
//
// Names are text: the integer 7 is "7", and an array is its JSON. An empty
// Instance or Group is the unnamed one.
type Record struct {
	Position       Position
	Action         Action
	timeIsVariable bool         // the specification has a variable called time
	placeVariables field.Places // those of node, vclock, start and end that it has as variables
	rule           uint16       // the map rule that made the record, from 1

	Acceptor string // or the learner, process or node
	Instance string
	Group    string
	Ballot   spec.Ballot
	Value    spec.Value
	Index    uint64
	Time     time.Time // zero if the log gives none
	State    *State
	Settings *Settings
	Raft     *RaftDetail
	Step     *spec.Step
	// A new field needs a line in codec.rareFields, and in Record.isUsual.
}

// MapRule returns the number of the map rule that made r, from 1, or 0 if none did.
func (r *Record) MapRule() int { return int(r.rule) }

// A State holds the variables that a record gives. Whatever is nil, or missing
// from a map, is unchanged.
type State struct {
	spec.State // votes and maxBal

	// LastVote is one acceptor's maxVBal and maxVal.
	LastVote *spec.Vote
	// LastVotes is maxVBal and maxVal by acceptor, which a whole state of
	// Paxos.tla has in place of Votes. Each of its acceptors is in MaxBal too.
	LastVotes map[string]spec.Vote

	// Chosen is the variable of Consensus.
	Chosen []spec.Value

	// The variables of binary consensus.
	States    map[string]string
	Proposals map[string]spec.Value
	Decisions map[string]spec.Value
	PSet      []spec.Value
}

// A Position is where a record starts.
type Position struct {
	File string
	Line int // from 1; 0 for the file as a whole
	// A TLA+ tool's trace is often a single line, so its states are Numbered
	// too, as the tool numbers them.
	State    int32
	Numbered bool
}

// String returns the position as file:line.
func (p Position) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Numbered:
		return fmt.Sprintf("%s:%d (state %d)", p.File, p.Line, p.State)
	case p.File == "":
		return "line " + strconv.Itoa(p.Line)
	}
	return p.File + ":" + strconv.Itoa(p.Line)
}

// An Error is input that cannot be checked, and where it is.
type Error struct {
	Position Position
	Err      error
}

// ErrorIn returns an [*Error] about a file as a whole.
func ErrorIn(file string, err error) error { return &Error{Position{File: file}, err} }

// Error returns the position and the cause.
func (e *Error) Error() string {
	if e.Position == (Position{}) {
		return e.Err.Error()
	}
	return e.Position.String() + ": " + e.Err.Error()
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// A RaftDetail is the optional part of a Raft record. On a Term, it states the
// node's vote. On an Append, it makes the entry a change of the voters, unless it
// has Keys. On a Snapshot, it gives the voters at that index.
type RaftDetail struct {
	Vote string // whom the node has voted for in the term, or "" for nobody yet

	Voters   []string // nil for a change whose result cannot be told
	Outgoing []string // the other half of a joint configuration, or nil

	// Difference, on a Checksum or a Choose, says how the node's state is wrong, in words that
	// follow its name. Only the reader of a store gives it, and it is not written to a log.
	Difference string
	// Extent may follow a Difference. It says in whole sentences who differs, and by how much.
	Extent string
	// Keys, on an Append, are those that its entry wrote. Only the reader of a store
	// gives them, under Settings.ShowKeys, and they are not written to a log.
	Keys []string
	// Forced, on a Snapshot, says that a recovery set its voters, there or earlier. Only
	// the reader of a store gives it, and it is not written to a log.
	Forced bool
}

// IsChange reports whether r appends a change of the voters.
func (r *Record) IsChange() bool { return r.Action == Append && r.Raft != nil && r.Raft.Keys == nil }

// SetKeys notes the keys that the entry of an Append wrote, unless it is a change.
func SetKeys(r *Record, keys []string) {
	if len(keys) > 0 && r.Raft == nil {
		r.Raft = &RaftDetail{Keys: keys}
	}
}

// UnknownVoters is what a log gives for the voters after a change that it cannot read.
const UnknownVoters = "unknown"

// SetMapRule notes the number of the map rule that made a record.
func SetMapRule(r *Record, number uint16) { r.rule = number }

// SetTimeIsVariable notes whether the record's specification has a variable called
// time, so that its own time has to be written under another key.
func SetTimeIsVariable(r *Record, is bool) { r.timeIsVariable = is }
