package trace

import (
	"time"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/timestamp"
)

// time returns the record's own time, or else the one in the text around it,
// or else the one that its logger added under another name. A prefix without a
// year comes last, since it says the least.
func (f *fieldReader) time() time.Time {
	var t time.Time
	var err error
	switch given := &f.fields[field.Time]; {
	case given.Twice:
		err = field.ErrDuplicate
	case given.Given():
		t, err = f.clock.Parse(given.Value)
	default:
		t, err = f.clock.Find(f.timeText)
		if err != nil {
			t, err = f.loggersTime()
		}
		if err != nil {
			t, err = f.clock.FindPrefix(f.timeText)
		}
		if err != nil && (f.outer.storedAt.Given() || f.picked[field.Date].Given()) {
			t, err = f.storedTime()
		}
	}
	if f.Times == RequireTimes {
		f.check(field.Time, err)
	}
	return t
}

// loggersTime reads a field such as ts. A protocol may have a timestamp of its
// own under that name, so the field is passed over if the map has a use for
// it, or if it holds a number that is no date and times are optional.
func (f *fieldReader) loggersTime() (time.Time, error) {
	for k := field.TS; k <= field.Datetime; k++ {
		given := &f.picked[k]
		if !given.Given() || given.Twice || f.rules.ReadsField(k.String()) {
			continue
		}
		if n, ok := timestamp.ParseNumber(given.Value); ok && !n.IsDate() && f.Times != RequireTimes {
			continue
		}
		if t, err := f.clock.Parse(given.Value); err == nil {
			return t, nil
		}
	}
	return time.Time{}, timestamp.ErrMissing
}
