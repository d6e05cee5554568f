package prose

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
)

// A value longer than longestValue is kept as digestMark, 128 bits of its
// SHA-256 in hex, and its start. No JSON begins with digestMark.
const (
	longestValue = 100
	digestMark   = "~"
	digestLength = len(digestMark) + 32
	previewSize  = 40
)

// Short returns a value of bounded size that is equal where v is.
func Short(v spec.Value) spec.Value {
	if len(v) <= longestValue {
		return v
	}
	return digest(v)
}

func digest(v spec.Value) spec.Value {
	sum := sha256.Sum256([]byte(v))
	return spec.Value(digestMark + hex.EncodeToString(sum[:16]) + strings.ToValidUTF8(string(v[:previewSize]), ""))
}

func isDigest(v spec.Value) bool {
	return strings.HasPrefix(string(v), digestMark) && len(v) >= digestLength
}

// Show returns a shortened value as people read it.
func Show(v spec.Value) string {
	if isDigest(v) {
		return string(v[digestLength:]) + "… #" + string(v[len(digestMark):len(digestMark)+8])
	}
	return string(v)
}

// ShowJSON returns a shortened value as JSON. A digest becomes a string.
func ShowJSON(v spec.Value) string {
	if isDigest(v) {
		return string(spec.StringValue(string(v[digestLength:]) + "… sha256:" + string(v[len(digestMark):digestLength])))
	}
	return string(v)
}
