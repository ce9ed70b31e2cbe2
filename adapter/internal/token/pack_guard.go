package token

import "github.com/vmihailenco/msgpack/v5/msgpcode"

// layout is what a MessagePack value's first byte says about the rest.
type layout struct {
	kind Kind
	// fixed counts the bytes that always follow the header.
	fixed uint8
	// width is the size of the length after the first byte; without one, length is the length.
	width, length uint8
}

var layouts = func() (table [256]layout) {
	for code := range table {
		switch c := byte(code); {
		case msgpcode.IsFixedNum(c):
			table[c] = layout{kind: Number}
		case msgpcode.IsFixedMap(c):
			table[c] = layout{kind: Object, length: c & msgpcode.FixedMapMask}
		case msgpcode.IsFixedArray(c):
			table[c] = layout{kind: List, length: c & msgpcode.FixedArrayMask}
		case msgpcode.IsFixedString(c):
			table[c] = layout{kind: Text, length: c & msgpcode.FixedStrMask}
		}
	}
	// The codes of a family are consecutive, each twice the size of the one before.
	for i := range byte(5) {
		table[msgpcode.FixExt1+i] = layout{kind: Extension, fixed: 1 + 1<<i}
	}
	for i := range byte(4) {
		table[msgpcode.Uint8+i] = layout{kind: Number, fixed: 1 << i}
		table[msgpcode.Int8+i] = layout{kind: Number, fixed: 1 << i}
	}
	for i := range byte(3) {
		table[msgpcode.Str8+i] = layout{kind: Text, width: 1 << i}
		table[msgpcode.Bin8+i] = layout{kind: Text, width: 1 << i}
		table[msgpcode.Ext8+i] = layout{kind: Extension, width: 1 << i, fixed: 1}
	}
	for i := range byte(2) {
		table[msgpcode.Float+i] = layout{kind: Number, fixed: 4 << i}
		table[msgpcode.Array16+i] = layout{kind: List, width: 2 << i}
		table[msgpcode.Map16+i] = layout{kind: Object, width: 2 << i}
		table[msgpcode.False+i] = layout{kind: Bool}
	}
	table[msgpcode.Nil] = layout{kind: Null}
	return table
}()

// PackKind returns the kind of the MessagePack value that begins with this byte.
func PackKind(first byte) Kind {
	return layouts[first].kind
}

// ErrCutOff is the failure of MessagePack that declares more than its bytes hold.
var ErrCutOff = malformed("invalid MessagePack: it ends in the middle of a value")

// PackLength returns the size of the value that data begins with. It is the guard in front of
// msgpack/v5, which trusts declared lengths and recurses: this walk does neither.
func PackLength(data []byte) (int, *Error) {
	return packLength(data, 0)
}

func packLength(data []byte, outside int) (int, *Error) {
	var outer [MaxDepth]int
	pos, depth, left := 0, 0, 1
	for {
		for ; left > 0 && pos < len(data) && layouts[data[pos]].kind == Number; left-- {
			pos += 1 + int(layouts[data[pos]].fixed)
		}
		switch {
		case pos > len(data):
			return 0, ErrCutOff
		case left == 0 && depth == 0:
			return pos, nil
		case left == 0:
			depth--
			left = outer[depth]
			continue
		}
		size, children, err := packHeader(data[pos:])
		if err != nil {
			return 0, err
		}
		left--
		if children >= 0 {
			if outside+depth == MaxDepth {
				return 0, tooDeep()
			}
			outer[depth], left = left, children
			depth++
		}
		pos += size
	}
}

// packHeader returns the size of the next value without its entries, and how many
// values those are, or -1 when it is neither a list nor an object.
func packHeader(data []byte) (size, children int, err *Error) {
	if len(data) == 0 || len(data) <= int(layouts[data[0]].width) {
		return 0, 0, ErrCutOff
	}
	l := layouts[data[0]]
	length := uint32(l.length)
	for _, b := range data[1 : 1+l.width] {
		length = length<<8 | uint32(b)
	}
	size = 1 + int(l.width) + int(l.fixed)
	switch {
	case l.kind == Broken:
		return 0, 0, malformed("invalid MessagePack: no value begins with the byte 0x%02x", data[0])
	case length > MaxSize:
		return 0, 0, Oversize()
	case l.kind == List:
		return size, int(length), nil
	case l.kind == Object:
		return size, 2 * int(length), nil
	}
	return size + int(length), -1, nil
}
