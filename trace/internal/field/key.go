package field

import (
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// A Key is a field that tracecheck reads.
type Key int

// The keys.
const (
	Action Key = iota
	Acceptor
	Process
	Instance
	Group
	Time
	Ballot
	Value
	MaxBal
	MaxVBal
	MaxVal
	Votes
	Index
	Term
	Vote
	Voters
	Outgoing
	Chosen
	States
	Proposals
	PSet
	Decisions

	// A map rule may fill the keys above, but not those from here on.
	Acceptors
	Processes
	Spec
	Clock
	Event
	Log
	Stream
	PartialTag
	Logtag
	Msg
	Message

	// The keys from JournalTime to Date are those of log stores and shippers.
	JournalTime
	JournalStream
	LineBreak
	ContainerID
	ContainerPartial
	Output
	Package
	Test
	Line
	IngestionTime
	Date

	// The keys from TS to Datetime are the names that loggers give the time.
	TS
	Timestamp
	AtTimestamp
	AtT
	Asctime
	Datetime

	// NumKeys is the number of keys.
	NumKeys
)

// Names has the name of each key.
var Names = [NumKeys]string{
	"action", "acceptor", "process", "instance", "group", "time", "ballot", "value",
	"maxBal", "maxVBal", "maxVal", "votes", "index", "term", "vote", "voters", "outgoing",
	"chosen", "states", "proposals", "pset", "decisions",
	"acceptors", "processes", "spec", "clock", "event", "log", "stream", "_p", "logtag", "msg", "message",
	"__REALTIME_TIMESTAMP", "_STREAM_ID", "_LINE_BREAK", "CONTAINER_ID", "CONTAINER_PARTIAL_MESSAGE",
	"Output", "Package", "Test", "line", "ingestionTime", "date",
	"ts", "timestamp", "@timestamp", "@t", "asctime", "datetime",
}

// A Set is what one line holds for each key.
type Set [NumKeys]pick.Field

// String returns the name that a log gives the field.
func (k Key) String() string { return Names[k] }

// IsValue reports whether the field holds a value that is voted for.
func (k Key) IsValue() bool { return k == Value || k == MaxVal }

// IsBallot reports whether the field holds a ballot.
func (k Key) IsBallot() bool { return k == Ballot || k == MaxBal || k == MaxVBal }
