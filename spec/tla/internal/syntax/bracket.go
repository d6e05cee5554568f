package syntax

func (p *parser) parenthesised() Expr {
	opener := p.peek()
	p.expect("(")
	e := p.expression()
	p.expectFor(opener, ")")
	return e
}

// angleBrackets reads <<a, b>> or <<A>>_v.
func (p *parser) angleBrackets() Expr {
	opener := p.take()
	var items []Expr
	if !p.at(">>") {
		items = commaList(p, p.expression)
	}
	if len(items) == 1 && p.accept(">>_") {
		subscript := p.subscript(true)
		return &Subscripted{Span: p.since(opener), Form: NoStutter, Action: items[0], Subscript: subscript}
	}
	p.expectFor(opener, ">>")
	return &Tuple{Span: p.since(opener), Items: items}
}

// braces reads {a, b}, {x \in S : P} or {e : x \in S}.
func (p *parser) braces() Expr {
	opener := p.take()
	startsWithBound := p.startsBound()
	var items []Expr
	if !p.at("}") {
		items = commaList(p, p.expression)
	}
	if len(items) != 1 || !p.accept(":") {
		p.expectFor(opener, "}")
		return &SetLiteral{Span: p.since(opener), Items: items}
	}
	if bound, ok := asBound(items[0]); ok && startsWithBound {
		body := p.expression()
		p.expectFor(opener, "}")
		return &Filter{Span: p.since(opener), Bound: bound, Body: body}
	}
	bounds := p.bounds()
	p.expectFor(opener, "}")
	return &Image{Span: p.since(opener), Body: items[0], Bounds: bounds}
}

// startsBound reports whether a name or a tuple comes next, and after it \in or a comma.
func (p *parser) startsBound() bool {
	after := p.ahead(1)
	if p.at("<<") {
		after = p.ahead(p.pastBracket(0))
	} else if p.peek().kind != nameToken {
		return false
	}
	return after.is(`\in`) || after.is(",")
}

// asBound returns the bound that e spells, if it is x \in S or <<x, y>> \in S.
func asBound(e Expr) (Bound, bool) {
	membership, ok := e.(*Apply)
	if !ok || membership.Name != `\in` || len(membership.Args) != 2 {
		return Bound{}, false
	}
	bound := Bound{Set: membership.Args[1]}
	items := membership.Args[:1]
	if tuple, ok := items[0].(*Tuple); ok {
		items, bound.IsTuple = tuple.Items, true
	}
	for _, item := range items {
		use, ok := item.(*Apply)
		if !ok || use.Prefix != nil || use.Args != nil || !isBindable(use.Name) {
			return Bound{}, false
		}
		bound.Names = append(bound.Names, &Name{Span: use.Span, Text: use.Name})
	}
	return bound, len(items) > 0
}

func isBindable(name string) bool { return name != "TRUE" && name != "FALSE" && name != "@" }

// squareBrackets reads a record, a function, a set of either, an EXCEPT or [A]_v.
func (p *parser) squareBrackets() Expr {
	isAction := p.ahead(p.peek().length).is("]_")
	opener := p.take()
	switch {
	case isField(p.peek()) && (p.ahead(1).is("|->") || p.ahead(1).is(":")):
		return p.record(opener)
	case !isAction && p.startsBound():
		return p.function(opener)
	}
	e := p.expression()
	switch {
	case p.accept("->"):
		codomain := p.expression()
		p.expectFor(opener, "]")
		return &FunctionSet{Span: p.since(opener), Domain: e, Range: codomain}
	case p.accept("EXCEPT"):
		clauses := commaList(p, p.exceptClause)
		p.expectFor(opener, "]")
		return &Except{Span: p.since(opener), Function: e, Clauses: clauses}
	case !p.accept("]_"):
		p.failExpecting("`->`, `EXCEPT` or `]_`")
	}
	subscript := p.subscript(true)
	return &Subscripted{Span: p.since(opener), Form: OrStutter, Action: e, Subscript: subscript}
}

func (p *parser) record(opener *token) Expr {
	separator := p.ahead(1).text
	record := &Record{IsSet: separator == ":"}
	for record.Fields == nil || p.accept(",") {
		record.Fields = append(record.Fields, p.field())
		p.expect(separator)
		record.Values = append(record.Values, p.expression())
	}
	p.expectFor(opener, "]")
	record.Span = p.since(opener)
	return record
}

func (p *parser) function(opener *token) Expr {
	bounds := p.bounds()
	p.expect("|->")
	body := p.expression()
	p.expectFor(opener, "]")
	return &Function{Span: p.since(opener), Bounds: bounds, Body: body}
}

func (p *parser) exceptClause() ExceptClause {
	p.expect("!")
	var path []Expr
	for p.at("[") || p.at(".") {
		path = append(path, p.key())
	}
	if path == nil {
		p.failExpecting("`[` or `.`")
	}
	if len(path) > maxNesting {
		panic(Errorf(path[0], "this path has more than %d keys", maxNesting))
	}
	p.expect("=")
	return ExceptClause{Path: path, Value: p.expression()}
}
