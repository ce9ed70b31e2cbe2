// Package bitset holds sets of small integers, and square matrices of them.
package bitset

import (
	"iter"
	"math/bits"
)

// Set is a set of integers from 0 up to a size fixed by New.
type Set []uint64

// Words returns the length of a Set that holds integers below n.
func Words(n int) int { return (n + 63) >> 6 }

// New returns an empty set for integers below n.
func New(n int) Set { return make(Set, Words(n)) }

// Has reports whether i is a member.
func (s Set) Has(i int) bool { return s[i>>6]&(1<<(i&63)) != 0 }

// Add makes i a member.
func (s Set) Add(i int) { s[i>>6] |= 1 << (i & 63) }

// Remove takes i out.
func (s Set) Remove(i int) { s[i>>6] &^= 1 << (i & 63) }

// Fill makes the set hold exactly the integers below n, the size it was made for.
func (s Set) Fill(n int) {
	for w := range s {
		s[w] = ^uint64(0)
	}
	s[len(s)-1] >>= -n & 63
}

// Count returns the number of members.
func (s Set) Count() int {
	count := 0
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// First returns the least member, or -1.
func (s Set) First() int {
	for w, word := range s {
		if word != 0 {
			return w<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// Only returns the member of a set that has exactly one, or -1.
func (s Set) Only() int {
	if s.Count() != 1 {
		return -1
	}
	return s.First()
}

// Union adds the members of other.
func (s Set) Union(other Set) {
	for w, word := range other {
		s[w] |= word
	}
}

// Subtract removes the members of other.
func (s Set) Subtract(other Set) {
	for w, word := range other {
		s[w] &^= word
	}
}

// Intersects reports whether the two sets share a member.
func (s Set) Intersects(other Set) bool {
	for w, word := range other {
		if s[w]&word != 0 {
			return true
		}
	}
	return false
}

// Within reports whether other has every member.
func (s Set) Within(other Set) bool {
	for w, word := range other {
		if s[w]&^word != 0 {
			return false
		}
	}
	return true
}

// All yields the members in ascending order. The loop may remove the member that it was given.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Common yields the members that other has too, in ascending order.
func (s Set) Common(other Set) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range s {
			for word &= other[w]; word != 0; word &= word - 1 {
				if !yield(w<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Matrix is a list of sets in one block of memory.
type Matrix struct {
	words int
	bits  []uint64
}

// NewMatrix returns n empty sets for integers below n.
func NewMatrix(n int) Matrix {
	return Matrix{words: Words(n), bits: make([]uint64, n*Words(n))}
}

// Row returns set i, which shares the matrix's memory.
func (m Matrix) Row(i int) Set { return m.bits[i*m.words : (i+1)*m.words] }

// Has reports whether j is in set i.
func (m Matrix) Has(i, j int) bool { return m.bits[i*m.words+j>>6]&(1<<(j&63)) != 0 }

// Count returns the number of members of all sets together.
func (m Matrix) Count() int { return Set(m.bits).Count() }

// Clear empties every set.
func (m Matrix) Clear() { clear(m.bits) }

// Copy makes every set equal to the other matrix's.
func (m Matrix) Copy(other Matrix) { copy(m.bits, other.bits) }
