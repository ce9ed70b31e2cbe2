package schema

import (
	"math"
	"regexp"

	"github.com/routeseq/routeseq/adapter/internal/token"
)

var (
	number = codec[float64]{
		read:   readNumber,
		write:  func(w token.Writer, v *float64) { w.Float(*v) },
		absent: isZero[float64],
	}
	boolean = codec[bool]{
		read:   readBool,
		write:  func(w token.Writer, v *bool) { w.Bool(*v) },
		absent: isZero[bool],
	}
	// id is text for which an integer may stand.
	id = codec[string]{read: readID, write: writeText[string], absent: isZero[string]}

	plainText = text[string]()
	index     = integer[int]()
	count     = integer[int64]()
)

func text[S ~string]() codec[S] {
	return codec[S]{read: readText[S], write: writeText[S], absent: isZero[S]}
}

func readText[S ~string](d *decoder, v *S) *Fault {
	if d.Peek() != token.Text {
		return d.expected("text in quotes")
	}
	*v = S(d.Text())
	return d.broken()
}

func writeText[S ~string](w token.Writer, v *S) { w.Text(string(*v)) }

func readID(d *decoder, v *string) *Fault {
	if d.Peek() != token.Number {
		return readText(d, v)
	}
	n := d.Number()
	digits, ok := n.Decimal()
	if !ok {
		return d.invalid("expected text or an integer, found %v", n.Float)
	}
	*v = digits
	return d.broken()
}

func readBool(d *decoder, v *bool) *Fault {
	if d.Peek() != token.Bool {
		return d.expected("true or false")
	}
	*v = d.Bool()
	return d.broken()
}

func integer[I int | int64]() codec[I] {
	return codec[I]{
		read:   readInteger[I],
		write:  func(w token.Writer, v *I) { w.Int(int64(*v)) },
		absent: isZero[I],
	}
}

func readInteger[I int | int64](d *decoder, v *I) *Fault {
	n, fault := readNumeral(d, "a whole number")
	if fault != nil {
		return fault
	}
	whole, ok := n.Int()
	*v = I(whole)
	switch {
	case n.Float != math.Trunc(n.Float):
		return d.invalid("expected a whole number, found %v", n.Float)
	case !ok || int64(*v) != whole:
		return d.invalid("%v is out of range", n.Float)
	}
	return nil
}

// readNumber lets NaN and the infinities through: validation refuses them as it does in process.
func readNumber(d *decoder, v *float64) *Fault {
	n, fault := readNumeral(d, "a number")
	*v = n.Float
	return fault
}

func readNumeral(d *decoder, want string) (token.Numeral, *Fault) {
	kind := d.Peek()
	if kind == token.Number {
		n := d.Number()
		return n, d.broken()
	}
	if kind != token.Text {
		return token.Numeral{}, d.expected(want)
	}
	found := d.Text()
	if v, ok := token.NonFinite(found); ok {
		return token.Numeral{Float: v}, nil
	}
	return token.Numeral{}, d.invalid("expected %s, found the text %s%s", want, quote(string(found)), numberAdvice(found))
}

var mistakenNumbers = []struct {
	form   *regexp.Regexp
	advice string
}{
	{regexp.MustCompile(`^\s*\d{1,2}:\d\d`), "; write a clock time as a number, such as 32400 for 09:00 in seconds since midnight"},
	{regexp.MustCompile(`^\s*\d{4}-\d\d-\d\d`), "; write a date as a number, such as Unix seconds"},
	{regexp.MustCompile(`^\s*-?[\d.]+,\d+\s*$`), "; write it without quotes or thousands separators, and with a point for a decimal comma"},
	{regexp.MustCompile(`^\s*-?\d+(\.\d+)?\s*$`), "; write it without the quotes"},
}

func numberAdvice(found []byte) string {
	for _, mistake := range mistakenNumbers {
		if len(found) <= longestQuote && mistake.form.Match(found) {
			return mistake.advice
		}
	}
	return ""
}
