package token

import (
	"bufio"
	"io"
)

// NextPack returns the bytes of a stream's next MessagePack value. Past MaxSize it keeps
// reading but stops storing, so that a longer result is oversize and the stream stays in step.
// After an error the stream is out of step for good.
func NextPack(stream *bufio.Reader) ([]byte, *Error) {
	var value []byte
	for left := int64(1); left > 0; left-- {
		size, children, fault := peekHeader(stream)
		if fault != nil {
			return value, fault
		}
		left += int64(max(children, 0))
		for size > 0 {
			part, err := stream.Peek(min(size, stream.Size()))
			value = Gather(value, part...)
			if err != nil {
				return value, ErrCutOff
			}
			size -= len(part)
			_, _ = stream.Discard(len(part)) // what was peeked is there
		}
	}
	return value, nil
}

// OpenPackList reads the header of the list that a stream is at, and returns its length.
func OpenPackList(stream *bufio.Reader) (int, *Error) {
	size, length, fault := peekHeader(stream)
	_, _ = io.CopyN(io.Discard, stream, int64(size)) // what was peeked is there
	return length, fault
}

// peekHeader waits for no more bytes than the header has, since the stream may be a live pipe.
func peekHeader(stream *bufio.Reader) (size, children int, err *Error) {
	header, _ := stream.Peek(1)
	if len(header) == 1 && layouts[header[0]].width > 0 {
		header, _ = stream.Peek(1 + int(layouts[header[0]].width))
	}
	return packHeader(header)
}
