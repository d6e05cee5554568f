package report

import (
	"cmp"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/goccy/go-json/jsontext"

	"github.com/tracecheck/tracecheck/trace"
)

// The parts of SARIF 2.1.0 that are used.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		Invocations []sarifInvocation `json:"invocations"`
		Results     []sarifResult     `json:"results"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version,omitempty"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID               string       `json:"id"`
		ShortDescription sarifMessage `json:"shortDescription"`
		FullDescription  sarifMessage `json:"fullDescription"`
		Help             sarifMessage `json:"help"`
	}
	sarifInvocation struct {
		Successful    bool          `json:"executionSuccessful"`
		ExitCode      int           `json:"exitCode"`
		Notifications []sarifResult `json:"toolExecutionNotifications,omitempty"`
	}
	sarifResult struct {
		RuleID    string          `json:"ruleId,omitempty"`
		RuleIndex *int            `json:"ruleIndex,omitzero"`
		Level     string          `json:"level"`
		Message   sarifMessage    `json:"message"`
		Locations []sarifLocation `json:"locations,omitempty"`
		Related   []sarifLocation `json:"relatedLocations,omitempty"`
	}
	sarifLocation struct {
		ID       int `json:"id,omitzero"`
		Physical struct {
			Artifact struct {
				URI string `json:"uri"`
			} `json:"artifactLocation"`
			Region struct {
				StartLine int `json:"startLine"`
			} `json:"region"`
		} `json:"physicalLocation"`
		Message sarifMessage `json:"message,omitzero"`
	}
	sarifMessage struct {
		Text string `json:"text"`
	}
)

// writeSARIF makes a result of each first fault. A run that could not be
// checked is a failed invocation, and a result too, since viewers show only those.
func writeSARIF(opts Options, runs []Run) ([]byte, error) {
	var out sarifRun
	driver := &out.Tool.Driver
	driver.Name, driver.Version = "tracecheck", opts.Version
	add := func(id, meaning string, result sarifResult) {
		i := slices.IndexFunc(driver.Rules, func(r sarifRule) bool { return r.ID == id })
		if i < 0 {
			i = len(driver.Rules)
			driver.Rules = append(driver.Rules, describeRule(id, meaning))
		}
		result.RuleID, result.RuleIndex = id, &i
		out.Results = append(out.Results, result)
	}
	verdict := VerdictOf(runs...)
	invocation := sarifInvocation{Successful: verdict != Error, ExitCode: int(verdict)}
	for _, run := range runs {
		for _, f := range firstFaults(run.Result.Violations) {
			add(string(f.Rules[0]), Plain(f.Meaning(f.Rules[0])), sarifFault(f))
		}
		invocation.Notifications = append(invocation.Notifications, sarifGaps(run.Result.Gaps)...)
		for _, warning := range plainWarnings(run.Result) {
			invocation.Notifications = append(invocation.Notifications, sarifResult{Level: "warning", Message: sarifText(Plain(warning))})
		}
		for _, caveat := range caveats(run.Result) {
			invocation.Notifications = append(invocation.Notifications, sarifResult{Level: "note", Message: sarifText(caveat)})
		}
		if run.Err != nil {
			at, _ := locate(run.Err)
			if at.File == "" && len(run.Result.Files) > 0 {
				at.File = run.Result.Files[0]
			}
			problem := sarifResult{Level: "error", Message: sarifText(strings.Join(errorLines(run.Err), "\n")), Locations: sarifAt(at)}
			invocation.Notifications = append(invocation.Notifications, problem)
			add(notChecked, "The log can be read and checked to its end.", problem)
		}
	}
	out.Invocations = []sarifInvocation{invocation}
	return marshal(sarifLog{
		Schema:  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
		Version: "2.1.0", Runs: []sarifRun{out},
	}, jsontext.WithIndent("  "))
}

// describeRule gives a rule the three texts that GitHub requires. None depends on a
// log, since GitHub shows them beside every alert of the rule.
func describeRule(id, meaning string) sarifRule {
	const longest = 1000 // GitHub's limit for a description, in characters
	describe := func(text string) sarifMessage {
		message := sarifText(text)
		if runes := []rune(message.Text); len(runes) > longest {
			message.Text = strings.TrimRight(string(runes[:longest-1]), "{}") + "…"
		}
		return message
	}
	meaning = cmp.Or(meaning, "The run keeps to "+id+".")
	help := "The alert's message says what to change. Until then, the result says less than a pass."
	if id != notChecked {
		help = "The alert is at the step that breaks this rule, and its related locations are the evidence. " +
			"For the story of the failure, run tracecheck explain on the same logs."
	}
	return sarifRule{
		ID:               id,
		ShortDescription: describe(meaning),
		FullDescription:  describe(id + ": " + meaning),
		Help:             sarifText(meaning + " " + help),
	}
}

func sarifFault(f fault) sarifResult {
	_, body, _ := strings.Cut(details(f), "\n")
	result := sarifResult{Level: "error", Message: sarifText(Plain(f.Message) + ".\n" + body), Locations: sarifAt(f.Position)}
	for _, e := range allEvidence(f.Violation) {
		for _, related := range sarifAt(e.Position) {
			related.ID = len(result.Related) + 1
			related.Message = sarifText(Plain(e.Message))
			result.Related = append(result.Related, related)
		}
	}
	return result
}

// sarifEscapes keeps text from being read as a placeholder or a link.
var sarifEscapes = strings.NewReplacer("{", "{{", "}", "}}", "](", "] (")

func sarifText(text string) sarifMessage { return sarifMessage{sarifEscapes.Replace(text)} }

func sarifAt(at trace.Position) []sarifLocation {
	if at.File == "" { // GitHub rejects a report that has a result with no location
		at.File = "tracecheck"
	}
	uri := url.URL{Path: filepath.ToSlash(filepath.Clean(at.File))}
	if filepath.IsAbs(at.File) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	var l sarifLocation
	l.Physical.Artifact.URI = uri.String()
	l.Physical.Region.StartLine = max(at.Line, 1)
	return []sarifLocation{l}
}
