package value

import (
	"strconv"
	"strings"
	"unicode"
)

// String returns v in TLA+ notation, cut short if it is long.
func (v Value) String() string {
	const longest = 300
	return v.Format(longest)
}

// Format returns v in TLA+ notation. Beyond about limit bytes, it writes … for the
// rest of each list.
func (v Value) Format(limit int) string {
	p := &printer{limit: limit}
	p.value(v)
	return p.out.String()
}

type printer struct {
	out   strings.Builder
	limit int
}

func (p *printer) text(text string) { p.out.WriteString(text) }

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`, "\r", `\r`, "\f", `\f`)

func (p *printer) value(v Value) {
	switch v.Kind() {
	case Undefined:
		p.text("undefined")
	case Model:
		p.text(v.Text())
	case Boolean:
		p.text(strings.ToUpper(strconv.FormatBool(v.Bool())))
	case Integer:
		p.text(strconv.FormatInt(v.number, 10))
	case String:
		text := v.Text()
		if len(text) > p.limit {
			text = strings.ToValidUTF8(text[:p.limit], "") + "…"
		}
		p.text(`"` + escapes.Replace(text) + `"`)
	case Function:
		p.function(v)
	case Set:
		if r := v.ruleOf(); r != nil && !v.IsSmall(16) {
			r.format(p)
			return
		}
		p.list("{", p.shown(v, v.Elements), ", ", "}")
	}
}

// shown returns all the items of v, or enough of the first to pass the limit. A short
// cut may fail and be tried again at each step, so its message must not list a large tree.
func (p *printer) shown(v Value, all func() []Value) []Value {
	if v.object.form != treeForm || v.object.length() <= p.limit {
		return all()
	}
	items := make([]Value, p.limit/len("1, ")+2)
	for place := range items {
		items[place] = v.object.at(place)
	}
	return items
}

func (p *printer) shownEntries(f Value) (keys, values []Value) {
	domain := f.Domain()
	keys, values = p.shown(domain, domain.Elements), p.shown(f, f.Values)
	count := min(len(keys), len(values))
	return keys[:count], values[:count]
}

// each writes n parts with a separator between them, as far as the limit allows.
func (p *printer) each(n int, separator string, write func(i int)) {
	for i := range n {
		if i > 0 {
			p.text(separator)
		}
		if p.out.Len() >= p.limit {
			p.text("…")
			return
		}
		write(i)
	}
}

func (p *printer) list(open string, items []Value, separator, closing string) {
	p.text(open)
	p.each(len(items), separator, func(i int) { p.value(items[i]) })
	p.text(closing)
}

func (p *printer) fields(record Value, arrow string) {
	keys, values := p.shownEntries(record)
	p.text("[")
	p.each(len(keys), ", ", func(i int) {
		p.text(keys[i].Text() + arrow)
		p.value(values[i])
	})
	p.text("]")
}

func (p *printer) function(f Value) {
	switch {
	case f.IsSequence():
		p.list("<<", p.shown(f, f.Items), ", ", ">>")
	case f.IsRecord() && p.hasNamesAsKeys(f):
		p.fields(f, " |-> ")
	case f.IsLazy():
		p.list(`[x \in `, []Value{f.Domain()}, "", " |-> …]")
	default:
		keys, values := p.shownEntries(f)
		p.text("(")
		p.each(len(keys), " @@ ", func(i int) { p.list("", []Value{keys[i], values[i]}, " :> ", "") })
		p.text(")")
	}
}

// hasNamesAsKeys reports whether each key that is shown of a record could be written as a field.
func (p *printer) hasNamesAsKeys(record Value) bool {
	keys, _ := p.shownEntries(record)
	for _, key := range keys {
		text := key.Text()
		isFairness := len(text) > 3 && (text[:3] == "WF_" || text[:3] == "SF_")
		if isFairness || !IsName(text) {
			return false
		}
	}
	return true
}

// IsName reports whether some text is letters, digits and underscores, with a letter among them.
func IsName(text string) bool {
	isForeign := func(c rune) bool { return c != '_' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	return strings.ContainsFunc(text, unicode.IsLetter) && !strings.ContainsFunc(text, isForeign)
}
