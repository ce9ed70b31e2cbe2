// Package reuse makes and sizes the solver's large slices. Touching fresh memory costs more than most passes over it.
package reuse

// Make returns a zeroed slice, in huge pages if it is large and the system has them.
func Make[T any](length int) []T {
	list := make([]T, length)
	adviseHugePages(list)
	return list
}

// Resized returns a slice of the given length, reusing the old one's memory but not its content.
func Resized[T any](old []T, length int) []T {
	if cap(old) < length {
		old = Make[T](length + length/4)
	}
	return old[:length]
}

// RoomFor makes sure that count more elements fit. It doubles, where append would grow a large slice in many small steps.
func RoomFor[T any](list []T, count int) []T {
	if len(list)+count <= cap(list) {
		return list
	}
	return append(Make[T](max(len(list)+count, 2*cap(list)))[:0], list...)
}
