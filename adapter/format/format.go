// Package format reads requests from files as people really make them: JSON in any layout,
// MessagePack, or the matrix format of the TSPTW benchmarks, told apart by content.
package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"unicode"

	"github.com/routeseq/routeseq/adapter/internal/token"
	"github.com/routeseq/routeseq/vrp"
)

const bufferSize = 64 << 10

// Entry is one request of a file, or the reason why it could not be read.
type Entry struct {
	// Request is never nil. With Err it holds only what a response echoes.
	Request *vrp.Request
	// Err's message ends with the file and the place of the fault.
	Err *vrp.Error
	// Place says where the request begins, such as "monday.jsonl, line 3".
	Place string
	// Body holds the request's own JSON or MessagePack, or what was read of a matrix file that was refused.
	Body []byte
}

// Requests reads a file one request at a time, so that its length does not matter. A bad
// request is an Entry of its own and the others follow. A file with no request is an error.
// The name appears in messages, and is the id of a matrix file's request.
func Requests(file io.Reader, name string) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		watched := &watchedReader{Reader: file}
		empty := true
		for entry := range entries(bufio.NewReaderSize(watched, bufferSize), name) {
			if watched.err != nil && entry.Err != nil {
				break // the fault is the failed read's, not the request's
			}
			if empty = false; !yield(entry) {
				return
			}
		}
		switch {
		case watched.err != nil:
			yield(refusal(name, "cannot read the file: %v", watched.err))
		case empty:
			yield(refusal(name, "the file holds no request"))
		}
	}
}

func entries(raw *bufio.Reader, name string) iter.Seq[Entry] {
	head, _ := raw.Peek(2)
	switch {
	case len(head) == 0:
		return only()
	case string(head) == "\x1f\x8b":
		return only(refusal(name, "the file is compressed with gzip; unpack it first"))
	case token.PackKind(head[0]) == token.Object, token.PackKind(head[0]) == token.List:
		return packEntries(raw, name)
	}
	text := bufio.NewReaderSize(Text(raw), bufferSize)
	if isJSON(text) {
		return jsonEntries(text, name)
	}
	return matrixEntries(text, name)
}

// isJSON looks for an opening bracket at the start, or else for an object that opens a later line.
func isJSON(text *bufio.Reader) bool {
	for n := 1; n < bufferSize; n++ {
		head, err := text.Peek(n)
		if err != nil {
			return false
		}
		if first := head[n-1]; !isSpace(first) {
			if first == '{' || first == '[' && !isBracketedTitle(text, n) {
				return true
			}
			break
		}
	}
	head, _ := text.Peek(bufferSize)
	for line := range bytes.Lines(head) {
		line = bytes.TrimSpace(line)
		if bytes.HasPrefix(line, []byte("{")) || (!bytes.HasPrefix(line, []byte("#")) && bytes.Contains(line, []byte(`":`))) {
			return true
		}
	}
	return false
}

func isBracketedTitle(text *bufio.Reader, afterBracket int) bool {
	head, err := text.Peek(afterBracket + 1)
	return err == nil && unicode.IsLetter(rune(head[afterBracket]))
}

func isSpace(c byte) bool {
	return c == ' ' || c == '\n' || c == '\t'
}

func only(entries ...Entry) iter.Seq[Entry] {
	return slices.Values(entries)
}

func refusal(place, format string, args ...any) Entry {
	fault := &vrp.Error{Code: vrp.CodeInvalid, Message: fmt.Sprintf(format, args...)}
	return Entry{Request: new(vrp.Request), Err: located(fault, place), Place: place}
}

func located(fault *vrp.Error, place string) *vrp.Error {
	fault.Message += " (" + place + ")"
	return fault
}

func atLine(name string, line int) string {
	return name + ", line " + strconv.Itoa(line)
}

// watchedReader turns a failed read into the end of the file and remembers it,
// so that the parsers have only one kind of end to deal with.
type watchedReader struct {
	io.Reader
	ended bool
	err   error
}

func (w *watchedReader) Read(p []byte) (int, error) {
	if w.ended {
		return 0, io.EOF
	}
	n, err := w.Reader.Read(p)
	if err == nil {
		return n, nil
	}
	if w.ended = true; !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, io.EOF
}
