package format

import (
	"bufio"
	"bytes"
	"iter"
	"strconv"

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
		if s.inList && !s.listDamaged {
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
	body := p.body
	if len(body) <= token.MaxSize {
		body = bytes.TrimRight(body, " \t\n")
	}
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

// lines takes a piece apart again, when it turns out to be several damaged JSON Lines.
func (p piece) lines(yield func(piece) bool) {
	for body := range bytes.Lines(p.body) {
		if len(bytes.TrimSpace(body)) > 0 && !yield(piece{body, p.line, p.column}) {
			return
		}
		p.line, p.column = p.line+1, 0
	}
}
