package checker

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file picks the settings whose absence could explain a fault.

// overruledHeader tells of an acceptor that a header names and a flag does not.
func (p *paxos) overruledHeader(m *move, f fault) []string {
	named := slices.Contains(p.book.headers[p.name].Acceptors, cmp.Or(f.node, m.rec.Acceptor))
	if f.cause != undeclaredAcceptor || p.book.given.Acceptors == nil || !named {
		return nil
	}
	return []string{"A header names it, but --acceptors or the config file overrules the header."}
}

func (p *paxos) suggestions(m *move, f fault) (all []suggestion) {
	if len(p.result.Violations) > 0 { // only the first violation gets trials
		return nil
	}
	for _, suggest := range []func(*move, fault) *suggestion{
		p.suggestVoteProof, p.suggestBootstrap, p.suggestOnward, p.suggestFirstBallot, p.suggestFlexible, p.suggestPartial,
	} {
		if s := suggest(m, f); s != nil {
			all = append(all, *s)
		}
	}
	return all
}

func (p *paxos) suggestVoteProof(_ *move, f fault) *suggestion {
	if f.cause != firstBallotUnpromised && f.cause != notShown {
		return nil
	}
	return &suggestion{
		settings: trace.Settings{Spec: trace.VoteProof},
		flags:    "--spec voteproof",
		assumes:  "the system is not meant to keep to the stricter rule of Voting",
	}
}

func (p *paxos) suggestBootstrap(m *move, f fault) *suggestion {
	inFirstTerm := f.cause == fewPromises && m.Ballot(m.b) == spec.Nat(1)
	if p.Spec != trace.Raft || p.Bootstrap > 0 || !inFirstTerm && f.cause != unknownSnapshot {
		return nil
	}
	const mostPreloaded = 16 // each costs a trial
	s := &suggestion{
		assumes: "the entries up to that index were preloaded, and no leader wrote them",
		confirm: func(_ *suggestion, t *trial) bool { return t.clean() && t.result.Chosen > 0 },
	}
	preload := func(s *suggestion, index uint64) {
		s.settings.Bootstrap = index
		s.flags = fmt.Sprint("--bootstrap ", index)
	}
	preload(s, m.rec.Index)
	s.widen = func(s *suggestion, t *trial) bool {
		next := s.settings.Bootstrap + 1
		failsAtNext := t.failure != nil && t.failure.Instance == fmt.Sprint(next) && t.failure.Rules[0] == spec.VoteForSafeAt
		if !inFirstTerm || !failsAtNext || next > mostPreloaded {
			return false
		}
		preload(s, next)
		return true
	}
	return s
}

func (p *paxos) suggestOnward(m *move, f fault) *suggestion {
	if f.cause != fewPromises || p.lastPromise.ballot != m.b || !isBelow(p.lastPromise.instance, m.Name) {
		return nil
	}
	return &suggestion{
		settings: trace.Settings{PromiseScope: trace.OnwardScope},
		flags:    "--promise-scope onward",
		sign:     fmt.Sprintf("Ballot %s was promised in instance %s.", m.Ballot(m.b), p.lastPromise.instance),
		assumes:  "a promise covers the instances above it too",
	}
}

// isBelow reports whether two instances are numbered, the first below the second.
func isBelow(x, y string) bool {
	m, okX := ledger.Number(x)
	n, okY := ledger.Number(y)
	return okX && okY && m < n
}

func (p *paxos) suggestFirstBallot(m *move, f fault) *suggestion {
	othersPromised := f.who&^ledger.Only(max(m.a, 0)) != 0 || len(f.facts) > f.who.Len()
	isFirstVote := m.b == p.lowestVoted && !isBelow("1", m.Name)
	if f.cause != fewPromises || p.Spec != trace.VoteProof || !p.FirstBallot.IsNone() || othersPromised || !isFirstVote {
		return nil
	}
	ballot := m.Ballot(m.b)
	return &suggestion{
		settings:    trace.Settings{FirstBallot: ballot},
		flags:       "--first-ballot " + shellWord(ballot.String()),
		assumes:     "no lower ballot exists, so that the first leader may skip phase 1",
		excusesGaps: true,
		confirm:     func(_ *suggestion, t *trial) bool { return t.clean() },
	}
}

// suggestFlexible offers quorums of other sizes. A quorum that is too small in
// one phase is safe only if the other phase makes up for it, so the whole run
// has to show the larger quorums at work.
func (p *paxos) suggestFlexible(m *move, f fault) *suggestion {
	usesMajorities := p.Quorums == nil && p.Phase1 == nil && p.Phase2 == nil && len(p.Membership) == 0
	if !usesMajorities || p.Spec == trace.Raft || f.cause != fewPromises && f.cause != learnedEarly || f.who == 0 {
		return nil
	}
	small := f.who.Len()
	phase1, phase2 := small, len(m.Members)-small+1
	if f.cause == learnedEarly {
		phase1, phase2 = phase2, phase1
	}
	leastChosen := 1
	if small == 1 { // one acceptor that acts alone is far more often a bug than a design
		leastChosen = 10
	}
	return &suggestion{
		settings:    trace.Settings{Phase1: &spec.Quorums{Size: phase1}, Phase2: &spec.Quorums{Size: phase2}},
		flags:       fmt.Sprintf("--phase1 %d --phase2 %d", phase1, phase2),
		assumes:     fmt.Sprintf("the system always waits for %d %s and %d %s", phase1, plural(phase1, "promise"), phase2, plural(phase2, "vote")),
		excusesGaps: true,
		confirm: func(_ *suggestion, t *trial) bool {
			return t.clean() && t.result.Chosen >= leastChosen && len(t.starts) >= max(phase1, phase2)
		},
	}
}

// suggestPartial offers to assume what the log lacks. That would excuse many a
// true bug, so the log must show a gap where the missing steps could lie: a node
// with no step, or nodes whose logs begin after them.
func (p *paxos) suggestPartial(m *move, f fault) *suggestion {
	gap := missingSteps{config: m.Config, instance: m.Name, have: f.who, inferred: p.inferred}
	switch {
	case p.Partial || p.Spec != trace.VoteProof:
		return nil
	case f.cause == fewPromises:
		gap.ballot = m.Ballot(m.b)
		gap.quorums = &m.Phase1
	case f.cause == learnedEarly || f.cause == learnedUnvoted:
		gap.ballot = m.Ballot(f.ballot)
		gap.quorums = &m.Phase2
		gap.votes = true
	case f.cause == severalMoved || f.cause == severalActions:
		gap.firstState = p.result.Steps == 1
	case f.cause != mayBeChosen && f.cause != notProposed && f.rule != spec.ConsensusSuccess:
		return nil
	}
	return &suggestion{
		settings:    trace.Settings{Partial: true},
		flags:       "--partial",
		assumes:     "the missing steps took place and were not logged here",
		excusesGaps: true,
		confirm:     gap.confirm,
	}
}

// missingSteps are the promises or votes that a failed step lacked.
type missingSteps struct {
	config     *ledger.Config
	quorums    *ledger.Quorums // nil if they cannot be counted
	have       ledger.Set
	votes      bool // and not promises
	instance   string
	ballot     spec.Ballot // none if no vote tells it
	inferred   bool        // the members are those that have steps
	firstState bool        // the failed step is the first state of the log
}

func (g missingSteps) confirm(s *suggestion, t *trial) bool {
	var silent, late ledger.Set
	for a, name := range g.config.Members {
		if start := t.starts[name]; start == nil {
			silent |= ledger.Only(a)
		} else if g.mayPrecede(start) {
			late |= ledger.Only(a)
		}
	}
	_, wholeStates := t.starts[""]
	members := len(g.config.Members)
	switch {
	case g.firstState:
		s.sign = "The first state is not Init, so the log may start mid-run."
	case wholeStates, t.isShortClusterLog() && t.beginsAsARunDoes():
		return false
	case silent != 0 && !t.isShortClusterLog() && (g.quorums == nil || g.quorums.In(g.have|silent)):
		s.sign = "The log has no promise or vote of " + list(g.config.Names(silent)) + "."
	case g.quorums != nil && g.quorums.In(g.have|silent|late):
		s.sign = "The log may start mid-run, after the steps that this one lacked."
	case g.inferred && members%2 == 0:
		s.sign = fmt.Sprintf("Only %d acceptors have steps, so the log may lack one.", members)
	default:
		return false
	}
	return true
}

// mayPrecede reports whether a node's log can have begun after its missing step.
func (g missingSteps) mayPrecede(start *logStart) bool {
	if start.step.Ballot.Less(g.ballot) {
		return false
	}
	if !g.votes {
		return true
	}
	if start.step.Action == trace.IncreaseMaxBal && start.step.Ballot == g.ballot {
		return false // its vote would have come after this promise
	}
	return !start.hasVoted || start.instance != g.instance && !isBelow(start.instance, g.instance)
}

// isShortClusterLog reports whether the run is one short log of several nodes.
// A node that has no step there may just not have had its turn.
func (t *trial) isShortClusterLog() bool {
	const short = 20
	return len(t.result.Files) == 1 && len(t.starts) > 1 && t.result.Steps <= short
}

// beginsAsARunDoes reports whether the first step of a lone log is in ballot 0,
// or promises ballot 1.
func (t *trial) beginsAsARunDoes() bool {
	first := slices.MinFunc(slices.Collect(maps.Values(t.starts)), func(x, y *logStart) int {
		return cmp.Compare(x.step.Position.Line, y.step.Position.Line)
	})
	ballot, numbered := first.step.Ballot.Nat()
	return numbered && (ballot == 0 || ballot == 1 && first.step.Action == trace.IncreaseMaxBal)
}
