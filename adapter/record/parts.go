package record

import (
	"crypto/rand"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go"
)

const (
	// headerPart is "<id> <part> <parts>" on each piece of a line that does not fit in one message.
	headerPart = "Routeseq-Part"
	partFormat = "%s %d %d"
	// headerRoom is kept free in each piece, since headers count towards the payload limit.
	headerRoom = 128
	// mostUnfinished bounds the lines being joined. A worker sends one at a time, so older ones are from dead workers.
	mostUnfinished = 256
)

// split cuts a line into messages of at most size bytes.
func split(subject string, line []byte, size int) []*nats.Msg {
	if len(line) <= size {
		return []*nats.Msg{{Subject: subject, Data: line}}
	}
	id := rand.Text()
	pieces := slices.Collect(slices.Chunk(line, max(size-headerRoom, 1)))
	msgs := make([]*nats.Msg, len(pieces))
	for i, piece := range pieces {
		header := nats.Header{headerPart: {fmt.Sprintf(partFormat, id, i+1, len(pieces))}}
		msgs[i] = &nats.Msg{Subject: subject, Header: header, Data: piece}
	}
	return msgs
}

// joiner puts lines together again. The pieces of several workers may be mixed, and some may be missing.
type joiner struct {
	unfinished []*partial
	broken     int
}

type partial struct {
	id     string
	pieces int
	line   []byte
}

// add returns the line that the message completes, if any.
func (j *joiner) add(header nats.Header, data []byte) []byte {
	label := header.Get(headerPart)
	if label == "" {
		return data
	}
	var id string
	var part, parts int
	if _, err := fmt.Sscanf(label, partFormat, &id, &part, &parts); err != nil {
		j.broken++
		return nil
	}
	at := j.find(id)
	p := j.unfinished[at]
	if part == p.pieces+1 {
		p.pieces, p.line = part, append(p.line, data...)
	}
	if part < parts {
		return nil
	}
	j.unfinished = slices.Delete(j.unfinished, at, at+1)
	if p.pieces < parts {
		j.broken++
		return nil
	}
	return p.line
}

func (j *joiner) find(id string) int {
	if at := slices.IndexFunc(j.unfinished, func(p *partial) bool { return p.id == id }); at >= 0 {
		return at
	}
	if len(j.unfinished) == mostUnfinished {
		j.unfinished, j.broken = slices.Delete(j.unfinished, 0, 1), j.broken+1
	}
	j.unfinished = append(j.unfinished, &partial{id: id})
	return len(j.unfinished) - 1
}

// incomplete counts the lines of which only some pieces were seen.
func (j *joiner) incomplete() int {
	return j.broken + len(j.unfinished)
}
