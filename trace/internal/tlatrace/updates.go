package tlatrace

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// Variables holds the values that variable-update lines have built up.
type Variables map[variable]map[string]jsonv.Value

// A variable is a function from acceptors, or a set, which is kept as the
// entry "".
type variable struct {
	group, instance string
	key             field.Key
}

func isSet(k field.Key) bool { return k == field.Chosen || k == field.PSet }

// initial is what Init gives an entry of each variable.
var initial = map[field.Key]string{
	field.Votes: "[]", field.MaxBal: "-1", field.Chosen: "[]",
	field.States: `"working"`, field.Proposals: "null", field.PSet: "[]", field.Decisions: "-1",
}

// An Update applies the operations of one line, and notes which entries they
// touch.
type Update struct {
	Variables
	group, instance string
	touched         map[field.Key]map[string]bool
	added           []jsonv.Value // the acceptor, ballot and value of the last vote added
	repeats         bool          // that vote was there already
}

// NewUpdate starts the update of one line, which changes the variables of one
// instance.
func (v *Variables) NewUpdate(group, instance string) *Update {
	return &Update{Variables: *v, group: group, instance: instance, touched: map[field.Key]map[string]bool{}}
}

func (c *Update) entries(k field.Key) map[string]jsonv.Value {
	return c.Variables[variable{c.group, c.instance, k}]
}

func (c *Update) get(k field.Key, entry string) jsonv.Value {
	if v, ok := c.entries(k)[entry]; ok {
		return v
	}
	return jsonv.Of(initial[k])
}

func (c *Update) set(k field.Key, entry string, v jsonv.Value) {
	if c.entries(k) == nil {
		c.Variables[variable{c.group, c.instance, k}] = map[string]jsonv.Value{}
	}
	if c.touched[k] == nil {
		c.touched[k] = map[string]bool{}
	}
	entry = strings.Clone(entry)
	v.Text = strings.Clone(v.Text)
	c.entries(k)[entry], c.touched[k][entry] = v, true
}

// Value returns the touched entries of a variable.
func (c *Update) Value(k field.Key) jsonv.Value {
	if c.touched[k] == nil {
		return jsonv.Value{}
	}
	if isSet(k) {
		return c.get(k, "")
	}
	var function jsonv.ObjectBuilder
	for _, entry := range slices.Sorted(maps.Keys(c.touched[k])) {
		function.Add(entry, string(c.get(k, entry).AppendJSON(nil)))
	}
	return jsonv.Of(function.String())
}

// ApplyAll performs a list of operations, in the tools' format, on the variable
// k.
func (c *Update) ApplyAll(k field.Key, updates jsonv.Value) error {
	if updates.Kind != jsonv.Array {
		return field.WrongType(updates, "a list of updates")
	}
	for update := range updates.Items() {
		op, args := update.Get("op").Text, slices.Collect(update.Get("args").Items())
		var err error
		switch path := slices.Collect(update.Get("path").Items()); {
		case isSet(k) && len(path) == 0:
			err = c.apply(k, "", op, args)
		case !isSet(k) && len(path) == 1:
			err = c.apply(k, path[0].Text, op, args)
		case !isSet(k) && len(path) == 0:
			err = c.applyToFunction(k, op, args)
		default:
			err = fmt.Errorf("has the path %s, which leads to no entry of it", update.Get("path"))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var errArgs = errors.New("has an update whose \"args\" do not suit its operation")

func unsupported(op, subject string) error {
	return fmt.Errorf("has the operation %q, which is not supported on %s", op, subject)
}

func (c *Update) applyToFunction(k field.Key, op string, args []jsonv.Value) error {
	switch op {
	case "Init", "InitRec", "Unchanged":
		if c.touched[k] == nil {
			c.touched[k] = map[string]bool{}
		}
		for entry := range c.entries(k) {
			if op != "Unchanged" {
				c.set(k, entry, jsonv.Of(initial[k]))
			}
		}
	case "SetKey":
		if len(args) != 2 {
			return errArgs
		}
		c.set(k, args[0].Text, args[1])
	case "ResetKey":
		if len(args) != 1 {
			return errArgs
		}
		c.set(k, args[0].Text, jsonv.Of(initial[k]))
	case "Update", "UpdateRec":
		if len(args) != 1 || args[0].Kind < jsonv.Array {
			return errArgs
		}
		for entry, v := range args[0].Members() {
			c.set(k, entry, v)
		}
		for i, v := range slices.Collect(args[0].Items()) {
			c.set(k, strconv.Itoa(i+1), v)
		}
	default:
		return unsupported(op, "a function; use Update, UpdateRec, SetKey, ResetKey, Init or Unchanged")
	}
	return nil
}

// apply performs an operation on a set or an integer.
func (c *Update) apply(k field.Key, entry, op string, args []jsonv.Value) error {
	v := c.get(k, entry)
	onSet := op == "AddElement" || op == "AddElements" || op == "RemoveElement"
	switch {
	case op == "Unchanged":
	case op == "Init":
		v = jsonv.Of(initial[k])
	case op == "Clear" && v.Kind == jsonv.Array:
		v = jsonv.ArrayOf()
	case op != "Update" && (!onSet || v.Kind != jsonv.Array) && (op != "Add" && op != "Sub" || v.Kind != jsonv.Number):
		return unsupported(op, v.String()+"; use Update, AddElement, AddElements, RemoveElement, Clear, Add, Sub, Init or Unchanged")
	case len(args) != 1 || op == "AddElements" && args[0].Kind != jsonv.Array:
		return errArgs
	case op == "Update":
		v = args[0]
	case onSet:
		v = updateSet(v, op, args[0])
	default:
		x, okX := new(big.Int).SetString(v.Text, 10)
		y, okY := new(big.Int).SetString(args[0].Text, 10)
		if !okX || !okY {
			return errArgs
		}
		if op == "Sub" {
			y.Neg(y)
		}
		v = jsonv.Of(x.Add(x, y).String())
	}
	if k == field.Votes && op == "AddElement" {
		if pair := slices.Collect(args[0].Items()); len(pair) == 2 {
			c.repeats = slices.Contains(elements(c.get(k, entry)), jsonv.ComparisonText(args[0]))
			c.added = append([]jsonv.Value{{Kind: jsonv.String, Text: entry}}, pair...)
		}
	}
	c.set(k, entry, v)
	return nil
}

func updateSet(set jsonv.Value, op string, arg jsonv.Value) jsonv.Value {
	items := slices.Collect(set.Items())
	switch op {
	case "AddElement":
		items = append(items, arg)
	case "AddElements":
		items = slices.AppendSeq(items, arg.Items())
	default:
		items = slices.DeleteFunc(items, func(item jsonv.Value) bool { return jsonv.ComparisonText(item) == jsonv.ComparisonText(arg) })
	}
	return jsonv.ArrayOf(items...)
}

func elements(set jsonv.Value) (texts []string) {
	for item := range set.Items() {
		texts = append(texts, jsonv.ComparisonText(item))
	}
	return texts
}

// Complete takes from the arguments of an event what the operations left out,
// and checks that the two agree on the rest. The event is a vote, or else a
// promise.
func (c *Update) Complete(isVote bool, args []jsonv.Value) error {
	wanted := 2 // an acceptor and a ballot
	if isVote {
		wanted++ // and a value
	}
	if len(args) < wanted {
		if !isVote || c.added == nil {
			return nil
		}
		args = c.added
	}
	acceptor := args[0].Text
	if isVote {
		vote := jsonv.ArrayOf(args[1], args[2])
		if c.touched[field.Votes] == nil {
			if err := c.apply(field.Votes, acceptor, "AddElement", []jsonv.Value{vote}); err != nil {
				return err
			}
		}
		if !slices.Contains(elements(c.get(field.Votes, acceptor)), jsonv.ComparisonText(vote)) {
			return fmt.Errorf("has %s vote %s, but the updates of votes do not; correct the instrumentation", acceptor, vote)
		}
	}
	if c.touched[field.MaxBal] == nil && !c.repeats {
		c.set(field.MaxBal, acceptor, args[1])
	}
	if got := c.get(field.MaxBal, acceptor); !isVote && jsonv.ComparisonText(got) != jsonv.ComparisonText(args[1]) {
		return fmt.Errorf("has %s promise %s, but the updates make its maxBal %s; correct the instrumentation", acceptor, args[1], cmp.Or(got.Text, "-1"))
	}
	return nil
}

// IsEmpty reports whether the line has updated no variable.
func (c *Update) IsEmpty() bool { return len(c.touched) == 0 }
