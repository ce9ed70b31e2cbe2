// Package token reads and writes JSON and MessagePack one value at a time, behind
// one pair of interfaces, so that a message's schema is written once for both.
package token

import "fmt"

const (
	// MaxSize is the limit on a message, in bytes.
	MaxSize = 64 << 20
	// MaxDepth is the limit on lists and objects inside one another.
	MaxDepth = 32
)

// Gather appends to a message until it is one byte past MaxSize, which is enough to have it
// refused. It grows in few steps, so that the copies left behind are a fraction of the limit.
func Gather(message []byte, more ...byte) []byte {
	more = more[:min(len(more), MaxSize+1-len(message))]
	if need := len(message) + len(more); need > cap(message) {
		room := max(4*need, 1<<10)
		if room > MaxSize/4 {
			room = MaxSize + 1
		}
		message = append(make([]byte, 0, room), message...)
	}
	return append(message, more...)
}

// Kind is the type of a value.
type Kind uint8

// The kinds. Broken means that the Reader has failed.
const (
	Broken Kind = iota
	Null
	Bool
	Number
	Text
	List
	Object
	Extension
)

func (k Kind) String() string {
	return [...]string{
		"nothing", "null", "true or false", "a number", "text", "a list", "an object", "a MessagePack extension",
	}[k]
}

// Reader walks one message. Bool, Number, Text and Open may only be called for the
// kind that Peek has just returned. After a failure Peek returns Broken and More false.
type Reader interface {
	Peek() Kind
	Bool() bool
	Number() Numeral
	// Text returns valid UTF-8 that is only good until the next call.
	Text() []byte
	// Open enters a list or an object and returns its declared length, or 0 if it has none.
	Open() int
	// More reports whether the open list or object has another entry, and leaves it if not.
	More() bool
	// Key reads the name of an object's entry. It is only good until the next call.
	Key() []byte
	// Legs is the matrices' fast path. It appends the open list's next entries to dst, null as
	// +Inf, and stops when dst holds limit of them or before anything but a plain finite number.
	Legs(dst []float64, limit int) []float64
	// Skip passes over one value without recursion or allocation.
	Skip()
	// End fails unless the whole message has been read.
	End()
	// Offset is the position of the value or key that was last looked at.
	Offset() int
	// Err returns the first failure, or nil.
	Err() *Error
}

// Writer builds one message.
type Writer interface {
	Null()
	Bool(v bool)
	Int(v int64)
	Float(v float64)
	Text(v string)
	// Legs writes a whole list of numbers, +Inf as null.
	Legs(row []float64)
	OpenList(length int)
	CloseList()
	OpenObject()
	Key(name string)
	CloseObject()
	Bytes() []byte
}

// Error says why a message is not well formed.
type Error struct {
	// TooLarge is set when the message is past a limit, rather than malformed.
	TooLarge bool
	Message  string
}

func malformed(format string, args ...any) *Error {
	return &Error{Message: fmt.Sprintf(format, args...)}
}

func tooDeep() *Error {
	return &Error{TooLarge: true, Message: fmt.Sprintf("lists and objects are nested more than %d deep", MaxDepth)}
}

// Oversize is the failure of a message past MaxSize.
func Oversize() *Error {
	return &Error{TooLarge: true, Message: fmt.Sprintf("the request is larger than the limit of %d MiB", MaxSize>>20)}
}

func notUTF8() *Error {
	return malformed("the text is not UTF-8; it may be in a legacy code page such as Windows-1252, so save it as UTF-8")
}
