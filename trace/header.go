package trace

import (
	"fmt"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

func isHeader(f *fields) bool {
	_, namesSpec := vocabularies[Spec(f[keySpec].Text)]
	return f[keyAcceptors].Kind != jsonv.Absent || f[keyProcesses].Kind == jsonv.Array || namesSpec
}

// header adds the record of a header.
func (p *parser) header(object jsonv.Value) error {
	f := &form{parser: p, fields: p.picked, action: Header}
	group := f.scope(keyGroup)
	if f.err != nil {
		return f.err
	}
	settings, err := parseHeader(object)
	if err != nil {
		return fmt.Errorf("header: %w", err)
	}
	for name := range object.Members() {
		if meant, distance := nearest(name, settingNames(allSettings)); distance > 0 && distance <= min(2, len(name)/5) {
			p.add(warning).Acceptor = fmt.Sprintf("the header's key %q is ignored; did you mean %q?", name, meant)
		}
	}
	rec := p.add(Header)
	rec.Group, rec.Settings = group, settings
	return nil
}
