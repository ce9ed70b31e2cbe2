package token

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// PackWriter writes MessagePack through msgpack/v5, each whole number in its fewest bytes.
// The encoder's errors are its buffer's, and a bytes.Buffer has none.
type PackWriter struct {
	buf     bytes.Buffer
	encoder *msgpack.Encoder
	// objects holds the open objects, whose lengths are filled in when they close.
	objects [MaxDepth]struct{ header, keys int }
	depth   int
}

// NewPackWriter expects a message of about size bytes.
func NewPackWriter(size int) *PackWriter {
	w := &PackWriter{}
	w.buf.Grow(size)
	w.encoder = msgpack.NewEncoder(&w.buf)
	return w
}

// Bytes implements Writer.
func (w *PackWriter) Bytes() []byte { return w.buf.Bytes() }

// Null implements Writer.
func (w *PackWriter) Null() { _ = w.encoder.EncodeNil() }

// Bool implements Writer.
func (w *PackWriter) Bool(v bool) { _ = w.encoder.EncodeBool(v) }

// Int implements Writer.
func (w *PackWriter) Int(v int64) { _ = w.encoder.EncodeInt(v) }

// Text implements Writer.
func (w *PackWriter) Text(v string) { _ = w.encoder.EncodeString(v) }

// Float implements Writer. It never writes a float32, which other languages would widen to other digits.
func (w *PackWriter) Float(v float64) {
	if i, ok := whole(v); ok {
		w.Int(i)
		return
	}
	_ = w.encoder.EncodeFloat64(v)
}

// Legs implements Writer.
func (w *PackWriter) Legs(row []float64) {
	w.OpenList(len(row))
	out := w.buf.AvailableBuffer()
	for _, leg := range row {
		out = appendLeg(out, leg)
	}
	w.buf.Write(out)
}

func appendLeg(out []byte, leg float64) []byte {
	switch i := uint32(int64(leg)); {
	case math.IsInf(leg, 1):
		return append(out, msgpcode.Nil)
	case float64(i) != leg:
		return binary.BigEndian.AppendUint64(append(out, msgpcode.Double), math.Float64bits(leg))
	case i <= math.MaxInt8:
		return append(out, byte(i))
	case i <= math.MaxUint8:
		return append(out, msgpcode.Uint8, byte(i))
	case i <= math.MaxUint16:
		return append(out, msgpcode.Uint16, byte(i>>8), byte(i))
	default:
		return binary.BigEndian.AppendUint32(append(out, msgpcode.Uint32), i)
	}
}

// OpenList implements Writer.
func (w *PackWriter) OpenList(length int) { _ = w.encoder.EncodeArrayLen(length) }

// CloseList implements Writer.
func (w *PackWriter) CloseList() {}

// OpenObject implements Writer.
func (w *PackWriter) OpenObject() {
	w.objects[w.depth].header, w.objects[w.depth].keys = w.buf.Len(), 0
	w.depth++
	w.buf.WriteByte(msgpcode.FixedMapLow)
}

// Key implements Writer.
func (w *PackWriter) Key(name string) {
	w.objects[w.depth-1].keys++
	w.Text(name)
}

// CloseObject implements Writer.
func (w *PackWriter) CloseObject() {
	w.depth--
	object := w.objects[w.depth]
	if object.keys <= int(msgpcode.FixedMapMask) {
		w.buf.Bytes()[object.header] |= byte(object.keys)
		return
	}
	entries := slices.Clone(w.buf.Bytes()[object.header+1:])
	w.buf.Truncate(object.header)
	_ = w.encoder.EncodeMapLen(object.keys)
	w.buf.Write(entries)
}
