package trace

import (
	"io"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// A Record is one step of a run, or a header.
//
// Names are text: the integer 7 is "7", and an array is its JSON. An empty
// Instance or Group is the unnamed one.
//
// [record.Record] documents its fields and methods.
type Record = record.Record

// An Action is the kind of a [Record].
type Action = record.Action

// The actions, with the fields of a Record that each one uses beside Acceptor.
const (
	Header         = record.Header         // Settings; it is no step
	IncreaseMaxBal = record.IncreaseMaxBal // Ballot
	VoteFor        = record.VoteFor        // Ballot, Value
	Learn          = record.Learn          // Value, or Ballot if Value is ""
	Propose        = record.Propose        // Value
	WholeState     = record.WholeState     // State
	AcceptorState  = record.AcceptorState  // Ballot is maxBal; State.LastVote
	Choose         = record.Choose         // Value
	Decide         = record.Decide         // Value
	Term           = record.Term           // Ballot is the term
	Append         = record.Append         // Index, Ballot, Value
	Commit         = record.Commit         // Index
	Snapshot       = record.Snapshot       // Index, Ballot
	Lead           = record.Lead           // Ballot is the term that the node has won
	Step           = record.Step           // Step, of a user's own specification
	Checksum       = record.Checksum       // Index, and Value is a digest of the state that applying it gave
	Wipe           = record.Wipe           // nothing: the node's storage was erased
)

// A State holds the variables that a record gives. Whatever is nil, or missing
// from a map, is unchanged.
//
// [record.State] documents its fields.
type State = record.State

// A RaftDetail is the optional part of a Raft record. On a Term, it states the
// node's vote. On an Append, it makes the entry a change of the voters. On a
// Snapshot, it gives the voters at that index.
type RaftDetail = record.RaftDetail

// A Position is where a record starts.
//
// [record.Position] documents its fields and methods.
type Position = record.Position

// An Error is input that cannot be checked, and where it is.
//
// [record.Error] documents its fields and methods.
type Error = record.Error

// Write writes records as NDJSON, each with one call of w.
func Write(w io.Writer, records ...Record) error {
	return record.Write(w, records...)
}

// Name returns the name of the instance or group that text stands for. It
// differs from text only for an array, which can be spelled in several ways.
func Name(text string) string {
	return record.Name(text)
}

// NameValue returns the name of an instance or a group as the JSON that a log
// would give it: a number, an array or a string.
func NameValue(name string) spec.Value {
	return record.NameValue(name)
}

// ValueOf returns the Value that v would have if it were logged as JSON. A
// []byte becomes base64, and a string must be valid UTF-8.
func ValueOf(v any) (spec.Value, error) {
	return record.ValueOf(v)
}

// Pack appends a record of the log called file to a block, with its position.
// A block is for [Unpack] in the same build of a program, and is no format to
// keep. Pack fails for a header that would not be unpacked exactly as it is.
func Pack(block []byte, file string, rec Record) ([]byte, error) {
	return rec.Pack(block, file)
}

// Unpack appends to dst the records that [Pack] has put in a block for the same file.
func Unpack(dst []Record, file string, block []byte) (records []Record, err error) {
	return record.Unpack(dst, file, block)
}
