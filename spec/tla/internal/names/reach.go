package names

// Reaches reports whether the definition of one symbol uses another, itself or through
// other definitions.
func (p *Program) Reaches(from, to *Symbol) bool {
	seen := map[*Symbol]bool{from: true}
	for pending := []*Symbol{from}; len(pending) > 0; pending = pending[1:] {
		definition := pending[0].Definition
		if definition == nil {
			continue
		}
		for use, symbol := range p.Uses {
			if !seen[symbol] && definition.Encloses(use.Span) {
				seen[symbol] = true
				pending = append(pending, symbol)
			}
		}
	}
	return seen[to]
}
