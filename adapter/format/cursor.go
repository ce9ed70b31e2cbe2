package format

import (
	"bufio"
	"strings"
	"unicode/utf8"
)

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

// takePlain consumes, from what is buffered, ASCII up to the next bracket, quote, backslash or line end.
func (c *cursor) takePlain() []byte {
	if c.column == c.indent {
		return nil
	}
	run, _ := c.text.Peek(c.text.Buffered())
	for i, b := range run {
		if b >= utf8.RuneSelf || significant[b] {
			run = run[:i]
			break
		}
	}
	c.column += len(run)
	_, _ = c.text.Discard(len(run)) // what was peeked is there
	return run
}

var significant = [utf8.RuneSelf]bool{'{': true, '}': true, '[': true, ']': true, '"': true, '\\': true, '\n': true}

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
