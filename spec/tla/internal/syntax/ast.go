package syntax

// A File is the text of a module or of a .cfg file.
type File struct {
	Path string
	Text string
}

// A Span is where something stands in a file, in bytes.
type Span struct {
	File       *File
	Start, End int
}

// Where returns s, and so makes a [Node] of whatever embeds it.
func (s Span) Where() Span { return s }

// Encloses reports whether another span lies within s.
func (s Span) Encloses(inner Span) bool {
	return s.File == inner.File && s.Start <= inner.Start && inner.End <= s.End
}

// A Node is anything that has a place in a file.
type Node interface{ Where() Span }

// A Module is the units between a header and its closing line. Theorems with no
// name, proofs, USE and HIDE are parsed and left out.
type Module struct {
	Span
	Name    *Name
	Extends []*Name
	Units   []Unit
}

// A Unit is a *Declaration, *Recursive, *Definition, *Instance, *Assumption or *Module.
type Unit interface{ Node }

// A Name is an identifier or an operator symbol where it is introduced.
type Name struct {
	Span
	Text  string // for a symbol, its canonical spelling; see Apply
	Arity int    // as in F(_, _) or _ + _, for a parameter, a constant or a RECURSIVE
}

// A Declaration is CONSTANTS or VARIABLES.
type Declaration struct {
	Span
	Variables bool
	Names     []*Name
}

// A Recursive is RECURSIVE F(_), G.
type Recursive struct {
	Span
	Names []*Name
}

// A Definition is F(p, q) == Body, of an operator of any fixity. For a function
// definition f[x \in S] == e, Body is the *Function [x \in S |-> e]. A theorem with
// a name is a Definition too; if it is an ASSUME/PROVE, its Body is *Unsupported.
type Definition struct {
	Span
	Name       *Name
	Params     []*Name
	Body       Expr
	IsFunction bool
	Local      bool
}

// An Instance is INSTANCE M WITH a <- e, or I(p) == INSTANCE M WITH a <- e.
type Instance struct {
	Span
	Name   *Name // nil if it has none
	Params []*Name
	Module *Name
	With   []Substitution
	Local  bool
}

// A Substitution is a <- e.
type Substitution struct {
	Name *Name
	By   Expr
}

// An Assumption is ASSUME or ASSUMPTION. An AXIOM is left out, unless it has a
// name, which makes it a Definition.
type Assumption struct {
	Span
	Name *Name // nil if it has none
	Body Expr
}

// An Expr is an expression. Parentheses leave no node.
type Expr interface{ Node }

// An Apply is any use of a name or an operator: x, F(a), I(a)!F(b), a + b, x'.
// An operator that is passed as an argument is an Apply with no Args.
//
// A symbol has one spelling for all its ASCII and Unicode synonyms. These are the
// language's own, which no module defines:
//
//	/\ \/ (with two or more Args for a chain, and one or more for a bullet list)
//	~ => <=> = # \in \notin \subseteq \cup \cap \ \X (with all its factors as Args)
//	SUBSET UNION DOMAIN ' UNCHANGED ENABLED \cdot [] <> ~> -+->
//	TRUE FALSE BOOLEAN STRING @
//
// Among the others are -. (the prefix minus), <= >= \div \o (+) (-) (.) (/) (\X).
type Apply struct {
	Span
	Prefix []Selector // what stands before the last !
	Name   string     // after a !, it may be a label or one of 1, 2, …, <<, >>, : and @; "" for a bare !(a, b)
	Args   []Expr
}

// AllArgs returns the arguments of the prefix, and then those of the name itself.
func (a *Apply) AllArgs() (args []Expr) {
	for _, selector := range a.Prefix {
		args = append(args, selector.Args...)
	}
	return append(args, a.Args...)
}

// A Selector is one part of the prefix of an Apply.
type Selector struct {
	Span
	Name string
	Args []Expr
}

// A Number is a literal in any base. One that is too large or has a fraction is Unsupported.
type Number struct {
	Span
	Value int64
}

// A String is a literal, with its escapes resolved.
type String struct {
	Span
	Value string
}

// A Bound is x \in S or <<x, y>> \in S. The parser makes two of x, y \in S, which
// share one Set.
type Bound struct {
	Names   []*Name
	IsTuple bool
	Set     Expr // nil if it is unbounded
}

// A Quantifier is \A or \E.
type Quantifier struct {
	Span
	Universal bool
	Temporal  bool // \AA or \EE
	Bounds    []Bound
	Body      Expr
}

// A Choose is CHOOSE x \in S : Body.
type Choose struct {
	Span
	Bound Bound
	Body  Expr
}

// A Filter is {x \in S : Body}.
type Filter struct {
	Span
	Bound Bound
	Body  Expr
}

// An Image is {Body : x \in S, y \in T}.
type Image struct {
	Span
	Body   Expr
	Bounds []Bound
}

// A Function is [x \in S, y \in T |-> Body].
type Function struct {
	Span
	Bounds []Bound
	Body   Expr
}

// A SetLiteral is {a, b}.
type SetLiteral struct {
	Span
	Items []Expr
}

// A Tuple is <<a, b>>.
type Tuple struct {
	Span
	Items []Expr
}

// A Record is [a |-> e], or the set of records [a : S].
type Record struct {
	Span
	IsSet  bool
	Fields []*String
	Values []Expr
}

// A FunctionSet is [Domain -> Range].
type FunctionSet struct {
	Span
	Domain, Range Expr
}

// An Index is f[Key]. The key of f[a, b] is a *Tuple, and that of r.a is a *String.
type Index struct {
	Span
	Function, Key Expr
}

// An Except is [Function EXCEPT ![a].b = e, …].
type Except struct {
	Span
	Function Expr
	Clauses  []ExceptClause
}

// An ExceptClause has keys like those of an Index. Its Value may use @.
type ExceptClause struct {
	Path  []Expr
	Value Expr
}

// An If is IF Condition THEN Then ELSE Else.
type If struct {
	Span
	Condition, Then, Else Expr
}

// A Case is CASE p -> a [] q -> b [] OTHER -> c.
type Case struct {
	Span
	Conditions, Values []Expr
	Other              Expr // nil if there is none
}

// A Let is LET Units IN Body, where a unit is a *Definition, *Recursive or *Instance.
type Let struct {
	Span
	Units []Unit
	Body  Expr
}

// A Lambda is LAMBDA x, y : Body.
type Lambda struct {
	Span
	Params []*Name
	Body   Expr
}

// A Subscripted is [Action]_Subscript, <<Action>>_Subscript, WF_Subscript(Action) or SF_Subscript(Action).
type Subscripted struct {
	Span
	Form              Form
	Action, Subscript Expr
}

// A Form tells the kinds of Subscripted apart.
type Form uint8

// The forms.
const (
	OrStutter Form = iota // [A]_v
	NoStutter             // <<A>>_v
	WeakFairness
	StrongFairness
)

// A Label is name(p) :: Body.
type Label struct {
	Span
	Name string
	Body Expr
}

// An Unsupported is an expression that parses but has no value here, such as 1.5.
// That is an error only if it is evaluated.
type Unsupported struct {
	Span
	What string // such as "a real number"
}
