package format

import (
	"bufio"
	"iter"
	"strconv"

	"github.com/routeseq/routeseq/adapter/internal/schema"
	"github.com/routeseq/routeseq/adapter/internal/token"
)

// packEntries reads MessagePack requests that follow one another, alone or in lists.
func packEntries(stream *bufio.Reader, name string) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		promised := 0 // by the open list
		for number := 1; ; {
			head, _ := stream.Peek(1)
			if promised == 0 && (len(head) == 0 || onlySpaceRemains(stream)) {
				return
			}
			var body []byte
			var broken *token.Error
			if promised == 0 && token.PackKind(head[0]) == token.List {
				if promised, broken = token.OpenPackList(stream); broken == nil {
					continue
				}
			} else {
				body, broken = token.NextPack(stream)
			}
			entry, inStep := packEntry(body, broken, name+", request "+strconv.Itoa(number), promised > 0)
			if !yield(entry) || !inStep {
				return
			}
			promised = max(promised-1, 0)
			number++
		}
	}
}

// packEntry also reports whether the next request can be found. Outside a list, anything but
// a map means that the stream is damaged, and each further byte would be an error of its own.
func packEntry(body []byte, broken *token.Error, place string, listed bool) (entry Entry, inStep bool) {
	if broken == nil && !schema.IsMessagePack(body) {
		return refusal(place, "expected a request, found %s in MessagePack", token.PackKind(body[0])), listed
	}
	req, fault := schema.ReadRequest(body)
	if broken != nil {
		fault = schema.FaultOf(broken, 0)
	}
	entry = Entry{Request: req, Place: place, Body: body}
	if fault != nil {
		entry.Err = located(&fault.Error, place)
	}
	return entry, broken == nil
}

// onlySpaceRemains allows for the line end that a shell or an editor adds.
func onlySpaceRemains(stream *bufio.Reader) bool {
	for n := 1; ; n++ {
		rest, err := stream.Peek(n)
		if err != nil {
			return n <= stream.Size()
		}
		if c := rest[n-1]; !isSpace(c) && c != '\r' {
			return false
		}
	}
}
