package system

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// stuttering is the action that changes nothing.
const stuttering = "Stuttering"

// A Line is a [spec.Step] with its names looked up and its JSON parsed.
type Line struct {
	// Mark stands for the line in [Node.LastChange]. It is 0 for a step that was not logged.
	Mark   uint64
	Action *Action // nil if it names none
	// Previous is the mark of the line before it on its Node, or 0 if there is none.
	Node     string
	Previous uint64
	// IsState is set if the line could describe the initial state, and NamesInit if
	// it says that it does.
	IsState, NamesInit bool

	mayStutter bool
	isWhole    bool         // it gives all variables whole
	search     *eval.Search // nil if it can only stutter
	query      eval.Query
	updates    []update
	final      *Rule // of a line of System.Final
}

type update struct {
	variable int
	*pattern.Updates
}

// reading is what a System keeps from one line for the next.
type reading struct {
	whole, partial map[spec.Value]*pattern.Pattern // recent values
	actions        recent[Action]
	arguments      recent[pattern.Pattern]
	bindings       map[binding]*eval.Search
	conditions     map[conditionKey]*eval.Condition
}

// A binding is an action with some of the variables that \E binds within it.
type binding struct {
	action    *Action
	positions string // among its arguments, as varints
}

func newReading() reading {
	return reading{
		whole:      map[spec.Value]*pattern.Pattern{},
		partial:    map[spec.Value]*pattern.Pattern{},
		bindings:   map[binding]*eval.Search{},
		conditions: map[conditionKey]*eval.Condition{},
	}
}

// Read makes a line of a step.
func (s *System) Read(step *spec.Step, mark uint64) (*Line, error) {
	l := s.spareLines.Take()
	args := l.query.Args[:0]
	*l = Line{} // and then field by field, which saves a copy
	l.Mark = mark
	l.Action = s.actionNamed(step.Action)
	l.search = s.Any.search
	l.query.Args = args
	l.mayStutter = l.Action == nil
	switch {
	case l.Action != nil:
		l.search = l.Action.search
		if err := s.readArguments(l, step); err != nil {
			return nil, err
		}
	case step.Action == "" && len(step.Args)+len(step.NamedArgs) > 0:
		return nil, errors.New("the line has arguments, but names no action")
	case step.Action == "":
		l.IsState = !step.IsUpdate && len(step.Updates) == 0
	case step.Action == stuttering:
		l.search = nil
	case step.Action == s.Behaviour.InitName || step.Action == "Init":
		l.IsState, l.NamesInit = true, true
	default:
		return s.Through(step.Action)
	}
	if step.Where != nil {
		if err := s.readCondition(l, step.Where); err != nil {
			return nil, err
		}
	}
	if len(step.Whole)+len(step.Partial)+len(step.Updates) == 0 {
		return l, nil
	}
	return l, s.readVariables(l, step)
}

// actionNamed returns nil if there is no such action.
func (s *System) actionNamed(name string) *Action {
	slot := s.reading.actions.slotFor(name)
	if slot.value == nil || slot.key != name {
		*slot = answer[Action]{name, s.actions[name]}
	}
	return slot.value
}

// parseArgument is parse for an argument, most of which are short and repeat.
func (s *System) parseArgument(json spec.Value) (*pattern.Pattern, error) {
	const longest = 32
	slot := s.reading.arguments.slotFor(string(json))
	if slot.value != nil && slot.key == string(json) {
		return slot.value, nil
	}
	p, err := s.parse(json, true)
	if err == nil && len(json) <= longest {
		*slot = answer[pattern.Pattern]{string(json), p}
	}
	return p, err
}

func (s *System) readArguments(l *Line, step *spec.Step) error {
	params := l.Action.Definition.Params
	if len(step.Args) > len(params) {
		return fmt.Errorf("%s takes %d arguments, but the line gives %d", step.Action, len(params), len(step.Args))
	}
	for range l.Action.Arguments {
		l.query.Args = append(l.query.Args, nil)
	}
	for i, arg := range step.Args {
		p, err := s.parseArgument(arg)
		if err != nil {
			return fmt.Errorf("argument %d of %s: %w", i+1, step.Action, err)
		}
		l.query.Args[i] = p
	}
	if len(step.NamedArgs) == 0 {
		return nil
	}
	known := l.Action.Arguments
	for _, arg := range step.NamedArgs {
		position := slices.Index(known, arg.Name)
		if position < 0 {
			return errUnknown(fmt.Sprintf("%s has no parameter %q", step.Action, arg.Name), arg.Name, known)
		}
		p, err := s.parseArgument(arg.Value)
		if err != nil {
			return fmt.Errorf("the argument %s of %s: %w", arg.Name, step.Action, err)
		}
		l.query.Args[position] = p
	}
	l.search = s.searchFor(l)
	return nil
}

// searchFor returns the search for the steps that bind the variables which a line names.
func (s *System) searchFor(l *Line) *eval.Search {
	var positions []int
	var key []byte
	for position := len(l.Action.Definition.Params); position < len(l.query.Args); position++ {
		if l.query.Args[position] != nil {
			positions = append(positions, position)
			key = binary.AppendVarint(key, int64(position))
		}
	}
	if len(positions) == 0 {
		return l.Action.search
	}
	b := binding{l.Action, string(key)}
	if s.reading.bindings[b] == nil {
		s.reading.bindings[b] = s.Behaviour.Next.Binding(l.Action.Action, positions)
	}
	return s.reading.bindings[b]
}

// parse reads a value, whose objects may leave keys out if isPartial is set. Short
// ones are kept, since they tend to repeat.
func (s *System) parse(json spec.Value, isPartial bool) (*pattern.Pattern, error) {
	const mostKept, longestKept = 1024, 200
	kept := s.reading.whole
	if isPartial {
		kept = s.reading.partial
	}
	if p, found := kept[json]; found {
		return p, nil
	}
	p, err := pattern.Parse(string(json), isPartial, s.Evaluator.Names)
	if err == nil && len(json) <= longestKept {
		if len(kept) == mostKept {
			clear(kept)
		}
		kept[spec.Value(strings.Clone(string(json)))] = p
	}
	return p, err
}

func (s *System) readVariables(l *Line, step *spec.Step) error {
	wanted := make([]*pattern.Pattern, len(s.variables))
	l.query.Wanted = wanted
	l.isWhole = len(step.Whole) == len(s.variables)
	given := make([]bool, len(wanted))
	each := func(fields []spec.Field, read func(index int, json spec.Value) error) error {
		for _, field := range fields {
			index := slices.Index(s.variables, field.Name)
			if index < 0 {
				return errUnknown(fmt.Sprintf("%s has no variable %q", s.name, field.Name), field.Name, s.variables)
			}
			if given[index] {
				return fmt.Errorf("the line gives the variable %s twice", field.Name)
			}
			given[index] = true
			if err := read(index, field.Value); err != nil {
				return fmt.Errorf("the variable %s: %w", field.Name, err)
			}
		}
		return nil
	}
	err := each(step.Whole, func(index int, json spec.Value) (err error) {
		wanted[index], err = s.parse(json, false)
		return err
	})
	if err != nil {
		return err
	}
	err = each(step.Partial, func(index int, json spec.Value) (err error) {
		wanted[index], err = pattern.Parse(string(json), true, s.Evaluator.Names)
		return err
	})
	if err != nil {
		return err
	}
	return each(step.Updates, func(index int, json spec.Value) error {
		updates, err := pattern.ParseUpdates(string(json), s.Evaluator.Names)
		l.updates = append(l.updates, update{index, updates})
		return err
	})
}

// errUnknown adds to a message the name that was probably meant, or else those there are.
func errUnknown(message, name string, known []string) error {
	const mostListed = 12
	if near := names.Nearest(name, known); near != "" {
		return fmt.Errorf("%s; did you mean %s?", message, near) //nolint:staticcheck // it ends in a question
	}
	if len(known) == 0 || len(known) > mostListed {
		return errors.New(message + "; tracecheck spec lists what there is to log")
	}
	return fmt.Errorf("%s; it has %v", message, known)
}

// IsReadOnly reports whether no step that fits the line changes any state.
func (l *Line) IsReadOnly() bool { return l.search == nil || l.Action != nil && l.Action.IsReadOnly }

// Final returns the name of the predicate that a line of [System.Final] stands for,
// and "" for any other line.
func (l *Line) Final() string {
	if l.final == nil {
		return ""
	}
	return l.final.Name
}

// Arguments returns what the line gives for the parameters of its action. One that it leaves out is nil.
func (l *Line) Arguments() []*pattern.Pattern {
	return l.query.Args[:min(len(l.query.Args), len(l.Action.Definition.Params))]
}

// queryFrom returns the query for the steps from a node, to which the updates apply.
func (l *Line) queryFrom(n *Node) *eval.Query {
	if len(l.updates) == 0 {
		return &l.query
	}
	query := l.query
	query.Wanted = slices.Clone(query.Wanted)
	for _, u := range l.updates {
		query.Wanted[u.variable] = u.Apply(n.State[u.variable], n.initial[u.variable])
	}
	return &query
}

// wholeState reads the state that a line gives, taking the kinds of its values from
// a sample. It returns nil if the line gives less than all of one.
func (l *Line) wholeState(sample State) State {
	if !l.isWhole {
		return nil
	}
	state := make(State, len(sample))
	for index, wanted := range l.query.Wanted {
		var ok bool
		failure := value.Try(func() { state[index], ok = wanted.ReadLike(sample[index]) })
		if failure != nil || !ok {
			return nil
		}
	}
	return state
}
