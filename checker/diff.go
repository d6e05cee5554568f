package checker

import (
	"fmt"
	"slices"
	"strings"

	"github.com/google/go-cmp/cmp"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
)

// A picture is an instance's variables as they are shown.
type picture []cell

type cell struct {
	Name, Acceptor string
	Term           Term
}

// compare lines up two pictures of the same variables.
func compare(before, after picture) []Variable {
	variables := make([]Variable, len(after))
	for i, c := range after {
		variables[i] = Variable{Name: c.Name, Acceptor: c.Acceptor, Before: before[i].Term, After: c.Term}
	}
	terms := func(p picture) map[int]string {
		byPlace := make(map[int]string, len(p))
		for i, c := range p {
			byPlace[i] = c.Term.JSON
		}
		return byPlace
	}
	cmp.Equal(terms(before), terms(after), cmp.Reporter(&changeMarker{variables: variables}))
	return variables
}

// A changeMarker is the cmp.Reporter that marks the variables that differ.
type changeMarker struct {
	variables []Variable
	place     int
}

func (c *changeMarker) PushStep(step cmp.PathStep) {
	if index, ok := step.(cmp.MapIndex); ok {
		c.place = int(index.Key().Int())
	}
}

func (c *changeMarker) Report(result cmp.Result) {
	if !result.Equal() {
		c.variables[c.place].Changed = true
	}
}

func (c *changeMarker) PopStep() {}

// mostVotes is how many of an acceptor's latest votes are shown.
const mostVotes = 4

// A glimpse is one acceptor's variables, less its older votes.
type glimpse struct {
	maxBal  spec.Ballot
	votes   []spec.Vote // ascending
	omitted int
}

func pictureOf(members []string, glimpses []glimpse) picture {
	p := make(picture, 2*len(members))
	for a, g := range glimpses {
		p[a] = cell{"votes", members[a], g.votesTerm()}
		p[len(members)+a] = cell{"maxBal", members[a], ballotTerm(g.maxBal)}
	}
	return p
}

func ballotTerm(b spec.Ballot) Term { return Term{Text: b.String(), JSON: b.String()} }

func (g glimpse) votesTerm() Term {
	var text, json []string
	if g.omitted > 0 {
		text = append(text, fmt.Sprintf("…%d more", g.omitted))
	}
	for _, vote := range g.votes {
		text = append(text, "<<"+vote.Ballot.String()+", "+show(vote.Value)+">>")
		json = append(json, "["+vote.Ballot.String()+","+showJSON(vote.Value)+"]")
	}
	return Term{Text: "{" + strings.Join(text, ", ") + "}", JSON: "[" + strings.Join(json, ",") + "]", Omitted: g.omitted}
}

func setTerm(values []spec.Value) Term {
	const most = 8
	var text, json []string
	for _, v := range values[:min(len(values), most)] {
		text = append(text, show(v))
		json = append(json, showJSON(v))
	}
	omitted := len(values) - len(text)
	if omitted > 0 {
		text = append(text, fmt.Sprintf("…%d more", omitted))
	}
	return Term{Text: "{" + strings.Join(text, ", ") + "}", JSON: "[" + strings.Join(json, ",") + "]", Omitted: omitted, elements: json}
}

// glimpses returns each member's latest votes, and those of focus that it cast.
func glimpses(in *ledger.Instance, focus []spec.Vote) []glimpse {
	all := make([]glimpse, len(in.Members))
	for a := range all {
		g := &all[a]
		for vote := range in.Votes(a) {
			g.votes = append(g.votes, spec.Vote{Ballot: in.Ballot(vote.Ballot), Value: vote.Value})
			if len(g.votes) == mostVotes {
				break
			}
		}
		for _, vote := range focus {
			if voters, _ := in.Tally(in.Of(vote.Ballot), vote.Value); voters.Has(a) && !slices.Contains(g.votes, vote) {
				g.votes = append(g.votes, vote)
			}
		}
		slices.SortFunc(g.votes, compareVotes)
		g.maxBal = in.Ballot(in.MaxBal[a])
		g.omitted = in.VoteCount(a) - len(g.votes)
	}
	return all
}

func compareVotes(x, y spec.Vote) int {
	if order := x.Ballot.Compare(y.Ballot); order != 0 {
		return order
	}
	return strings.Compare(string(x.Value), string(y.Value))
}

func (m *move) picture(focus []spec.Vote) picture {
	return pictureOf(m.Members, glimpses(m.Instance, focus))
}

// diff returns the variables around a move that has been applied.
func (p *paxos) diff(m *move) []Variable {
	if m.before != nil {
		return compare(m.before, m.picture(m.focus))
	}
	var focus []spec.Vote
	if m.added {
		focus = []spec.Vote{{Ballot: m.Ballot(m.b), Value: m.v}}
	}
	after := glimpses(m.Instance, focus)
	before := slices.Clone(after)
	if m.a >= 0 {
		before[m.a].maxBal = m.Ballot(m.was)
		before[m.a].votes = slices.DeleteFunc(slices.Clone(after[m.a].votes), func(v spec.Vote) bool { return slices.Contains(focus, v) })
	}
	for _, f := range m.faults {
		if f.cause == voteVanished && m.a >= 0 { // the ledger keeps the vote, but the acceptor did not
			lost := spec.Vote{Ballot: m.Ballot(f.ballot), Value: f.value}
			after[m.a].votes = slices.DeleteFunc(after[m.a].votes, func(v spec.Vote) bool { return v == lost })
		}
	}
	return compare(pictureOf(m.Members, before), pictureOf(m.Members, after))
}
