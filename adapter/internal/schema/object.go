package schema

import "github.com/routeseq/routeseq/adapter/internal/token"

// codec reads and writes one type of value.
type codec[V any] struct {
	read  func(d *decoder, v *V) *Fault
	write func(w token.Writer, v *V)
	// absent reports whether an optional field with this value is left out.
	absent func(v *V) bool
}

// presence says when a field is written, and whether a message may lack it.
type presence uint8

const (
	optional presence = iota // left out when absent
	always                   // always written, but not missed
	required
)

// member is one field of the struct T.
type member[T any] struct {
	codec[T]
	name     string
	presence presence
}

func field[T, V any](name string, p presence, c codec[V], of func(*T) *V) member[T] {
	return member[T]{name: name, presence: p, codec: codec[T]{
		read:   func(d *decoder, t *T) *Fault { return c.read(d, of(t)) },
		write:  func(w token.Writer, t *T) { c.write(w, of(t)) },
		absent: func(t *T) bool { return c.absent(of(t)) },
	}}
}

// members describes a struct of at most 32 fields.
type members[T any] []member[T]

func object[T any](fields ...member[T]) codec[T] {
	m := members[T](fields)
	return codec[T]{read: m.read, write: m.write, absent: m.absent}
}

func (m members[T]) read(d *decoder, t *T) *Fault {
	if d.Peek() != token.Object {
		return d.expected("an object")
	}
	start := d.Offset()
	var seen, given uint32
	for d.Open(); d.More(); {
		key := d.Key()
		i := m.index(key)
		switch {
		case i < 0 && d.strict:
			return unknownField(d, string(key), m.names())
		case i < 0:
			d.Skip()
			continue
		case seen&(1<<i) != 0 && d.strict:
			return d.invalid("the field is given twice").in(m[i].name)
		}
		seen |= 1 << i
		if d.Peek() == token.Null {
			d.Skip()
			continue
		}
		given |= 1 << i
		if fault := m[i].read(d, t); fault != nil {
			return fault.in(m[i].name)
		}
	}
	if fault := d.broken(); fault != nil {
		return fault
	}
	return m.missing(d, given, start)
}

func (m members[T]) missing(d *decoder, given uint32, start int) *Fault {
	for i := range m {
		if m[i].presence == required && given&(1<<i) == 0 {
			fault := d.invalid("the field is required").in(m[i].name)
			fault.Offset = start
			return fault
		}
	}
	return nil
}

func (m members[T]) index(key []byte) int {
	for i := range m {
		if m[i].name == string(key) {
			return i
		}
	}
	return -1
}

func (m members[T]) names() []string {
	names := make([]string, len(m))
	for i := range m {
		names[i] = m[i].name
	}
	return names
}

func (m members[T]) write(w token.Writer, t *T) {
	w.OpenObject()
	for i := range m {
		if m[i].presence != optional || !m[i].absent(t) {
			w.Key(m[i].name)
			m[i].write(w, t)
		}
	}
	w.CloseObject()
}

func (m members[T]) absent(t *T) bool {
	for i := range m {
		if !m[i].absent(t) {
			return false
		}
	}
	return true
}

// pointer is a value that may be null.
func pointer[V any](c codec[V]) codec[*V] {
	return codec[*V]{
		read: func(d *decoder, v **V) *Fault {
			if d.Peek() == token.Null {
				d.Skip()
				return nil
			}
			*v = new(V)
			return c.read(d, *v)
		},
		write: func(w token.Writer, v **V) {
			if *v == nil {
				w.Null()
				return
			}
			c.write(w, *v)
		},
		absent: isZero[*V],
	}
}

func isZero[V comparable](v *V) bool {
	var zero V
	return *v == zero
}
