package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A code is a compiled expression.
type code struct {
	run  func() value.Value
	test func() bool // does what run does, for an expression that is surely boolean; it may be nil
	uses

	// The rest is what is known of its form.

	literal  value.Value
	register *value.Value // it only reads this register
	variable *variableUse // it only reads this variable
	field    *fieldUse    // it only reads this field
	path     *path        // it only looks into a variable
	cell     *value.Value // has its result whenever that is defined; it may be nil
	function *code        // it applies this function
	key      *code        // to this key
	prefixOf *code        // it is SubSeq(this, 1, n)
	compares *pair        // it compares these
	only     *code        // it is {this}
	cached   *code        // it only keeps the result of this
	// operator names what it does to its operands, if it is IF or an operator that is built
	// in. A loop with one binder is "\A" or "image", and its operand is its body. The first
	// operand of a "record set" is a record with its fields.
	operator string
	operands []*code
	binder   *binder
	// size and isIn do what Cardinality(c) and c \in S would, without building a new
	// value. Either may be nil.
	size func() int
	isIn func(set *code) bool
	// has does what x \in c would, without listing the set. It may be nil.
	has func(element value.Value) bool
	// entry does what c[key] would, without building the function. It may be nil.
	entry entry
	// locate serves a table that is being filled (tracking.go). It may be nil.
	locate locator
	// equalities hold if it is true, and premises if it is false.
	equalities, premises []equality
}

type variableUse struct {
	index  int
	primed bool
}

// A fieldUse is m.key, for a bound variable m.
type fieldUse struct {
	register *value.Value
	key      value.Value
}

// An equality is side = other, by which an index can find the bound variable that side reads.
type equality struct{ side, other *code }

// uses is what the value of an expression depends on.
type uses struct {
	current, next model.Variables
	registers     []*value.Value
	loops         bool // it may be costly
	volatile      bool // it must be run each time
	chooses       bool // it has a CHOOSE
	picks         bool // it is volatile by a random operator
	temporal      bool // it has no value in a step
	readsFile     bool
	readsLine     bool // it looks into a file at a place that depends on the state
}

func (u *uses) add(other uses) {
	u.current |= other.current
	u.next |= other.next
	u.loops = u.loops || other.loops
	u.volatile = u.volatile || other.volatile
	u.chooses = u.chooses || other.chooses
	u.picks = u.picks || other.picks
	u.temporal = u.temporal || other.temporal
	u.readsFile = u.readsFile || other.readsFile
	u.readsLine = u.readsLine || other.readsLine
	if len(u.registers) == 0 {
		u.registers = other.registers
		return
	}
	for _, r := range other.registers {
		if !slices.Contains(u.registers, r) {
			u.registers = append(slices.Clip(u.registers), r)
		}
	}
}

func usesOf(parts ...*code) (all uses) {
	for _, part := range parts {
		all.add(part.uses)
	}
	return all
}

// without leaves out the registers that an expression sets itself.
func (u uses) without(own []*value.Value) uses {
	u.registers = slices.DeleteFunc(slices.Clone(u.registers), func(r *value.Value) bool { return slices.Contains(own, r) })
	return u
}

func (u uses) readsAny(registers []*value.Value) bool {
	return slices.ContainsFunc(u.registers, func(r *value.Value) bool { return slices.Contains(registers, r) })
}

func (u uses) isConstant() bool { return u.isRigid() && len(u.registers) == 0 }

func (u uses) readsState() bool { return u.current|u.next != 0 }

// isRigid reports whether an expression has the same value in every state.
func (u uses) isRigid() bool { return !u.readsState() && !u.volatile }

// isTrivial reports whether running c costs no more than looking up its result would.
func (c *code) isTrivial() bool {
	return c.register != nil || c.variable != nil || c.field != nil || c.isConstant()
}

// uncached returns the code whose result c keeps, or else c.
func (c *code) uncached() *code {
	for c.cached != nil {
		c = c.cached
	}
	return c
}

// isEntryAt reports whether c is f[x], for the x of a binder and an f that does not depend on it.
func (c *code) isEntryAt(b *binder) bool {
	return c.key != nil && c.key.register == b.register && !c.function.readsAny(binders{b}.registers())
}

// as notes the form of new code.
func (c *code) as(operator string, operands ...*code) *code {
	c.operator, c.operands = operator, operands
	return c
}

func literal(v value.Value) *code { return &code{literal: v, run: func() value.Value { return v }} }

func readRegister(r *value.Value) *code {
	return &code{register: r, uses: uses{registers: []*value.Value{r}}, run: func() value.Value { return *r }}
}

func boolean(u uses, test func() bool) *code {
	return &code{uses: u, test: test, run: func() value.Value { return value.Bool(test()) }}
}
