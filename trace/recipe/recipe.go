// Package recipe holds the config files for real systems that ship inside
// tracecheck.
//
// A recipe is one YAML file in this folder, with its script under the key jq,
// and is named after that file. Its first line is a comment that sums it up.
// The comments below that say what it needs, what it was tried on, and what it
// can and cannot see. To add a recipe, add a file.
//
// This package only holds their text. Settings.WithRecipe in package trace
// applies one.
package recipe

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// Names returns the names of the recipes in alphabetical order.
func Names() []string {
	names, _ := fs.Glob(files, "*.yaml") // the only error is a malformed pattern
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".yaml")
	}
	slices.Sort(names)
	return names
}

// Text returns the config file of a recipe. Letter case does not matter.
func Text(name string) (string, error) {
	text, err := files.ReadFile(strings.ToLower(name) + ".yaml")
	if err != nil {
		return "", fmt.Errorf("there is no recipe %q; the recipes are %s", name, strings.Join(Names(), ", "))
	}
	return string(text), nil
}
