package token

import (
	"bytes"
	"fmt"
	"unicode/utf8"
)

// JSONReader reads RFC 8259 JSON, and also the NaN and Infinity that Python writes,
// so that those can be refused by the name of their field.
type JSONReader struct {
	data      []byte
	pos, mark int
	// closers holds the bracket that ends each open list or object.
	closers [MaxDepth]byte
	depth   int
	// fresh is set while the innermost list or object has had no entry.
	fresh   bool
	scratch []byte
	err     *Error
}

// NewJSONReader reads data, which may begin with a byte-order mark.
func NewJSONReader(data []byte) *JSONReader {
	return &JSONReader{data: data, pos: len(data) - len(bytes.TrimPrefix(data, []byte("\uFEFF")))}
}

// Offset implements Reader.
func (r *JSONReader) Offset() int { return r.mark }

// Err implements Reader.
func (r *JSONReader) Err() *Error { return r.err }

// next passes over white space and returns the byte after it, or 0 at the end.
func (r *JSONReader) next() byte {
	for ; r.pos < len(r.data); r.pos++ {
		if c := r.data[r.pos]; c > ' ' || (c != ' ' && c != '\n' && c != '\r' && c != '\t') {
			return c
		}
	}
	return 0
}

func (r *JSONReader) fail(err *Error) {
	if r.err == nil {
		r.err, r.mark = err, r.pos
	}
	r.pos = len(r.data)
}

func (r *JSONReader) unexpected(want string) {
	if r.pos >= len(r.data) {
		r.fail(malformed("invalid JSON: it ends where %s should follow", want))
		return
	}
	found, _ := utf8.DecodeRune(r.data[r.pos:])
	r.fail(malformed("invalid JSON: expected %s, found %s%s", want, describe(found, r.data[r.pos]), r.hint(found)))
}

func describe(found rune, first byte) string {
	if found == utf8.RuneError {
		return fmt.Sprintf("the byte 0x%02x", first)
	}
	return fmt.Sprintf("%q", found)
}

// hint names the usual cause of an unexpected character.
func (r *JSONReader) hint(found rune) string {
	before := bytes.TrimRight(r.data[:r.pos], " \t\r\n")
	afterComma := bytes.HasSuffix(before, []byte(","))
	switch {
	case found == '\'' || found == '“' || found == '”':
		return `; JSON text stands in plain double quotes (")`
	case found == '/' || found == '#':
		return "; JSON has no comments"
	case afterComma && (found == '}' || found == ']'):
		return "; remove the comma before it"
	case afterComma && '0' <= found && found <= '9':
		return "; if that is a decimal comma, write a point"
	case found == ':' && len(before) > 0 && isDigit(before[len(before)-1]):
		return "; if that is a clock time, write a number, such as seconds since midnight"
	}
	return ""
}

// Peek implements Reader.
func (r *JSONReader) Peek() Kind {
	if r.err != nil {
		return Broken
	}
	c := r.next()
	r.mark = r.pos
	switch {
	case c == '"':
		return Text
	case isDigit(c) || c == '-' || r.at("NaN") || r.at("Infinity"):
		return Number
	case c == '[':
		return List
	case c == '{':
		return Object
	case r.at("null"):
		return Null
	case r.at("true") || r.at("false"):
		return Bool
	}
	r.unexpected("a value")
	return Broken
}

func (r *JSONReader) at(word string) bool {
	return len(r.data)-r.pos >= len(word) && string(r.data[r.pos:r.pos+len(word)]) == word
}

// Bool implements Reader.
func (r *JSONReader) Bool() bool {
	if r.at("true") {
		r.pos += len("true")
		return true
	}
	r.pos += len("false")
	return false
}

// Open implements Reader.
func (r *JSONReader) Open() int {
	if r.depth == MaxDepth {
		r.fail(tooDeep())
		return 0
	}
	r.closers[r.depth] = ']'
	if r.data[r.pos] == '{' {
		r.closers[r.depth] = '}'
	}
	r.depth++
	r.pos++
	r.fresh = true
	return 0
}

// More implements Reader.
func (r *JSONReader) More() bool {
	if r.err != nil {
		return false
	}
	first := r.fresh
	r.fresh = false
	switch c, closer := r.next(), r.closers[r.depth-1]; {
	case c == closer:
		r.pos++
		r.depth--
		return false
	case first:
		return true
	case c == ',':
		r.pos++
		return true
	default:
		r.unexpected(fmt.Sprintf("',' or %q", closer))
		return false
	}
}

// Key implements Reader.
func (r *JSONReader) Key() []byte {
	if r.next() != '"' {
		r.unexpected("a field name in quotes")
		return nil
	}
	r.mark = r.pos
	name := r.Text()
	if r.next() != ':' {
		r.unexpected("':'")
		return nil
	}
	r.pos++
	return name
}

// Skip implements Reader.
func (r *JSONReader) Skip() {
	for outside := r.depth; r.err == nil; {
		r.skipToken()
		for r.err == nil && r.depth > outside && !r.More() {
			continue
		}
		if r.depth == outside {
			return
		}
		if r.closers[r.depth-1] == '}' {
			r.Key()
		}
	}
}

func (r *JSONReader) skipToken() {
	switch r.Peek() {
	case Null:
		r.pos += len("null")
	case Bool:
		r.Bool()
	case Number:
		r.Number()
	case Text:
		r.Text()
	case List, Object:
		r.Open()
	case Broken, Extension:
	}
}

// End implements Reader.
func (r *JSONReader) End() {
	if r.next(); r.pos < len(r.data) {
		r.unexpected("the end of the message")
	}
}
