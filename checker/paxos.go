package checker

import (
	"cmp"
	"fmt"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// paxos is the machine for VoteProof and Voting, and the one behind Raft. This
// file turns records into moves, and rules.go judges them.
type paxos struct {
	*group
	ledger    *ledger.Group
	unnamed   *ledger.Instance
	outsiders map[string]*ledger.Instance // where acceptors of later epochs promise over all instances
	lens      ledger.Lens
	words     *wording
	proposed  map[proposal]bool
	histories map[string]*history // by instance, if the log is partial

	sample      spec.Ballot // the first ballot seen, whose form all must share
	lastBallot  spec.Ballot
	lastWord    ledger.Bal // for lastBallot
	lowestVoted ledger.Bal
	lastPromise proposal // the instance and ballot of the last promise that named one
	counted     int      // instances
	scratch     move
	activity    activity
}

type proposal struct {
	instance string
	value    spec.Value
	ballot   ledger.Bal
}

// A move is one action in one instance. A record makes one or more.
type move struct {
	*ledger.Instance
	rec    *trace.Record
	at     ledger.Pos
	action trace.Action
	a      int // the acceptor's place, or -1
	b      ledger.Bal
	v      spec.Value

	was    ledger.Bal // maxBal[a] before
	added  bool       // the move added a vote
	before picture    // set only by a change that is no action
	focus  []spec.Vote
	faults []fault
}

func startPaxos(g *group) machine { return newPaxos(g, &paxosWording) }

func newPaxos(g *group, words *wording) *paxos {
	p := &paxos{group: g, words: words, sample: g.FirstBallot, lowestVoted: ledger.Unbounded}
	p.lens.Voting = g.Spec == trace.Voting
	p.ledger = ledger.NewGroup(cmp.Or(g.FirstBallot, spec.Nat(0)))
	p.unnamed = p.ledger.Apart(g.first.Config)
	return p
}

func (p *paxos) step(rec *trace.Record) error {
	if rec.Action == trace.Propose && rec.Instance == "" {
		p.propose(rec)
		return nil
	}
	m, err := p.begin(rec, rec.Action, rec.Instance)
	if err != nil {
		return err
	}
	switch rec.Action {
	case trace.IncreaseMaxBal:
		err = p.aim(m, rec.Ballot, "")
		if err == nil && p.typeOK(m, rec.Ballot) {
			p.promise(m)
			p.lift(m)
		}
	case trace.VoteFor:
		err = p.aim(m, rec.Ballot, rec.Value)
		if err == nil && p.typeOK(m, rec.Ballot) {
			p.vote(m)
		}
	case trace.Learn:
		err = p.aim(m, rec.Ballot, rec.Value)
		if err == nil {
			p.learn(m, rec.Ballot)
		}
	case trace.Propose:
		p.propose(rec)
		m.v = p.value(rec.Value)
	case trace.AcceptorState:
		return p.acceptorState(m)
	case trace.WholeState:
		return p.wholeState(m)
	default:
		return unsupported(rec, p.Spec)
	}
	if err == nil {
		p.end(m)
	}
	return err
}

// begin starts a move of a record's acceptor.
func (p *paxos) begin(rec *trace.Record, action trace.Action, instance string) (*move, error) {
	in, err := p.instance(instance)
	if err != nil {
		return nil, err
	}
	m := &p.scratch
	m.Instance = in
	m.rec = rec
	m.at = p.positions.pack(&rec.Position)
	m.a = in.Place(rec.Acceptor)
	if m.a < 0 && len(p.Membership) > 0 && p.promisesWidely(rec) {
		p.admitOutsider(m)
	}
	m.restart(action)
	p.activity.note(m)
	if p.watch != nil {
		p.tellLifts(m.Instance)
	}
	return m, nil
}

// restart makes m a fresh move in the same place.
func (m *move) restart(action trace.Action) {
	m.action = action
	m.b = ledger.None
	m.v = ""
	m.was = ledger.None
	m.added = false
	if m.a >= 0 {
		m.was = m.MaxBal[m.a]
	}
	if m.faults != nil || m.before != nil {
		m.before = nil
		m.focus = nil
		m.faults = nil
	}
}

// end finishes a move.
func (p *paxos) end(m *move) {
	m.Touch(m.b, m.at)
	if !m.Counted && (m.action != trace.IncreaseMaxBal && m.action != trace.WholeState || m.TopBallot() != ledger.None || !p.isWide(m.Name)) {
		m.Counted = true
		p.counted++
	}
	if p.Partial {
		p.recheckBeliefs(m)
	}
	if m.faults != nil {
		p.report(m)
	}
	if p.watch != nil {
		p.tell(m)
	}
}

// instance returns the one with a name, which is new if need be.
func (p *paxos) instance(name string) (*ledger.Instance, error) {
	if name == "" {
		return p.unnamed, nil
	}
	if in := p.ledger.Find(name); in != nil {
		return in, nil
	}
	n, numbered := ledger.Number(name)
	if !numbered && (p.PromiseScope == trace.OnwardScope || len(p.Membership) > 0) {
		return nil, fmt.Errorf("\"instance\" is %s; promises that reach onward and changes of membership need instances numbered from 0 up", name)
	}
	p.highest = max(p.highest, n, n+1)
	return p.ledger.Create(name, p.epochOf(n).Config), nil
}

// isWide reports whether a promise in an instance covers others too.
func (p *paxos) isWide(instance string) bool {
	return instance == "" || p.PromiseScope == trace.OnwardScope
}

func (p *paxos) promisesWidely(rec *trace.Record) bool {
	votes := rec.State != nil && rec.State.LastVote != nil && !rec.State.LastVote.Ballot.IsNone()
	return p.isWide(rec.Instance) && (rec.Action == trace.IncreaseMaxBal || rec.Action == trace.AcceptorState && !votes)
}

// admitOutsider moves the promise of an acceptor of another epoch to an
// instance where it is a member.
func (p *paxos) admitOutsider(m *move) {
	name := m.rec.Acceptor
	in := p.outsiders[name]
	if in == nil {
		e := p.epochWith(name)
		if e == nil {
			return
		}
		in = p.ledger.Apart(e.Config)
		in.Counted = true // it is no instance of its own
		if p.outsiders == nil {
			p.outsiders = map[string]*ledger.Instance{}
		}
		p.outsiders[name] = in
	}
	m.Instance = in
	m.a = in.Place(name)
}

// lift carries a promise over to the other instances that it covers.
func (p *paxos) lift(m *move) {
	p.promises++
	if !p.isWide(m.rec.Instance) {
		p.lastPromise.instance, p.lastPromise.ballot = m.Name, m.b
		return
	}
	from, _ := ledger.Number(m.rec.Instance)
	p.ledger.Lift(m.Instance, m.a, from, m.b, m.at)
}

// aim gives a move its ballot and value.
func (p *paxos) aim(m *move, b spec.Ballot, v spec.Value) (err error) {
	m.v = p.value(v)
	if b != p.lastBallot { // steps come in runs for one ballot
		p.lastWord, err = p.ballot(b)
		if err != nil {
			b = spec.Ballot{}
		}
		p.lastBallot = b
	}
	m.b = p.lastWord
	return err
}

// ballot returns the word for a ballot, or None for whatever is no ballot.
func (p *paxos) ballot(b spec.Ballot) (ledger.Bal, error) {
	if !b.Valid() || p.NoBallot != "" && p.book.headers[p.name].NoBallot != "" && b.String() == string(p.NoBallot) {
		return ledger.None, nil
	}
	if p.sample.IsNone() {
		p.sample = b
	}
	if b.IsTuple() != p.sample.IsTuple() {
		return ledger.None, fmt.Errorf("the ballot %s cannot be compared with the ballot %s; "+
			"a group's ballots must be all integers or all arrays, and noBallot names what stands for none", b, p.sample)
	}
	return p.ledger.Of(b), nil
}

func (p *paxos) value(v spec.Value) spec.Value {
	if p.ballotsOnly && v != "" {
		return "null"
	}
	return short(v)
}

func (p *paxos) propose(rec *trace.Record) {
	p.proposals++
	if p.RequireProposed {
		if p.proposed == nil {
			p.proposed = map[proposal]bool{}
		}
		p.proposed[proposal{instance: rec.Instance, value: p.value(rec.Value)}] = true
	}
	if rec.Instance == "" && p.watch != nil && p.watch.group == p.name && (p.RequireProposed || p.watch.instance == "") {
		p.watch.see(event{at: rec.Position, action: trace.Propose, acceptor: rec.Acceptor, value: p.value(rec.Value)})
	}
}

func (p *paxos) finish() {
	if p.counted == 0 && p.highest == 0 {
		p.unnamed.Counted, p.counted = true, 1
	}
	p.result.Instances += p.counted
	if !p.RequireChosen && !p.Partial {
		return
	}
	check := func(in *ledger.Instance) {
		if p.Partial && in.Assumed && p.checksTheEnd() {
			p.audit(in)
		}
		if p.RequireChosen && (in.Counted || p.counted == 0) && len(in.Chosen) == 0 && p.checksTheEnd() && !p.assumesChosen(in) {
			p.reportAtEnd(in, cmp.Or(in.Last, p.positions.pack(&p.start)), fault{spec.ConsensusSuccess, p.stall(in)})
		}
	}
	if p.unnamed.Counted {
		check(p.unnamed)
	}
	for in := range p.ledger.All() {
		check(in)
	}
}
