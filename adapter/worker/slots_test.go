package worker

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

// contend runs callers of each kind against the slots for a simulated minute, and returns each kind's share of the slots' time.
func contend(t *testing.T, size int, callers [2]int, length [2]time.Duration) (share [2]float64) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		s := newSlots(size)
		var mu sync.Mutex
		var all sync.WaitGroup
		for _, k := range []kind{direct, job} {
			for range callers[k] {
				all.Go(func() {
					for ctx.Err() == nil {
						held, ok := s.acquire(ctx, k, 0)
						if !ok {
							return
						}
						// Like the job loop, the caller asks for its next slot while this one is in use.
						all.Go(func() {
							time.Sleep(length[k])
							mu.Lock()
							share[k] += length[k].Minutes() / float64(size)
							mu.Unlock()
							s.release(held)
						})
					}
				})
			}
		}
		all.Wait()
		busy, backlog := s.load()
		assert.Zero(t, busy+backlog)
	})
	return share
}

func TestSlotsAreSharedByTime(t *testing.T) {
	const short, long = 20 * time.Millisecond, time.Second
	for name, c := range map[string]struct {
		size    int
		callers [2]int
		length  [2]time.Duration
		want    [2]float64
	}{
		"long jobs on one slot":     {1, [2]int{20, 1}, [2]time.Duration{short, long}, [2]float64{.5, .5}},
		"long requests on one slot": {1, [2]int{20, 1}, [2]time.Duration{long, short}, [2]float64{.5, .5}},
		"long jobs on four slots":   {4, [2]int{20, 1}, [2]time.Duration{short, long}, [2]float64{.5, .5}},
		"only jobs":                 {4, [2]int{0, 1}, [2]time.Duration{short, long}, [2]float64{0, 1}},
		"only requests":             {4, [2]int{20, 0}, [2]time.Duration{long, long}, [2]float64{1, 0}},
	} {
		share := contend(t, c.size, c.callers, c.length)
		assert.InDeltaSlice(t, c.want[:], share[:], 0.05, name)
	}
}
