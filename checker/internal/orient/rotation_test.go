package orient

import "testing"

func TestOnlyARealDateMarksARotatedFile(t *testing.T) {
	for name, base := range map[string]string{
		"run-20260301-00001.ndjson":   "run.ndjson",
		"run-2026-12-31T23.ndjson":    "run.ndjson",
		"run-200000-00001.ndjson":     "run-200000-00001.ndjson",
		"client-20261301-0001.ndjson": "client-20261301-0001.ndjson",
		"client-20260139-0001.ndjson": "client-20260139-0001.ndjson",
	} {
		if got := parseRotatedName(name, nil).base; got != base {
			t.Errorf("%s is taken for a part of %s, want %s", name, got, base)
		}
	}
}
