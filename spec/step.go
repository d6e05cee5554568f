package spec

// A Step is what one line of a log says about a step of a user's own TLA+
// specification. Whatever it leaves out is unknown. Its values are JSON as it was
// logged, in which null is unknown too.
type Step struct {
	Action    string  // "" if the line names none
	Args      []Value // which may stop short
	NamedArgs []Field // instead of Args, by the names of the parameters

	// Each of these gives variables after the step.
	Whole   []Field
	Partial []Field // in which objects may leave keys out
	Updates []Field // each a list of {op, path, args} to apply to the old value

	// IsUpdate is set for a line in the form of the trace validation tools, which
	// never describes the initial state.
	IsUpdate bool
	Ignored  []string // the line's other keys
}

// A Field is a name with its value.
type Field struct {
	Name  string
	Value Value
}
