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
	// inList is set inside a list of requests. After damage there, its end may go unseen.
	inList, listDamaged bool

	current piece
	// open holds the brackets of the current piece that are not closed yet.
	open []bracket
	// margin is the indentation of the line on which the last request began.
	margin int
	// inline is set when only commas tell the current piece from its neighbours in a list.
	inline bool
}

func (s *splitter) pieces(yield func(piece) bool) {
	for s.seek() {
		s.begin()
		end := s.scan()
		for ; end == interrupted; end = s.scan() {
			if !yieldUnfinished(s.restart(), yield) {
				return
			}
		}
		if end == exhausted {
			s.listDamaged = true
			yieldUnfinished(s.current, yield)
			return
		}
		if !s.finish(end, yield) {
			return
		}
	}
}

func (s *splitter) begin() {
	s.current, s.open = piece{line: s.line, column: s.column}, s.open[:0]
	s.inline = s.inList && s.column > s.indent
	if first, _ := s.peek(); first == '{' {
		s.margin = s.indent
	}
}

// finish yields a piece that was closed or damaged, with whatever junk belongs to it.
func (s *splitter) finish(end ending, yield func(piece) bool) bool {
	if end == closed && (s.inline || !s.junkFollows()) {
		return yield(s.current)
	}
	s.keepRestOfLine()
	if !looksLikeLines(s.current.body) || s.continuesBelow() {
		s.keepUntilOutdentedObject()
	}
	s.listDamaged = true
	return yieldUnfinished(s.current, yield)
}

// continuesBelow reports whether the next line begins as no line of JSON Lines does.
func (s *splitter) continuesBelow() bool {
	next, _ := s.peek()
	return next == '"' || (next == ' ' || next == '\t') && s.lookPast(0, " \t") != '\n'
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
		case next == '[' && (!s.inList || s.listDamaged) && s.lookPast(1, " \t\n") == '{':
			s.inList, s.listDamaged = true, false
		case next == ']' && s.inList:
			s.inList = false
		case next != ',' || !s.inList && s.column == s.indent:
			return true
		}
		s.take()
	}
}

// junkFollows reports whether the line goes on with anything but another request.
func (s *splitter) junkFollows() bool {
	fillers := " \t,\x00\x1a"
	if s.inList {
		fillers += "]"
	}
	switch s.lookPast(0, fillers) {
	case '\n':
		// A brace too many closes a pretty-printed request above its last fields.
		return s.indent > s.margin && s.lookPast(0, fillers+"\n") == '"'
	case '{', '\x1e', byteOrderMark[0]:
		// A stray bracket can close a request just before an object that is still part of it.
		r := token.NewJSONReader(s.current.body)
		r.Skip()
		return r.Err() != nil
	}
	return true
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
