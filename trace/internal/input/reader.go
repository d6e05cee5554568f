package input

import (
	"bufio"
	"context"
	"io"
)

// Head returns the start of text once isEnough accepts what has arrived, or no more
// can come or fit in the buffer. It consumes nothing. So what is told from the start
// of a live stream does not depend on how a pipe cuts it, and waits for no more than it needs.
func Head(text *bufio.Reader, isEnough func(head []byte) bool) []byte {
	for want := 1; ; {
		_, err := text.Peek(want)
		head, _ := text.Peek(text.Buffered())
		if err != nil || isEnough(head) {
			return head
		}
		want = len(head) + 1
	}
}

// MapErrors returns a reader that puts each error of r, io.EOF included, through change.
func MapErrors(r io.Reader, change func(error) error) io.Reader { return errorMapper{r, change} }

type errorMapper struct {
	r      io.Reader
	change func(error) error
}

func (m errorMapper) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	if err != nil {
		err = m.change(err)
	}
	return n, err
}

// Unexpected turns io.EOF into the error for data that is cut off.
func Unexpected(err error) error {
	if err == io.EOF {
		return io.ErrUnexpectedEOF
	}
	return err
}

// Await runs read, which may wait for a stream for ever, and reports whether it
// returned before ctx ended.
func Await(ctx context.Context, read func()) bool {
	done := make(chan struct{})
	go func() {
		defer close(done)
		read()
	}()
	select {
	case <-done:
		return true
	case <-ctx.Done():
		return false
	}
}
