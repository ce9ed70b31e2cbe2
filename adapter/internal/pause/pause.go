// Package pause spaces out retries.
package pause

import (
	"context"
	"math/rand/v2"
	"time"
)

// For waits for d, and reports false if ctx ends first.
func For(ctx context.Context, d time.Duration) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}

// Backoff waits about twice as long each time, from 5 ms up to a second. The zero value is ready.
type Backoff struct {
	last time.Duration
}

// Wait reports false if ctx ends first. Its jitter keeps callers that failed together from returning together.
func (b *Backoff) Wait(ctx context.Context) bool {
	b.last = min(max(2*b.last, 5*time.Millisecond), time.Second)
	return For(ctx, b.last/2+rand.N(b.last/2))
}
