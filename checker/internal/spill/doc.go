// Package spill keeps a run within a budget of memory, by moving packed
// instances to a temporary file.
//
// A [Store] holds the records of one engine, for all its groups, in blocks of
// bytes. It hands each full block to the run's [Budget], which watches the live
// heap of the whole process and writes the blocks out when memory is short. So
// runs that are checked side by side share a budget without knowing of each other.
//
// These invariants hold throughout:
//
//   - A record never changes, and reads the same from memory and from the file.
//   - The first failure is kept. A run whose Budget has failed has no verdict.
//   - The file does not outlive the process, however that ends.
//
// Start with store.go, and then budget.go.
package spill
