//go:build !linux

package reuse

func adviseHugePages[T any]([]T) {}
