// Package names loads a TLA+ module with all the modules that it uses, and says what
// each name in them means.
//
// [Load] returns a [Program], in which every use of a name leads to a [Symbol]. Each
// module is resolved once, however often it is extended or instanced: an INSTANCE
// copies no text, and only records its substitutions. In a Program, every operator has
// the right number of arguments, and an operator is passed exactly where one is expected.
//
// Loading reads no file but those of the modules, and stops at the first mistake. Start
// with load.go, and source.go which finds the files. Then units.go resolves declarations
// and definitions, expr.go expressions, and apply.go each use of a name.
package names
