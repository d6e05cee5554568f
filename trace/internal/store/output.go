package store

import (
	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// BatchSize is about how many records a [Decoder] yields at a time.
const BatchSize = 1024

// An Output gathers the records and the warnings of a [Decoder], which embeds it.
type Output struct {
	Records  []record.Record
	Warnings []batch.Notice
}

// Fill makes a batch: it calls next, which adds to Records, until that fails or has
// added enough to dst.
func (o *Output) Fill(dst []record.Record, next func() error) ([]record.Record, error) {
	o.Records = dst
	var err error
	for err == nil && len(o.Records) < len(dst)+BatchSize {
		err = next()
	}
	return o.Records, err
}

// Add adds a record, and returns it to be filled in.
func (o *Output) Add(rec record.Record) *record.Record {
	o.Records = append(o.Records, rec)
	return &o.Records[len(o.Records)-1]
}

// Warn adds a warning after the records so far.
func (o *Output) Warn(notice batch.Notice) {
	notice.Before = len(o.Records)
	o.Warnings = append(o.Warnings, notice)
}

// TakeWarnings returns the warnings since it was last called.
func (o *Output) TakeWarnings() []batch.Notice {
	warnings := o.Warnings
	o.Warnings = nil
	return warnings
}
