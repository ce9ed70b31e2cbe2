package token

import (
	"fmt"
	"math"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// JSONWriter writes JSON on one line, with nothing in it that a terminal would act on.
type JSONWriter struct {
	buf []byte
	// comma is set when a value has just ended.
	comma bool
}

// NewJSONWriter expects a message of about size bytes.
func NewJSONWriter(size int) *JSONWriter {
	return &JSONWriter{buf: make([]byte, 0, size)}
}

// Bytes implements Writer.
func (w *JSONWriter) Bytes() []byte { return w.buf }

// begin separates a value from the one before it.
func (w *JSONWriter) begin() []byte {
	if w.comma {
		return append(w.buf, ',')
	}
	w.comma = true
	return w.buf
}

// Null implements Writer.
func (w *JSONWriter) Null() { w.buf = append(w.begin(), "null"...) }

// Bool implements Writer.
func (w *JSONWriter) Bool(v bool) { w.buf = strconv.AppendBool(w.begin(), v) }

// Int implements Writer.
func (w *JSONWriter) Int(v int64) { w.buf = strconv.AppendInt(w.begin(), v, 10) }

// Float implements Writer. What JSON has no number for travels under the names of NonFinite.
func (w *JSONWriter) Float(v float64) {
	switch i, ok := whole(v); {
	case ok:
		w.Int(i)
	case math.IsNaN(v):
		w.Text("NaN")
	case math.IsInf(v, 1):
		w.Text("Infinity")
	case math.IsInf(v, -1):
		w.Text("-Infinity")
	case math.Abs(v) < 1e-6 || math.Abs(v) >= 1e21:
		w.buf = strconv.AppendFloat(w.begin(), v, 'e', -1, 64)
	default:
		w.buf = strconv.AppendFloat(w.begin(), v, 'f', -1, 64)
	}
}

// Text implements Writer. A byte that is not UTF-8 becomes U+FFFD.
func (w *JSONWriter) Text(v string) {
	buf := append(w.begin(), '"')
	for _, c := range v {
		switch {
		case c == '"' || c == '\\':
			buf = append(buf, '\\', byte(c))
		case ' ' <= c && c <= '~':
			buf = append(buf, byte(c))
		case c == '\n':
			buf = append(buf, `\n`...)
		case unicode.In(c, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control):
			buf = fmt.Appendf(buf, `\u%04x`, c)
		default:
			buf = utf8.AppendRune(buf, c)
		}
	}
	buf = append(buf, '"')
	w.buf = buf
}

// Legs implements Writer.
func (w *JSONWriter) Legs(row []float64) {
	w.OpenList(len(row))
	for _, leg := range row {
		if math.IsInf(leg, 1) {
			w.Null()
		} else {
			w.Float(leg)
		}
	}
	w.CloseList()
}

// OpenList implements Writer.
func (w *JSONWriter) OpenList(int) { w.open('[') }

// CloseList implements Writer.
func (w *JSONWriter) CloseList() { w.buf, w.comma = append(w.buf, ']'), true }

// OpenObject implements Writer.
func (w *JSONWriter) OpenObject() { w.open('{') }

// CloseObject implements Writer.
func (w *JSONWriter) CloseObject() { w.buf, w.comma = append(w.buf, '}'), true }

// Key implements Writer.
func (w *JSONWriter) Key(name string) {
	w.Text(name)
	w.buf, w.comma = append(w.buf, ':'), false
}

func (w *JSONWriter) open(bracket byte) {
	w.buf = append(w.begin(), bracket)
	w.comma = false
}
