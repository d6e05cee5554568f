package jsonv

import "testing"

func TestTextThatNeedsNoEscapeIsItsOwnCanonicalForm(t *testing.T) {
	for c := range rune(256) {
		text := "a" + string(c)
		canonical := string(Value{String, text}.AppendJSON(nil))
		want := c < 0x7f && canonical == `"`+text+`"`
		if got := NeedsNoEscape(text); got != want {
			t.Errorf("NeedsNoEscape(%q) is %t, and its canonical form %s", text, got, canonical)
		}
	}
}
