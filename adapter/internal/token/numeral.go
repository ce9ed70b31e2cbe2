package token

import (
	"math"
	"strconv"
)

// exactLimit is where float64 stops holding every integer.
const exactLimit = 1 << 53

// Numeral is a number as it was written.
type Numeral struct {
	Float float64
	// digits holds an integer that Float may have rounded.
	digits string
}

// Int returns the number if it is whole and fits an int64.
func (n Numeral) Int() (int64, bool) {
	if n.digits != "" {
		v, err := strconv.ParseInt(n.digits, 10, 64)
		return v, err == nil
	}
	return int64(n.Float), n.Float == math.Trunc(n.Float) && math.Abs(n.Float) < 1<<63
}

// Decimal returns the digits of a whole number, unless some were lost in a float.
func (n Numeral) Decimal() (string, bool) {
	if n.digits != "" {
		return n.digits, true
	}
	v, ok := whole(n.Float)
	return strconv.FormatInt(v, 10), ok
}

// whole returns v as an integer if it is one that float64 holds exactly.
func whole(v float64) (int64, bool) {
	i := int64(v)
	return i, float64(i) == v && -exactLimit <= i && i <= exactLimit
}

// widen returns the shortest decimal that a float32 stands for: 0.1, not 0.10000000149.
func widen(v float32) float64 {
	if small := float64(v); small == math.Trunc(small) && math.Abs(small) <= 1<<24 {
		return small
	}
	var buf [32]byte
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(buf[:0], float64(v), 'g', -1, 32)), 64)
	return wide
}

// NonFinite reads the names under which JSON carries the floats that it has no number for.
func NonFinite(name []byte) (float64, bool) {
	switch string(name) {
	case "NaN":
		return math.NaN(), true
	case "Infinity":
		return math.Inf(1), true
	case "-Infinity":
		return math.Inf(-1), true
	}
	return 0, false
}
