package syntax

import "fmt"

const (
	maxNesting = 500  // of expressions, proofs and modules in the text
	maxHeight  = 2000 // of the tree, to which each operator of a chain adds a level
)

// Parse reads the first module of a file, and ignores the text around it.
func Parse(file *File) (*Module, *Error) {
	start := findHeader(file.Text)
	if start < 0 {
		return nil, Errorf(Span{File: file}, "there is no module here: one starts with a line such as ---- MODULE Name ----")
	}
	s := newScanner(file.Text, start)
	return parse(file, s.scan(s.next), (*parser).module)
}

// ParseExpression reads a file that is one expression.
func ParseExpression(file *File) (Expr, *Error) {
	s := newScanner(file.Text, 0)
	return parse(file, s.scan(s.next), func(p *parser) Expr {
		expr := p.expression()
		if p.peek().kind != endToken {
			p.failExpecting("an operator or the end of the text")
		}
		return expr
	})
}

// A parser reads tokens from left to right. It reports a mistake by a panic with an
// *Error, which parse recovers.
type parser struct {
	file    *File
	tokens  []token
	index   int    // of the next token
	bullet  *token // of the innermost list that is being read, or nil
	nesting int
	height  int  // of the highest part so far of the expression that is being read
	inState bool // the text is a state that TLC has printed, in which a chain of @@ has no limit
}

func parse[T any](file *File, tokens []token, rule func(*parser) T) (result T, err *Error) {
	err = Try(func() { result = rule(&parser{file: file, tokens: tokens}) })
	return result, err
}

var outdent = token{kind: outdentToken}

// peek returns the next token, or an outdentToken if it lies outside the current list item.
func (p *parser) peek() *token {
	t := &p.tokens[p.index]
	if p.bullet != nil && t.column <= p.bullet.column {
		return &outdent
	}
	return t
}

// ahead returns the token n places after the next, whatever its column.
func (p *parser) ahead(n int) *token { return &p.tokens[min(p.index+n, len(p.tokens)-1)] }

// pastBracket returns the place after the bracket that opens n places ahead.
func (p *parser) pastBracket(n int) int { return n + p.ahead(n).length + 1 }

func (p *parser) take() *token {
	p.index++
	return &p.tokens[p.index-1]
}

func (p *parser) at(text string) bool { return p.peek().is(text) }

// accept takes the next token if it is one of the given symbols.
func (p *parser) accept(texts ...string) bool {
	for _, text := range texts {
		if p.at(text) {
			p.index++
			return true
		}
	}
	return false
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.failExpecting(fmt.Sprintf("`%s`", text))
	}
}

// expectFor takes a symbol that continues or closes the construct that starts with opener.
func (p *parser) expectFor(opener *token, text string) {
	if !p.accept(text) {
		line, _ := p.spanOf(opener).Position()
		p.failExpecting(fmt.Sprintf("`%s` for the `%s` of line %d", text, opener.text, line))
	}
}

// commaList reads one or more items with commas between them.
func commaList[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	return items
}

func (p *parser) spanOf(t *token) Span { return Span{p.file, t.start, t.end} }

// since returns the span from first to the last token that was taken.
func (p *parser) since(first *token) Span {
	return Span{p.file, first.start, p.tokens[p.index-1].end}
}

func (p *parser) enter() {
	p.nesting++
	if p.nesting > maxNesting {
		p.fail(p.ahead(0), "this is nested more than %d deep; move a part of it into a definition", maxNesting)
	}
}

func (p *parser) leave() { p.nesting-- }

func (p *parser) fail(at *token, format string, args ...any) {
	panic(Errorf(p.spanOf(at), format, args...))
}

// failExpecting reports that the next token is not what the grammar needs.
func (p *parser) failExpecting(what string) {
	t := p.ahead(0)
	found := p.spanOf(t).Text()
	switch {
	case t.kind == invalidToken:
		p.fail(t, "%s", t.text)
	case t.kind == endToken && p.inState:
		p.fail(t, "expected %s, but the state ends; it may be cut off", what)
	case t.kind == endToken:
		p.fail(t, "expected %s, but the text ends", what)
	case t.is("===="):
		p.fail(t, "expected %s, but the module ends", what)
	case p.peek().kind == outdentToken:
		line, _ := p.spanOf(p.bullet).Position()
		p.fail(t, "expected %s, but `%.40s` ends the list item, since it is not to the right of the `%s` of line %d", what, found, p.bullet.text, line)
	}
	p.fail(t, "expected %s, but found `%.40s`", what, found)
}

// name reads an identifier.
func (p *parser) name() *Name {
	if p.peek().kind != nameToken {
		p.failExpecting("a name")
	}
	return p.takeName(0)
}

// takeName makes a name of the next token, which may be a symbol.
func (p *parser) takeName(arity int) *Name {
	t := p.take()
	return &Name{Span: p.spanOf(t), Text: t.text, Arity: arity}
}
