package names

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestExamples loads every module in a checkout of github.com/tlaplus/Examples. Some of
// them use modules that are neither there nor built in, which is only logged.
func TestExamples(t *testing.T) {
	root := os.Getenv("TRACECHECK_TLA_EXAMPLES")
	if root == "" {
		t.Skip("TRACECHECK_TLA_EXAMPLES is not set")
	}
	loaded, total := 0, 0
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".tla" {
			return err
		}
		total++
		_, err = Load(path, nil)
		switch {
		case err == nil:
			loaded++
		case strings.Contains(err.Error(), "cannot find module"):
			t.Log(err)
		default:
			t.Error(err)
		}
		return nil
	})
	if err != nil || loaded == 0 {
		t.Fatalf("loaded %d modules: %v", loaded, err)
	}
	t.Logf("loaded %d of %d modules", loaded, total)
}
