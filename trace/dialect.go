package trace

import (
	"cmp"
	"strings"
	"sync/atomic"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// A key is a field that tracecheck reads.
type key int

const (
	keyAction key = iota
	keyAcceptor
	keyProcess
	keyInstance
	keyGroup
	keyTime
	keyBallot
	keyValue
	keyMaxBal
	keyMaxVBal
	keyMaxVal
	keyVotes
	keyIndex
	keyTerm
	keyChosen
	keyStates
	keyProposals
	keyPSet
	keyDecisions
	// A map rule may fill the keys above.
	keyAcceptors
	keyProcesses
	keySpec
	keyClock
	keyEvent
	keyLog
	keyStream
	keyP
	keyLogtag
	keyMsg
	keyMessage
	keyTS // the first of the other names for time
	keyTimestamp
	keyAtTimestamp
	keyAtT
	keyAsctime
	keyDatetime // the last of them
	keyCount
)

var keyNames = [keyCount]string{
	"action", "acceptor", "process", "instance", "group", "time", "ballot", "value",
	"maxBal", "maxVBal", "maxVal", "votes", "index", "term",
	"chosen", "states", "proposals", "pset", "decisions",
	"acceptors", "processes", "spec", "clock", "event", "log", "stream", "_p", "logtag", "msg", "message",
	"ts", "timestamp", "@timestamp", "@t", "asctime", "datetime",
}

// fields is what one line holds for each key.
type fields [keyCount]pick.Field

func (k key) String() string { return keyNames[k] }

// A verb is what a log may call an action.
type verb struct {
	name   string
	action Action
}

var paxosVerbs = []verb{
	{"VoteFor", VoteFor}, {"IncreaseMaxBal", IncreaseMaxBal}, {"Learn", Learn}, {"Propose", Propose},
	{"Vote", VoteFor}, {"Accept", VoteFor}, {"Promise", IncreaseMaxBal}, {"Decide", Learn},
}

// A vocabulary is what the records of one specification are made of.
type vocabulary struct {
	verbs     []verb
	variables []key // those of a whole state
}

var vocabularies = map[Spec]vocabulary{
	VoteProof:       {paxosVerbs, []key{keyVotes, keyMaxBal}},
	Voting:          {paxosVerbs, []key{keyVotes, keyMaxBal}},
	Consensus:       {[]verb{{"Choose", Choose}, {"Decide", Choose}, {"Learn", Choose}}, []key{keyChosen}},
	BinaryConsensus: {[]verb{{"Propose", Propose}, {"Decide", Decide}}, []key{keyStates, keyProposals, keyPSet, keyDecisions}},
	Raft:            {[]verb{{"Append", Append}, {"Commit", Commit}, {"Term", Term}, {"Snapshot", Snapshot}}, nil},
}

// action returns the action that name stands for, or 0.
func (v *vocabulary) action(name string) Action {
	for _, verb := range v.verbs {
		if verb.name == name {
			return verb.action
		}
	}
	for _, verb := range v.verbs {
		if strings.EqualFold(verb.name, strings.TrimSpace(name)) {
			return verb.action
		}
	}
	return 0
}

// A dialect is how one log is read. All of its parsers share it.
type dialect struct {
	Options
	vocabulary
	spec         Spec
	file         string
	ballotsOnly  bool
	stem         jsonv.Value // what $file stands for
	paths        []pick.Path // the keys, and then the paths that the map names
	endedInArray atomic.Bool // of the last chunk consumed
}

func newDialect(file string, opts Options) *dialect {
	d := &dialect{Options: opts, spec: cmp.Or(opts.Settings.Spec, VoteProof), file: file}
	d.vocabulary = vocabularies[d.spec]
	d.ballotsOnly = opts.Settings.ChecksBallotsOnly()
	d.stem = jsonv.OfWord(stemOf(file))
	for _, name := range keyNames {
		d.paths = append(d.paths, pick.Path{Name: name})
	}
	if m := opts.Settings.Map; m != nil {
		d.paths = append(d.paths, m.paths...)
	}
	return d
}
