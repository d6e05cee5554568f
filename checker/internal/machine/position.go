package machine

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/trace"
)

// positions packs a position into the one word that the ledger keeps of it: the
// line, under the number of its origin.
type positions struct {
	origins []origin
	bases   map[origin]ledger.Pos
	current origin
	base    ledger.Pos // of current
}

// An origin is a file, or one state of a file that numbers its states.
type origin = trace.Position

const lineBits = 38

// Pack returns the word for a position.
func (p *positions) Pack(at *trace.Position) ledger.Pos {
	if at.File != p.current.File || at.Numbered || p.current.Numbered || p.origins == nil {
		p.moveTo(origin{File: at.File, State: at.State, Numbered: at.Numbered})
	}
	return p.base | ledger.Pos(at.Line)&(1<<lineBits-1)
}

func (p *positions) moveTo(o origin) {
	base, ok := p.bases[o]
	if !ok {
		if p.bases == nil {
			p.bases = map[origin]ledger.Pos{}
		}
		base = ledger.Pos(len(p.origins)) << lineBits
		p.origins = append(p.origins, o)
		p.bases[o] = base
	}
	p.current, p.base = o, base
}

// Unpack is the inverse of Pack.
func (p *positions) Unpack(packed ledger.Pos) trace.Position {
	at := p.origins[packed>>lineBits]
	at.Line = int(packed & (1<<lineBits - 1))
	return at
}
