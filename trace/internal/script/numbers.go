package script

import (
	"encoding/json"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/itchyny/gojq"
)

// hex is the builtin that turns hexadecimal text, with or without 0x, into a number.
func hex(input any, _ []any) any {
	const longest = 1024
	text, _ := input.(string)
	digits := strings.TrimPrefix(strings.TrimPrefix(text, "0x"), "0X")
	if n, err := strconv.ParseUint(digits, 16, strconv.IntSize-1); err == nil {
		return int(n)
	}
	if digits == "" || len(digits) > longest || strings.Trim(digits, "0123456789abcdefABCDEF") != "" {
		return fmt.Errorf("hex cannot read %s as a hexadecimal number", gojq.Preview(input))
	}
	n, _ := new(big.Int).SetString(digits, 16)
	return n
}

// decimal returns text with a fraction or an exponent as a number that keeps all
// its digits until something is computed from it. For other text it returns null.
func decimal(input any, _ []any) any {
	text, _ := input.(string)
	if !strings.ContainsAny(text, ".eE") || strings.Trim(text, "0123456789+-.eE") != "" || !json.Valid([]byte(text)) {
		return nil
	}
	return json.Number(text)
}
