package tlatrace

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A valueReader rewrites values as TLC prints them into ITF. A model value
// becomes a string.
type valueReader struct {
	rest  string
	depth int
	spent int // the elements of intervals so far
}

// mostIntervalElements bounds what the intervals of one state expand to.
const mostIntervalElements = 1 << 20

// parseState reads a conjunction of equations, /\ x = 1 /\ y = 2, as a JSON
// object. On an error it returns the text that it could not read.
func parseState(text string) (state jsonv.Value, rest string, err error) {
	r := &valueReader{rest: text}
	var variables jsonv.ObjectBuilder
	r.take(`/\`)
	for more := true; more; more = r.take(`/\`) {
		name := r.word()
		if name == "" || !r.take("=") {
			return state, r.rest, r.expected("a variable and =")
		}
		value, err := r.value()
		if err != nil {
			return state, r.rest, fmt.Errorf("in %s, %w", name, err)
		}
		variables.Add(name, value)
	}
	if r.rest != "" {
		return state, r.rest, r.expected(`/\ or the end of the state`)
	}
	return jsonv.Of(variables.String()), "", nil
}

func (r *valueReader) skipSpace() { r.rest = strings.TrimLeft(r.rest, " \t\r\n") }

// take consumes a token, and reports whether it came next.
func (r *valueReader) take(token string) (found bool) {
	r.skipSpace()
	r.rest, found = strings.CutPrefix(r.rest, token)
	return found
}

// word consumes a name or a natural number, if one comes next.
func (r *valueReader) word() string {
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_!"
	r.skipSpace()
	text := r.rest
	r.rest = strings.TrimLeft(text, letters)
	return text[:len(text)-len(r.rest)]
}

func (r *valueReader) expected(what string) error {
	if r.rest == "" {
		return fmt.Errorf("the state ends where %s should be; it may be cut off", what)
	}
	line, _, _ := strings.Cut(r.rest, "\n")
	return fmt.Errorf("found %s where %s should be", jsonv.Value{Text: line}, what)
}

// value reads any value. A function is written k :> v @@ l :> w.
func (r *valueReader) value() (string, error) {
	key, err := r.operand()
	if err != nil || !r.take(":>") {
		return key, err
	}
	var pairs []string
	for {
		value, err := r.operand()
		if err != nil {
			return "", err
		}
		pairs = append(pairs, "["+key+","+value+"]")
		if !r.take("@@") {
			return tagged("#map", pairs), nil
		}
		key, err = r.operand()
		if err != nil {
			return "", err
		}
		if !r.take(":>") {
			return "", r.expected(":>")
		}
	}
}

// operand reads a value that is no function, unless it is in parentheses.
func (r *valueReader) operand() (string, error) {
	const mostLevelsOfJSON = 3 // for one of TLA+
	r.depth++
	defer func() { r.depth-- }()
	switch {
	case r.depth > jsonv.MaxDepth/mostLevelsOfJSON:
		return "", fmt.Errorf("the value is nested deeper than the limit of %d levels", r.depth-1)
	case r.take("{"):
		items, err := r.list("}", r.value)
		return tagged("#set", items), err
	case r.take("<<"):
		items, err := r.list(">>", r.value)
		return "[" + strings.Join(items, ",") + "]", err
	case r.take("["):
		fields, err := r.list("]", r.field)
		return "{" + strings.Join(fields, ",") + "}", err
	case r.take("("):
		value, err := r.value()
		if err == nil && !r.take(")") {
			err = r.expected(")")
		}
		return value, err
	case r.take(`"`):
		return r.quoted()
	}
	return r.atom()
}

func tagged(tag string, items []string) string {
	return `{"` + tag + `":[` + strings.Join(items, ",") + "]}"
}

// list reads items with commas between them, and the token that closes them.
func (r *valueReader) list(closing string, item func() (string, error)) (items []string, err error) {
	for !r.take(closing) {
		if len(items) > 0 && !r.take(",") {
			return nil, r.expected("a comma or " + closing)
		}
		json, err := item()
		if err != nil {
			return nil, err
		}
		items = append(items, json)
	}
	return items, nil
}

func (r *valueReader) field() (string, error) {
	name := r.word()
	if name == "" || !r.take("|->") {
		return "", r.expected("a field and |->")
	}
	value, err := r.value()
	return `"` + name + `":` + value, err
}

// quoted reads the rest of a string.
func (r *valueReader) quoted() (string, error) {
	const escapes, escaped = "ntrf", "\n\t\r\f"
	var content []byte
	for i := 0; i < len(r.rest) && r.rest[i] != '\n'; i++ {
		c := r.rest[i]
		if c == '"' {
			r.rest = r.rest[i+1:]
			if jsonv.OfWord(string(content)).Kind == jsonv.BadString {
				return "", fmt.Errorf("a string %w", jsonv.ErrBadString)
			}
			return string(jsonv.Value{Kind: jsonv.String, Text: string(content)}.AppendJSON(nil)), nil
		}
		if c == '\\' && i+1 < len(r.rest) {
			i++
			c = r.rest[i]
			if k := strings.IndexByte(escapes, c); k >= 0 {
				c = escaped[k]
			}
		}
		content = append(content, c)
	}
	return "", errors.New("a string is never closed")
}

func (r *valueReader) signedWord() string {
	if r.take("-") {
		return "-" + r.word()
	}
	return r.word()
}

// atom reads a boolean, a model value, an integer or an interval.
func (r *valueReader) atom() (string, error) {
	word := r.signedWord()
	switch isNumber := jsonv.OfWord(word).Kind == jsonv.Number; {
	case isNumber && r.take(".."):
		return r.interval(word, r.signedWord())
	case isNumber:
		return jsonv.CanonicalNumber(word), nil
	case word == "" || word[0] == '-':
		return "", r.expected("a value")
	case word == "TRUE" || word == "FALSE":
		return strings.ToLower(word), nil
	}
	return `"` + word + `"`, nil
}

func (r *valueReader) interval(from, to string) (string, error) {
	low, lowErr := strconv.ParseInt(from, 10, 32)
	high, highErr := strconv.ParseInt(to, 10, 32)
	if lowErr != nil || highErr != nil {
		return "", errors.New("an interval needs two integers of 32 bits")
	}
	var items []string
	for n := low; n <= high; n++ {
		r.spent++
		if r.spent > mostIntervalElements {
			return "", fmt.Errorf("the intervals have more than the limit of %d elements", mostIntervalElements)
		}
		items = append(items, strconv.FormatInt(n, 10))
	}
	return tagged("#set", items), nil
}
