package token

import (
	"math"
	"strconv"
)

// plainDigits is how many digits a float64 always holds exactly.
const plainDigits = 15

var powersOfTen = [plainDigits + 1]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// plainNumber reads an unsigned number of few digits and no exponent, which is nearly every one.
// Both operands of its division are exact, so the quotient is correctly rounded.
// It returns a length of 0 for anything else.
func plainNumber(data []byte) (value float64, length int) {
	var mantissa int64
	i, decimals := 0, 0
	for ; i < len(data) && isDigit(data[i]); i++ {
		mantissa = mantissa*10 + int64(data[i]-'0')
	}
	if i == 0 || (i > 1 && data[0] == '0') {
		return 0, 0
	}
	if i+1 < len(data) && data[i] == '.' && isDigit(data[i+1]) {
		for i++; i < len(data) && isDigit(data[i]); i++ {
			mantissa = mantissa*10 + int64(data[i]-'0')
			decimals++
		}
	}
	if i > plainDigits || (i < len(data) && data[i]|0x20 == 'e') {
		return 0, 0
	}
	if decimals == 0 {
		return float64(mantissa), i
	}
	return float64(mantissa) / powersOfTen[decimals], i
}

// Number implements Reader. A number too large for a float64 is an infinity.
func (r *JSONReader) Number() Numeral {
	if value, length := plainNumber(r.data[r.pos:]); length > 0 {
		r.pos += length
		return Numeral{Float: value}
	}
	for _, name := range [...]string{"NaN", "Infinity", "-Infinity"} {
		if r.at(name) {
			r.pos += len(name)
			value, _ := NonFinite([]byte(name))
			return Numeral{Float: value}
		}
	}
	start := r.pos
	integer := r.skipNumber()
	if r.err != nil {
		return Numeral{}
	}
	var n Numeral
	n.Float, _ = strconv.ParseFloat(string(r.data[start:r.pos]), 64)
	if integer && math.Abs(n.Float) >= exactLimit {
		n.digits = string(r.data[start:r.pos])
	}
	return n
}

// skipNumber checks a number's grammar and reports whether it is written as an integer.
func (r *JSONReader) skipNumber() (integer bool) {
	r.accept('-', '-')
	if r.at("0") && r.pos+1 < len(r.data) && isDigit(r.data[r.pos+1]) {
		r.fail(malformed("invalid JSON: a number cannot begin with 0; quote an id, and write a clock time as one number"))
		return false
	}
	r.skipDigits()
	end := r.pos
	if r.accept('.', '.') {
		r.skipDigits()
	}
	if r.accept('e', 'E') {
		r.accept('+', '-')
		r.skipDigits()
	}
	return r.pos == end
}

func (r *JSONReader) accept(this, that byte) bool {
	found := r.pos < len(r.data) && (r.data[r.pos] == this || r.data[r.pos] == that)
	if found {
		r.pos++
	}
	return found
}

func (r *JSONReader) skipDigits() {
	start := r.pos
	for r.pos < len(r.data) && isDigit(r.data[r.pos]) {
		r.pos++
	}
	if r.pos == start {
		r.unexpected("a digit")
	}
}

// Legs implements Reader.
func (r *JSONReader) Legs(dst []float64, limit int) []float64 {
	for len(dst) < limit {
		before := r.pos
		if !r.fresh {
			if r.next() != ',' {
				break
			}
			r.pos++
		}
		r.next()
		value, length := plainNumber(r.data[r.pos:])
		if length == 0 && r.at("null") {
			value, length = math.Inf(1), len("null")
		}
		if length == 0 {
			r.pos = before
			break
		}
		dst = append(dst, value)
		r.pos += length
		r.fresh = false
	}
	return dst
}
