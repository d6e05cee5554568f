package record

import (
	"errors"
	"reflect"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// Pack is the function of that name in package trace, and saves a copy of the record.
func (r *Record) Pack(block []byte, file string) ([]byte, error) {
	if r.isUsual(file) {
		return appendUsualFields(block, r, 0), nil
	}
	c := codec{bytes: block, file: file}
	if r.Settings != nil {
		text, err := headerText(*r)
		if err != nil {
			return block, &Error{r.Position, err}
		}
		c.headerText = text
	}
	c.encode(r)
	return c.bytes, nil
}

func headerText(header Record) (string, error) {
	line, err := header.MarshalJSON()
	if err != nil {
		return "", err
	}
	unpacked, err := ParseHeader(jsonv.Of(string(line)))
	if err != nil {
		return "", err
	}
	original := *header.Settings
	if doubt, _ := header.Doubt(); doubt == "" {
		original.logged = nil
	}
	if !reflect.DeepEqual(*unpacked, original) {
		return "", errors.New("this header cannot be packed exactly")
	}
	return string(line), nil
}

// Unpack appends to dst the records that [Record.Pack] has put in a block for the same file.
func Unpack(dst []Record, file string, block []byte) (records []Record, err error) {
	defer func() {
		if recover() != nil { // the codec trusts its lengths
			records, err = dst, errors.New("trace: a block of records is damaged")
		}
	}()
	return (&codec{bytes: block, file: file}).decodeAll(dst), nil
}
