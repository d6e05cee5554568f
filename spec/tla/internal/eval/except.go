package eval

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file compiles EXCEPT. Its clauses are made a tree, in which neighbours share the keys
// that they start with. So [f EXCEPT ![c].a = 1, ![c].b = 2] copies f once, and f[c] once.

// An edit changes the value of a function at one key. Outside the domain it changes nothing.
type edit struct {
	key     operand
	literal value.Value // the key, if it is one
	inner   []edit      // the edits of that value; nil if it is replaced

	old         *value.Value // the register of @
	replacement operand
}

func (e *Evaluator) compileExcept(expr *syntax.Except, s scope) *code {
	c, place := e.compile(expr.Function, s), e.place(expr)
	var edits []edit
	u := c.uses
	for _, clause := range expr.Clauses {
		old := e.newRegister()
		replacement := e.compile(clause.Value, s.with(exceptName, thunkOf(readRegister(old))))
		keys := e.compileAll(clause.Path, s)
		u.add(replacement.without([]*value.Value{old}))
		u.add(usesOf(keys...))
		edits = e.withEdit(edits, keys, edit{old: old, replacement: e.operandOf(replacement)})
		if e.plain {
			c, edits = e.editing(c, edits, u, place), nil
		}
	}
	if edits == nil {
		return c
	}
	return e.editing(c, edits, u, place)
}

// withEdit adds a replacement at the end of some keys.
func (e *Evaluator) withEdit(edits []edit, keys []*code, replacing edit) []edit {
	key, rest := e.operandOf(keys[0]), keys[1:]
	if len(rest) == 0 {
		replacing.key = key
		return append(edits, replacing)
	}
	if len(edits) == 0 || !edits[len(edits)-1].leadsThrough(keys[0]) {
		edits = append(edits, edit{key: key, literal: keys[0].literal})
	}
	last := &edits[len(edits)-1]
	last.inner = e.withEdit(last.inner, rest, replacing)
	return edits
}

// leadsThrough reports whether an edit goes on within the value at what is surely some key.
func (d *edit) leadsThrough(key *code) bool {
	if d.inner == nil {
		return false
	}
	return d.key.cell == key.register || d.key.cell == key.cell || d.literal.IsDefined() && d.literal == key.literal
}

//go:noinline
func (e *Evaluator) editing(c *code, edits []edit, u uses, place int) *code {
	function := c.run
	return &code{uses: u, run: func() value.Value { return e.edited(function(), edits, place) }}
}

func (e *Evaluator) edited(function value.Value, edits []edit, place int) value.Value {
	draft := value.Draft{Function: function}
	for i := range edits {
		d := &edits[i]
		key := d.key.get()
		e.at = place
		switch old, found := draft.Seek(key); {
		case !found:
		case d.inner != nil:
			draft.Replace(e.edited(old, d.inner, place))
		default:
			*d.old = old
			draft.Replace(d.replacement.get())
		}
	}
	return draft.Function
}
