package paxos

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file checks that the assumptions about a partial log were true in time.
//
// A step may count on an acceptor whose maxBal is not known yet. That acceptor's
// first promise can then show that it was too low, and its second can hide that
// again. So the steps of an instance are kept, and replayed at the end with each
// acceptor starting where its log does.

// A history is the steps of one instance. It begins when the first maxBal there
// becomes exact, so an instance that has only promises over all instances has none.
type history struct {
	steps   []pastStep
	members []pastMember
}

type pastMember struct {
	start   ledger.Bal // its first exact maxBal
	startAt ledger.Pos
	maxBal  ledger.Bal // as of the last step kept
}

// A pastStep is a promise, a vote or a learn.
type pastStep struct {
	ledger.Vote
	action trace.Action
	a      int8 // the member in whose own order it comes, or -1
	// old is set on a vote that may have been cast before the log began, and
	// repeated on one that must have been.
	old, repeated bool
}

// rememberStart keeps the first exact maxBal of member a.
func (p *Machine) rememberStart(m *Move, a int, maxBal ledger.Bal) {
	if m.Name == "" && m.Instance != p.Unnamed { // it only holds the promises of an outsider
		return
	}
	h := p.histories[m.Name]
	if h == nil {
		if p.histories == nil {
			p.histories = map[string]*history{}
		}
		h = p.beginHistory(m.Instance)
		p.histories[m.Name] = h
	}
	h.catchUp(m.Instance)
	start := ledger.Vote{Ballot: maxBal, At: m.at}
	h.members[a] = pastMember{start: maxBal, startAt: m.at, maxBal: maxBal}
	h.steps = append(h.steps, pastStep{Vote: start, action: trace.IncreaseMaxBal, a: int8(a)})
}

// beginHistory recovers the steps so far from the ledger.
func (p *Machine) beginHistory(in *ledger.Instance) *history {
	h := &history{members: make([]pastMember, len(in.Members))}
	for a := range in.Members {
		for vote := range in.Votes(a) {
			h.steps = append(h.steps, pastStep{Vote: vote, action: trace.VoteFor, a: int8(a), old: true})
		}
	}
	for _, l := range in.Learned {
		learn := ledger.Vote{Ballot: l.Ballot, Value: l.Value, At: l.At}
		h.steps = append(h.steps, pastStep{Vote: learn, action: trace.Learn, a: int8(in.Place(l.Node))})
	}
	slices.SortStableFunc(h.steps, func(x, y pastStep) int { return cmp.Compare(x.At, y.At) })
	return h
}

// catchUp keeps a promise for each exact maxBal that has risen since the last step.
func (h *history) catchUp(in *ledger.Instance) {
	for a := range in.Known.All() {
		if member := &h.members[a]; in.Less(member.maxBal, in.MaxBal[a]) {
			member.maxBal = in.MaxBal[a]
			promise := ledger.Vote{Ballot: in.MaxBal[a], At: in.SetAt[a]}
			h.steps = append(h.steps, pastStep{Vote: promise, action: trace.IncreaseMaxBal, a: int8(a)})
		}
	}
}

// rememberVote keeps a vote that is about to be added.
func (p *Machine) rememberVote(m *Move, a int, vote ledger.Vote) {
	h := p.histories[m.Name]
	if h == nil {
		return
	}
	h.catchUp(m.Instance)
	step := pastStep{Vote: vote, action: trace.VoteFor, a: int8(a)}
	step.old = m.MayHaveVoted(vote.Ballot).Has(a)
	step.repeated = step.old && m.Known.Has(a) && m.Less(vote.Ballot, m.MaxBal[a])
	h.steps = append(h.steps, step)
	h.members[a].maxBal = m.Max(h.members[a].maxBal, vote.Ballot)
}

func (p *Machine) rememberLearn(m *Move) {
	h := p.histories[m.Name]
	if h == nil {
		return
	}
	h.catchUp(m.Instance)
	h.steps = append(h.steps, pastStep{Vote: ledger.Vote{Ballot: m.Bal, Value: m.Value, At: m.at}, action: trace.Learn, a: int8(m.Member)})
}

// replay reports a step that could not be taken in time, whatever was not logged.
func (p *Machine) replay(in *ledger.Instance) {
	h := p.histories[in.Name]
	if h == nil {
		return
	}
	h.catchUp(in)
	past := p.Ledger.Apart(in.Config)
	past.Name, past.Learned = in.Name, in.Learned
	past.PinLike(in)
	for a := range in.Known.All() {
		past.SetMaxBal(a, h.members[a].start, h.members[a].startAt)
	}
	for _, step := range h.steps {
		if step.old {
			past.AddVote(int(step.a), step.Vote)
		}
	}

	queues, believed := p.queuesOf(h), in.BelievedValue()
	for progress := true; progress; {
		progress = false
		for i := range queues {
			for len(queues[i]) > 0 && p.couldTake(past, queues[i][0], believed) {
				queues[i][0].applyTo(past)
				queues[i], progress = queues[i][1:], true
			}
		}
	}

	// A learn may only be waiting for a vote, so votes are blamed first.
	for _, action := range []trace.Action{trace.VoteFor, trace.Learn} {
		i := slices.IndexFunc(queues, func(queue []pastStep) bool { return len(queue) > 0 && queue[0].action == action })
		if i < 0 {
			continue
		}
		if step := queues[i][0]; action == trace.VoteFor {
			p.reportUnsafeVote(past, int(step.a), step.Vote)
		} else {
			p.reportFalseLearn(past, step.Vote)
		}
		return
	}
}

// queuesOf splits a history into the sequences whose order is trusted. A repeated
// vote goes before its acceptor's first exact maxBal, by when it had been cast.
func (p *Machine) queuesOf(h *history) [][]pastStep {
	repeats := make([][]pastStep, len(h.members))
	for _, step := range h.steps {
		if step.repeated {
			repeats[step.a] = append(repeats[step.a], step)
		}
	}
	queues := make([][]pastStep, len(h.members))
	for _, step := range h.steps {
		if p.Reordered && step.action == trace.Learn && !p.isInAcceptorLog(h, step) {
			continue
		}
		queue := &queues[0]
		if p.Reordered {
			queue = &queues[step.a]
		}
		if step.action == trace.IncreaseMaxBal {
			*queue = append(*queue, repeats[step.a]...)
			repeats[step.a] = nil
		}
		if !step.repeated {
			*queue = append(*queue, step)
		}
	}
	return queues
}

// isInAcceptorLog reports whether a learn is in the file that has its node's
// first exact maxBal. Only then is it known to be in order with that node's votes.
func (p *Machine) isInAcceptorLog(h *history, learn pastStep) bool {
	if learn.a < 0 || h.members[learn.a].startAt == 0 {
		return false
	}
	return p.Positions.Unpack(learn.At).File == p.Positions.Unpack(h.members[learn.a].startAt).File
}

// couldTake reports whether a step is legal in the best case, or is not checked.
// A learn by ballot has to be of the believed value, if there is one.
func (p *Machine) couldTake(past *ledger.Instance, step pastStep, believed spec.Value) bool {
	m := &Move{Instance: past, Bal: step.Ballot, Value: step.Value}
	switch step.action {
	case trace.VoteFor:
		return p.hasSafety(m)
	case trace.Learn:
		if !p.Opts.Enforces(result.Refinement, spec.LearnChosen) {
			return true
		}
		if step.Value == "" {
			return past.MayBeChosenIn(step.Ballot, believed)
		}
		return past.MayBeChosen(step.Value)
	}
	return true
}

func (step pastStep) applyTo(past *ledger.Instance) {
	if step.action == trace.Learn {
		return
	}
	a := int(step.a)
	if step.action == trace.VoteFor && !step.old {
		past.AddVote(a, step.Vote)
	}
	past.SetMaxBal(a, past.Max(past.MaxBal[a], step.Ballot), step.At)
}
