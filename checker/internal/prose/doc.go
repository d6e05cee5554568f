// Package prose has the pieces that every specification builds its messages from:
// lists and plurals, values cut to a readable size, templates with named blanks,
// and the comparison of two states.
//
// A value longer than 100 bytes is replaced by a digest when it enters a machine
// ([Short]), so that memory does not grow with the size of values. Two digests are
// equal just where the values are, and [Show] makes one readable.
//
// Nothing here escapes text from a log. Package report does that, once.
//
// Start with template.go.
package prose
