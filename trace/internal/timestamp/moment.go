package timestamp

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// This file reads the start and the end of a step. They are only ever compared, so
// a number has no unit, unlike one that gives a time. It becomes an integer by a
// shift of its decimal point, which is the same for a whole run.

// A scale collects what the numbers of a run need, and holds the shift.
type scale struct {
	whole, fraction atomic.Int32 // the most digits before and after the point
	shift           atomic.Int32 // the places by which the point moves to the right
}

// safeDigits is how many digits always fit in an int64.
const safeDigits = 18

// widthOf returns how many of the safe digits a whole number takes. One more digit
// fits if the number starts low, as a Unix time in nanoseconds does.
func widthOf(whole string) int {
	const largest = "9223372036854775807"
	if whole[0] < '9' || len(whole) == len(largest) && whole <= largest {
		return len(whole) - 1
	}
	return len(whole)
}

var errMixedMoments = errors.New(`"start" and "end" are numbers in some places and calendar times in others, so they cannot be compared; log all of them in one way`)

// settle chooses the shift that keeps the most digits, and reports whether it is new.
func (s *scale) settle(seen uint32) (changed bool, err error) {
	if seen&sawNumberMoment != 0 && seen&sawCalendarMoment != 0 {
		return false, errMixedMoments
	}
	shift := min(s.fraction.Load(), safeDigits-s.whole.Load())
	return s.shift.Swap(shift) != shift, nil
}

func raise(most *atomic.Int32, to int) {
	for old := most.Load(); int(old) < to && !most.CompareAndSwap(old, int32(to)); {
		old = most.Load()
	}
}

// ParseMoment reads a start or an end: a number, or a calendar time, which it returns
// in nanoseconds. The digits of a number that do not fit are dropped, which keeps the
// order but may make a tie. Unless they are below a billionth, it reports that it has
// rounded. [Clock.Settle] then finds a shift that keeps them, if there is one.
func (c *Clock) ParseMoment(v jsonv.Value) (moment int64, isRounded bool, err error) {
	var s *scale
	if c != nil {
		s = &c.scale
	} else {
		s = new(scale)
	}
	text := v.Text
	if n, ok := field.ParseDigits(text); ok && n <= math.MaxInt64 && text[0] != '0' && s.shift.Load() == 0 {
		c.note(sawNumberMoment)
		raise(&s.whole, widthOf(text))
		return int64(n), false, nil
	}
	if v.Kind == jsonv.Number || v.Kind == jsonv.String && jsonv.IsDecimal(text) {
		text = jsonv.CanonicalNumber(text)
		if jsonv.IsDecimal(text) {
			c.note(sawNumberMoment)
			moment, isRounded = s.apply(text)
			return moment, isRounded, nil
		}
		return 0, false, field.WrongType(v, "a number with at most 32 zeros beside its digits")
	}
	t, err := c.Parse(v)
	if err != nil {
		return 0, false, field.WrongType(v, "a number, or a time such as 2026-03-01T10:00:00Z")
	}
	c.note(sawCalendarMoment)
	return t.UnixNano(), false, nil
}

// apply shifts the point of a canonical decimal, and drops what is then after it.
func (s *scale) apply(decimal string) (moment int64, isRounded bool) {
	const significantPlaces = 9
	unsigned, isNegative := strings.CutPrefix(decimal, "-")
	whole, fraction, _ := strings.Cut(unsigned, ".")
	raise(&s.whole, widthOf(whole))
	raise(&s.fraction, len(fraction))

	shift := int(s.shift.Load())
	digits := whole + fraction + strings.Repeat("0", max(shift-len(fraction), 0))
	point := max(len(whole)+shift, 0)
	moment, err := strconv.ParseInt("0"+digits[:point], 10, 64) // the largest, if it is out of range
	isRounded = err != nil || shift < significantPlaces && strings.Trim(digits[point:], "0") != ""
	if isNegative {
		moment = -moment
	}
	return moment, isRounded
}
