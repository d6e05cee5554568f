package replay

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// When two logs disagree on a value, the violation falls on the one that was read
// second. Which of them is wrong can show only in a third log, which the check
// may not have reached. So each of the two is left out in turn.

// dissenter names the log that differs from all the others, or returns "".
func (r *retrier) dissenter(v *result.Violation) string {
	disagree := slices.Contains(v.Rules, spec.VoteForOneValue) || slices.Equal(v.Rules, []spec.Rule{spec.ConsensusNext})
	if len(r.run.sources) < 3 || len(v.Evidence) != 1 || !disagree {
		return ""
	}
	odd, sound := v.Position, v.Evidence[0].Position
	if odd.File == sound.File {
		return ""
	}
	withoutLater, withoutEarlier := r.agreeWithout(odd.File, v), r.agreeWithout(sound.File, v)
	if withoutLater == withoutEarlier {
		return ""
	}
	if withoutEarlier {
		odd, sound = sound, odd
	}
	return fmt.Sprintf("%s: that log differs from the others. They agree without it, and do not agree without %s.", odd, sound.File)
}

// agreeWithout reports whether the logs but one are free of violations in the
// group of v, as far as a trial goes.
func (r *retrier) agreeWithout(file string, v *result.Violation) bool {
	opts := r.run.Opts
	opts.Settings = trace.Settings{Partial: true}.Over(opts.Settings)
	opts.KeepGoing = false
	opts.OnViolation = nil
	others := slices.DeleteFunc(slices.Clone(r.run.sources), func(s *trace.Source) bool { return s.Name() == file })
	again, err := runOfLogs(r.ctx, opts, others)
	if err != nil || r.live {
		return false
	}
	p, err := again.RunPasses(r.ctx, func(p *Pass) {
		steps := 0
		p.Keeps = func(group, _ string) bool { return group == v.Group }
		p.Until = func(*trace.Record) bool { return steps > v.Step+trialLength }
		p.OnRecord = func(*trace.Record) { steps++ }
	})
	return err == nil && len(p.Result.Violations) == 0
}
