package eval

import (
	"context"
	"fmt"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/profile"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// The limits that keep an evaluation from hanging or overflowing the stack.
const (
	mostExpressions = 500_000   // compiled, with every operator expanded
	deepestNesting  = 5_000     // of expressions and the operators that they use
	deepestStack    = 1_000_000 // recursive calls, times the nesting of their bodies
	workSlice       = 1 << 20   // how much work goes by between two looks at the context
)

// An Evaluator is the compiled code of a [model.Spec], with the registers that it runs on.
type Evaluator struct {
	spec    *model.Spec
	ctx     context.Context
	Names   *value.Names
	library library.Context
	assumed library.Registers // nil until AssumedRegisters has computed them
	plain   bool              // it uses no cache, no index and no shortcut

	root        *instantiation
	places      []syntax.Span // of the compiled expressions
	registers   []*value.Value
	shapes      map[string]value.Value // a record for each set of field names
	nesting     int                    // of the expression that is being compiled
	deepest     int
	ownPrimes   int // the places past the variables that ENABLED has taken in the next state
	expressions int // compiled within the Catch in hand

	readers []*code // the uses of operators that read files
	lookups []*Lookup

	indexes value.Indexes
	memory  *tables.Memory
	tracking
	isCache      map[*value.Value]bool // the registers that keep arguments and LET definitions
	sweepsInHand int                   // those whose bodies are being compiled
	isSumming    bool                  // the short cut of a recursive sum is being compiled

	current, next model.State
	unset         model.State   // has no values; it is the next state of a state predicate
	at            int           // the place of the operation in hand
	stack         []value.Value // for arguments, saved registers and sets under construction
	depth         int
	fuel          int // the work left in this slice
	slices        int // those left after it
	workLimit     int
	workGranted   int // what was left at the start of the last Catch

	earlierWork int            // that of each Catch before the last
	meter       *profile.Meter // nil unless the cost of each conjunct is counted

	failedArgument failedArgument

	trail    *trail // of the innermost node in hand that picks at random, or nil
	samples  bool   // it follows no trails
	hasPicks bool   // it has compiled a random operator

	history      value.Value
	keepsHistory bool

	query    *Query
	calls    []*node // the actions that the branch in hand has gone through
	matched  int     // how many of them are the one that the query names
	yield    func() bool
	recorder *recorder // nil unless a failure is being explained
	sites    int       // the nodes that have been blamed
}

// New returns an Evaluator whose work ends when ctx does.
func New(ctx context.Context, spec *model.Spec) *Evaluator {
	e := &Evaluator{spec: spec, ctx: ctx, Names: spec.NewNames(), shapes: map[string]value.Value{}}
	e.library = library.Context{Names: e.Names, Spend: e.spend, Try: e.try, Host: spec.Host, Words: spec.Words}
	e.root = &instantiation{}
	e.memory, e.isCache = &tables.Memory{}, map[*value.Value]bool{}
	e.places = []syntax.Span{{}}
	e.current = make(model.State, len(spec.Variables))
	e.next = make(model.State, len(spec.Variables))
	e.unset = make(model.State, len(spec.Variables))
	return e
}

// NewPlain returns an Evaluator that computes every expression from its definition
// each time. It is slow, and is the judge of the one that [New] returns.
func NewPlain(ctx context.Context, spec *model.Spec) *Evaluator {
	e := New(ctx, spec)
	e.plain = true
	return e
}

// Catch calls f, which may go through that many elements and calls in all, and
// returns its failure if it has one.
func (e *Evaluator) Catch(work int, f func()) (err error) {
	e.earlierWork += e.WorkDone()
	e.workLimit = work
	e.expressions = 0
	e.fuel = min(work, workSlice)
	e.slices = work / workSlice
	e.workGranted = e.workLeft()
	defer func() {
		caught := recover()
		if caught == nil {
			return
		}
		e.reset()
		switch caught := caught.(type) {
		case value.Failure:
			err = &syntax.Error{Span: e.places[e.at], Message: caught.Message}
		case abort:
			err = caught.err
		default:
			panic(caught)
		}
	}()
	f()
	return nil
}

// An abort ends an evaluation with an error that nothing but Catch may pass over.
type abort struct{ err error }

// refuse aborts because of a mistake in the specification.
func refuse(at syntax.Node, format string, args ...any) {
	panic(abort{syntax.Errorf(at, format, args...)})
}

func (e *Evaluator) reset() {
	e.next = make(model.State, len(e.spec.Variables))
	e.stack, e.calls = nil, nil
	e.depth, e.matched, e.nesting = 0, 0, 0
	e.recorder, e.tracking = nil, tracking{}
	if e.meter != nil {
		e.meter.Abandon()
	}
}

// try calls f, and reports whether it had a value.
func (e *Evaluator) try(f func()) bool { return e.failureOf(f) == nil }

// failureOf calls f, and returns why it had no value, or nil.
func (e *Evaluator) failureOf(f func()) *value.Failure {
	current, next, stack, depth, tracking := e.current, e.next, len(e.stack), e.depth, e.tracking
	failure := value.Try(f)
	if failure != nil {
		e.current, e.next, e.stack, e.depth, e.tracking = current, next, e.stack[:stack], depth, tracking
		e.table.Spoil() // the reads that led to a failure are not all recorded
	}
	return failure
}

// attempt is try for work that the plain mode might not do, so that not even a limit
// may end the evaluation.
func (e *Evaluator) attempt(f func()) {
	current, next, stack, depth, tracking := e.current, e.next, len(e.stack), e.depth, e.tracking
	fuel, slices := e.fuel, e.slices
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case value.Failure, abort:
			e.current, e.next, e.stack, e.depth, e.tracking = current, next, e.stack[:stack], depth, tracking
			e.fuel, e.slices = fuel, slices
		default:
			panic(caught)
		}
	}()
	f()
}

// IsOutOfWork reports whether the last Catch ended at its limit or with its context, and
// not for a reason that lies in its state.
func (e *Evaluator) IsOutOfWork() bool { return e.fuel < 0 }

// WorkDone returns the work that the last Catch took.
func (e *Evaluator) WorkDone() int {
	return e.workGranted - e.workLeft()
}

func (e *Evaluator) workLeft() int { return e.slices*workSlice + e.fuel }

func (e *Evaluator) spend(units int) {
	e.fuel -= units
	if e.fuel < 0 {
		e.refuel()
	}
}

func (e *Evaluator) refuel() {
	if err := e.ctx.Err(); err != nil {
		panic(abort{err})
	}
	needed := -e.fuel/workSlice + 1
	if needed > e.slices {
		refuse(e.places[e.at], "this went past the limit of %d elements and calls for one step; log the arguments that are searched for here, or make the sets smaller in the .cfg file", e.workLimit)
	}
	e.slices -= needed
	e.fuel += needed * workSlice
}

// descend accounts for the stack that a recursive call takes.
func (e *Evaluator) descend(frames int) {
	e.depth += frames
	if e.depth > deepestStack {
		refuse(e.places[e.at], "the recursion is too deep, at about %d calls; does it end?", deepestStack/frames)
	}
	const workOfACall = 5 // it costs about as much as that many elements
	e.spend(workOfACall)
}

// place returns the number by which e.at names a node.
func (e *Evaluator) place(at syntax.Node) int {
	e.places = append(e.places, at.Where())
	return len(e.places) - 1
}

// nest counts a level of compilation, until the function that it returns is called.
func (e *Evaluator) nest(at syntax.Node) (leave func()) {
	e.expressions++
	if e.expressions > mostExpressions {
		refuse(at, "the specification has more than the limit of %d expressions once its operators are expanded", mostExpressions)
	}
	e.nesting++
	e.deepest = max(e.deepest, e.nesting)
	if e.nesting > deepestNesting {
		refuse(at, "definitions are nested more than %d deep here; does a replacement in the .cfg file use the name that it replaces?", deepestNesting)
	}
	return func() { e.nesting-- }
}

func (e *Evaluator) newRegister() *value.Value {
	r := new(value.Value)
	e.registers = append(e.registers, r)
	return r
}

// pushAll puts the values of some arguments on the stack, and returns where they start.
func (e *Evaluator) pushAll(args []*code) (mark int) {
	mark = len(e.stack)
	for _, arg := range args {
		v := arg.run()
		e.stack = append(e.stack, v)
	}
	return mark
}

// save puts some registers on the stack, and returns the mark for restore.
func (e *Evaluator) save(registers []*value.Value) (mark int) {
	mark = len(e.stack)
	for _, r := range registers {
		e.stack = append(e.stack, *r)
	}
	return mark
}

func (e *Evaluator) restore(registers []*value.Value, mark int) {
	for i, r := range registers {
		*r = e.stack[mark+i]
	}
	e.stack = e.stack[:mark]
}

// failing returns code that fails if it is ever run.
func (e *Evaluator) failing(at syntax.Node, format string, args ...any) *code {
	place, message := e.place(at), fmt.Sprintf(format, args...)
	return &code{uses: uses{volatile: true}, run: func() value.Value {
		e.at = place
		value.Fail("%s", message)
		return value.Value{}
	}}
}
