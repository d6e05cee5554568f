package prose

import "strings"

// TemplateArgs are what goes into the texts of an explanation.
type TemplateArgs map[string]string

// Fill reads text once, so braces in what it puts in stay as they are.
func (b TemplateArgs) Fill(text string) string {
	var out strings.Builder
	for {
		before, rest, found := strings.Cut(text, "{")
		out.WriteString(before)
		if !found {
			return out.String()
		}
		var name string
		name, text, _ = strings.Cut(rest, "}")
		if name == "who" && strings.HasPrefix(text, " have ") && b["one"] != "" {
			text = " has " + strings.TrimPrefix(text, " have ")
		}
		out.WriteString(b[name])
	}
}

// An Explanation is the templates for one way to break a rule.
type Explanation struct{ Message, Reason, UsualCause string }

// MostFacts bounds the evidence of one kind.
const MostFacts = 7

// Stalled is the usual cause of an instance that chose nothing.
const Stalled = "The log ends before the instance does, or messages were lost and nobody retried."

// ValueNotDeclared explains a value that is outside the setting values.
var ValueNotDeclared = Explanation{
	Message:    "{node} used the value {v}{in}, which is not one of the declared values",
	Reason:     "TypeOK allows only the values that the setting values lists.",
	UsualCause: "A value was corrupted, or is logged with another type, such as \"1\" for 1.",
}
