package replay

import (
	"fmt"
	"os"

	"github.com/tracecheck/tracecheck/trace"
)

// refuseDuplicates returns an error if a log is given twice, under any paths.
func refuseDuplicates(sources []*trace.Source) error {
	type file struct {
		name string
		info os.FileInfo
	}
	names := map[string]bool{}
	alike := map[uint64][]file{}
	for _, source := range sources {
		name := source.Name()
		if names[name] {
			return fmt.Errorf("%s is given twice; name each log once", name)
		}
		names[name] = true
		if source.IsStream() || source.Path() == "" {
			continue
		}
		info, err := os.Stat(name)
		if err != nil {
			continue // reading it will tell why
		}
		hash := fileHash(info)
		for _, other := range alike[hash] {
			if os.SameFile(info, other.info) {
				return fmt.Errorf("%s is given twice, the second time as %s; name each log once", other.name, name)
			}
		}
		alike[hash] = append(alike[hash], file{name, info})
	}
	return nil
}
