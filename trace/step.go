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
		rec.Acceptor, rec.Ballot = f.acceptor(true), f.ballot(keyBallot)
	case VoteFor:
		rec.Acceptor, rec.Ballot, rec.Value = f.acceptor(true), f.ballot(keyBallot), f.value(keyValue)
	case Learn:
		if rec.Acceptor = f.acceptor(false); f.has(keyValue) || !f.has(keyBallot) {
			rec.Value = f.value(keyValue)
		} else {
			rec.Ballot = f.ballot(keyBallot)
		}
	case Propose, Choose, Decide:
		rec.Acceptor, rec.Value = f.acceptor(p.spec == BinaryConsensus), f.value(keyValue)
	case AcceptorState:
		rec.Acceptor, rec.Ballot, rec.State = f.acceptor(true), f.ballotOrNone(keyMaxBal), &State{LastVote: f.lastVote()}
	case WholeState:
		rec.State = f.wholeState()
	case Term:
		rec.Acceptor, rec.Ballot = f.acceptor(true), spec.Nat(f.natural(keyTerm))
	case Append:
		rec.Acceptor, rec.Index, rec.Ballot, rec.Value = f.acceptor(true), f.natural(keyIndex), spec.Nat(f.natural(keyTerm)), f.value(keyValue)
	case Commit:
		rec.Acceptor, rec.Index = f.acceptor(true), f.natural(keyIndex)
	case Snapshot:
		rec.Acceptor, rec.Index, rec.Ballot = f.acceptor(true), f.natural(keyIndex), spec.Nat(f.natural(keyTerm))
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
