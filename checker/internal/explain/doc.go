// Package explain tells the story of one instance.
//
// It checks the run while watching that instance, and makes a moment of each event
// that its machine describes. A story of more than 400 steps is told in a second
// pass, which keeps the opening, the evidence and the steps around the first
// violation. So memory does not grow with the log.
//
// Start with explain.go.
package explain
