package system

import "github.com/tracecheck/tracecheck/spec/tla/internal/profile"

// KeepPace adds the work of a line to the pace of its run. If that shows the run to be
// slowing down, which it does once, it returns the conjunct that costs most.
func (s *System) KeepPace(pace *profile.Pace, work int) *profile.Site {
	switch pace.Add(work) {
	case profile.Suspected:
		s.Evaluator.StartMeter(false)
	case profile.Slowing:
		return s.Evaluator.Meter().Costliest()
	case profile.NoNews:
	}
	return nil
}
