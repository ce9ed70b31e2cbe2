package token

import (
	"encoding/binary"
	"io"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// PackReader reads MessagePack through msgpack/v5. Text and matrix rows come straight from the bytes.
type PackReader struct {
	cursor
	decoder msgpack.Decoder
	mark    int
	// left counts the entries that remain in each open list or object.
	left  [MaxDepth]int
	depth int
	err   *Error
}

// NewPackReader reads data.
func NewPackReader(data []byte) *PackReader {
	r := &PackReader{cursor: cursor{data: data}}
	r.decoder.Reset(&r.cursor)
	return r
}

// Offset implements Reader.
func (r *PackReader) Offset() int { return r.mark }

// Err implements Reader.
func (r *PackReader) Err() *Error { return r.err }

func (r *PackReader) fail(err *Error) {
	if r.err == nil {
		r.err = err
	}
}

// check turns the decoder's error into ours. After Peek, running out of bytes is the only one.
func (r *PackReader) check(err error) {
	if err != nil {
		r.fail(ErrCutOff)
	}
}

// Peek implements Reader.
func (r *PackReader) Peek() Kind {
	if r.err != nil {
		return Broken
	}
	r.mark = r.pos
	if r.pos < len(r.data) && PackKind(r.data[r.pos]) != Broken {
		return PackKind(r.data[r.pos])
	}
	_, _, r.err = packHeader(r.data[r.pos:])
	return Broken
}

// Bool implements Reader.
func (r *PackReader) Bool() bool {
	v, err := r.decoder.DecodeBool()
	r.check(err)
	return v
}

// Number implements Reader.
func (r *PackReader) Number() Numeral {
	switch r.data[r.pos] {
	case msgpcode.Float:
		v, err := r.decoder.DecodeFloat32()
		r.check(err)
		return Numeral{Float: widen(v)}
	case msgpcode.Double:
		v, err := r.decoder.DecodeFloat64()
		r.check(err)
		return Numeral{Float: v}
	case msgpcode.Uint64:
		v, err := r.decoder.DecodeUint64()
		r.check(err)
		if v > exactLimit {
			return Numeral{Float: float64(v), digits: strconv.FormatUint(v, 10)}
		}
		return Numeral{Float: float64(v)}
	}
	v, err := r.decoder.DecodeInt64()
	r.check(err)
	if v > exactLimit || v < -exactLimit {
		return Numeral{Float: float64(v), digits: strconv.FormatInt(v, 10)}
	}
	return Numeral{Float: float64(v)}
}

// Text implements Reader. It also reads binary, which is how some libraries write text.
func (r *PackReader) Text() []byte {
	length, err := r.decoder.DecodeBytesLen()
	if err != nil || length < 0 || length > len(r.data)-r.pos {
		r.fail(ErrCutOff)
		return nil
	}
	text := r.data[r.pos : r.pos+length]
	r.pos += length
	if !utf8.Valid(text) {
		r.fail(notUTF8())
		return nil
	}
	return text
}

// Open implements Reader.
func (r *PackReader) Open() int {
	if r.depth == MaxDepth {
		r.fail(tooDeep())
		return 0
	}
	var length int
	var err error
	if PackKind(r.data[r.pos]) == Object {
		length, err = r.decoder.DecodeMapLen()
	} else {
		length, err = r.decoder.DecodeArrayLen()
	}
	r.check(err)
	r.left[r.depth] = length
	r.depth++
	return length
}

// More implements Reader.
func (r *PackReader) More() bool {
	if r.err != nil {
		return false
	}
	if r.left[r.depth-1] <= 0 {
		r.depth--
		return false
	}
	r.left[r.depth-1]--
	return true
}

// Key implements Reader.
func (r *PackReader) Key() []byte {
	if kind := r.Peek(); kind != Text {
		r.fail(malformed("a field name must be text, not %s", kind))
		return nil
	}
	return r.Text()
}

// Legs implements Reader.
func (r *PackReader) Legs(dst []float64, limit int) []float64 {
	const longest = 9
	if r.err != nil {
		return dst
	}
	rest, start := r.data[r.pos:], len(dst)
	for end := min(limit, start+r.left[r.depth-1]); len(dst) < end && len(rest) >= longest; {
		leg, size := packLeg(rest)
		if size == 0 {
			break
		}
		dst, rest = append(dst, leg), rest[size:]
	}
	r.pos = len(r.data) - len(rest)
	r.left[r.depth-1] -= len(dst) - start
	return dst
}

// packLeg reads the common forms of a matrix entry, and returns a size of 0 for the others.
func packLeg(data []byte) (leg float64, size int) {
	switch code := data[0]; {
	case code <= msgpcode.PosFixedNumHigh:
		return float64(code), 1
	case code == msgpcode.Uint16:
		return float64(binary.BigEndian.Uint16(data[1:])), 3
	case code == msgpcode.Uint8:
		return float64(data[1]), 2
	case code == msgpcode.Uint32:
		return float64(binary.BigEndian.Uint32(data[1:])), 5
	case code == msgpcode.Nil:
		return math.Inf(1), 1
	case code == msgpcode.Double:
		if leg = math.Float64frombits(binary.BigEndian.Uint64(data[1:])); leg <= math.MaxFloat64 {
			return leg, 9
		}
	}
	return 0, 0
}

// Skip implements Reader.
func (r *PackReader) Skip() {
	length, err := packLength(r.data[r.pos:], r.depth)
	r.pos += length
	r.fail(err)
}

// End implements Reader.
func (r *PackReader) End() {
	if r.pos < len(r.data) {
		r.fail(malformed("invalid MessagePack: %d bytes follow the end of the message", len(r.data)-r.pos))
	}
}

// cursor feeds the decoder without a buffer between them, so that both can advance it.
type cursor struct {
	data []byte
	pos  int
}

func (c *cursor) Read(p []byte) (int, error) {
	if c.pos == len(c.data) {
		return 0, io.EOF
	}
	n := copy(p, c.data[c.pos:])
	c.pos += n
	return n, nil
}

func (c *cursor) ReadByte() (byte, error) {
	if c.pos == len(c.data) {
		return 0, io.EOF
	}
	c.pos++
	return c.data[c.pos-1], nil
}

func (c *cursor) UnreadByte() error {
	c.pos--
	return nil
}
