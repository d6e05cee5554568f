package table

import (
	"errors"
	"strings"
)

// A Cell is the content of one cell.
type Cell struct {
	Text   string
	Quoted bool
}

// A Row collects the cells of one row after another.
type Row struct {
	Separator byte
	Cells     []Cell

	inQuotes bool   // the last line ended inside a cell
	quoted   []byte // that cell so far
}

// ErrUnclosed is the error for a quote that may have swallowed later rows.
var ErrUnclosed = errors.New("the row opens a quote that does not close at the end of a cell, so later rows may be lost in it; repair the row")

// IsOpen reports whether the row goes on in the next line.
func (r *Row) IsOpen() bool { return r.inQuotes }

// Add takes a line, without its line feed, and reports whether that ends the row.
func (r *Row) Add(line string) (whole bool, err error) {
	line = strings.TrimSuffix(line, "\r")
	if !r.inQuotes {
		r.Cells = r.Cells[:0]
	}
	for more := true; more; {
		var cell Cell
		cell, line, more, err = r.cutCell(line)
		if err != nil || r.inQuotes {
			return false, err
		}
		r.Cells = append(r.Cells, cell)
	}
	return true, nil
}

// cutCell reads the cell that text starts with, and reports whether another follows.
func (r *Row) cutCell(text string) (cell Cell, rest string, more bool, err error) {
	separator := string(r.Separator)
	continued := r.inQuotes
	inside, opens := text, true
	if !continued {
		inside, opens = strings.CutPrefix(strings.TrimLeft(text, " "), `"`)
		r.quoted = r.quoted[:0]
	}
	if opens {
		after := r.readQuoted(inside)
		if r.inQuotes {
			return Cell{}, "", false, nil
		}
		rest, more = strings.CutPrefix(strings.TrimLeft(after, " "), separator)
		if more || rest == "" {
			return Cell{Text: string(r.quoted), Quoted: true}, rest, more, nil
		}
		if continued {
			return Cell{}, "", false, ErrUnclosed
		}
	}
	cell.Text, rest, more = strings.Cut(text, separator)
	return cell, rest, more, nil
}

// readQuoted collects text up to its closing quote, and returns what follows that.
func (r *Row) readQuoted(text string) string {
	for {
		before, after, found := strings.Cut(text, `"`)
		r.quoted = append(r.quoted, before...)
		r.inQuotes = !found
		switch {
		case !found:
			r.quoted = append(r.quoted, '\n')
			return ""
		case !strings.HasPrefix(after, `"`):
			return after
		}
		r.quoted = append(r.quoted, '"')
		text = after[1:]
	}
}
