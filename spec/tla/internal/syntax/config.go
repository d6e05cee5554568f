package syntax

// A Config is a .cfg file of TLC.
type Config struct {
	File                      *File
	Specification, Init, Next *Name // nil if not given
	Constants                 []Assignment

	Invariants, Properties         []*Name
	Constraints, ActionConstraints []*Name
	Symmetry, View                 *Name
}

// An Assignment is c = value, F(a, b) = value, or c <- Other. Each may name a module,
// as in Nat <- [Naturals]Few.
type Assignment struct {
	Name   *Name
	Args   []Expr // they are like Value
	Module *Name  // nil if it names none
	// Value is made of *Number, *String, *SetLiteral, *Tuple, and *Apply for TRUE, FALSE and model values.
	Value       Expr
	Replacement *Name // nil unless it is <-
}
