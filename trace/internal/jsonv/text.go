package jsonv

// Escape is the control character that starts a colour code.
const Escape = 0x1b

// Trim drops the space around text, and the NUL bytes that a crash can leave in
// a file. It keeps the escape character, which starts a colour code.
func Trim(text string) string {
	for text != "" && isBlank(text[0]) {
		text = text[1:]
	}
	for text != "" && isBlank(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

func isBlank(c byte) bool { return c <= ' ' && c != Escape }

// NeedsNoEscape reports whether text is ASCII that a JSON string holds as it is.
func NeedsNoEscape(text string) bool {
	for i := range len(text) {
		if !standsForItself[text[i]] {
			return false
		}
	}
	return true
}

var standsForItself = func() (is [256]bool) {
	for c := ' '; c <= '~'; c++ {
		is[c] = c != '"' && c != '\\'
	}
	return is
}()

// ComparisonText returns the text by which a condition compares v, so that 7
// equals "7" and true equals "true", as they must in logfmt.
func ComparisonText(v Value) string {
	if v.Kind == Number {
		return CanonicalNumber(v.Text)
	}
	if v.Kind >= Array {
		if text, err := v.AppendCanonical(nil); err == nil {
			return string(text)
		}
	}
	return v.Text
}
