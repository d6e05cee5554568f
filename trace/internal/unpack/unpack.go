package unpack

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tracecheck/tracecheck/trace/internal/input"
)

const mostLayers = 5

// Text returns the text in r. It waits for no more than four bytes and the first
// line, so that a live stream stays live.
func Text(r io.Reader) (*bufio.Reader, error) {
	in, err := removeLayers(r, decoder)
	if err != nil {
		return nil, err
	}
	return withLineFeeds(in), nil
}

// ReadText hands read the [Text] of the file that open returns, and then closes that.
func ReadText(open func() (io.ReadCloser, error), read func(text *bufio.Reader)) error {
	file, err := open()
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	text, err := Text(file)
	if err == nil {
		read(text)
	}
	return err
}

// removeLayers applies remove to r, and to what that returns, until it returns nil.
func removeLayers(r io.Reader, remove func(in *bufio.Reader, magic []byte) (io.Reader, error)) (*bufio.Reader, error) {
	for range mostLayers {
		in := bufio.NewReader(&stickyErrors{r: r})
		magic, err := in.Peek(4)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		inner, err := remove(in, magic)
		if err != nil {
			return nil, err
		}
		if inner == nil {
			return in, nil
		}
		r = inner
	}
	return nil, errors.New("the file is compressed over and over; unpack it first")
}

// decoder removes one layer of compression or encoding, or the hole that
// copytruncate leaves at the start of a log. It returns nil if there is none.
func decoder(in *bufio.Reader, magic []byte) (io.Reader, error) {
	switch string(magic) {
	case "\x00\x00\x00\x00":
		err := SkipZeros(in)
		if err == io.EOF {
			err = nil
		}
		return in, err
	case "PK\x03\x04":
		return nil, errors.New("this is a zip archive, and not one log; unpack it first")
	}
	inner, err := decompressor(in, magic)
	if inner != nil || err != nil {
		return inner, err
	}
	if e := wideEncoding(magic); e != nil {
		return e.NewDecoder().Reader(in), nil
	}
	return nil, nil
}

// SkipZeros reads up to the next byte that is not zero. The error is [io.EOF] if
// there is none.
func SkipZeros(in *bufio.Reader) error {
	for {
		if _, err := in.Peek(1); err != nil {
			return err
		}
		buffered, _ := in.Peek(in.Buffered())
		rest := bytes.TrimLeft(buffered, "\x00")
		_, _ = in.Discard(len(buffered) - len(rest)) // they are buffered
		if len(rest) > 0 {
			return nil
		}
	}
}

// IsBinary reports whether what [Text] returned starts with something else than
// text: more than one byte in 16 is a control character that no log has, or
// more than one in 4 is no part of UTF-8.
func IsBinary(text *bufio.Reader) bool {
	head, _ := text.Peek(text.Size()) // a short file is judged by what it has
	controls := 0
	for _, c := range head {
		if c < ' ' && strings.IndexByte("\t\n\v\f\r\x1b", c) < 0 {
			controls++
		}
	}
	invalid := len(head) - len(bytes.ToValidUTF8(head, nil))
	return 16*controls > len(head) || 4*invalid > len(head)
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

// withLineFeeds drops a byte-order mark and, if lines end in a lone carriage return,
// makes them end in a line feed.
func withLineFeeds(in *bufio.Reader) *bufio.Reader {
	if mark, _ := in.Peek(3); string(mark) == "\ufeff" {
		_, _ = in.Discard(3) // they are buffered
	}
	head := firstLine(in)
	if cr := bytes.IndexByte(head, '\r'); cr >= 0 && cr < len(head)-1 && bytes.IndexByte(head, '\n') < 0 {
		in = bufio.NewReader(carriageReturns{in})
		firstLine(in)
	}
	return in
}

// firstLine returns what has arrived once that shows how the first line ends.
func firstLine(in *bufio.Reader) []byte {
	return input.Head(in, func(head []byte) bool {
		end := bytes.IndexAny(head, "\r\n")
		return end >= 0 && (head[end] == '\n' || end < len(head)-1)
	})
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

// stickyErrors repeats its reader's first error, which bufio's Peek would hand out
// only once.
type stickyErrors struct {
	r   io.Reader
	err error
}

func (s *stickyErrors) Read(p []byte) (n int, _ error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}
