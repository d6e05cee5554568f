package checker

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/trace"
)

// positions packs a position into the one word that the ledger keeps of it: the
// line, under the number of its origin.
type positions struct {
	origins []origin
	numbers map[origin]ledger.Pos
	latest  ledger.Pos
}

// An origin is a file, or one state of a file that numbers its states.
type origin = trace.Position

const lineBits = 38

func (p *positions) pack(at trace.Position) ledger.Pos {
	line := ledger.Pos(at.Line) & (1<<lineBits - 1)
	if at.Line = 0; len(p.origins) == 0 || p.origins[p.latest] != at {
		number, ok := p.numbers[at]
		if !ok {
			if p.numbers == nil {
				p.numbers = map[origin]ledger.Pos{}
			}
			number = ledger.Pos(len(p.origins))
			p.origins, p.numbers[at] = append(p.origins, at), number
		}
		p.latest = number
	}
	return p.latest<<lineBits | line
}

func (p *positions) unpack(packed ledger.Pos) trace.Position {
	at := p.origins[packed>>lineBits]
	at.Line = int(packed & (1<<lineBits - 1))
	return at
}
