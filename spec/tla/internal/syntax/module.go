package syntax

func (p *parser) module() *Module {
	p.enter()
	defer p.leave()
	first := p.peek()
	p.expect("----")
	p.expect("MODULE")
	module := &Module{Name: p.name()}
	p.expect("----")
	if p.accept("EXTENDS") {
		module.Extends = commaList(p, p.name)
	}
	for !p.accept("====") {
		if unit := p.unit(); unit != nil {
			module.Units = append(module.Units, unit)
		}
	}
	module.Span = p.since(first)
	return module
}

// unit reads one unit of a module, and returns nil if it is left out of the tree.
func (p *parser) unit() Unit {
	first := p.peek()
	switch {
	case p.at("----") && p.ahead(1).is("MODULE"):
		return p.module()
	case p.accept("----"):
		return nil
	case p.accept("VARIABLE", "VARIABLES"):
		names := commaList(p, p.name)
		return &Declaration{Span: p.since(first), Variables: true, Names: names}
	case p.accept("CONSTANT", "CONSTANTS"):
		names := commaList(p, p.parameter)
		return &Declaration{Span: p.since(first), Names: names}
	case p.at("RECURSIVE"):
		return p.recursive()
	case p.accept("ASSUME", "ASSUMPTION"):
		name := p.statementName()
		body := p.expression()
		return &Assumption{Span: p.since(first), Name: name, Body: body}
	case p.accept("AXIOM"):
		return p.fact(first)
	case p.accept("THEOREM", "LEMMA", "PROPOSITION", "COROLLARY"):
		theorem := p.fact(first)
		p.proof(theoremLevel)
		return theorem
	case p.accept("USE", "HIDE"):
		p.citations()
		return nil
	case p.at("EXTENDS"):
		p.fail(first, "EXTENDS must come once, straight after the module's header")
	case p.at("=="):
		p.fail(first, "`==` cannot stand here; the definition before it may be unfinished, or `=` may be meant")
	case first.kind == endToken:
		p.failExpecting("a line of ==== to close the module")
	}
	local := p.accept("LOCAL")
	if p.at("INSTANCE") {
		return p.instance(first, &Instance{Local: local})
	}
	return p.definition(first, local)
}

// statementName reads the "Name ==" of an assumption or a theorem, if it has one.
func (p *parser) statementName() *Name {
	if !p.ahead(1).is("==") {
		return nil
	}
	name := p.name()
	p.expect("==")
	return name
}

// fact reads what an axiom or a theorem states, and returns nil if it has no name.
func (p *parser) fact(first *token) Unit {
	name := p.statementName()
	body := p.statement()
	if name == nil {
		return nil
	}
	return &Definition{Span: p.since(first), Name: name, Body: body}
}

func (p *parser) recursive() *Recursive {
	first := p.take()
	names := commaList(p, p.parameter)
	return &Recursive{Span: p.since(first), Names: names}
}

// parameter reads x, F(_, _), _ + _, -. _ or _ ^+.
func (p *parser) parameter() *Name {
	if p.peek().isPrefix() {
		name := p.prefixName()
		name.Arity = 1
		p.expect("_")
		return name
	}
	if p.accept("_") {
		if p.peek().isPostfix() {
			return p.takeName(1)
		}
		if !p.peek().isInfix() {
			p.failExpecting("an infix or postfix operator")
		}
		name := p.takeName(2)
		p.expect("_")
		return name
	}
	name := p.name()
	if opener := p.peek(); p.accept("(") {
		for name.Arity == 0 || p.accept(",") {
			p.expect("_")
			name.Arity++
		}
		p.expectFor(opener, ")")
	}
	return name
}

func (p *parser) prefixName() *Name {
	t := p.take()
	return &Name{Span: p.spanOf(t), Text: t.symbol.prefix.name}
}

// startsDefinition reports whether the left side of a definition and its == stand n places ahead.
func (p *parser) startsDefinition(n int) bool {
	first, second := p.ahead(n), p.ahead(n+1)
	end := n + 1
	switch {
	case first.isPrefix():
		end = n + 2
	case first.kind != nameToken:
		return false
	case second.is("("), second.is("["):
		end = p.pastBracket(n + 1)
	case second.isInfix():
		end = n + 3
	case second.isPostfix():
		end = n + 2
	}
	return p.ahead(end).is("==")
}

// definition reads the definition of an operator, a function or an instance.
func (p *parser) definition(first *token, local bool) Unit {
	if p.peek().kind == nameToken && p.ahead(1).is("[") {
		return p.functionDefinition(first, local)
	}
	name, params := p.definitionHead()
	p.expect("==")
	if p.at("INSTANCE") {
		return p.instance(first, &Instance{Name: name, Params: params, Local: local})
	}
	body := p.expression()
	return &Definition{Span: p.since(first), Name: name, Params: params, Body: body, Local: local}
}

// definitionHead reads F, F(p, q), p + q, -. p or p ^+.
func (p *parser) definitionHead() (name *Name, params []*Name) {
	if p.peek().isPrefix() && p.startsDefinition(0) {
		name = p.prefixName()
		return name, []*Name{p.name()}
	}
	if p.peek().kind != nameToken {
		p.failExpecting("a definition")
	}
	word := p.name()
	next := p.peek()
	switch {
	case p.accept("("):
		params = commaList(p, p.parameter)
		p.expectFor(next, ")")
	case next.isPostfix():
		return p.takeName(0), []*Name{word}
	case next.isInfix() && p.ahead(2).is("=="):
		name = p.takeName(0)
		return name, []*Name{word, p.name()}
	}
	return word, params
}

func (p *parser) functionDefinition(first *token, local bool) *Definition {
	head := p.peek()
	name := p.name()
	opener := p.peek()
	p.expect("[")
	bounds := p.bounds()
	p.expectFor(opener, "]")
	p.expect("==")
	body := p.expression()
	function := &Function{Span: p.since(head), Bounds: bounds, Body: body}
	return &Definition{Span: p.since(first), Name: name, Body: function, IsFunction: true, Local: local}
}

// instance completes an Instance with what follows its name and parameters.
func (p *parser) instance(first *token, instance *Instance) *Instance {
	p.expect("INSTANCE")
	instance.Module = p.name()
	if p.accept("WITH") {
		instance.With = commaList(p, p.substitution)
	}
	instance.Span = p.since(first)
	return instance
}

func (p *parser) substitution() Substitution {
	if p.peek().kind != nameToken && !p.peek().isOperator() {
		p.failExpecting("a name")
	}
	name := p.takeName(0)
	p.expect("<-")
	if p.peek().isOperator() && p.startsDefinition(1) {
		return Substitution{Name: name, By: p.bareOperator()}
	}
	return Substitution{Name: name, By: p.argument()}
}
