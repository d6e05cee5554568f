package library

import (
	"bytes"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

var ioUtils = []*Operator{
	operator("IOEnv", environment),
	unary("atoi", atoi),
	reader("Deserialize", 2, 0, readText),
	unsupported("IODeserialize", 2, "its files are in a binary format of TLC's own; write the log as JSON, and read it with ndJsonDeserialize"),
	unsupported("IOSerialize", 3, writesFiles),
	unsupported("Serialize", 3, writesFiles), //nolint:misspell // the name in IOUtils
	unsupported("IOExec", 1, runsPrograms),
	unsupported("IOEnvExec", 2, runsPrograms),
	unsupported("IOExecTemplate", 2, runsPrograms),
	unsupported("IOEnvExecTemplate", 3, runsPrograms),
}

func environment(c *Context, _ []value.Value, _ []Callback) value.Value {
	var names, texts []value.Value
	for _, name := range slices.Sorted(maps.Keys(c.Host.Environment)) {
		names = append(names, c.Names.Read([]byte(name)))
		texts = append(texts, c.Names.Read([]byte(c.Host.Environment[name])))
	}
	return value.FunctionOf(names, texts)
}

// Variable returns IOEnv[name]. If that is not set, the error does not show the other
// variables, since they may be secrets.
func (c *Context) Variable(environment, name value.Value) value.Value {
	if text, isSet := environment.Lookup(name); isSet {
		return text
	}
	placeholder := "$" + name.Text()
	if c.Host.replacementOf(placeholder) == placeholder {
		value.Fail("the variable %s is not set in the environment", name.Text())
	}
	return c.Names.Read([]byte(placeholder))
}

// readText tells of a file that cannot be read in its result, as TLC does.
func readText(c *Context, f *file, v []value.Value) value.Value {
	option := func(name string) string { return v[1].Apply(c.Names.String(name)).Text() }
	if option("format") != "TXT" || !slices.Contains([]string{"UTF-8", "US-ASCII"}, strings.ToUpper(option("charset"))) {
		value.Fail(`Deserialize supports only the format "TXT" with the charset "UTF-8"`)
	}
	exitValue, text, complaint := 0, f.text, ""
	if f.err != nil {
		exitValue, text, complaint = 1, nil, f.err.Error()
	}
	return record(c, fields{"exitValue": count(exitValue), "stdout": c.Names.Read(text), "stderr": c.Names.String(complaint)})
}

// In the module CSV, a file that does not exist is an empty one.
var csvModule = []*Operator{
	reader("CSVRead", 3, 2, readCSV),
	reader("CSVRecords", 1, 0, func(_ *Context, f *file, _ []value.Value) value.Value { return count(len(csvLines(f))) }),
	unsupported("CSVWrite", 3, writesFiles),
	unsupported("CSVWriteRecord", 4, writesFiles),
}

func csvLines(f *file) [][]byte {
	if f.isMissing() {
		return nil
	}
	return slices.Collect(bytes.Lines(f.content()))
}

// readCSV takes the delimiter as a regular expression, and knows no quoting and no header.
func readCSV(c *Context, f *file, v []value.Value) value.Value {
	columns := v[0].Items()
	delimiter, err := regexp.Compile(v[1].Text())
	if err != nil {
		value.Fail("the delimiter of CSVRead must be a regular expression: %v", err)
	}
	var records []value.Value
	for i, line := range csvLines(f) {
		c.Spend(1)
		cells := delimiter.Split(string(bytes.TrimRight(line, "\r\n")), -1)
		if len(cells) < len(columns) {
			f.failAt(i+1, fmt.Sprintf("CSVRead needs %d columns, but this line has %d", len(columns), len(cells)))
		}
		items := make([]value.Value, len(columns))
		for column := range items {
			items[column] = c.Names.Read([]byte(cells[column]))
		}
		records = append(records, value.FunctionOf(columns, items).ReadFrom(value.Source{File: f.number, Line: i + 1}))
	}
	return value.NewSequence(records)
}
