package interpret

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/dialect"
	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// A stepBuilder makes the steps of a user's own specification. It copies what
// they hold out of the chunk, with many of them in each allocation.
type stepBuilder struct {
	*dialect.Dialect
	strings *jsonv.Pool
	steps   block[spec.Step]
	values  block[spec.Value]
	fields  block[spec.Field]

	draft   spec.Step // the step being made, whose slices are used again
	ignored []string  // of the last step, to be shared while it repeats
	scratch []byte
}

// A block hands out slices of one larger allocation.
type block[T any] struct{ free []T }

// take returns n items that are zero.
func (b *block[T]) take(n int) []T {
	const blockSize = 128
	if n > len(b.free) {
		b.free = make([]T, max(n, blockSize))
	}
	taken := b.free[:n:n]
	b.free = b.free[n:]
	return taken
}

// clone returns a copy of items, or nil if there are none.
func (b *block[T]) clone(items ...T) []T {
	if len(items) == 0 {
		return nil
	}
	return append(b.take(len(items))[:0], items...)
}

// start begins a new draft.
func (b *stepBuilder) start() {
	d := &b.draft
	d.Action = ""
	d.IsUpdate = false
	d.Node = ""
	d.Clock = nil
	d.Interval = spec.Interval{}
	d.Where = nil
	d.Args = d.Args[:0]
	d.NamedArgs = d.NamedArgs[:0]
	d.Whole = d.Whole[:0]
	d.Partial = d.Partial[:0]
	d.Updates = d.Updates[:0]
	d.Ignored = d.Ignored[:0]
}

// isEmpty reports whether the draft has no action, no variable and no condition.
func (b *stepBuilder) isEmpty() bool {
	d := &b.draft
	return d.Action == "" && len(d.Whole)+len(d.Partial)+len(d.Updates) == 0 && d.Where == nil
}

// finish returns a copy of the draft that stays valid.
func (b *stepBuilder) finish() *spec.Step {
	d := &b.draft
	step := &b.steps.take(1)[0]
	step.Action = b.strings.Intern(d.Action)
	step.IsUpdate = d.IsUpdate
	step.Node = b.strings.Intern(d.Node)
	step.Clock = d.Clock
	step.Interval = d.Interval
	step.Where = d.Where
	step.Args = b.values.clone(d.Args...)
	if len(d.NamedArgs)+len(d.Whole)+len(d.Partial)+len(d.Updates) > 0 {
		step.NamedArgs = b.fields.clone(d.NamedArgs...)
		step.Whole = b.fields.clone(d.Whole...)
		step.Partial = b.fields.clone(d.Partial...)
		step.Updates = b.fields.clone(d.Updates...)
	}
	if len(d.Ignored) == 0 {
		return step
	}
	if !slices.Equal(d.Ignored, b.ignored) {
		b.ignored = make([]string, len(d.Ignored))
		for i, key := range d.Ignored {
			b.ignored[i] = strings.Clone(key)
		}
	}
	step.Ignored = b.ignored
	return step
}

// value returns a copy of v as compact JSON.
func (b *stepBuilder) value(v jsonv.Value) (_ spec.Value, err error) {
	switch {
	case v.Kind == jsonv.Absent:
		return "null", nil
	case v.Kind == jsonv.String && jsonv.NeedsNoEscape(v.Text):
		return spec.Value(b.strings.Quote(v.Text)), nil
	case v.Kind != jsonv.String && jsonv.IsPlain(v.Text):
		return spec.Value(b.strings.Clone(v.Text)), nil
	}
	b.scratch, err = v.AppendCanonical(b.scratch[:0])
	return spec.Value(b.strings.Clone(jsonv.View(b.scratch))), err
}

// addField adds a name with its value to one of the draft's lists.
func (b *stepBuilder) addField(list *[]spec.Field, name string, v jsonv.Value) error {
	if hasField(*list, name) {
		return fmt.Errorf("%q %w", name, field.ErrDuplicate)
	}
	value, err := b.value(v)
	if err != nil {
		return fmt.Errorf("%q %w", name, err)
	}
	*list = append(*list, spec.Field{Name: name, Value: value})
	return nil
}

func hasField(fields []spec.Field, name string) bool {
	return slices.ContainsFunc(fields, func(f spec.Field) bool { return f.Name == name })
}

// addArg adds the next argument.
func (b *stepBuilder) addArg(v jsonv.Value) error {
	value, err := b.value(v)
	if err != nil {
		return fmt.Errorf("argument %d %w", len(b.draft.Args)+1, err)
	}
	b.draft.Args = append(b.draft.Args, value)
	return nil
}

// mostNamedArgs bounds the search for a name that is given twice.
const mostNamedArgs = 256

// addArgs adds the arguments under a key: an array, or an object by parameter.
func (b *stepBuilder) addArgs(key string, args jsonv.Value) error {
	if args.Given() && args.Kind != jsonv.Array && args.Kind != jsonv.Object {
		return fmt.Errorf("%q %w", key, field.WrongType(args, "an array, or an object with the parameters as keys"))
	}
	for item := range args.Items() {
		if err := b.addArg(item); err != nil {
			return err
		}
	}
	for name, v := range args.Members() {
		if len(b.draft.NamedArgs) == mostNamedArgs {
			return fmt.Errorf("%q has more than the limit of %d keys", key, mostNamedArgs)
		}
		if err := b.addField(&b.draft.NamedArgs, b.strings.Intern(name), v); err != nil {
			return fmt.Errorf("in %q, %w", key, err)
		}
	}
	return nil
}

// addPartial adds a variable whose objects may leave keys out.
func (b *stepBuilder) addPartial(name string, v jsonv.Value) error {
	variable := b.Variable(name)
	if variable == "" {
		return b.unknownVariable(name)
	}
	return b.addField(&b.draft.Partial, variable, v)
}

func (b *stepBuilder) unknownVariable(name string) error {
	quoted := jsonv.Value{Kind: jsonv.String, Text: name}
	if len(b.OwnVariables) == 0 {
		return fmt.Errorf("%s is no variable of the spec, which has none", quoted)
	}
	meant, _ := field.Nearest(name, b.OwnVariables)
	return fmt.Errorf("%s is no variable of the spec; did you mean %q? The variables are %s", quoted, meant, strings.Join(b.OwnVariables, ", "))
}

// misspeltVariable returns the variable that a key nearly names, or "".
func (b *stepBuilder) misspeltVariable(key string) string {
	if len(b.OwnVariables) == 0 {
		return ""
	}
	meant, distance := field.Nearest(dialect.WithoutSeparators(key), b.OwnVariables)
	if distance <= min(2, max(len(key), len(meant))/4) || distance <= 2 && hasSameLetters(key, meant) {
		return meant
	}
	return ""
}

func hasSameLetters(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b))))
}

// finishOwnStep gives a record the step that has been drafted.
func (p *Interpreter) finishOwnStep(rec *record.Record) { p.setOwnStep(rec, p.builder.finish()) }

func (p *Interpreter) setOwnStep(rec *record.Record, step *spec.Step) {
	rec.Step = step
	record.SetTimeIsVariable(rec, p.timeIsVariable)
	record.SetPlaceVariables(rec, p.PlaceVariables)
}
