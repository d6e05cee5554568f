package trace

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// record makes what it can of the JSON object whose fields have been picked.
func (p *parser) record(object string) error {
	if p.Settings.Map != nil {
		if fit, err := p.applyMap(object); fit {
			return err
		}
	}
	f := p.picked
	if f[keyAction].Twice {
		return fmt.Errorf("%q %w", keyAction, errTwice)
	}
	action := p.action(f[keyAction].Text)
	switch {
	case action != 0 && !p.isLabelledState(f):
		return p.step(action, &form{parser: p, fields: f})
	case action == 0 && p.isUpdate(f):
		return p.update(jsonv.Of(object))
	case p.stateAction(f) != 0:
		return p.step(p.stateAction(f), &form{parser: p, fields: f})
	case isHeader(f):
		return p.header(jsonv.Of(object))
	case f[keyLog].Twice:
		return fmt.Errorf("%q %w", keyLog, errTwice)
	case f[keyLog].Kind == jsonv.BadString:
		return fmt.Errorf("%q %w", keyLog, jsonv.ErrBadString)
	case f[keyLog].Kind == jsonv.String:
		if w, ok := unwrapDocker(jsonv.Of(object)); ok {
			return p.wrapped(w)
		}
	}
	if p.Settings.Map == nil && looksLikeStep(f, object) {
		p.add(warning).Acceptor = "this line and any like it were skipped: it has the fields of a step, but no known action beside them"
	}
	p.skip(object, cmp.Or(f[keyAction].Text, f[keyEvent].Text, f[keyMsg].Text, f[keyMessage].Text))
	return nil
}

// isLabelledState reports whether a record names an action only to say what
// led to the whole state that it holds.
func (p *parser) isLabelledState(f *fields) bool {
	return f[keyBallot].Kind == jsonv.Absent && f[keyValue].Kind == jsonv.Absent && p.stateAction(f) == WholeState
}

// looksLikeStep is true of a vote under an unknown action, a promise under
// none, and a record inside a field. A request or a refusal under its own name
// is none of those.
func looksLikeStep(f *fields, object string) bool {
	if !f[keyAcceptor].Given() {
		return strings.Contains(object, "cceptor") && looksBroken(object)
	}
	named := f[keyAction].Kind == jsonv.String && f[keyAction].Text != "" || f[keyMsg].Given()
	return f[keyBallot].Given() && (f[keyValue].Given() || !named)
}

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
	return f.err
}
