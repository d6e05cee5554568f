package system

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// fileOf returns the source of a condition, under a name that says where it was written.
func fileOf(where *spec.Condition) syntax.File {
	if where.Rule == 0 {
		return syntax.File{Path: "the condition", Text: where.Text}
	}
	return syntax.File{Path: fmt.Sprintf("map rule %d's where", where.Rule), Text: where.Text}
}

// A conditionKey is what the lines of one rule share.
type conditionKey struct {
	rule int
	text string
}

// readCondition gives a line the condition of the rule that made it.
func (s *System) readCondition(l *Line, where *spec.Condition) error {
	condition, err := s.compileCondition(where)
	if err != nil {
		return err
	}
	l.query.Where = condition
	for _, name := range condition.Fields {
		v, err := s.readField(where.Fields, name)
		if err != nil {
			return fmt.Errorf("%s needs the field %s: %w", fileOf(where).Path, name, err)
		}
		l.query.Fields = append(l.query.Fields, v)
	}
	return nil
}

// compileCondition compiles that of each rule once.
func (s *System) compileCondition(where *spec.Condition) (condition *eval.Condition, err error) {
	if known := s.reading.conditions[conditionKey{where.Rule, where.Text}]; known != nil {
		return known, nil
	}
	var fields []string
	for _, field := range where.Fields {
		fields = append(fields, strings.Clone(field.Name))
	}
	file := fileOf(where)
	file.Text = strings.Clone(file.Text)
	if err := s.Evaluator.Catch(WorkForAStep, func() { condition = s.Evaluator.Condition(&file, fields) }); err != nil {
		return nil, err
	}
	s.reading.conditions[conditionKey{where.Rule, file.Text}] = condition
	return condition, nil
}

// readField returns the likeliest reading of a field, since no value of the spec says how to read it.
func (s *System) readField(fields []spec.Field, name string) (value.Value, error) {
	index := slices.IndexFunc(fields, func(field spec.Field) bool { return field.Name == name })
	if index < 0 {
		return value.Value{}, errors.New("this line lacks it")
	}
	p, err := s.parse(fields[index].Value, false)
	if err != nil {
		return value.Value{}, err
	}
	v, isKnown := p.Likeliest()
	if !isKnown {
		return v, fmt.Errorf("%s is no value of TLA+", p)
	}
	return v, nil
}
