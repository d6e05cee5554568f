package table

import (
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// ValueOf gives a cell that is not empty its type. It is a number only if that
// would be written the same way, so that no two cells become equal: 007 is not 7.
func ValueOf(text string) jsonv.Value {
	switch first := text[0]; {
	case text == "true", text == "false", text == "null":
		return jsonv.Of(text)
	case first == '{', first == '[':
		if jsonv.Trim(text) == text && !jsonv.TooDeep(text) && jsonv.Validate(text) == nil {
			return jsonv.Of(text)
		}
	case jsonv.IsDecimal(text):
		if jsonv.CanonicalNumber(text) == text {
			return jsonv.Of(text)
		}
		return jsonv.Value{Kind: jsonv.String, Text: text}
	}
	return jsonv.OfWord(text)
}

// WithoutZeroFraction makes 7 of 7.0, as data frames write the integers of a column
// that has empty cells. It leaves a number that is too long to have stayed exact.
func WithoutZeroFraction(text string) string {
	const exactDigits = 15
	whole, fraction, _ := strings.Cut(text, ".")
	if fraction == "0" && jsonv.IsDecimal(text) && len(whole) <= exactDigits {
		return whole
	}
	return text
}

// IsRounded reports whether text is a number as a spreadsheet shortens it, such
// as 1.15E+18 or 1,15E+18.
func IsRounded(text string) bool {
	plus := strings.IndexByte(text, '+')
	if plus < len("1E") || text[plus-1] != 'E' && text[plus-1] != 'e' {
		return false
	}
	return jsonv.IsDecimal(strings.Replace(text[:plus-1], ",", ".", 1)) && jsonv.IsDigits(text[plus+1:])
}
