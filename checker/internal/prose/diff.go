package prose

import (
	"fmt"
	"strings"

	"github.com/google/go-cmp/cmp"

	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
)

// A Snapshot is an instance's variables as they are shown.
type Snapshot []Cell

// A Cell is one variable, or one acceptor's entry of it.
type Cell struct {
	Name, Acceptor string
	Term           result.Term
}

// Compare lines up two pictures of the same variables.
func Compare(before, after Snapshot) []result.Variable {
	variables := make([]result.Variable, len(after))
	for i, c := range after {
		old := before[i].Term
		variables[i] = result.Variable{Name: c.Name, Acceptor: c.Acceptor, Before: old, After: c.Term, Changed: !cmp.Equal(old.JSON, c.Term.JSON)}
	}
	return variables
}

// SetTerm returns a set of values as it is shown, with at most eight of them.
func SetTerm(values []spec.Value) result.Term {
	const most = 8
	var text, json []string
	for _, v := range values[:min(len(values), most)] {
		text = append(text, Show(v))
		json = append(json, ShowJSON(v))
	}
	omitted := len(values) - len(text)
	if omitted > 0 {
		text = append(text, fmt.Sprintf("…%d more", omitted))
	}
	return result.Term{Text: "{" + strings.Join(text, ", ") + "}", JSON: "[" + strings.Join(json, ",") + "]", Omitted: omitted}
}
