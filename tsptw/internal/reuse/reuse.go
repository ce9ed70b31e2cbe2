// Package reuse sizes the slices that are kept between solves. Fresh memory costs more than most passes over it.
package reuse

// Resized returns a slice of the given length, reusing the old one's memory but not its content.
func Resized[T any](old []T, length int) []T {
	if cap(old) < length {
		return make([]T, length, length+length/4)
	}
	return old[:length]
}

// RoomFor makes sure that count more elements fit. It doubles, where append would grow a large slice in many small steps.
func RoomFor[T any](list []T, count int) []T {
	if len(list)+count <= cap(list) {
		return list
	}
	return append(make([]T, 0, max(len(list)+count, 2*cap(list))), list...)
}
