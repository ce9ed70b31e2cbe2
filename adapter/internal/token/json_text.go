package token

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Text implements Reader.
func (r *JSONReader) Text() []byte {
	r.pos++
	run := r.plainRun()
	if r.accept('"', '"') {
		return run
	}
	r.scratch = append(r.scratch[:0], run...)
	for !r.accept('"', '"') {
		if !r.accept('\\', '\\') {
			r.unexpected("a closing quote")
			return nil
		}
		r.scratch = utf8.AppendRune(r.scratch, r.escape())
		r.scratch = append(r.scratch, r.plainRun()...)
	}
	return r.scratch
}

// plainRun reads up to the next quote, backslash or control character.
func (r *JSONReader) plainRun() []byte {
	start, end := r.pos, r.pos
	var bits byte
	for ; end < len(r.data); end++ {
		c := r.data[end]
		if c == '"' || c == '\\' || c < ' ' {
			break
		}
		bits |= c
	}
	run := r.data[start:end]
	if bits >= utf8.RuneSelf && !utf8.Valid(run) {
		r.fail(notUTF8())
		return nil
	}
	r.pos = end
	return run
}

// escape reads what follows a backslash.
func (r *JSONReader) escape() rune {
	if r.pos < len(r.data) {
		if i := strings.IndexByte(`"\/bfnrt`, r.data[r.pos]); i >= 0 {
			r.pos++
			return rune("\"\\/\b\f\n\r\t"[i])
		}
	}
	first := r.codeUnit()
	if !utf16.IsSurrogate(first) {
		return first
	}
	if r.at(`\u`) {
		r.pos++
		if pair := utf16.DecodeRune(first, r.codeUnit()); pair != utf8.RuneError {
			return pair
		}
	}
	r.fail(malformed(`invalid JSON: \u%04x is only half of a character`, first))
	return utf8.RuneError
}

func (r *JSONReader) codeUnit() rune {
	const length = len("u0000")
	if r.at("u") && r.pos+length <= len(r.data) {
		if unit, err := strconv.ParseUint(string(r.data[r.pos+1:r.pos+length]), 16, 16); err == nil {
			r.pos += length
			return rune(unit)
		}
	}
	r.unexpected(`an escape such as \\ or \u00e9`)
	return utf8.RuneError
}
