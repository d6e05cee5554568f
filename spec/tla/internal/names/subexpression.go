package names

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// A selection is a part of a definition, with what surrounds it there.
type selection struct {
	expr   syntax.Expr
	params []*syntax.Name // those of the definition, and then the variables bound on the way
	lets   []*syntax.Let  // outermost first
}

// subexpression returns a new definition for a name such as Op(a)!2!label, of which
// path[0] leads to the symbol of.
func (r *resolver) subexpression(of *Symbol, path []syntax.Selector, expected int) *Symbol {
	if of.Kind != Defined {
		fail(path[0], "%s is neither an instance nor a definition with parts, so ! cannot follow it", path[0].Name)
	}
	if expected == 0 {
		checkArity(path[0], path[0].Name, of.Arity, len(path[0].Args), 0)
	}
	arity := expected
	var steps []string
	for _, selector := range path {
		arity += len(selector.Args)
		steps = append(steps, selector.Name)
	}
	name := &syntax.Name{Span: path[len(path)-1].Span, Text: strings.Join(steps, "!")}
	definition := &syntax.Definition{Span: of.Definition.Span, Name: name}

	part := selection{expr: of.Definition.Body, params: slices.Clone(of.Definition.Params)}
	if part.follow(path[1:]) && len(part.params) == arity {
		definition.Params = part.params
		definition.Body = part.body()
	} else {
		definition.Params = slices.Clone(of.Definition.Params[:min(arity, of.Arity)])
		for len(definition.Params) < arity {
			definition.Params = append(definition.Params, &syntax.Name{Span: name.Span, Text: "_"})
		}
		definition.Body = &syntax.Unsupported{Span: name.Span, What: "the subexpression name " + name.Text}
	}

	symbol := &Symbol{Kind: Defined, Name: name, Module: of.Module, Arity: arity, Definition: definition, InLet: of.InLet}
	r.program.Definitions[definition] = symbol
	if let := r.lets[of]; let != nil {
		// The part needs the scope of the whole, so it joins the same LET. The units are
		// copied because they may be in the middle of being resolved.
		after := slices.Index(let.Units, syntax.Unit(of.Definition)) + 1
		let.Units = slices.Insert(slices.Clone(let.Units), after, syntax.Unit(definition))
	}
	return symbol
}

// body returns the selected expression within the LETs that surround it.
func (s *selection) body() syntax.Expr {
	body := s.expr
	for _, let := range slices.Backward(s.lets) {
		body = &syntax.Let{Span: body.Where(), Units: let.Units, Body: body}
	}
	return body
}

// follow narrows s by each selector in turn, and reports whether it could.
func (s *selection) follow(path []syntax.Selector) bool {
	for _, selector := range path {
		if !s.step(selector.Name) {
			return false
		}
	}
	_, isOperator := s.expr.(*syntax.Lambda)
	return !isOperator
}

func (s *selection) step(name string) bool {
	if name == ":" || s.enterLetDefinition(name) || s.enterLabel(name) {
		return true
	}
	s.expr = unlabelled(s.expr)
	parts := numberedOperands(s.expr)
	position, _ := strconv.Atoi(name)
	switch name {
	case "", "@":
		return s.enterBinding()
	case "<<":
		position = 1
	case ">>":
		position = len(parts)
	}
	if let, ok := s.expr.(*syntax.Let); ok && position == 1 {
		s.enterLet(let, let.Body)
		return true
	}
	if position < 1 || position > len(parts) {
		return false
	}
	s.expr = parts[position-1]
	apply, ok := s.expr.(*syntax.Apply)
	return !ok || len(apply.Args) > 0 || languageOperators[apply.Name] == 0
}

func unlabelled(e syntax.Expr) syntax.Expr {
	if label, ok := e.(*syntax.Label); ok {
		return unlabelled(label.Body)
	}
	return e
}

func (s *selection) enterBinding() bool {
	bounds, body := binding(s.expr)
	s.expr = body
	s.params = slices.Concat(s.params, boundNames(bounds))
	return body != nil
}

func (s *selection) enterLet(let *syntax.Let, part syntax.Expr) {
	s.expr = part
	s.lets = append(slices.Clip(s.lets), let)
}

func (s *selection) enterLetDefinition(name string) bool {
	let, ok := unlabelled(s.expr).(*syntax.Let)
	if !ok {
		return false
	}
	definition := findDefinition(let.Units, name)
	if definition != nil {
		s.enterLet(let, definition.Body)
		s.params = slices.Concat(s.params, definition.Params)
	}
	return definition != nil
}

// enterLabel narrows s to the expression with a label, if it has one. The variables that
// are bound on the way become parameters, in the order in which the label lists them.
func (s *selection) enterLabel(name string) bool {
	found, ok := s.findLabel(name)
	if !ok {
		return false
	}
	label := found.expr.(*syntax.Label)
	head, _, _ := strings.Cut(label.Text(), ")")
	_, list, _ := strings.Cut(head, "(")
	order := strings.Fields(strings.ReplaceAll(list, ",", " "))
	slices.SortStableFunc(found.params[len(s.params):], func(a, b *syntax.Name) int {
		return slices.Index(order, a.Text) - slices.Index(order, b.Text)
	})
	found.expr = label.Body
	*s = found
	return true
}

// findLabel searches s for a label that is within no other.
func (s *selection) findLabel(name string) (selection, bool) {
	inner := *s
	switch e := s.expr.(type) {
	case *syntax.Label:
		return inner, e.Name == name
	case *syntax.Let:
		inner.enterLet(e, e.Body)
		return inner.findLabel(name)
	}
	for _, operand := range operands(s.expr) {
		inner.expr = operand
		if found, ok := inner.findLabel(name); ok {
			return found, true
		}
	}
	inner.expr = s.expr
	if !inner.enterBinding() {
		return inner, false
	}
	return inner.findLabel(name)
}

// numberedOperands returns the parts of an expression that !1, !2 and so on select.
func numberedOperands(e syntax.Expr) []syntax.Expr {
	switch e := e.(type) {
	case *syntax.Case:
		return armsOf(e)
	case *syntax.Apply:
		if len(e.Prefix) > 0 {
			return nil
		}
		if last := len(e.Args) - 1; last > 1 && isInfixJunction(e) { // a /\ b /\ c is (a /\ b) /\ c.
			left := &syntax.Apply{Span: e.Span, Name: e.Name, Args: e.Args[:last]}
			left.End = e.Args[last-1].Where().End
			return []syntax.Expr{left, e.Args[last]}
		}
	}
	return operands(e)
}

// armsOf returns the arms of a CASE, each as the pair of its condition and its value.
func armsOf(e *syntax.Case) (arms []syntax.Expr) {
	for i, condition := range e.Conditions {
		arms = append(arms, &syntax.Tuple{Span: e.Span, Items: []syntax.Expr{condition, e.Values[i]}})
	}
	if e.Other != nil {
		other := &syntax.Unsupported{Span: e.Span, What: "the word OTHER"}
		arms = append(arms, &syntax.Tuple{Span: e.Span, Items: []syntax.Expr{other, e.Other}})
	}
	return arms
}

// isInfixJunction tells a chain of /\ or \/ from a bullet list and from other operators.
func isInfixJunction(e *syntax.Apply) bool {
	beforeFirst := e.File.Text[e.Start:max(e.Start, e.Args[0].Where().Start)]
	return (e.Name == `/\` || e.Name == `\/`) && (beforeFirst == "" || beforeFirst[0] == '(')
}
