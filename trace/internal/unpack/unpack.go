package unpack

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	mostLayers = 4
	// largestWindow is what the zstd command decodes without being told to
	// use more memory.
	largestWindow = 128 << 20
)

// Text returns the text in r. It waits for no more than the first four bytes,
// so that a live stream stays live.
func Text(r io.Reader) (*bufio.Reader, error) {
	for range mostLayers {
		in := bufio.NewReader(&sticky{r: r})
		magic, err := in.Peek(4)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		inner, err := open(in, magic)
		if err != nil {
			return nil, err
		}
		if inner == nil {
			return plain(in), nil
		}
		r = inner
	}
	return nil, errors.New("the file is compressed over and over; unpack it first")
}

// open removes one layer of compression or encoding, if there is one.
func open(in io.Reader, magic []byte) (io.Reader, error) {
	starts := func(prefix string) bool { return bytes.HasPrefix(magic, []byte(prefix)) }
	switch {
	case starts("\x1f\x8b"):
		z, err := gzip.NewReader(in)
		if err != nil {
			return nil, damaged("gzip", err)
		}
		return archive{"gzip", z}, nil
	case starts("\x28\xb5\x2f\xfd"), len(magic) == 4 && magic[0]>>4 == 5 && string(magic[1:]) == "\x2a\x4d\x18":
		// With a concurrency of 1 the decoder starts no goroutine and needs no Close.
		z, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(largestWindow))
		if err != nil {
			return nil, damaged("zstd", err)
		}
		return archive{"zstd", z}, nil
	}
	for prefix, format := range map[string]string{"\xfd7zX": "xz", "BZh9": "bzip2", "PK\x03\x04": "zip", "\x04\x22\x4d\x18": "lz4"} {
		if starts(prefix) {
			return nil, fmt.Errorf("this is %s data, and only gzip and zstd are read; unpack it first", format)
		}
	}
	if e := wideEncoding(magic); e != nil {
		return e.NewDecoder().Reader(in), nil
	}
	return nil, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or UTF-16 by
// the zeros in its first two characters.
func wideEncoding(magic []byte) encoding.Encoding {
	if len(magic) < 2 {
		return nil
	}
	m := string(magic)
	switch {
	case m == "\xff\xfe\x00\x00" || m == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case m[:2] == "\xff\xfe" || len(m) == 4 && m[0] != 0 && m[1] == 0 && m[2] != 0 && m[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case m[:2] == "\xfe\xff" || len(m) == 4 && m[0] == 0 && m[1] != 0 && m[2] == 0 && m[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// plain drops a byte-order mark and, if lines end in a lone carriage return,
// makes them end in a line feed.
func plain(in *bufio.Reader) *bufio.Reader {
	if mark, _ := in.Peek(3); string(mark) == "\ufeff" {
		_, _ = in.Discard(3) // they are buffered
	}
	head, _ := in.Peek(in.Buffered())
	if cr := bytes.IndexByte(head, '\r'); cr >= 0 && cr < len(head)-1 && bytes.IndexByte(head, '\n') < 0 {
		return bufio.NewReader(carriageReturns{in})
	}
	return in
}

type carriageReturns struct{ io.Reader }

func (r carriageReturns) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

// An archive says what its errors mean.
type archive struct {
	format string
	io.Reader
}

func (a archive) Read(p []byte) (int, error) {
	n, err := a.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = damaged(a.format, err)
	}
	return n, err
}

func damaged(format string, err error) error {
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return fmt.Errorf("the zstd data needs a window above the limit of %d MiB; unpack it first, with zstd -d --long=31", largestWindow>>20)
	}
	return fmt.Errorf("the %s data is truncated or damaged (%v), so records are missing; get a whole copy", format, err)
}

// sticky repeats its reader's first error, which bufio's Peek would hand out
// only once.
type sticky struct {
	r   io.Reader
	err error
}

func (s *sticky) Read(p []byte) (n int, _ error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}
