package syntax

type tokenKind uint8

const (
	endToken     tokenKind = iota // the end of the text
	invalidToken                  // its text says what is wrong
	outdentToken                  // any token that ends the item of a bullet list
	nameToken
	numberToken
	stringToken // its text is the value
	stepToken   // <1>a, whose text is the level
	symbolToken // an operator, a keyword or punctuation, whose text is canonical
)

type token struct {
	kind       tokenKind
	isList     bool // for an opening bracket, whether commas separate what it holds
	text       string
	symbol     *symbol // nil unless it is in the table of symbols
	start, end int
	column     int
	length     int // for an opening bracket, how many tokens later it is closed
}

func (t *token) is(text string) bool { return t.kind == symbolToken && t.text == text }

func (t *token) isPrefix() bool  { return t.symbol != nil && t.symbol.prefix != nil }
func (t *token) isInfix() bool   { return t.symbol != nil && t.symbol.infix != nil }
func (t *token) isPostfix() bool { return t.symbol != nil && t.symbol.postfix != nil }
func (t *token) isBullet() bool  { return t.is(`/\`) || t.is(`\/`) }

func (t *token) isOperator() bool { return t.isPrefix() || t.isInfix() || t.isPostfix() }

// pairBrackets sets the length and isList of each opening bracket, so that the parser
// can look past it in one step. Brackets that do not match are left for the parser to report.
func pairBrackets(tokens []token) {
	type bracket struct {
		index   int
		binders int // quantifiers and the like that have not reached their body
	}
	var open []bracket
	for i := range tokens {
		t := &tokens[i]
		if t.kind != symbolToken {
			continue
		}
		if t.text == "(" || t.text == "[" || t.text == "{" || t.text == "<<" {
			open = append(open, bracket{index: i})
			continue
		}
		if len(open) == 0 {
			continue
		}
		inner := &open[len(open)-1]
		switch t.text {
		case ")", "]", "]_", "}", ">>", ">>_":
			tokens[inner.index].length = i - inner.index
			open = open[:len(open)-1]
		case `\A`, `\E`, `\AA`, `\EE`, "CHOOSE", "LAMBDA", "LET":
			inner.binders++
		case ":", "IN":
			inner.binders--
		case ",":
			if inner.binders == 0 {
				tokens[inner.index].isList = true
			}
		}
	}
}
