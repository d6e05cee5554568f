package trace

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// variables holds the values that variable-update lines have built up.
type variables map[variable]map[string]jsonv.Value

// A variable is a function from acceptors, or a set, which is kept as the
// entry "".
type variable struct {
	group, instance string
	key             key
}

func isSet(k key) bool { return k == keyChosen || k == keyPSet }

// initial is what Init gives an entry of each variable.
var initial = map[key]string{
	keyVotes: "[]", keyMaxBal: "-1", keyChosen: "[]",
	keyStates: `"working"`, keyProposals: "null", keyPSet: "[]", keyDecisions: "-1",
}

// A change is the updates of one line.
type change struct {
	variables
	group, instance string
	touched         map[key]map[string]bool
	added           []jsonv.Value // the acceptor, ballot and value of the last vote added
	repeats         bool          // that vote was there already
}

func (v *variables) change(group, instance string) *change {
	return &change{variables: *v, group: group, instance: instance, touched: map[key]map[string]bool{}}
}

func (c *change) entries(k key) map[string]jsonv.Value {
	return c.variables[variable{c.group, c.instance, k}]
}

func (c *change) get(k key, entry string) jsonv.Value {
	if v, ok := c.entries(k)[entry]; ok {
		return v
	}
	return jsonv.Of(initial[k])
}

func (c *change) set(k key, entry string, v jsonv.Value) {
	if c.entries(k) == nil {
		c.variables[variable{c.group, c.instance, k}] = map[string]jsonv.Value{}
	}
	if c.touched[k] == nil {
		c.touched[k] = map[string]bool{}
	}
	entry = strings.Clone(entry)
	v.Text = strings.Clone(v.Text)
	c.entries(k)[entry], c.touched[k][entry] = v, true
}

// value returns the touched entries of a variable.
func (c *change) value(k key) jsonv.Value {
	if c.touched[k] == nil {
		return jsonv.Value{}
	}
	if isSet(k) {
		return c.get(k, "")
	}
	var function object
	for _, entry := range slices.Sorted(maps.Keys(c.touched[k])) {
		function.put(entry, string(c.get(k, entry).AppendJSON(nil)))
	}
	return jsonv.Of(function.String())
}

func (c *change) applyAll(k key, updates jsonv.Value) error {
	if updates.Kind != jsonv.Array {
		return mistyped(updates, "a list of updates")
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

func (c *change) applyToFunction(k key, op string, args []jsonv.Value) error {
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
func (c *change) apply(k key, entry, op string, args []jsonv.Value) error {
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
	if k == keyVotes && op == "AddElement" {
		if pair := slices.Collect(args[0].Items()); len(pair) == 2 {
			c.repeats = slices.Contains(elements(c.get(k, entry)), conditionText(args[0]))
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
		items = slices.DeleteFunc(items, func(item jsonv.Value) bool { return conditionText(item) == conditionText(arg) })
	}
	return jsonv.ArrayOf(items...)
}

func elements(set jsonv.Value) (texts []string) {
	for item := range set.Items() {
		texts = append(texts, conditionText(item))
	}
	return texts
}
