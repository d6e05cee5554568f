package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// This file reads the variable-update lines of the TLA+ trace validation tools
// of Cirstea, Kuppe, Loillier and Merz:
//
//	{"clock":3,"event":"VoteFor","event_args":["a1",1,"x"],
//	 "votes":[{"op":"AddElement","path":["a1"],"args":[[1,"x"]]}]}
//
// Each becomes a whole state of the entries that it touched. There an absent
// variable is unconstrained. Here it is taken from the event where that tells,
// and is otherwise unchanged.

func (p *parser) isUpdate(f *fields) bool {
	for _, k := range p.variables {
		if firstItem(f[k].Value).Get("op").Kind == jsonv.String {
			return true
		}
	}
	return p.spec != Raft && f[keyClock].Given() && p.action(f[keyEvent].Text) != 0
}

func (p *parser) update(line jsonv.Value) error {
	line.Text = strings.Clone(line.Text) // the variables outlive the chunk
	f := form{parser: p, fields: new(*p.picked), action: WholeState}
	if !f.has(keyTime) {
		f.fields[keyTime] = f.fields[keyClock]
	}
	if p.updated == nil {
		p.updated = &variables{}
	}
	change := p.updated.change(f.scope(keyGroup), f.scope(keyInstance))
	for _, k := range p.variables {
		if f.has(k) {
			f.check(k, change.applyAll(k, f.get(k)))
		}
	}
	if f.err != nil {
		return f.err
	}
	event := p.action(f.fields[keyEvent].Text)
	args := slices.Collect(line.Get("event_args").Items())
	if len(change.touched) == 0 {
		return p.event(event, args, &f, change)
	}
	if err := change.complete(event, args); err != nil {
		return fmt.Errorf("the event %s %w", f.fields[keyEvent].Text, err)
	}
	for _, k := range p.variables {
		f.fields[k] = pick.Field{Value: change.value(k)}
	}
	if err := p.step(WholeState, &f); err != nil || event != Learn && (event != Propose || p.spec == BinaryConsensus) {
		return err
	}
	return p.event(event, args, &f, change) // no variable shows it
}

// parameters are the event_args of each action.
var parameters = map[Action][]key{
	IncreaseMaxBal: {keyAcceptor, keyBallot},
	VoteFor:        {keyAcceptor, keyBallot, keyValue},
	Learn:          {keyAcceptor, keyValue},
	Propose:        {keyAcceptor, keyValue},
	Decide:         {keyAcceptor, keyValue},
	Choose:         {keyValue},
}

// event adds the step of a line that updates nothing.
func (p *parser) event(event Action, args []jsonv.Value, f *form, c *change) error {
	keys := parameters[event]
	if len(args) == 1 && (event == Learn || event == Propose) {
		keys = keys[1:]
	}
	if event == 0 || len(args) != len(keys) {
		return fmt.Errorf("the event %s updates no variable, so its \"event_args\" must be %v", f.fields[keyEvent].Text, keys)
	}
	for i, k := range keys {
		f.fields[k] = pick.Field{Value: args[i]}
	}
	if err := c.complete(event, args); err != nil {
		return fmt.Errorf("the event %s %w", f.fields[keyEvent].Text, err)
	}
	return p.step(event, f)
}

// complete takes from the event what the updates left out, and checks that
// the two agree on the rest.
func (c *change) complete(event Action, args []jsonv.Value) error {
	if event != VoteFor && event != IncreaseMaxBal {
		return nil
	}
	if len(args) < len(parameters[event]) {
		if event != VoteFor || c.added == nil {
			return nil
		}
		args = c.added
	}
	acceptor := args[0].Text
	if event == VoteFor {
		vote := jsonv.ArrayOf(args[1], args[2])
		if c.touched[keyVotes] == nil {
			if err := c.apply(keyVotes, acceptor, "AddElement", []jsonv.Value{vote}); err != nil {
				return err
			}
		}
		if !slices.Contains(elements(c.get(keyVotes, acceptor)), conditionText(vote)) {
			return fmt.Errorf("has %s vote %s, but the updates of votes do not; correct the instrumentation", acceptor, vote)
		}
	}
	if c.touched[keyMaxBal] == nil && !c.repeats {
		c.set(keyMaxBal, acceptor, args[1])
	}
	if got := c.get(keyMaxBal, acceptor); event == IncreaseMaxBal && conditionText(got) != conditionText(args[1]) {
		return fmt.Errorf("has %s promise %s, but the updates make its maxBal %s; correct the instrumentation", acceptor, args[1], cmp.Or(got.Text, "-1"))
	}
	return nil
}
