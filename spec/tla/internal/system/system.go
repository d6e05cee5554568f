package system

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/outline"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// WorkForAStep is the usual limit on one call of Init or Next, in elements and calls.
const WorkForAStep = 100_000_000

// A State has a value for each variable, in the order of their declarations.
type State = model.State

// Options say what a System holds its steps to.
type Options struct {
	Invariants, Properties []*syntax.Name
	// Final are state predicates, each of which becomes a line of [System.Final].
	Final []*syntax.Name
	// KeepsParents makes each node hold the whole behaviour that led to it.
	KeepsParents bool
	// Bounded makes [System.IsWithinBounds] apply the constraints of the .cfg file, and
	// [System.View] its view.
	Bounded bool
	// Samples makes RandomElement and its kin give one result, where a log may show any.
	Samples bool
	// Symmetric makes [System.Representative] apply the SYMMETRY of the .cfg file.
	Symmetric bool
	// Partial lets a line that gives every variable be an initial state, whatever Init says.
	Partial bool
	// Profile times each conjunct, for [eval.Evaluator.Meter].
	Profile bool
}

// A System is the compiled code of a specification.
type System struct {
	Config    *syntax.Config
	Evaluator *eval.Evaluator // that it runs on, which also counts its work
	Behaviour *eval.Behaviour
	// Any stands for every step of Next, and for every initial state.
	Any *Line
	// Final has lines that change nothing, and fit where their predicates hold.
	Final []*Line
	// Lookups are those of the steps and their constraints, if the system is bounded.
	Lookups []Lookup

	name      string
	variables []string
	opts      Options
	init      *eval.Search
	actions   map[string]*Action
	rules     []*Rule
	work      int
	// These are the parts of all the rules that are about every state, and about every step.
	always, eachStep *eval.Predicate

	constraints, actionConstraints []*eval.Predicate
	view                           func(State) value.Value // nil if there is none
	waived                         []string                // the rules that are left out for now
	symmetry                       func(State) State       // nil if there is none

	reading reading

	attempt attempt

	spareNodes Stock[Node]
	spareLines Stock[Line]
	mayRecycle bool // no breach and no parent refers to a node or a line

	// The call in hand. Its methods are bound once, which saves allocations for each step.
	step      Step
	yield     func(*Step) bool
	wantsMore bool
	find      func()
	offer     func() bool
}

// An Action is an operator with primes that Next reaches.
type Action struct {
	*outline.Action
	search *eval.Search
}

// New compiles a specification. It returns nil if the .cfg file gives it no
// behaviour. The work of the System ends with an error when ctx does.
func New(ctx context.Context, specification *model.Spec, name string, opts Options) (*System, error) {
	s := &System{
		name:       name,
		Config:     specification.Config,
		opts:       opts,
		Evaluator:  eval.New(ctx, specification),
		actions:    map[string]*Action{},
		work:       WorkForAStep,
		mayRecycle: !opts.KeepsParents,
		reading:    newReading(),
	}
	for _, variable := range specification.Variables {
		s.variables = append(s.variables, variable.Name.Text)
	}
	if opts.Profile {
		s.Evaluator.StartMeter(true)
	}
	if opts.Samples {
		s.Evaluator.Sample()
	}
	s.find, s.offer = s.findSteps, s.offerStep
	err := s.Evaluator.Catch(WorkForAStep, s.compile)
	if err != nil || s.Behaviour == nil {
		return nil, err
	}
	s.init = s.Behaviour.Init.Search("")
	s.Any = &Line{search: s.Behaviour.Next.Search("")}
	for _, a := range s.Behaviour.Next.Actions {
		s.actions[a.Name] = &Action{a, s.Behaviour.Next.Search(a.Name)}
	}
	return s, nil
}

func (s *System) compile() {
	s.Behaviour = s.Evaluator.Behaviour()
	if s.opts.Bounded {
		s.compileBounds()
	}
	for _, name := range s.opts.Invariants {
		s.rules = append(s.rules, &Rule{Name: name.Text, always: s.Evaluator.Predicate(name)})
	}
	for _, name := range s.opts.Properties {
		f := s.Evaluator.Formula(name)
		s.rules = append(s.rules, &Rule{Name: name.Text, IsProperty: true, initially: f.Initially(), eachStep: f.EachStep(), always: f.Always()})
	}
	s.always, s.eachStep = s.Evaluator.Truth(), s.Evaluator.Truth()
	for _, rule := range s.rules {
		s.always.Conjoin(rule.always)
		s.eachStep.Conjoin(rule.eachStep)
	}
	for _, name := range s.opts.Final {
		s.Final = append(s.Final, &Line{mayStutter: true, final: &Rule{Name: name.Text, always: s.Evaluator.Predicate(name)}})
	}
	if s.opts.Symmetric {
		s.symmetry = s.Evaluator.Symmetry()
	}
}

// compileBounds compiles the constraints and the view. They come before the rules, whose
// lookups say nothing of which line a step takes.
func (s *System) compileBounds() {
	for _, name := range s.Config.ActionConstraints {
		s.actionConstraints = append(s.actionConstraints, s.Evaluator.Predicate(name))
	}
	ofSteps := len(s.Evaluator.Lookups())
	for _, name := range s.Config.Constraints {
		s.constraints = append(s.constraints, s.Evaluator.Predicate(name))
	}
	for i, lookup := range s.Evaluator.Lookups() {
		if i < ofSteps || ofSteps == 0 {
			s.Lookups = append(s.Lookups, Lookup{Lookup: lookup, IsOfNewState: lookup.IsPrimed || ofSteps == 0})
		}
	}
	if s.Config.View != nil {
		s.view = s.Evaluator.StateFunction(s.Config.View)
	}
}

// Limit sets the work that one call may take, until the function that it returns is called.
func (s *System) Limit(work int) (restore func()) {
	usual := s.work
	s.work = work
	return func() { s.work = usual }
}

// Through returns a line that stands for every step through an action.
func (s *System) Through(name string) (*Line, error) {
	a := s.actions[name]
	if a == nil {
		return nil, errUnknown(fmt.Sprintf("%s has no action %q", s.name, name), name, slices.Sorted(maps.Keys(s.actions)))
	}
	return &Line{Action: a, search: a.search}, nil
}

// A Step is a way from a node to a state that fits a line. It is valid only within
// the function that it is yielded to.
type Step struct {
	From *Node // nil for an initial state
	Line *Line
	To   State

	// isOutsideNext is set for a step that stutters, and for a state that was taken
	// from the log as it stands.
	isOutsideNext bool
}

// Depth returns that of the state that a step leads to.
func (step *Step) Depth() int { return step.From.level() + 1 }

// Init yields each initial state that fits a line, for as long as yield returns true.
func (s *System) Init(line *Line, yield func(*Step) bool) error { return s.Next(nil, line, yield) }

// Next yields each step from a node that fits a line, for as long as yield returns
// true. The same step may come more than once, but they always come in the same order.
func (s *System) Next(from *Node, line *Line, yield func(*Step) bool) error {
	s.step = Step{From: from, Line: line}
	s.yield, s.wantsMore = yield, true
	return s.Evaluator.Catch(s.work, s.find)
}

func (s *System) findSteps() {
	from, line := s.step.From, s.step.Line
	s.standAt(from)
	if from == nil {
		s.findInitialStates(line)
		return
	}
	if line.final != nil && !line.final.always.HoldsIn(from.State, model.Everything) {
		return
	}
	query := line.queryFrom(from)
	if line.search != nil {
		line.search.Run(from.State, query, s.offer)
	}
	if s.wantsMore && line.mayStutter && query.AllowsStaying(from.State) {
		s.offerOutsideNext(from.State)
	}
}

func (s *System) findInitialStates(line *Line) {
	if s.opts.Partial && line.isWhole {
		if state := line.wholeState(s.sampleState()); state != nil && (line.query.Where == nil || line.query.AllowsStaying(state)) {
			s.offerOutsideNext(state)
			return
		}
	}
	s.init.Run(nil, &line.query, s.offer)
}

func (s *System) offerStep() bool {
	s.step.To = s.Evaluator.Next()
	s.wantsMore = s.yield(&s.step)
	return s.wantsMore
}

func (s *System) offerOutsideNext(state State) {
	s.step.To, s.step.isOutsideNext = state, true
	s.yield(&s.step)
}

// sampleState returns a state whose values show what kinds the variables have. Its
// values are undefined if there is none.
func (s *System) sampleState() State {
	sample := make(State, len(s.variables))
	_ = s.Evaluator.Catch(s.work, func() { // without a sample, the likeliest reading serves
		s.init.Run(nil, &eval.Query{}, func() bool {
			copy(sample, s.Evaluator.Next())
			return false
		})
	})
	return sample
}

// Calls returns two names for the step in hand: the call of the action that its line
// names, and the call by which people would name it. They are the same if it names none.
func (s *System) Calls(step *Step) (named, principal blame.Call) {
	if step.isOutsideNext {
		return blame.Call{}, blame.Call{}
	}
	all, principal := s.Evaluator.Calls()
	if action := step.Line.Action; action != nil {
		return all[slices.IndexFunc(all, func(c blame.Call) bool { return c.Name == action.Name })], principal
	}
	return principal, principal
}
