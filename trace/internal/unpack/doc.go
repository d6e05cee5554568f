// Package unpack turns a stored log into UTF-8 text with line feeds.
//
// [Text] recognises compression and encodings by the content alone, never by the
// name of a file, so it works as well on a pipe.
package unpack
