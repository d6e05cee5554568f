package checker

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// mostMoments is the longest story that is told in full.
const mostMoments = 400

// A narrator makes a story of the events of one pass.
type narrator struct {
	*pass
	story    *Story
	keep     *excerpt // nil keeps the first mostMoments
	climax   int      // the number of the first illegal step, from 1
	omitted  int
	choices  int
	glimpses []glimpse
	fates    map[spec.Ballot]string
	open     []spec.Ballot // the ballots told of that have no fate yet
}

// An excerpt says which steps of a long story to keep.
type excerpt struct {
	from, to int
	evidence []trace.Position
}

func (r *run) narrate(ctx context.Context, focus Focus, keep *excerpt) (*narrator, error) {
	var n *narrator
	p, err := r.check(ctx, func(p *pass) {
		n = &narrator{pass: p, keep: keep, fates: map[spec.Ballot]string{}}
		n.story = &Story{Files: r.files(), Instance: focus.Instance, Group: focus.Group, At: focus.At}
		p.follow(focus, n.see)
	})
	if err != nil {
		return nil, err
	}
	s, g := n.story, p.groups[focus.Group]
	s.Violations = p.result.Violations
	s.Warnings = slices.DeleteFunc(p.result.Warnings, func(w string) bool { return w == noVotesWarning })
	if g == nil || !g.machine.conclude(s) && len(s.Violations) == 0 {
		return nil, focus.absent()
	}
	s.Spec = g.Spec
	s.Outcome = g.machine.harm(focus.Instance)
	if s.Outcome == nil {
		s.Outcome = p.harmless()
	}
	if focus.At.Line > 0 && !p.cut && p.at.File == focus.At.File && p.at.Line < focus.At.Line {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the last step is at %s, before line %d", p.at, focus.At.Line))
	}
	n.markUp()
	n.tabulate()
	return n, nil
}

// excerpt picks from a story that has proved too long.
func (n *narrator) excerpt() *excerpt {
	const before, after = 200, 100
	centre := n.story.Steps
	if n.story.At.Line == 0 {
		centre = cmp.Or(n.climax, centre)
	}
	keep := &excerpt{from: centre - before, to: centre + after}
	if len(n.story.Violations) > 0 {
		for _, e := range slices.Concat(n.story.Violations[0].Evidence, n.story.Outcome.Evidence) {
			keep.evidence = append(keep.evidence, e.Position)
		}
	}
	return keep
}

func (n *narrator) keeps(e event) bool {
	const opening, mostChoices = 20, 4
	number := n.story.Steps
	if n.keep == nil {
		return number <= mostMoments
	}
	if e.chose {
		n.choices++
	}
	return number <= opening || n.keep.from < number && number <= n.keep.to ||
		e.chose && n.choices <= mostChoices || slices.Contains(n.keep.evidence, e.at)
}

func (n *narrator) see(e event) {
	n.story.Steps++
	if n.climax == 0 && len(n.result.Violations) > 0 {
		n.climax = n.story.Steps
	}
	if e.in != nil && n.glimpses == nil {
		n.glimpses = make([]glimpse, len(e.in.Members))
	}
	if !n.keeps(e) {
		n.omitted++
		n.follow(e)
		return
	}
	m := Moment{
		Position: e.at, Omitted: n.omitted, Action: e.action, Acceptor: e.acceptor, Ballot: e.ballot,
		Value: show(e.value), Message: e.text, State: e.state, Chose: e.chose,
	}
	n.omitted = 0
	if p := n.paxos(); p != nil {
		m.Message = p.nodeName(e.acceptor, e.action) + " " + p.did(e.action, e.ballot, e.value)
		if e.value != "" {
			m.Value = p.show(e.value)
		}
		if e.lifted && p.Spec != trace.Raft {
			m.Message += ", over many instances"
		}
	}
	if e.in != nil {
		before := pictureOf(e.in.Members, n.glimpses)
		n.follow(e)
		m.State = compare(before, pictureOf(e.in.Members, n.glimpses))
		n.settle(e, m.Omitted > 0)
	}
	n.story.Moments = append(n.story.Moments, m)
}

// paxos returns the machine of the story if it has ballots, or else nil.
func (n *narrator) paxos() *paxos { return paxosOf(n.groups[n.story.Group]) }

func paxosOf(g *group) *paxos {
	switch m := g.machine.(type) {
	case *paxos:
		return m
	case *raft:
		return m.paxos
	}
	return nil
}

// follow keeps the glimpses up to date. The ledger will not do for that, since
// it takes in several lifts at once.
func (n *narrator) follow(e event) {
	if e.jumped {
		n.glimpses = glimpses(e.in, nil)
	}
	if !e.changed || e.jumped {
		return
	}
	g := &n.glimpses[e.a]
	g.maxBal = e.ballot
	if e.action == trace.VoteFor {
		g.maxBal = e.in.Ballot(e.in.MaxBal[e.a])
		if len(g.votes) >= mostVotes {
			g.votes = slices.Delete(g.votes, 0, 1)
			g.omitted = g.omitted + 1
		}
		g.votes = append(g.votes, spec.Vote{Ballot: e.ballot, Value: e.value})
		slices.SortFunc(g.votes, compareVotes)
	}
}

// settle notes the ballots that an event has chosen or killed. After a gap
// there is no telling which step did it.
func (n *narrator) settle(e event, afterGap bool) {
	_, known := n.fates[e.ballot]
	if e.ballot.Valid() && e.action != trace.Learn && (!known || e.chose) && !slices.Contains(n.open, e.ballot) {
		n.fates[e.ballot], n.open = "", append(n.open, e.ballot)
	}
	n.open = slices.DeleteFunc(n.open, func(b spec.Ballot) bool {
		fate := n.fate(e.in, e.in.Of(b))
		if fate != "" && (!afterGap && !e.lifted || e.chose && b == e.ballot) {
			fate += " at " + n.place(e.at)
		}
		n.fates[b] = fate
		return fate != ""
	})
}

func (n *narrator) fate(in *ledger.Instance, b ledger.Bal) string {
	if v := in.ChosenIn(b); v != "" {
		return n.paxos().show(v) + " chosen"
	}
	if in.Dead(b) {
		return "died"
	}
	return ""
}

// markUp ties the moments to the violations.
func (n *narrator) markUp() {
	s := n.story
	for i := range s.Moments {
		m := &s.Moments[i]
		for _, v := range s.Violations {
			if v.Position == m.Position && v.Step > 0 {
				m.Violation = v
			}
		}
		m.Evidence = len(s.Violations) > 0 && slices.ContainsFunc(s.Violations[0].Evidence, func(e Evidence) bool { return e.Position == m.Position })
	}
}

// tabulate sorts the moments into rounds.
func (n *narrator) tabulate() {
	p := n.paxos()
	if p == nil {
		return
	}
	s, rounds := n.story, map[spec.Ballot]*Round{}
	for i := range s.Moments {
		m := &s.Moments[i]
		changed := slices.ContainsFunc(m.State, func(v Variable) bool { return v.Changed })
		if !changed || !m.Ballot.Valid() || m.Action == trace.Learn {
			continue
		}
		if rounds[m.Ballot] == nil {
			in := p.find(s.Instance)
			rounds[m.Ballot] = &Round{Ballot: m.Ballot, Fate: cmp.Or(n.fates[m.Ballot], n.fate(in, in.Of(m.Ballot)), "open")}
		}
		rounds[m.Ballot].Steps = append(rounds[m.Ballot].Steps, m)
	}
	for _, r := range rounds {
		s.Rounds = append(s.Rounds, *r)
	}
	slices.SortFunc(s.Rounds, func(x, y Round) int { return x.Ballot.Compare(y.Ballot) })
}
