package interpret

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/dialect"
	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/open"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/script"
	"github.com/tracecheck/tracecheck/trace/internal/tlatrace"
)

// This file reads the lines of a log for a user's own specification. Their forms
// are in docs/guides/own-spec.md. A line is split into members, which draftLine
// sorts by what their keys mean, and addLine makes a record of the draft.

// A lineKey is a key that has a meaning of its own, unless a variable has its name.
type lineKey int

const (
	actionKey lineKey = iota
	argsKey
	stateKey
	timeKey
	groupKey
	eventKey
	eventArgsKey
	clockKey
	numLineKeys
)

var lineKeyNames = [numLineKeys]string{"action", "args", "state", "time", "group", "event", "event_args", "clock"}

// lineKeys are what one line holds for each lineKey.
type lineKeys [numLineKeys]pick.Field

// An ownLine is a JSON object, and what its keys have been found to give.
type ownLine struct {
	members []member
	keys    lineKeys
	places  places
}

// A member is a key of a line, with its value and what its name may stand for.
type member struct {
	name     string
	value    jsonv.Value
	variable string  // or ""
	key      lineKey // or -1
	place    int     // a field.Place, or -1
}

// prepareForOwnSpec notes which keys the variables of the specification have taken.
func (p *Interpreter) prepareForOwnSpec(handler *open.Handler) {
	p.builder = stepBuilder{Dialect: p.Dialect, strings: &p.strings}
	p.timeIsVariable = p.Variable("time") != ""
	for k := field.Date; k <= field.Datetime; k++ {
		if slices.ContainsFunc(p.OwnVariables, func(name string) bool { return strings.EqualFold(name, k.String()) }) {
			p.variableTimes = append(p.variableTimes, k)
		}
	}
	if p.Variable("action") == "" && p.Rules == nil {
		handler.Unpicked = p.readUnpicked
		if p.ShareSteps {
			p.repeats = &repeats{seed: maphash.MakeSeed()}
		}
	}
}

// ownState reads a state of a TLA+ tool's trace.
func (p *Interpreter) ownState(state jsonv.Value) error {
	b := &p.builder
	b.start()
	var call lineKeys
	for name, value := range state.Members() {
		if name == tlatrace.CallKey {
			call[actionKey].Value, call[argsKey].Value = value.Get("action"), value.Get("args")
			continue
		}
		if name == tlatrace.ActionTakenKey || name == tlatrace.PicksKey {
			continue
		}
		variable := b.Variable(name)
		if variable == "" {
			b.draft.Ignored = append(b.draft.Ignored, name)
		} else if err := b.addField(&b.draft.Whole, variable, value); err != nil {
			return err
		}
	}
	if b.isEmpty() {
		return fmt.Errorf("the state has none of the variables of the spec (%s); is --spec right?", strings.Join(b.OwnVariables, ", "))
	}
	if err := b.addLineKeys(&call); err != nil {
		return err
	}
	if err := p.addActionTaken(state); err != nil {
		return err
	}
	if err := p.addPlaces(&places{}); err != nil {
		return err
	}
	p.warnOfIgnoredKeys()
	p.Picker.Clear()
	return p.step(record.Step, &fieldReader{Interpreter: p, fields: p.Picked})
}

// readOwnLine reads the JSON object whose fields have been picked.
func (p *Interpreter) readOwnLine(object string) error {
	p.line.members = p.line.members[:0]
	for name, value := range jsonv.Of(object).Members() {
		p.addMember(name, value)
	}
	if err := p.draftLine(); err != nil {
		return err
	}
	if p.builder.isEmpty() {
		return p.skipOwnLine(object)
	}
	return p.addLine()
}

// readUnpicked saves picking the fields of a line that names its action, and so is
// neither a wrapper nor to be skipped. It leaves any other line, and any that is wrong,
// to come back to readOwnLine.
func (p *Interpreter) readUnpicked(e *open.Cursor) bool {
	var slot *repeat
	if p.IgnoreTimes || p.TimeText == "" && p.Depth == 0 {
		slot = p.repeats.slotFor(e.Text)
	}
	if slot != nil && slot.line == e.Text {
		p.setOwnStep(p.add(record.Step), slot.step)
		return true
	}
	line, d := &p.line, &p.builder.draft
	line.members = line.members[:0]
	if len(e.Text) > jsonv.MaxRecordSize || !strings.Contains(e.Text, `"action"`) || !jsonv.SimpleMembers(e.Text, p.addMember) {
		return false
	}
	if p.draftLine() != nil || d.Action == "" || d.IsUpdate || d.Action == dialect.TestOutput {
		return false
	}
	hasTime := line.keys[timeKey].Given()
	p.Picker.Clear()
	if len(d.Ignored) > 0 && !hasTime && !p.IgnoreTimes {
		_ = p.Picker.Object(e.Text) // for a logger's time; the text is valid
	}
	if p.addLine() != nil {
		return false
	}
	if slot != nil && len(d.Ignored) == 0 && !hasTime && !line.keys[groupKey].Given() {
		*slot = repeat{p.strings.Clone(e.Text), p.Out.Records[len(p.Out.Records)-1].Step}
	}
	return true
}

// addMember adds the next member of the line. Its name is looked up only if the last
// line had another in that position.
func (p *Interpreter) addMember(name string, v jsonv.Value) {
	n := len(p.line.members)
	p.line.members = slices.Grow(p.line.members, 1)[:n+1]
	m := &p.line.members[n]
	if m.name != name || name == "" {
		isNamed := func(key string) bool { return key != "" && len(key) == len(name) && strings.EqualFold(key, name) }
		m.name = p.strings.Intern(name)
		m.variable = p.Variable(name)
		m.key = lineKey(slices.IndexFunc(lineKeyNames[:], isNamed))
		m.place = slices.IndexFunc(p.PlaceKeys[:], isNamed)
	}
	m.value = v
}

// draftLine drafts the step that the members of the line give, but for its places.
func (p *Interpreter) draftLine() error {
	line, b := &p.line, &p.builder
	line.keys, line.places = lineKeys{}, places{}
	b.start()
	b.draft.IsUpdate = line.isUpdate()
	for i := range line.members {
		if err := p.sortMember(&line.members[i]); err != nil {
			return err
		}
	}
	return b.addLineKeys(&line.keys)
}

// addLine adds the record of the line that has been drafted.
func (p *Interpreter) addLine() error {
	keys := &p.line.keys
	if err := p.addPlaces(&p.line.places); err != nil {
		return err
	}
	p.warnOfIgnoredKeys()
	p.mapped[field.Group] = keys[groupKey]
	p.mapped[field.Time] = keys[timeKey]
	if !keys[timeKey].Given() && p.builder.draft.IsUpdate {
		p.mapped[field.Time] = keys[clockKey]
	}
	return p.step(record.Step, &fieldReader{Interpreter: p, fields: &p.mapped})
}

// isUpdate reports whether the line is in the form of the trace validation tools.
func (l *ownLine) isUpdate() bool {
	hasEvent, hasAction := false, false
	for i := range l.members {
		switch m := &l.members[i]; {
		case m.variable != "":
			if isUpdateList(m.value) {
				return true
			}
		case m.key == eventKey:
			hasEvent = m.value.Kind == jsonv.String
		case m.key == eventArgsKey:
			return true
		case m.key == actionKey:
			hasAction = m.value.Given()
		}
	}
	return hasEvent && !hasAction
}

// isUpdateList tells a list of updates from a variable's own list of records,
// which may well have the key op.
func isUpdateList(v jsonv.Value) bool {
	if v.Kind != jsonv.Array || !strings.Contains(v.Text, `"op"`) {
		return false
	}
	first := v.FirstItem()
	return first.Get("op").Kind == jsonv.String && first.Get("path").Kind == jsonv.Array && first.Get("args").Kind == jsonv.Array
}

// sortMember makes a variable, a place, a lineKey or an ignored key of m.
func (p *Interpreter) sortMember(m *member) error {
	b := &p.builder
	d := &b.draft
	if m.variable != "" {
		switch {
		case m.name == lineKeyNames[stateKey] && b.WrapsVariables(m.value):
		case !d.IsUpdate:
			return b.addField(&d.Whole, m.variable, m.value)
		case m.value.Kind == jsonv.Array && isListOfUpdates(m.value):
			return b.addField(&d.Updates, m.variable, m.value)
		case m.name == lineKeyNames[stateKey]:
			d.Ignored = append(d.Ignored, m.name)
			return nil
		}
	}
	switch {
	case m.place >= 0 && m.variable == "":
		give(&p.line.places[m.place], m.value)
	case p.scripted && m.name == script.SourceLineKey:
	case m.key < 0, m.key >= eventKey && !d.IsUpdate, m.key == stateKey && m.value.Kind != jsonv.Object:
		d.Ignored = append(d.Ignored, m.name)
	default:
		give(&p.line.keys[m.key], m.value)
	}
	return nil
}

// give gives f its value, or notes that it has one already.
func give(f *pick.Field, v jsonv.Value) {
	f.Twice = f.Kind != jsonv.Absent
	if !f.Twice {
		f.Value = v
	}
}

// isListOfUpdates is like isUpdateList, for a line that is known to have updates.
// There the list may be empty, and a faulty update is left to be reported.
func isListOfUpdates(list jsonv.Value) bool {
	first := list.FirstItem()
	return first.Kind == jsonv.Absent || first.Get("op").Kind == jsonv.String && (first.Get("path").Given() || first.Get("args").Given())
}

// addLineKeys adds the action, its arguments and the variables under state.
func (b *stepBuilder) addLineKeys(keys *lineKeys) error {
	for _, k := range []lineKey{actionKey, argsKey, stateKey, eventKey, eventArgsKey} {
		if keys[k].Twice {
			return fmt.Errorf("%q %w", lineKeyNames[k], field.ErrDuplicate)
		}
	}
	action := b.either(keys, actionKey, eventKey)
	if err := b.setAction(keys[action].Value); err != nil {
		return fmt.Errorf("%q %w", lineKeyNames[action], err)
	}
	for name, v := range keys[stateKey].Members() {
		if err := b.addPartial(name, v); err != nil {
			return fmt.Errorf(`in "state", %w`, err)
		}
	}
	args := b.either(keys, eventArgsKey, argsKey)
	if b.draft.Action != "" {
		return b.addArgs(lineKeyNames[args], keys[args].Value)
	}
	if keys[args].Given() {
		b.draft.Ignored = append(b.draft.Ignored, lineKeyNames[args])
	}
	return nil
}

// either returns the first key if the line gives it, and otherwise the second.
func (b *stepBuilder) either(keys *lineKeys, first, second lineKey) lineKey {
	if !keys[first].Given() {
		return second
	}
	if keys[second].Given() {
		b.draft.Ignored = append(b.draft.Ignored, lineKeyNames[second])
	}
	return first
}

func (b *stepBuilder) setAction(name jsonv.Value) error {
	switch name.Kind {
	case jsonv.Absent, jsonv.Null:
	case jsonv.String:
		b.draft.Action = strings.TrimSpace(name.Text)
	case jsonv.BadString:
		return jsonv.ErrBadString
	default:
		return field.WrongType(name, "the name of an action")
	}
	return nil
}

// warnOfIgnoredKeys warns of the draft's ignored keys that look like variables.
// It considers a key once for each chunk.
func (p *Interpreter) warnOfIgnoredKeys() {
	b := &p.builder
	for _, key := range b.draft.Ignored {
		if !p.isNewToChunk(key) {
			continue
		}
		switch meant := b.misspeltVariable(key); {
		case b.Variable(key) != "":
			p.gap(record.GapUnchecked, fmt.Sprintf(`the variable %q is ignored, since in a line with an "event" or with updates a variable must be a list of {op, path, args}; to log whole values, name the step with "action"`, key))
		case meant != "" && !slices.Contains(lineKeyNames[:], key):
			p.gap(record.GapUnchecked, fmt.Sprintf("the key %q is ignored; did you mean the variable %q?", key, meant))
		}
	}
}

// isNewToChunk reports whether a name is considered for the first time, and notes that it was.
func (p *Interpreter) isNewToChunk(name string) bool {
	if p.considered[name] {
		return false
	}
	if p.considered == nil {
		p.considered = map[string]bool{}
	}
	p.considered[strings.Clone(name)] = true
	return true
}

// skipOwnLine accounts for an object with no action and no variable.
func (p *Interpreter) skipOwnLine(object string) error {
	f, keys := p.Picked, &p.line.keys
	if err := checkWrapped(f); err != nil {
		return err
	}
	switch named := f[field.Spec].Text; {
	case named == string(record.Module):
		return nil // Write makes this of a header, and it sets nothing
	case dialect.NamesSpec(named), record.IsModulePath(named), dialect.IsHeader(f):
		p.warn("this header is skipped: with your own spec, only flags and the config file give settings")
	case p.Rules != nil:
	case keys[argsKey].Given() || keys[eventArgsKey].Given() || p.hasNestedStep():
		p.gap(record.GapLost, "this line and any like it were skipped: it has the fields of a step, but no action or variable at its top level")
	case !f[field.Msg].Given() && !f[field.Message].Given():
		p.warnOfIgnoredKeys()
	}
	p.skipObject(object)
	return nil
}

// hasNestedStep reports whether a value of the line has the keys of a step.
func (p *Interpreter) hasNestedStep() bool {
	return slices.ContainsFunc(p.line.members, func(m member) bool { return p.HasOwnFragment(m.value.Text) })
}
