package syntax

// construct reads an expression that starts with a keyword or a mark of punctuation.
// It returns nil if the next token starts none.
func (p *parser) construct() Expr {
	first := p.peek()
	switch first.text {
	case "(":
		return p.parenthesised()
	case "{":
		return p.braces()
	case "[":
		return p.squareBrackets()
	case "<<":
		return p.angleBrackets()
	case "@":
		return p.bareOperator()
	case "IF":
		return p.ifThenElse()
	case "CASE":
		return p.caseArms()
	case "LET":
		return p.let()
	case `\A`, `\E`, `\AA`, `\EE`:
		return p.quantifier()
	case "CHOOSE":
		return p.choose()
	case "LAMBDA":
		return p.lambda()
	case "WF_":
		return p.fairness(WeakFairness)
	case "SF_":
		return p.fairness(StrongFairness)
	case ".":
		if digits := p.ahead(1); digits.kind == numberToken && digits.start == first.end {
			p.index += 2
			return &Unsupported{Span: p.since(first), What: "a real number"}
		}
	}
	return nil
}

func (p *parser) ifThenElse() Expr {
	first := p.take()
	e := &If{Condition: p.expression()}
	p.expectFor(first, "THEN")
	e.Then = p.expression()
	p.expectFor(first, "ELSE")
	e.Else = p.expression()
	e.Span = p.since(first)
	return e
}

func (p *parser) caseArms() Expr {
	first := p.take()
	e := &Case{}
	for {
		e.Conditions = append(e.Conditions, p.expression())
		p.expect("->")
		e.Values = append(e.Values, p.expression())
		if !p.accept("[]") {
			break
		}
		if p.accept("OTHER") {
			p.expect("->")
			e.Other = p.expression()
			break
		}
	}
	e.Span = p.since(first)
	return e
}

func (p *parser) let() Expr {
	first := p.take()
	e := &Let{}
	for e.Units == nil || p.peek().kind == nameToken || p.peek().isPrefix() || p.at("RECURSIVE") {
		if p.at("RECURSIVE") {
			e.Units = append(e.Units, p.recursive())
		} else {
			e.Units = append(e.Units, p.definition(p.peek(), false))
		}
	}
	p.expectFor(first, "IN")
	e.Body = p.expression()
	e.Span = p.since(first)
	return e
}

func (p *parser) quantifier() Expr {
	first := p.take()
	e := &Quantifier{
		Universal: first.is(`\A`) || first.is(`\AA`),
		Temporal:  first.is(`\AA`) || first.is(`\EE`),
		Bounds:    p.optionalBounds(),
	}
	p.expect(":")
	e.Body = p.expression()
	e.Span = p.since(first)
	return e
}

func (p *parser) choose() Expr {
	first := p.take()
	e := &Choose{Bound: p.pattern()}
	if p.accept(`\in`) {
		e.Bound.Set = p.expression()
	}
	p.expect(":")
	e.Body = p.expression()
	e.Span = p.since(first)
	return e
}

func (p *parser) lambda() Expr {
	first := p.take()
	params := commaList(p, p.name)
	p.expect(":")
	body := p.expression()
	return &Lambda{Span: p.since(first), Params: params, Body: body}
}

func (p *parser) fairness(form Form) Expr {
	first := p.take()
	subscript := p.subscript(false)
	action := p.parenthesised()
	return &Subscripted{Span: p.since(first), Form: form, Action: action, Subscript: subscript}
}

// subscript reads the v of [A]_v or WF_v(A), which is a name or stands in brackets.
func (p *parser) subscript(withArgs bool) Expr {
	p.enter()
	defer p.leave()
	switch {
	case p.peek().kind == nameToken:
		return p.use(withArgs)
	case p.at("("), p.at("<<"), p.at("["), p.at("{"):
		return p.construct()
	}
	p.failExpecting("a subscript, such as vars or <<x, y>>")
	return nil
}

// pattern reads x or <<x, y>>.
func (p *parser) pattern() Bound {
	opener := p.peek()
	if !p.accept("<<") {
		return Bound{Names: []*Name{p.name()}}
	}
	names := commaList(p, p.name)
	p.expectFor(opener, ">>")
	return Bound{Names: names, IsTuple: true}
}

// bounds reads x, y \in S, <<a, b>> \in T.
func (p *parser) bounds() []Bound {
	bounds := p.optionalBounds()
	if bounds[0].Set == nil {
		p.failExpecting("`\\in`")
	}
	return bounds
}

// optionalBounds reads bounds, or names of which none has a set.
func (p *parser) optionalBounds() []Bound {
	var bounds []Bound
	for bounds == nil || p.accept(",") {
		group := commaList(p, p.pattern)
		if bounds == nil && !p.at(`\in`) {
			return group
		}
		p.expect(`\in`)
		set := p.expression()
		for _, bound := range group {
			bound.Set = set
			bounds = append(bounds, bound)
		}
	}
	return bounds
}
