package unpack

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/tracecheck/tracecheck/trace/internal/input"
)

// largestWindow is what the zstd command decodes without being told to use more
// memory.
const largestWindow = 128 << 20

// Decompress removes every layer of compression from r.
func Decompress(r io.Reader) (*bufio.Reader, error) { return removeLayers(r, decompressor) }

// DecompressOnce removes the one layer of compression that r must have. If it cannot,
// reading tells why.
func DecompressOnce(r io.Reader) io.ReadCloser {
	in := bufio.NewReader(&stickyErrors{r: r})
	magic, _ := in.Peek(4) // too few bytes are no known format
	inner, err := decompressor(in, magic)
	if inner == nil {
		inner = &stickyErrors{err: cmp.Or(err, errors.New("unknown compression"))}
	}
	return io.NopCloser(inner)
}

// decompressor removes one layer of compression. It returns nil if there is none.
func decompressor(in *bufio.Reader, magic []byte) (io.Reader, error) {
	starts := func(prefix string) bool { return bytes.HasPrefix(magic, []byte(prefix)) }
	var format string
	var content io.Reader
	var err error
	switch {
	case starts("\x1f\x8b"):
		format = "gzip"
		content = &gzipMembers{in: in}
	case starts("\x28\xb5\x2f\xfd"), len(magic) == 4 && magic[0]>>4 == 5 && string(magic[1:]) == "\x2a\x4d\x18":
		// With a concurrency of 1 the decoder starts no goroutine and needs no Close.
		format = "zstd"
		content, err = zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(largestWindow))
	case starts("\xfd7zX"):
		format = "xz"
		content, err = newXZStreams(in)
	case starts("BZh") && len(magic) == 4 && '1' <= magic[3] && magic[3] <= '9':
		format = "bzip2"
		content = bzip2.NewReader(in)
	case starts("\x04\x22\x4d\x18"):
		return nil, errors.New("this is lz4 data, and only gzip, zstd, xz and bzip2 are read; unpack it first")
	default:
		return nil, nil
	}
	if err != nil {
		return nil, Damaged(format, err)
	}
	return Explained(format, content, Damaged), nil
}

// Explained returns a reader of a decoder's content whose failures are worded by explain.
func Explained(format string, content io.Reader, explain func(format string, err error) error) io.Reader {
	return input.MapErrors(content, func(err error) error {
		if err == io.EOF {
			return err
		}
		return explain(format, err)
	})
}

// ErrDamaged is wrapped by the errors for data that is not whole.
var ErrDamaged = errors.New("truncated or damaged")

// Damaged words the error of a decoder for the user.
func Damaged(format string, err error) error {
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return fmt.Errorf("the zstd data needs a window above the limit of %d MiB; unpack it first, with zstd -d --long=31", largestWindow>>20)
	}
	return fmt.Errorf("the %s data is %w (%v), so records are missing; get a whole copy", format, ErrDamaged, err)
}

// gzipMembers reads the members of a gzip file, and passes over the zeros that
// pad one to the size of a block.
type gzipMembers struct {
	in       *bufio.Reader
	member   gzip.Reader
	inMember bool
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	for {
		if !g.inMember {
			if err := SkipZeros(g.in); err != nil {
				return 0, err
			}
			if err := g.member.Reset(g.in); err != nil {
				return 0, input.Unexpected(err)
			}
			g.member.Multistream(false)
		}
		n, err := g.member.Read(p)
		g.inMember = err != io.EOF
		if g.inMember {
			return n, err
		}
		if n > 0 {
			return n, nil
		}
	}
}

// newXZStreams reads an xz file, and makes sure that it ends with a footer. The
// decoder takes a file that is cut off between blocks for a whole one.
func newXZStreams(in *bufio.Reader) (io.Reader, error) {
	stored := &xzInput{in: in}
	decoder, err := xz.NewReader(stored)
	return input.MapErrors(decoder, func(err error) error {
		if string(stored.last[:]) == "YZ" {
			return err
		}
		return input.Unexpected(err)
	}), err
}

// An xzInput remembers the last two bytes that were not padding.
type xzInput struct {
	in   *bufio.Reader
	last [2]byte
}

func (x *xzInput) Read(p []byte) (int, error) {
	n, err := x.in.Read(p)
	for _, c := range p[:n] {
		if c != 0 {
			x.last = [2]byte{x.last[1], c}
		}
	}
	return n, err
}
