package eval

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A scope is what the names of an expression stand for where it is compiled.
type scope struct {
	locals     *local
	module     *instantiation
	recursions *recursion // those whose bodies are being compiled
	primed     bool
	caching    caching
}

// A caching says which arguments and LET definitions may keep their values.
type caching uint8

const (
	cacheAll      caching = iota // within an expression, nothing changes
	cacheUnprimed                // within an action, primed variables do
	cacheNothing                 // within a formula that is taken apart, nothing would clear the caches
)

// A local is a parameter, a bound variable, or a LET definition with no parameters.
type local struct {
	name  *syntax.Name
	thunk *thunk
	outer *local
}

// exceptName is the name of @.
var exceptName = &syntax.Name{Text: "@"}

func (s scope) with(name *syntax.Name, t *thunk) scope {
	s.locals = &local{name, t, s.locals}
	return s
}

func (s scope) find(name *syntax.Name) *thunk {
	for l := s.locals; l != nil; l = l.outer {
		if l.name == name {
			return l.thunk
		}
	}
	return nil
}

// topLevel returns the scope of the definitions of a module.
func (s scope) topLevel(module *instantiation) scope {
	s.locals = nil
	s.module = module
	return s
}

// An instantiation is a module with something for each of its constants and
// variables. The root module has one that replaces none.
type instantiation struct {
	outer         *instantiation
	prefix        string // such as "Net!"
	substitutions map[*names.Symbol]*thunk
	definitions   map[*names.Symbol]*thunk // those with no parameters
	instances     map[*names.Instance]*instantiation
}

func (m *instantiation) substitute(symbol *names.Symbol) *thunk {
	for ; m != nil; m = m.outer {
		if t := m.substitutions[symbol]; t != nil {
			return t
		}
	}
	return nil
}

// A thunk is an expression with the scope in which it was written. It may be an
// operator, if it is an argument.
type thunk struct {
	expr  syntax.Expr // nil if it is only code
	scope scope
	codes [2]*code // unprimed and primed, once they are compiled
	memo  *memo    // for a definition or substitution at the top of a module
}

func thunkOf(c *code) *thunk { return &thunk{codes: [2]*code{c, c}} }

func argumentsOf(apply *syntax.Apply, s scope) (thunks []*thunk) {
	for _, arg := range apply.AllArgs() {
		thunks = append(thunks, &thunk{expr: arg, scope: s})
	}
	return thunks
}

// usedIn returns the scope of t for a use in another.
func (t *thunk) usedIn(use scope) scope {
	s := t.scope
	s.primed = use.primed
	s.caching = use.caching
	return s
}

func variant(primed bool) int {
	if primed {
		return 1
	}
	return 0
}

// force returns the code of a thunk for a use in some scope.
func (e *Evaluator) force(t *thunk, use scope) *code {
	c := &t.codes[variant(use.primed)]
	if *c == nil {
		*c = e.compile(t.expr, t.usedIn(use))
		if t.memo != nil {
			*c = e.memoised(t.memo, *c)
		}
	}
	return *c
}

func (e *Evaluator) forceAll(thunks []*thunk, use scope) []*code {
	codes := make([]*code, len(thunks))
	for i, t := range thunks {
		codes[i] = e.force(t, use)
	}
	return codes
}

// share prepares a thunk that may be used several times. If it gets a cache, that
// is added to caches.
func (e *Evaluator) share(t *thunk, use scope, caches []*value.Value) (*thunk, []*value.Value) {
	c := e.force(t, use)
	mayChange := use.caching == cacheNothing || use.caching == cacheUnprimed && c.next != 0
	if mayChange || !c.picks && (e.plain || c.isTrivial() || c.volatile) {
		return t, caches
	}
	shared, cache := *t, e.newRegister()
	cached := e.cachedIn(cache, c)
	if c.picks {
		cached = e.pickedIn(cache, c)
	} else if !use.recurses(c) {
		cached.entry = e.keptEntry(c, cache, cached.run)
	}
	shared.codes[variant(use.primed)] = cached
	return &shared, append(caches, cache)
}

// enterLet returns the scope of the body of a LET. Definitions with parameters need
// no entry, since they are expanded in the scope of their use.
func (e *Evaluator) enterLet(let *syntax.Let, s scope) (_ scope, caches []*value.Value) {
	for _, unit := range let.Units {
		d, ok := unit.(*syntax.Definition)
		if !ok || len(d.Params) > 0 || d.IsFunction || e.spec.Program.Definitions[d].Recursive {
			continue
		}
		var t *thunk
		t, caches = e.share(&thunk{expr: d.Body, scope: s}, s, caches)
		s = s.with(d.Name, t)
	}
	return s, caches
}
