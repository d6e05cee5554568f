package trace

import (
	"github.com/tracecheck/tracecheck/spec"
)

// step adds the record of an action.
func (p *parser) step(action Action, f *form) error {
	rec := p.add(action)
	f.action = action
	switch action {
	case IncreaseMaxBal:
		rec.Acceptor = f.acceptor(true)
		rec.Ballot = f.ballot(keyBallot)
	case VoteFor:
		rec.Acceptor = f.acceptor(true)
		rec.Ballot = f.ballot(keyBallot)
		rec.Value = f.value(keyValue)
	case Learn:
		rec.Acceptor = f.acceptor(false)
		if f.has(keyValue) || !f.has(keyBallot) {
			rec.Value = f.value(keyValue)
		} else {
			rec.Ballot = f.ballot(keyBallot)
		}
	case Propose, Choose, Decide:
		rec.Acceptor = f.acceptor(p.spec == BinaryConsensus)
		rec.Value = f.value(keyValue)
	case AcceptorState:
		rec.Acceptor = f.acceptor(true)
		rec.Ballot = f.ballotOrNone(keyMaxBal)
		rec.State = &State{LastVote: f.lastVote()}
	case WholeState:
		rec.State = f.wholeState()
	case Term:
		rec.Acceptor = f.acceptor(true)
		rec.Ballot = spec.Nat(f.natural(keyTerm))
	case Append:
		rec.Acceptor = f.acceptor(true)
		rec.Index = f.natural(keyIndex)
		rec.Ballot = spec.Nat(f.natural(keyTerm))
		rec.Value = f.value(keyValue)
	case Commit:
		rec.Acceptor = f.acceptor(true)
		rec.Index = f.natural(keyIndex)
	case Snapshot:
		rec.Acceptor = f.acceptor(true)
		rec.Index = f.natural(keyIndex)
		rec.Ballot = spec.Nat(f.natural(keyTerm))
	}
	if p.spec != Raft {
		rec.Instance = f.scope(keyInstance)
	}
	rec.Group = f.scope(keyGroup)
	if p.Times != IgnoreTimes {
		rec.Time = f.time()
	}
	if f.rule != nil {
		rec.rule = f.rule.number
	}
	if f.err != nil {
		p.records = p.records[:len(p.records)-1]
	}
	if f.lossy {
		p.warn("a value has the character U+FFFD, which loggers write for bytes that are not UTF-8, so different values may look equal; log binary data as hex or base64")
	}
	return f.err
}
