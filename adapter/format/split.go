package format

import (
	"bytes"

	"github.com/routeseq/routeseq/adapter/internal/token"
)

// splitter cuts JSON text into one piece per request by matching brackets, and judges nothing.
// Its work is to keep damage local: a bad line of JSON Lines is one piece, so is a bad
// pretty-printed request, and neither swallows the request that follows.
type splitter struct {
	cursor
	inList bool
	// lineByLine is set while the last request took a single line.
	lineByLine bool

	current piece
	// open holds the brackets of the current piece that are not closed yet.
	open []bracket
	// margin is the indentation of the line on which the current piece began.
	margin int
}

type bracket struct {
	symbol byte
	// outdented is set when the bracket begins a line no deeper than the piece did, as the next request would.
	outdented            bool
	offset, line, column int
}

// ending is how the scan of a piece ended.
type ending int

const (
	closed      ending = iota // its brackets matched
	damaged                   // a bracket or a quote is out of place
	interrupted               // the next request began inside it
	exhausted                 // the text ended inside it
)

func (s *splitter) pieces(yield func(piece) bool) {
	for s.seek() {
		s.current, s.open, s.margin = piece{line: s.line, column: s.column}, s.open[:0], s.indent
		end := s.scan()
		for ; end == interrupted; end = s.scan() {
			if !yieldUnfinished(s.restart(), yield) {
				return
			}
		}
		if end == exhausted {
			s.inList = false // one complaint about the cut is enough
			yieldUnfinished(s.current, yield)
			return
		}
		if !s.finish(end, yield) {
			return
		}
	}
}

// finish yields a piece that was closed or damaged, with whatever junk belongs to it.
func (s *splitter) finish(end ending, yield func(piece) bool) bool {
	if end == closed && (s.inList || !s.junkFollows()) {
		s.lineByLine = s.current.isOneLine()
		return yield(s.current)
	}
	s.keepRestOfLine()
	if !s.lineByLine && s.continuesBelow() || !looksLikeLines(s.current.body) {
		s.keepUntilOutdentedObject()
	}
	if bytes.HasSuffix(bytes.TrimRight(s.current.body, " \t\n"), []byte("]")) {
		s.inList = false
	}
	return yieldUnfinished(s.current, yield)
}

// continuesBelow reports whether the next line begins as no line of JSON Lines does.
func (s *splitter) continuesBelow() bool {
	next, _ := s.peek()
	return next == ' ' || next == '\t' || next == '"'
}

func yieldUnfinished(p piece, yield func(piece) bool) bool {
	if len(p.body) > token.MaxSize || !looksLikeLines(p.body) {
		return yield(p)
	}
	for line := range p.lines {
		if !yield(line) {
			return false
		}
	}
	return true
}

// looksLikeLines tells damaged JSON Lines from one pretty-printed request, whose
// later lines are indented or begin with a field's name.
func looksLikeLines(body []byte) bool {
	return !bytes.Contains(body, []byte("\n ")) && !bytes.Contains(body, []byte("\n\t")) && !bytes.Contains(body, []byte("\n\""))
}

// seek moves to the start of the next piece, through the punctuation of a list of requests.
func (s *splitter) seek() bool {
	for {
		next, ok := s.skipBlanks()
		switch {
		case !ok:
			return false
		case next == '[' && !s.inList && s.lookPast(1, " \t\n") == '{':
			s.inList = true
		case next == ']' && s.inList:
			s.inList = false
		case next != ',' || !s.inList && s.column == s.indent:
			return true
		}
		s.take()
	}
}

// keep moves one byte from the text to the current piece. Past the limit on a
// request's size it stops storing: the reader of the piece refuses it by its length.
func (s *splitter) keep() (byte, bool) {
	b, ok := s.take()
	if ok && len(s.current.body) <= token.MaxSize+1 {
		s.current.body = append(s.current.body, b)
	}
	return b, ok
}

func (s *splitter) scan() ending {
	if first, _ := s.peek(); len(s.open) == 0 && first != '{' && first != '[' {
		return s.scanStray()
	}
	for {
		beginsLine := s.column == s.indent
		b, ok := s.keep()
		switch {
		case !ok:
			return exhausted
		case b == '"':
			if !s.scanString() {
				return damaged
			}
		case b == '{' || b == '[':
			if len(s.open) > token.MaxDepth {
				return damaged
			}
			outdented := beginsLine && s.indent <= s.margin
			s.open = append(s.open, bracket{b, outdented, len(s.current.body) - 1, s.line, s.column - 1})
			if b == '[' && s.nextRequestHasBegun() {
				return interrupted
			}
		case b == '}' || b == ']':
			const toCloser = '}' - '{' // the same for square brackets
			if b != s.open[len(s.open)-1].symbol+toCloser {
				return damaged
			}
			if s.open = s.open[:len(s.open)-1]; len(s.open) == 0 {
				return closed
			}
		}
	}
}

// scanStray takes something that is not even a list or an object.
func (s *splitter) scanStray() ending {
	s.keep()
	if !s.inList {
		return damaged
	}
	for next, ok := s.peek(); ok && next != ',' && next != ']' && next != '\n'; next, ok = s.peek() {
		s.keep()
	}
	return closed
}

// scanString reports whether the string is closed on its line.
func (s *splitter) scanString() bool {
	for escaped := false; ; {
		if next, ok := s.peek(); !ok || next == '\n' {
			return false
		}
		b, _ := s.keep()
		if b == '"' && !escaped {
			return true
		}
		escaped = b == '\\' && !escaped
	}
}

// nextRequestHasBegun reports whether the list just opened is the stops or the durations of an
// outdented object inside the piece. No part of a request has such a field, only a request itself.
func (s *splitter) nextRequestHasBegun() bool {
	if len(s.open) < 3 || len(s.current.body) > token.MaxSize {
		return false
	}
	if object := s.open[len(s.open)-2]; object.symbol != '{' || !object.outdented {
		return false
	}
	key := bytes.TrimRight(s.current.body[:len(s.current.body)-1], " \t\n:")
	return bytes.HasSuffix(key, []byte(`"stops"`)) || bytes.HasSuffix(key, []byte(`"durations"`))
}

// restart makes the request that interrupted the current piece current, and returns what came before it.
func (s *splitter) restart() piece {
	object, list := s.open[len(s.open)-2], s.open[len(s.open)-1]
	before := s.current
	before.body = before.body[:object.offset:object.offset]
	s.current = piece{s.current.body[object.offset:], object.line, object.column}
	s.open = append(s.open[:0], object, list)
	return before
}

// junkFollows reports whether the line goes on with anything but another request.
func (s *splitter) junkFollows() bool {
	next := s.lookPast(0, " \t,\x00\x1a")
	return next != '\n' && next != '{' && next != byteOrderMark[0] && next != '\x1e'
}

func (s *splitter) keepRestOfLine() {
	for b, ok := s.keep(); ok && b != '\n'; b, ok = s.keep() {
		continue
	}
}

// keepUntilOutdentedObject takes the rest of a damaged request that spans lines.
func (s *splitter) keepUntilOutdentedObject() {
	for next, ok := s.peek(); ok; next, ok = s.peek() {
		if next == '{' && s.column == s.indent && s.indent <= s.margin {
			return
		}
		s.keep()
	}
}
