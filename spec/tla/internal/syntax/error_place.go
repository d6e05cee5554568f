package syntax

// Place returns the file and the line of the error, for reports. They are zero if it has none.
func (e *Error) Place() (file string, line int) {
	if e.Span.File == nil {
		return "", 0
	}
	line, _ = e.Span.Position()
	return e.Span.File.Path, line
}

// Multiline tells reports to keep the line breaks around the source line.
func (e *Error) Multiline() bool { return true }
