// Package symmetry finds the states that are the same but for the names of their model values.
//
// The SYMMETRY of a .cfg file is a set of permutations, and [Generate] closes it to a
// [Group]. States that a member of the group turns into each other have the same least
// state, so a search that keeps only the least ones counts each of them once.
package symmetry

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A Group has permutations of model values, all on one domain. The identity comes first.
type Group []value.Value

// Generate returns the group of a set of permutations, which a definition has given.
func Generate(name *syntax.Name, given value.Value) (Group, *syntax.Error) {
	const mostPermutations = 50_000
	moved := value.EmptySet
	for _, permutation := range given.Elements() {
		if !permutesModelValues(permutation) {
			return nil, syntax.Errorf(name, "SYMMETRY needs a set of permutations of model values, but %s has the element %s", name.Text, permutation)
		}
		moved = value.Union(moved, permutation.Domain())
	}

	// A permutation that the earlier ones generate adds nothing, so few become generators.
	identity := value.NewFunction(moved, moved.Elements())
	group := Group{identity}
	known := map[uint64]bool{identity.Hash(): true}
	var generators []value.Value
	for _, permutation := range given.Elements() {
		if known[followedBy(identity, permutation).Hash()] {
			continue
		}
		generators = append(generators, permutation)
		for i := 0; i < len(group); i++ {
			for _, generator := range generators {
				if product := followedBy(group[i], generator); !known[product.Hash()] {
					known[product.Hash()] = true
					group = append(group, product)
				}
			}
			if len(group) > mostPermutations {
				return nil, syntax.Errorf(name, "%s makes more than the limit of %d permutations; make its sets smaller", name.Text, mostPermutations)
			}
		}
	}
	return group, nil
}

func permutesModelValues(f value.Value) bool {
	if f.Kind() != value.Function {
		return false
	}
	images := slices.Clone(f.Values())
	isOther := func(v value.Value) bool { return v.Kind() != value.Model }
	return !slices.ContainsFunc(images, isOther) && value.Same(value.NewSet(images), f.Domain())
}

// followedBy composes two permutations, on the domain of the first.
func followedBy(first, second value.Value) value.Value {
	product, images := first.Like()
	for i, image := range first.Values() {
		images[i] = image.Renamed(second)
	}
	return product
}

// Least returns the least of the states that the permutations turn a state into.
func (group Group) Least(state model.State) model.State {
	least, candidate := slices.Clone(state), make(model.State, len(state))
	for _, permutation := range group[1:] {
		order := 0
		for i := 0; i < len(state) && order <= 0; i++ {
			candidate[i] = state[i].Renamed(permutation)
			if order == 0 {
				order = value.Compare(candidate[i], least[i])
			}
		}
		if order < 0 {
			least, candidate = candidate, least
		}
	}
	return least
}
