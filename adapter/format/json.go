package format

import (
	"bufio"
	"bytes"
	"iter"
	"strconv"
	"strings"

	"github.com/routeseq/routeseq/adapter/internal/schema"
	"github.com/routeseq/routeseq/adapter/internal/token"
)

// jsonEntries reads requests that follow one another or stand in a list, in any layout.
func jsonEntries(text *bufio.Reader, name string) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		s := &splitter{cursor: cursor{text: text, line: 1}}
		for p := range s.pieces {
			if !yield(p.entry(name)) {
				return
			}
		}
		if s.inList {
			yield(refusal(atLine(name, s.line), "invalid JSON: the list of requests has no closing ']'"))
		}
	}
}

// piece is the text of what should be one request, and where in the file it begins.
type piece struct {
	body         []byte
	line, column int
}

func (p piece) entry(name string) Entry {
	body := bytes.TrimRight(p.body, " \t\n")
	req, fault := schema.ReadRequest(body)
	entry := Entry{Request: req, Place: atLine(name, p.line), Body: body}
	if fault != nil {
		line, column := token.Position(body, fault.Offset)
		if line == 1 {
			column += p.column
		}
		entry.Err = located(&fault.Error, atLine(name, p.line+line-1)+", column "+strconv.Itoa(column))
	}
	return entry
}

func (p piece) isOneLine() bool {
	return !bytes.Contains(bytes.TrimRight(p.body, " \t\n"), []byte("\n"))
}

// lines takes a piece apart again, when it turns out to be several damaged JSON Lines.
func (p piece) lines(yield func(piece) bool) {
	for body := range bytes.Lines(p.body) {
		if len(bytes.TrimSpace(body)) > 0 && !yield(piece{body, p.line, p.column}) {
			return
		}
		p.line, p.column = p.line+1, 0
	}
}

// cursor reads text a byte at a time and knows its place.
type cursor struct {
	text *bufio.Reader
	line int
	// column counts the characters read on this line, and indent is how many
	// of the first were blank. So they are equal until the line has begun.
	column, indent int
}

// peek returns the next byte, unless the text has ended.
func (c *cursor) peek() (byte, bool) {
	next, err := c.text.Peek(1)
	if err != nil {
		return 0, false
	}
	return next[0], true
}

// take consumes the next byte, unless the text has ended.
func (c *cursor) take() (byte, bool) {
	b, err := c.text.ReadByte()
	switch {
	case err != nil:
		return 0, false
	case b == '\n':
		c.line, c.column, c.indent = c.line+1, 0, 0
	case b <= ' ' && c.column == c.indent:
		c.column, c.indent = c.column+1, c.indent+1
	case b&0xC0 != 0x80: // not the continuation of a character
		c.column++
	}
	return b, true
}

// skipBlanks passes over white space and what tools leave between and after documents:
// byte-order marks, record separators, zeros and the Ctrl-Z of DOS.
func (c *cursor) skipBlanks() (byte, bool) {
	for {
		b, ok := c.peek()
		switch {
		case !ok:
			return 0, false
		case isSpace(b) || b == 0 || b == '\x1a' || b == '\x1e':
			c.take()
		case b == byteOrderMark[0] && c.isAt(byteOrderMark):
			_, _ = c.text.Discard(len(byteOrderMark)) // what was peeked is there
		default:
			return b, true
		}
	}
}

func (c *cursor) isAt(prefix string) bool {
	next, _ := c.text.Peek(len(prefix))
	return string(next) == prefix
}

// lookPast returns the first byte ahead, from the given distance on, that is not in the set.
// It returns a line end at the end of the text.
func (c *cursor) lookPast(distance int, set string) byte {
	for ; ; distance++ {
		ahead, err := c.text.Peek(distance + 1)
		if err != nil {
			return '\n'
		}
		if b := ahead[distance]; strings.IndexByte(set, b) < 0 {
			return b
		}
	}
}
