package library

import (
	"math"
	"math/bits"
	"strconv"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

var naturals = []*Operator{
	constant("Nat", value.Naturals),
	binary("+", add),
	binary("-", subtract),
	binary("*", multiply),
	binary("^", power),
	binary(`\div`, divide),
	binary("%", remainder),
	binary("<", func(a, b value.Value) value.Value { return value.Bool(a.Int() < b.Int()) }),
	binary(">", func(a, b value.Value) value.Value { return value.Bool(a.Int() > b.Int()) }),
	binary("<=", func(a, b value.Value) value.Value { return value.Bool(a.Int() <= b.Int()) }),
	binary(">=", func(a, b value.Value) value.Value { return value.Bool(a.Int() >= b.Int()) }),
	binary("..", func(a, b value.Value) value.Value { return value.Range(a.Int(), b.Int()) }),
}

var integers = []*Operator{
	constant("Int", value.Integers),
	unary("-.", func(a value.Value) value.Value { return subtract(value.Int(0), a) }),
}

// reals has only the real numbers that are integers.
var reals = []*Operator{
	constant("Real", value.Integers),
	binary("/", func(a, b value.Value) value.Value {
		quotient := divide(a, b)
		if a.Int()%b.Int() != 0 {
			value.Fail("%s / %s is no integer, and other real numbers are not supported", a, b)
		}
		return quotient
	}),
	unsupported("Infinity", 0, "it is no integer"),
}

func failOverflow(a value.Value, symbol string, b value.Value) {
	value.Fail("%s %s %s does not fit in 64 bits", a, symbol, b)
}

func add(a, b value.Value) value.Value {
	x, y := a.Int(), b.Int()
	if (x+y > x) != (y > 0) {
		failOverflow(a, "+", b)
	}
	return value.Int(x + y)
}

func subtract(a, b value.Value) value.Value {
	x, y := a.Int(), b.Int()
	if (x-y < x) != (y > 0) {
		failOverflow(a, "-", b)
	}
	return value.Int(x - y)
}

func productFits(x, y int64) bool { return x == 0 || x*y/x == y && (x != -1 || y != math.MinInt64) }

func multiply(a, b value.Value) value.Value {
	if !productFits(a.Int(), b.Int()) {
		failOverflow(a, "*", b)
	}
	return value.Int(a.Int() * b.Int())
}

func power(a, b value.Value) value.Value {
	base, exponent := a.Int(), b.Int()
	switch {
	case exponent < 0:
		value.Fail("the exponent of %s^%s is negative", a, b)
	case base == 0 && exponent == 0:
		value.Fail("0^0 is undefined")
	case -1 <= base && base <= 1 && exponent > 2:
		exponent = 2 - exponent%2
	}
	result := int64(1)
	for range exponent {
		if !productFits(result, base) {
			failOverflow(a, "^", b)
		}
		result *= base
	}
	return value.Int(result)
}

// divide rounds down.
func divide(a, b value.Value) value.Value {
	x, y := a.Int(), b.Int()
	switch {
	case y == 0:
		value.Fail("%s is divided by 0", a)
	case x == math.MinInt64 && y == -1:
		failOverflow(a, `\div`, b)
	case x%y != 0 && (x < 0) != (y < 0):
		return value.Int(x/y - 1)
	}
	return value.Int(x / y)
}

func remainder(a, b value.Value) value.Value {
	x, y := a.Int(), b.Int()
	if y <= 0 {
		value.Fail("the second argument of %% must be positive, but is %s", b)
	}
	if x%y < 0 {
		return value.Int(x%y + y)
	}
	return value.Int(x % y)
}

func natural(v value.Value) int64 {
	if v.Int() < 0 {
		value.Fail("a natural number is needed here, but the value is %s", v)
	}
	return v.Int()
}

var bitwise = []*Operator{
	binary("&", func(a, b value.Value) value.Value { return value.Int(a.Int() & b.Int()) }),
	binary("|", func(a, b value.Value) value.Value { return value.Int(a.Int() | b.Int()) }),
	binary("^^", func(a, b value.Value) value.Value { return value.Int(a.Int() ^ b.Int()) }),
	binary("shiftR", func(a, b value.Value) value.Value { return value.Int(a.Int() >> natural(b)) }),
	unary("Not", invertBits),
}

// invertBits flips the bits up to the highest that is set.
func invertBits(a value.Value) value.Value {
	width := bits.Len64(uint64(natural(a)))
	return value.Int(a.Int() ^ (1<<width - 1))
}

func atoi(text value.Value) value.Value {
	n, err := strconv.ParseInt(text.Text(), 10, 64)
	if err != nil {
		value.Fail("atoi needs the text of an integer, not %s", text)
	}
	return value.Int(n)
}
