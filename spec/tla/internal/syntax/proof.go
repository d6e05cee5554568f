package syntax

import (
	"fmt"
	"strconv"
)

// theoremLevel is the level of a theorem, whose steps may be numbered from <0>.
const theoremLevel = -1

// statement reads an expression or an ASSUME/PROVE.
func (p *parser) statement() Expr {
	first := p.peek()
	if p.ahead(1).is("::") && p.ahead(2).is("ASSUME") {
		p.name()
		p.expect("::")
	}
	if !p.accept("ASSUME") {
		return p.expression()
	}
	p.enter()
	defer p.leave()
	p.hypothesis()
	for p.accept(",") {
		p.hypothesis()
	}
	p.expectFor(first, "PROVE")
	p.expression()
	return &Unsupported{Span: p.since(first), What: "an ASSUME/PROVE"}
}

// hypothesis reads one item after the ASSUME of an ASSUME/PROVE.
func (p *parser) hypothesis() {
	isNew := p.accept("NEW")
	hasLevel := p.accept("CONSTANT", "VARIABLE", "STATE", "ACTION", "TEMPORAL")
	if !isNew && !hasLevel {
		p.statement()
		return
	}
	p.parameter()
	if p.accept(`\in`) {
		p.expression()
	}
}

// proof reads the proof of a theorem or of a step at the given level, if it has one.
func (p *parser) proof(level int) {
	announced := p.accept("PROOF")
	t := p.peek()
	switch {
	case p.accept("OBVIOUS", "OMITTED"):
	case p.accept("BY"):
		p.citations()
	case t.kind == stepToken && (t.text == "+" || t.text == "*" && (announced || level == theoremLevel)):
		p.steps(level + 1)
	case stepLevel(t) > level:
		p.steps(stepLevel(t))
	case announced:
		p.failExpecting("a proof")
	}
}

// stepLevel returns the number in a step's name, or theoremLevel if t has none.
func stepLevel(t *token) int {
	if t.kind != stepToken {
		return theoremLevel
	}
	level, err := strconv.Atoi(t.text)
	if err != nil {
		return theoremLevel
	}
	return level
}

// steps reads the steps of one level, up to its QED.
func (p *parser) steps(level int) {
	p.enter()
	defer p.leave()
	for {
		p.take()
		if p.accept("QED") {
			p.proof(level)
			return
		}
		p.step()
		p.proof(level)
		next := p.peek()
		if next.kind != stepToken || next.text != "*" && stepLevel(next) != level {
			p.failExpecting(fmt.Sprintf("a step <%d>, since this proof has no QED yet", level))
		}
	}
}

// step reads what follows the name of a step, up to its proof.
func (p *parser) step() {
	switch {
	case p.accept("USE", "HIDE"):
		p.citations()
	case p.accept("DEFINE"), p.startsDefinition(0):
		p.definition(p.peek(), false)
		for p.startsDefinition(0) {
			p.definition(p.peek(), false)
		}
	case p.at("INSTANCE"):
		p.instance(p.peek(), &Instance{})
	case p.accept("HAVE", "CASE", "WITNESS"):
		commaList(p, p.expression)
	case p.accept("TAKE"):
		p.optionalBounds()
	case p.accept("PICK"):
		p.optionalBounds()
		p.expect(":")
		p.expression()
	default:
		p.accept("SUFFICES")
		p.statement()
	}
}

// citations reads the facts and definitions after BY, USE or HIDE.
func (p *parser) citations() {
	p.accept("ONLY")
	if !p.at("DEF") && !p.at("DEFS") {
		commaList(p, p.citedFact)
	}
	if p.accept("DEF", "DEFS") {
		commaList(p, p.citedDefinition)
	}
}

func (p *parser) citedFact() Node {
	if p.accept("MODULE") {
		return p.name()
	}
	return p.argument()
}

func (p *parser) citedDefinition() Node {
	switch {
	case p.accept("MODULE"):
		return p.name()
	case p.peek().isOperator():
		return p.bareOperator()
	case p.peek().kind != nameToken && p.peek().kind != stepToken:
		p.failExpecting("the name of a definition")
	}
	return p.use(true)
}
